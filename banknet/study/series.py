"""Reading the columns that measures declare as series."""

import pandas as pd

from banknet.measures.contract import Level, Series
from banknet.store.reader import StudyReader

KEYS: dict[Level, list[str]] = {
    "system": [],
    "countries": ["country"],
    "banks": ["bank", "country"],
}


def values_in(rows: pd.DataFrame, series: Series) -> "pd.Series[float]":
    return pd.Series(rows[series.name] if series.name in rows else rows.eval(series.formula))


def through_time(study: StudyReader, series: Series, level: Level) -> pd.DataFrame:
    """A row for each date, and a column for each country or bank. The system's is named ""."""
    key, table = KEYS[level][:1], series.tables[level]
    columns = None if series.formula else ["date", *key, series.name]
    rows = study.stored(table, columns)
    dates, date_labels = pd.factorize(rows["date"], sort=True)
    names, name_labels = pd.factorize(rows[key[0]], sort=True) if key else (0, [""])
    wide = pd.DataFrame(index=date_labels, columns=name_labels, dtype=float).to_numpy(copy=True)
    wide[dates, names] = values_in(rows, series).to_numpy(dtype=float)
    return pd.DataFrame(wide, date_labels, name_labels).reindex(study.dates_of(table))
