"""Dated events, built in or from the user's file."""

import os

import pandas as pd

_BUILT_IN = (
    ("2007-08-09", "BNP Paribas freezes funds"),
    ("2008-03-16", "Bear Stearns rescued"),
    ("2008-09-15", "Lehman Brothers fails"),
    ("2010-05-09", "European bailout"),
    ("2011-08-05", "US downgraded"),
    ("2012-07-26", "Draghi's pledge"),
    ("2016-06-23", "Brexit vote"),
    ("2020-03-11", "COVID-19 pandemic"),
    ("2023-03-10", "Silicon Valley Bank fails"),
    ("2023-03-19", "Credit Suisse rescued"),
)


def read_events(source: str | os.PathLike[str] | pd.DataFrame | None = None) -> pd.DataFrame:
    """Events as `date` and `name`, oldest first. Without a source, the built-in list."""
    if source is None:
        source = pd.DataFrame(_BUILT_IN, columns=["date", "name"])
    events = source if isinstance(source, pd.DataFrame) else pd.read_csv(source)
    events = events[["date", "name"]].assign(date=pd.to_datetime(events["date"]))
    return events.sort_values("date", kind="stable", ignore_index=True)
