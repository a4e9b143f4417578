"""What each measure did around each event, and when the event drops out of the window."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from banknet.arrays import Flags, Floats, Ints
from banknet.rolling.windows import Windows

SYSTEM_MEASURES = (
    "avg_degree",
    "domestic_degree",
    "cross_border_degree",
    "edges",
    "intra_edges",
    "inter_edges",
)


def place_events(events: pd.DataFrame, windows: Windows) -> pd.DataFrame:
    """The events inside the panel, with the windows before and after and the date each leaves.

    Before is the last window that does not hold the event. After is the last window within
    `event_days` of it, or the first that holds it if that comes later.
    """
    rows, dates = windows.selection.dates, windows.dates
    inside = events[events["date"].between(rows[0], rows[-1])].reset_index(drop=True)
    when = pd.DatetimeIndex(inside["date"]).as_unit("us")
    holding = np.asarray(dates.searchsorted(when))
    horizon = when + pd.Timedelta(days=windows.settings.event_days)
    after = np.maximum(np.asarray(dates.searchsorted(horizon, side="right")) - 1, holding)
    comparable = (holding > 0) & (holding < len(dates))

    # An event on a closed day first shows in the next row.
    leaving = np.searchsorted(windows.starts, rows.searchsorted(when), side="right")
    leaves = _dates_at(dates, leaving, leaving < len(dates))
    if (span := windows.settings.calendar.span) is not None:
        leaves = leaves.fillna(pd.Series(rows[rows.searchsorted(when)] + span))
    return pd.DataFrame(
        {
            "date": when,
            "name": inside["name"].astype(str),
            "before": _dates_at(dates, holding - 1, comparable),
            "after": _dates_at(dates, after, comparable),
            "leaves_window": leaves,
        }
    )


def event_effects(
    placed: pd.DataFrame, series: pd.DataFrame, measures: Sequence[str]
) -> pd.DataFrame:
    """Each measure before and after, its change, and that change's percentile.

    The percentile is among all changes of `series`, indexed by window, over as many days.
    """
    dates = pd.DatetimeIndex(series.index)
    values = series[list(measures)].to_numpy(dtype=float)
    effects = np.full((len(placed), len(measures), 4), np.nan)
    for row, (before, after) in enumerate(zip(placed["before"], placed["after"], strict=True)):
        if pd.isna(before):
            continue
        old, new = values[dates.get_loc(before)], values[dates.get_loc(after)]
        percentiles = _percentiles(new - old, _changes(dates, values, after - before))
        effects[row] = np.column_stack([old, new, new - old, percentiles])
    parts = ("before", "after", "change", "percentile")
    names = [f"{measure}_{part}" for measure in measures for part in parts]
    flat = pd.DataFrame(effects.reshape(len(placed), len(names)), columns=names)
    return pd.concat([placed, flat], axis=1)


def _changes(dates: pd.DatetimeIndex, values: Floats, span: pd.Timedelta) -> Floats:
    starts = np.flatnonzero(dates + span <= dates[-1])
    # Nearest, since month ends are not evenly spaced.
    ends = dates.get_indexer(dates[starts] + span, method="nearest")
    return values[ends] - values[starts]


def _percentiles(change: Floats, changes: Floats) -> Floats:
    """Ties count half, so that no change in a flat series is the 50th percentile."""
    tied = np.isclose(changes, change, rtol=0, atol=1e-12)
    below = ((changes < change) & ~tied).sum(axis=0) + tied.sum(axis=0) / 2
    known = (~np.isnan(changes)).sum(axis=0)
    return np.where(np.isnan(change), np.nan, 100 * below / np.maximum(known, 1))


def _dates_at(dates: pd.DatetimeIndex, positions: Ints, valid: Flags) -> "pd.Series[pd.Timestamp]":
    return pd.Series(dates[np.clip(positions, 0, len(dates) - 1)]).where(valid)
