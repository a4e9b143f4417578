"""From the dates in a question to the windows that answer it."""

import datetime
import re
import warnings

import numpy as np
import pandas as pd

from banknet.errors import BanknetWarning, InputError, users_line

When = str | int | datetime.date | np.datetime64


def is_period(when: When | None) -> bool:
    """Whether `when` names a year, a quarter or a month rather than a day."""
    return re.fullmatch(r"\d{4}(-\d\d?|-?[Qq][1-4])?", str(when).strip()) is not None


def parse_date(when: When, end: bool) -> pd.Timestamp:
    """A year, quarter or month stands for its last day if `end`, else for its first."""
    try:
        if isinstance(when, datetime.date | np.datetime64):
            if pd.isna(when):
                raise ValueError
            return pd.Timestamp(pd.Timestamp(when).date())
        text = str(when).strip()
        if is_period(text):
            period = pd.Period(text)
            return (period.end_time if end else period.start_time).normalize()
        return pd.Timestamp(datetime.datetime.fromisoformat(text).date())
    except (ValueError, TypeError, OverflowError, NotImplementedError):
        raise InputError(
            f"{when!r} is not a date. Write 2011-11-30, or 2011-11, 2011Q4 or 2011."
        ) from None


def last_on_or_before(dates: pd.DatetimeIndex, when: When | None, what: str) -> pd.Timestamp:
    """The last of `dates` on or before `when`, or the very last if `when` is None.

    `what` is how messages call the dates, such as "windows".
    """
    if when is None:
        return dates[-1]
    day = parse_date(when, end=True)
    if day < dates[0]:
        raise InputError(f"{day:%Y-%m-%d} is too early: {_range(dates, what)}.")
    if parse_date(when, end=False) > dates[-1] + pd.Timedelta(days=7):
        message = f"{day:%Y-%m-%d} is after the study's end, so this answer is for its last date"
        warnings.warn(f"{message}: {_range(dates, what)}.", BanknetWarning, stacklevel=users_line())
    return dates[dates <= day][-1]


def estimated_date(windows: pd.DataFrame, when: When | None) -> pd.Timestamp:
    """The last window on or before `when`. One that failed is refused, with its reason.

    None means the latest window that has a network.
    """
    if when is None and (windows["status"] != "failed").any():
        return pd.DatetimeIndex(windows["date"][windows["status"] != "failed"])[-1]
    day = last_on_or_before(pd.DatetimeIndex(windows["date"]), when, "windows")
    window = windows[windows["date"] == day].iloc[0]
    if window["status"] == "failed":
        raise InputError(f"The window of {day:%Y-%m-%d} has no network. {window['reason']}")
    return day


def bounds(
    dates: pd.DatetimeIndex,
    date: When | None,
    start: When | None,
    end: When | None,
    what: str,
    are_days: bool = False,
) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The first and last date that a question covers. Among days, `date=2018` covers the year."""
    first, last = _limits(date, start, end)
    if date is not None:
        day = last_on_or_before(dates, date, what)
        return (min(parse_date(date, end=False), day) if are_days else day), day
    first, last = first or dates[0], last or dates[-1]
    if not ((dates >= first) & (dates <= last)).any():
        raise InputError(f"Nothing falls in that period: {_range(dates, what)}.")
    return first, last


def rows_in_period(
    rows: pd.DataFrame, date: When | None, start: When | None, end: When | None
) -> pd.DataFrame:
    """The rows in a period, for a table of occasional things such as events.

    `date` keeps the rows of the last date on or before it that has any.
    """
    first, last = _limits(date, start, end)
    if date is not None:
        first = last = rows["date"][rows["date"] <= parse_date(date, end=True)].max()
    if first is not None:
        rows = rows[rows["date"] >= first]
    if last is not None:
        rows = rows[rows["date"] <= last]
    return rows.reset_index(drop=True)


def _limits(
    date: When | None, start: When | None, end: When | None
) -> tuple[pd.Timestamp | None, pd.Timestamp | None]:
    if date is not None and (start is not None or end is not None):
        raise InputError("Give one date (--date) or a period (--from, --to), not both.")
    first = None if start is None else parse_date(start, end=False)
    last = None if end is None else parse_date(end, end=True)
    if first and last and first > last:
        raise InputError(f"The period starts on {first:%Y-%m-%d}, after its end, {last:%Y-%m-%d}.")
    return first, last


def _range(dates: pd.DatetimeIndex, what: str) -> str:
    return f"the {what} run from {dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}"
