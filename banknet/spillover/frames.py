"""The tables as labelled DataFrames. `Spillovers` says what each holds."""

from typing import Any

import numpy as np
import pandas as pd

from banknet.spillover.dated_tables import DatedTables, Level
from banknet.spillover.flows import Flows


def summary(versions: dict[str, Flows]) -> pd.DataFrame:
    table, margins = versions[""].table(), {}
    for suffix, by_date in versions.items():
        flows, words = by_date.pooled(), suffix.replace("_", ", ")
        sent, received, net = (values[flows.sizes > 0] for values in flows.directions().values())
        margins[f"To others{words}"] = [*sent, flows.total()[0]]
        if not suffix:
            table.insert(len(table), "From others", list(received), allow_duplicates=True)
            margins["Including own"] = [*(sent + np.diagonal(table)), np.nan]
        margins[f"Net{words}"] = [*net, np.nan]
    rows = np.vstack([table, *margins.values()])
    return pd.DataFrame(rows, [*table.index, *margins], list(table.columns))


def directional(tables: DatedTables, at: slice, band: str | None, level: Level) -> pd.DataFrame:
    versions = tables.versions(at, band, level)
    days, places = np.nonzero(versions[""].sizes)
    columns: dict[str, Any] = {"date": tables.dates[at][days]}
    columns["bank" if level == "banks" else "country"] = tables.labels(level)[places]
    if level == "banks" and tables.has_groups:
        columns["country"] = tables.labels("countries")[tables.groups[places]]
    for suffix, flows in versions.items():
        columns |= {name + suffix: rows[days, places] for name, rows in flows.directions().items()}
    return pd.DataFrame(columns)


def pairs(
    tables: DatedTables,
    at: slice,
    band: str | None,
    level: Level,
    source: str | None = None,
    target: str | None = None,
) -> pd.DataFrame:
    versions, labels = tables.versions(at, band, level), tables.labels(level)
    present = versions[""].sizes > 0
    senders, receivers = (
        present if name is None else present & (labels == labels[tables.place(name, level)])
        for name in (source, target)
    )
    wanted = senders[:, :, None] & receivers[:, None]
    if level == "banks":
        wanted &= ~np.eye(len(labels), dtype=bool)
    days, sources, targets = np.nonzero(wanted)
    columns: dict[str, Any] = {"date": tables.dates[at][days]}
    columns |= {"source": labels[sources], "target": labels[targets]}
    for suffix, flows in versions.items():
        measures = flows.between(days, sources, targets)
        columns |= {name + suffix: values for name, values in measures.items()}
    return pd.DataFrame(columns, copy=False)


def totals(tables: DatedTables) -> pd.DataFrame:
    banks = tables.present.sum(axis=1)
    columns: dict[str, Any] = {"date": tables.dates, "banks": banks}
    for suffix, flows in tables.versions().items():
        columns[f"total{suffix}"] = flows.total()
    columns["total_corrected"] = columns["total"] * banks / (banks - 1)
    for band in tables.options.band_names:
        for suffix, flows in tables.versions(band=band).items():
            total, variance = flows.total(), flows.sums.sum(axis=(1, 2))
            columns[f"total_{band}{suffix}"] = total
            columns[f"within_{band}{suffix}"] = 100 * total * banks / variance
    stable = tables.stable & (banks > 0)
    return pd.DataFrame(columns | {"stable": stable, "reason": list(tables.reasons)})
