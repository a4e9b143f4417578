"""`banknet spillovers`: the table on stdout, and with --out the workbook, CSV files and figures."""

import math
from pathlib import Path
from typing import Any

import click

from banknet.cli import flags
from banknet.errors import InputError

# A wider table would wrap in a terminal, so only its margins are printed.
_WIDEST = 12


@click.command()
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@click.option("--model", metavar="NAME", help="var, lasso, tvp or quantile. [var]")
@click.option("--lags", metavar="N", help="Lags of the VAR. [3; tvp and quantile 1]")
@click.option("--horizon", metavar="N", help="The forecast horizon in rows. [10; with --bands 100]")
@click.option("--half-life", metavar="ROWS", help="The age at which a row counts half.")
@click.option("--bands", metavar="5,20", help="Frequency bands. As in R, 5 is a 10-row cycle.")
@click.option("--quantile", metavar="Q", help="The quantile of --model quantile. [0.5]")
@click.option("--penalty", metavar="X", help="The penalty of --model lasso. [lowest BIC]")
@click.option("--on", metavar="volatility|returns", help="What the VAR is of. [volatility]")
@click.option("--transform", metavar="log|sqrt|none", help="Applied to volatility. [log]")
@click.option("--out", metavar="DIR", help="Write a workbook, CSV files and figures there.")
@click.option("--workers", metavar="N", help="Local threads. [one per core]")
@flags.selecting
@flags.reading
def spillovers(inputs: tuple[str, ...], out: str | None, **typed: Any) -> None:
    """Diebold-Yilmaz spillover tables, on every date or with --window all for the whole sample.

    INPUT is panel files, a folder or a zip; countries are optional. With --model tvp, --window is
    the stretch up to the first table, 200 rows by default.
    """
    from banknet.cli.formats import text_table
    from banknet.spillover.api import spillovers as compute

    if out and Path(out).expanduser().is_file():
        raise InputError(f"--out {out} is a file. Name a folder.")
    result = compute(list(inputs), **flags.given(typed))
    table = result.summary()
    if len(table.columns) > _WIDEST + 1:
        table = result.directional(result.windows().dropna(subset="total")["date"].iloc[-1])
        table = table.set_index("bank").select_dtypes("number")
    rows = table.reset_index(names="", allow_duplicates=True)
    click.echo(f"{text_table(rows, digits=2)}\n\n{result!r}")
    if not math.isnan(floor := result.noise_floor()):
        line = f"Noise floor: unrelated series would give a total of {floor:.1f}%"
        if "total_centred" in result.windows():
            line += f" as in R, {result.noise_floor(centred=True):.1f}% centred"
        click.echo(line)
    if out:
        click.echo(f"Workbook, CSV files and figures: {result.save(out)[0].parent}")
