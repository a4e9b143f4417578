"""A spillover result as a folder: a workbook to read, CSV files to compute with, and figures."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from matplotlib.figure import Figure

from banknet.errors import InputError
from banknet.spillover.dated_tables import MEAN, DatedTables, Level
from banknet.spillover.frames import net_by_pair
from banknet.spillover.workbook import workbook
from banknet.wording import FORMULA_STARTS

if TYPE_CHECKING:
    from banknet.spillover.result import Spillovers

# What an earlier result wrote and this one does not would pass for a part of it.
_MANIFEST = ".spillovers"
_DECIMALS = 6
_MOST_BANK_FIGURES = 12


def write_files(result: "Spillovers", tables: DatedTables, folder: Path) -> list[Path]:
    """All are drafted first and then renamed, so that a failure leaves the earlier ones whole."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise InputError(f"Cannot make the folder {folder}: a file is in the way.") from None
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as scratch:
        drafts = Path(scratch)
        names = ["spillovers.xlsx"]
        (drafts / names[0]).write_bytes(workbook(result, tables))
        for name, frame in _frames(result, tables):
            names.append(f"{name}.csv")
            _write_csv(drafts / names[-1], frame, tables.simulated)
        for name, figure in _figures(result, tables):
            names.append(f"{name}.png")
            figure.savefig(drafts / names[-1], dpi=200)

        manifest = folder / _MANIFEST
        earlier = manifest.read_text("utf-8").splitlines() if manifest.exists() else []
        written = [(drafts / name).replace(folder / name) for name in names]
    for path in folder.iterdir():
        if path.name in earlier and path.name not in names:
            path.unlink()
    manifest.write_text("\n".join(names), "utf-8")
    return written


def _frames(result: "Spillovers", tables: DatedTables) -> Iterator[tuple[str, pd.DataFrame]]:
    yield "total", result.windows()
    for band in (None, *result.bands):
        suffix = "" if band is None else f"-{band.replace('+', '-up')}"
        yield f"directional{suffix}", result.directional(band=band)
        if tables.has_groups:
            yield f"countries{suffix}", result.directional(band=band, level="countries")
            yield f"groups{suffix}", result.groups(band=band)
        for centred, flows in tables.versions(band=band).items():
            ending = suffix + centred.replace("_", "-")
            for name, date in [("table", None)] + [("mean-table", MEAN)] * (len(result.dates) > 1):
                table = result.summary(date, band, centred=bool(centred))
                yield name + ending, table.reset_index(names="receiver", allow_duplicates=True)
            yield f"pairwise{ending}", net_by_pair(flows, tables)


def _write_csv(path: Path, frame: pd.DataFrame, simulated: bool) -> None:
    """Through Arrow, which writes millions of numbers many times faster than pandas."""
    names = [_defused(str(name)) for name in frame.columns] + ["simulated"] * simulated
    columns = [_column(values) for _, values in frame.items()]
    columns += [np.ones(len(frame), dtype=bool)] * simulated
    with path.open("wb") as file:
        pyarrow.csv.write_csv(pa.table(columns, names=names), file)


def _column(values: "pd.Series[Any]") -> Any:
    if values.dtype.kind == "M":
        return pa.array(values.to_numpy("datetime64[D]"))
    if values.dtype.kind in "fib":
        return pa.array(values.round(_DECIMALS), from_pandas=True)
    codes, texts = pd.factorize(values)
    return pa.array([_defused(text) for text in texts], pa.string()).take(codes)


def _defused(text: str) -> str:
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def _figures(result: "Spillovers", tables: DatedTables) -> Iterator[tuple[str, Figure]]:
    plot, rolling = result.plot, len(result.dates) > 1
    if rolling:
        yield "total", plot.total()
    yield "table", plot.table()
    yield "net", plot.net()
    if tables.options.model == "quantile":
        yield "table-centred", plot.table(centred=True)
        yield "net-centred", plot.net(centred=True)
    if tables.has_groups:
        yield "table-countries", plot.table(level="countries")
        yield "net-countries", plot.net(level="countries")
    few = len(tables.tickers) <= _MOST_BANK_FIGURES
    if rolling and (few or tables.has_groups):
        level: Level = "banks" if few else "countries"
        shown = tables.labels(level)[tables.flows(level=level).sizes.sum(axis=0) > 0]
        for number, name in enumerate(shown, start=1):
            words = "-".join(re.findall(r"\w+", name))[:40]
            yield f"directional-{number}-{words}", plot.directional(name, level=level)
