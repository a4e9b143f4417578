"""Which model finds cross-border directions: `python -m benchmarks.directions [DDLY-DATA]`."""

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


def on_simulations(runs: int) -> pd.DataFrame:
    records = []
    for seed in range(runs):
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
    return pd.DataFrame(shares).map("{:.1%}".format)


def on_the_54(demirer: str, model: str) -> dict[str, str]:
    study = banknet.run(demirer, min_banks=5, exclude=["AXP"], model=model)
    crisis = study.countries(start="2008-09", end="2009-06")
    net = (crisis["net_degree"] * crisis["banks"]).groupby(crisis["country"]).mean()
    checks, verdicts = study.checks(), study.verdicts()["verdict"]
    placebo = checks["placebo_edges"].sum() / checks["inter_edges"].sum()
    surplus = checks["bootstrap_avg_degree"] / checks["avg_degree"] - 1
    return {
        "net US edges, 2008-09 to 2009-06": f"{net['US']:+.1f}",
        "net UK edges": f"{net['GB']:+.1f}",
        "checked dates": str(len(checks)),
        "against the clock": f"{checks['against_clock'].mean():.0%}",
        "placebo share": f"{placebo:.0%}",
        "order's correlation with variance": f"{checks['variance_correlation'].mean():.2f}",
        "autocorrelated residuals": f"{checks['autocorrelated_share'].mean():.0%}",
        "bootstrap's surplus edges": f"{surplus.min():.0%} to {surplus.max():.0%}",
        "clear verdicts": f"{(verdicts != 'unclear').sum()} of {len(verdicts)}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("demirer", nargs="?", help="the published panel, for figures on real data")
    parser.add_argument("--runs", type=int, default=50)
    given = parser.parse_args()
    print(on_simulations(given.runs).to_string())
    if given.demirer:
        figures = {model: on_the_54(given.demirer, model) for model in ("same-day", "timed")}
        print(pd.DataFrame(figures).to_string())


if __name__ == "__main__":
    main()
