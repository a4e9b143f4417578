"""Users' files to a Panel."""

import hashlib
from pathlib import Path
from typing import Any

import pandas as pd

from banknet.inputs.banks import identify_banks
from banknet.inputs.panel import Panel
from banknet.inputs.registry import is_bond


def read_panel(
    source: Any,
    *,
    banks: Any = None,
    kind: str | None = None,
    estimator: str = "garman-klass",
    sheet: str | int | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Panel:
    """Read a wide table of volatility."""
    sources = {}
    if isinstance(source, pd.DataFrame):
        values = source.astype(float)
    else:
        path = Path(source[0] if isinstance(source, list | tuple) else source)
        sources[path.name] = hashlib.sha256(path.read_bytes()).hexdigest()
        values = pd.read_csv(path, sep=";", index_col=0, float_precision="round_trip")
        values.index = pd.to_datetime(values.index, format="%d/%m/%y")
    bonds = [ticker for ticker in values.columns if is_bond(ticker)]
    values = values.drop(columns=bonds).rename_axis(index="date")
    if isinstance(banks, dict):
        banks = pd.DataFrame({"country": banks})
    table, notes = identify_banks(list(values.columns), banks)
    if bonds:
        notes.append(f"Set aside {len(bonds)} government bond columns.")
    return Panel(values.where(values > 0), "volatility", table, tuple(notes), sources)
