"""The Panel: daily values of several banks, and what is known about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd


@dataclass(frozen=True, eq=False)
class Panel:
    """Daily values by bank, as returned by `banknet.read_panel`.

    Attributes:
        values: floats by date (sorted, unique, no time of day) and ticker. NaN is missing.
        kind: `volatility` (every value above zero) or `returns`.
        banks: one row per column of `values`, indexed by ticker: `name`, `country` (ISO code or
            missing), `country_source`, `listing`, `tier` (1 closes first; missing if unknown)
            and any further columns of the banks file.
        notes: what the reader assumed, set aside or repaired, as sentences.
        sources: the SHA-256 of each input file, by file name.
        simulated: whether the values are invented.
        events: events that belong to this panel (`date`, `name`); None means the built-in list.
    """

    values: pd.DataFrame
    kind: Literal["volatility", "returns"]
    banks: pd.DataFrame
    notes: tuple[str, ...] = ()
    sources: Mapping[str, str] = field(default_factory=dict)
    simulated: bool = False
    events: pd.DataFrame | None = None
