"""Every question that a study answers with a table."""

import copy
from typing import Any, Unpack

import pandas as pd

from banknet.errors import InputError, did_you_mean
from banknet.measures.checks.questions import CheckQuestions
from banknet.measures.contract import Table
from banknet.measures.links.questions import LinkQuestions
from banknet.measures.network.questions import NetworkQuestions
from banknet.measures.registry import MEASURES
from banknet.measures.responses.questions import ResponseQuestions
from banknet.measures.risk.questions import RiskQuestions
from banknet.measures.stress.questions import StressQuestions
from banknet.measures.surprises.questions import SurpriseQuestions
from banknet.store.periods import is_period
from banknet.store.reader import Names, Period, where
from banknet.study.rankings import Rankings

_OWN_TABLES = (
    Table(
        "events",
        "event; with a country, for that country",
        {
            "name": "The event's name",
            "before, after": "The two windows that are compared",
            "leaves_window": "When the event drops out of the rolling window",
            "*_before, *_after, *_change": "A series in the two windows, and its change",
            "*_percentile": "That change among all the series' changes over as many days",
            "first_seen, first_seen_date": "The country that stirred first, and when",
            "standouts": "The banks that stood out around it, as JSON",
        },
    ),
    Table(
        "quality",
        "bank, without a date",
        {
            "name, short_name": "Its full name, and the one that reports use",
            "country_source": "How its country was found",
            "listing, opens, closes": "Its market's country, and that market's hours in UTC",
            "tier": "The time zone by which markets close, from 1 for the first",
            "first, last, values": "Its first and last date, and its number of values",
            "coverage": "The share of its market's trading days that have a value",
            "invalid": "How many zero, negative or impossible values were made missing",
            "repeats, longest_stale_run": "Values that equal the one before, and the most in a row",
            "outliers": "How many values lie far from its median. They stay.",
        },
    ),
    Table(
        "suspects",
        "value that looks like a vendor's fault",
        {"size, cause, message": "How far off it is, the likely cause, and a sentence on it"},
    ),
)


def public_tables() -> dict[str, Table]:
    """The tables that can be asked for, by name."""
    tables = [table for measure in MEASURES for table in measure.tables if table.public]
    return {table.name: table for table in (*tables, *_OWN_TABLES)}


class Results(
    NetworkQuestions,
    CheckQuestions,
    StressQuestions,
    SurpriseQuestions,
    LinkQuestions,
    ResponseQuestions,
    RiskQuestions,
    Rankings,
):
    """A study without its figures and reports."""

    @property
    def manifest(self) -> dict[str, Any]:
        """Settings, input hashes, package versions, notes, warnings, alerts and revisions."""
        return copy.deepcopy(dict(self._reader.manifest))

    @property
    def simulated(self) -> bool:
        """Whether the study rests on invented data."""
        return self._reader.simulated

    def table(self, name: str, **filters: Any) -> pd.DataFrame:
        """Any table by its name, with the filters of the method of that name."""
        if name not in (tables := public_tables()):
            hint = did_you_mean(str(name), tables)
            raise InputError(
                f"There is no table {name!r}.{hint} The tables are {', '.join(tables)}."
            )
        rows: pd.DataFrame = (
            getattr(self, name)(**filters)
            if hasattr(self, name)
            else self._reader.read(name, **filters)
        )
        return rows

    def events(self, country: Names = None, **period: Unpack[Period]) -> pd.DataFrame:
        """The system's measures, or one country's, before and after each event."""
        return self._reader.read(
            "events" if country is None else "country_events", country, **period
        )

    def quality(self, country: Names = None, *, bank: Names = None) -> pd.DataFrame:
        """Each bank's name, country, tier, coverage, stale runs and outliers."""
        study = self._reader
        rows = study.marked(study.roster.reset_index())
        return where(rows, country=study.countries(country), bank=study.banks(bank))

    def suspects(
        self, country: Names = None, *, bank: Names = None, **period: Unpack[Period]
    ) -> pd.DataFrame:
        """Values that look like a vendor's fault, with their size and likely cause."""
        if is_period(date := period.get("date")) and not (period.get("start") or period.get("end")):
            period = {"start": date, "end": date}
        return self._reader.read("suspects", country, bank, **period)
