"""Choosing among stored edges, and adding what is known of their ends."""

import pandas as pd
from pandas.api.extensions import ExtensionArray

from banknet.errors import InputError
from banknet.inputs.banks.hours import TIMINGS
from banknet.store.reader import ENDS, Names, StudyReader, clock_of, touching, where


def chosen_edges(
    study: StudyReader,
    edges: pd.DataFrame,
    country: Names,
    bank: Names,
    source: Names,
    target: Names,
) -> pd.DataFrame:
    """The edges that a question names, with the countries of their ends and their timing."""
    wanted = _end(study, "source", source) | _end(study, "target", target)
    rows = touching(edges, study.banks(bank))
    for end in ENDS:
        codes, tickers = rows[end].factorize()
        rows[f"{end}_country"] = study.roster["country"].reindex(tickers).array.take(codes)
    rows = touching(rows, study.countries(country), ("source_country", "target_country"))
    rows = where(rows, **wanted)
    rows["timing"] = timing_of(study, rows)
    return rows


def timing_of(study: StudyReader, edges: pd.DataFrame) -> ExtensionArray:
    """How each edge's direction fits the hours of its two markets."""
    ends = []
    for end in ENDS:
        codes, tickers = edges[end].factorize()
        ends.append(study.roster.index.get_indexer(pd.Index(tickers))[codes])
    places = clock_of(study.roster).timing(ends[0], ends[1], edges["lag"].to_numpy())
    return pd.Series(TIMINGS).array.take(places)


def _end(study: StudyReader, end: str, text: Names) -> dict[str, list[str] | None]:
    try:
        return {f"{end}_country": study.countries(text)}
    except InputError as no_country:
        try:
            return {end: study.banks(text)}
        except InputError as no_bank:
            raise InputError(f"{no_country} {no_bank}") from None
