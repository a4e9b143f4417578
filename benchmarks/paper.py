"""Reproduce the study of Dallakyan and Ni (2024).

DEMIRER is ddly-data.csv or its zip; without it the banks are left out.
"""

import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click
import pandas as pd
from dask.delayed import Delayed
from distributed import Client, as_completed
from tqdm import tqdm

import banknet
from benchmarks.paper_banks import lingam_tables, lingam_tasks, macho_tables
from benchmarks.paper_linear import linear_tables, linear_tasks, model_tables, model_tasks
from benchmarks.paper_pairs import pair_tables, pair_tasks

PARTS = ("linear", "pairs", "banks")
SIZES = [20, 50, 100, 200]
LENGTHS = [250, 500, 1000, 1500]
RUNS = 100
QUICK_RUNS = 5
# DirectLiNGAM costs O(np³) in Python loops, so it gets few data sets and no p above 50.
LINGAM_RUNS = {(20, rows): 10 for rows in LENGTHS} | {(50, 1000): 3}


@click.command(help=__doc__)
@click.argument("demirer", required=False, type=click.Path(exists=True, path_type=Path))
@click.option("--quick", is_flag=True, help="A few runs of a few cells.")
@click.option("--only", multiple=True, type=click.Choice(PARTS), help="Run this part; repeats.")
@click.option("--workers", default=1, show_default=True, type=click.IntRange(min=1))
def main(demirer: Path | None, quick: bool, only: tuple[str, ...], workers: int) -> None:
    with_lingam = find_spec("lingam") is not None
    if not with_lingam:
        click.echo('LiNGAM is left out. In the clone: pip install ".[lingam]"', err=True)
    parts = list(only or PARTS)
    if "pairs" in parts and find_spec("sklearn") is None:
        click.echo('The pairs are left out. In the clone: pip install ".[nonlinear]"', err=True)
        parts = [part for part in parts if part != "pairs"]
    # Read first, so that a wrong file fails now and not after the simulations.
    panel = None if demirer is None else read_banks(demirer)
    runs = QUICK_RUNS if quick else RUNS

    with Client(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        for part in parts:
            start = time.perf_counter()
            if part == "linear":
                grid = (SIZES[:2], [1000]) if quick else (SIZES, LENGTHS)
                lingam_runs = ({(20, 1000): 1} if quick else LINGAM_RUNS) if with_lingam else {}
                show(linear_tables(gather(client, linear_tasks(*grid, runs, lingam_runs))))
                show(model_tables(gather(client, model_tasks(runs))))
            elif part == "pairs":
                show(pair_tables(gather(client, pair_tasks(runs))))
            elif panel is None:
                click.echo("The banks are left out: pass the path of ddly-data.csv.", err=True)
                continue
            else:
                show(macho_tables(panel))
                if with_lingam:
                    show(lingam_tables(gather(client, lingam_tasks(panel, quick))))
            click.echo(f"{part}: {time.perf_counter() - start:.0f} s", err=True)


def read_banks(demirer: Path) -> banknet.Panel:
    try:
        return banknet.read_panel(demirer)
    except banknet.InputError as error:
        raise click.BadParameter(str(error), param_hint="DEMIRER") from error


def gather(client: Client, tasks: list[Delayed]) -> list[dict[str, Any]]:
    """The records of all tasks, in the order of the tasks."""
    futures = client.compute(tasks)
    for _ in tqdm(as_completed(futures), total=len(futures), disable=None, leave=False):
        pass
    return [record for records in client.gather(futures) for record in records]


def show(tables: dict[str, pd.DataFrame]) -> None:
    for title, table in tables.items():
        click.echo(f"{title}\n{table.to_string(na_rep='-', sparsify=False)}\n")


if __name__ == "__main__":
    main()
