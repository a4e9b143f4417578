"""The evidence for scenarios and systemic risk: python -m benchmarks.risk DATA [--only PART].

DATA is the folder with global-prices.csv, us-listed-returns.csv, bank-ohlc/ and systemic-us/.
"""

from collections.abc import Iterator
from pathlib import Path

import click

from benchmarks import risk_cost, risk_real, risk_simulated


def backtests(data: Path) -> Iterator[str]:
    for name, history in risk_real.histories(data).items():
        yield name
        yield from (f"  {line}" for line in risk_real.backtest(history))


PARTS = {
    "backtest": backtests,
    "srisk": lambda data: risk_real.srisk_ranks(data / "systemic-us"),
    "simulation": lambda data: risk_simulated.recovery(),
    "run": lambda data: risk_cost.added_to_a_run(),
    "question": lambda data: risk_cost.large_scenario(),
}


@click.command(help=__doc__)
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--only", multiple=True, type=click.Choice(list(PARTS)), help="Repeatable.")
def main(data: Path, only: tuple[str, ...]) -> None:
    for part in only or PARTS:
        click.echo(f"\n{part}")
        for line in PARTS[part](data):
            click.echo(f"  {line}")


if __name__ == "__main__":
    main()
