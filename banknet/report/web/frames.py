"""The networks behind the slider: which dates it offers, and their edges as flat arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from banknet.report.facts import Facts

MOST_EDGES = 1_000_000  # six bytes each in the browser, and about one in the file
_PERIODS = {"W": "week", "M": "month", "Q": "quarter", "Y": "year"}


@dataclass(frozen=True)
class Frames:
    dates: pd.DatetimeIndex
    thinning: str  # a sentence if dates were left out
    arrays: dict[str, NDArray[Any]]


def collect_frames(facts: Facts) -> Frames:
    """Reads a year at a time: a large study's edges do not fit in memory at once."""
    dates, thinning = _slider_dates(facts)
    tickers = facts.rings.banks.index
    present = np.zeros((len(dates), len(tickers)), dtype=np.uint8)
    years = []
    for year in dates.year.unique():
        chosen = dates[dates.year == year]
        banks = facts.study.banks(start=chosen[0], end=chosen[-1])
        banks = banks[banks["date"].isin(chosen)]
        present[dates.searchsorted(banks["date"]), _places(banks["bank"], tickers)] = 1
        edges = facts.study.edges(start=chosen[0], end=chosen[-1])
        edges = edges[edges["date"].isin(chosen)].sort_values("date", kind="stable")
        years.append(
            {
                "frame": np.asarray(dates.searchsorted(edges["date"]), dtype=np.uint32),
                "source": _places(edges["source"], tickers),
                "target": _places(edges["target"], tickers),
                "lag": edges["lag"].to_numpy(np.uint8),
                # Only the width of an arrow depends on it, so twentieths will do.
                "strength": (20 * edges["weight"].abs().clip(upper=1)).round().to_numpy(np.uint8),
            }
        )
    arrays = {name: np.concatenate([year[name] for year in years]) for name in years[0]}
    starts = np.searchsorted(arrays.pop("frame"), np.arange(len(dates) + 1)).astype(np.uint32)
    return Frames(dates, thinning, arrays | {"starts": starts, "present": present})


def _places(names: "pd.Series[str]", tickers: "pd.Index[str]") -> NDArray[Any]:
    codes, distinct = names.factorize()
    return np.asarray(tickers.get_indexer(pd.Index(distinct))[codes], dtype=np.uint16)


def _slider_dates(facts: Facts) -> tuple[pd.DatetimeIndex, str]:
    edges, dates, thinning = facts.system["edges"], facts.study.dates, ""
    always = dates.isin([facts.latest, *facts.events["before"], *facts.events["after"]])
    chosen = dates
    for period, name in _PERIODS.items():
        if edges[chosen].sum() <= MOST_EDGES:
            break
        chosen = dates[always | dates.isin(facts.period_ends(period))]
        thinning = (
            f"To keep this file small, the slider offers {len(chosen):,} of {len(dates):,} "
            f"windows: the last of each {name}, and those around events."
        )
    return chosen, thinning
