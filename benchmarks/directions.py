"""Which model finds cross-border directions: `python -m benchmarks.directions`."""

import argparse

import pandas as pd

import banknet
from banknet.inputs.simulate import Simulation, simulate_panel

ROWS = 780
CASES = {
    "24 banks, equal shocks": {"banks": 24},
    "24 banks, shocks ±30%": {"banks": 24, "noise_spread": 0.3},
    "54 banks, shocks ±30%": {"banks": 54, "noise_spread": 0.3},
    "54 banks, shocks ±50%": {"banks": 54, "noise_spread": 0.5},
}


def count_directions(simulation: Simulation, model: str) -> dict[str, int]:
    country = simulation.panel.banks["country"]

    def cross_border(edges: pd.DataFrame) -> set[tuple[str, str]]:
        pairs = zip(edges["source"], edges["target"], strict=True)
        return {(source, target) for source, target in pairs if country[source] != country[target]}

    study = banknet.run(simulation.panel, window=ROWS, model=model, checks=False)
    true, found = cross_border(simulation.edges), cross_border(study.edges())
    backwards = {(target, source) for source, target in true - found} & found
    return {
        "true": len(true),
        "found": len(found),
        "right": len(true & found),
        "reversed": len(backwards),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=50)
    records = []
    for seed in range(parser.parse_args().runs):
        for case, options in CASES.items():
            simulation = simulate_panel(
                days=ROWS, seed=seed, crisis=False, overnight=True, **options
            )
            for model in "timed", "same-day":
                records.append({"case": case, "model": model} | count_directions(simulation, model))
    totals = pd.DataFrame(records).groupby(["case", "model"], sort=False).sum()
    linked = totals["right"] + totals["reversed"]
    shares = {
        "true links found": linked / totals["true"],
        "of those, pointing the right way": totals["right"] / linked,
        "estimated edges that are true": totals["right"] / totals["found"],
    }
    print(pd.DataFrame(shares).map("{:.1%}".format).to_string())


if __name__ == "__main__":
    main()
