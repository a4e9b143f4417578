"""What a measure declares. The store, the engine, queries, alerts and reports need no more."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd
import pyarrow as pa

from banknet.content.blocks import Section
from banknet.measures.plan import Plan
from banknet.rolling.execution import Dated, batches_of
from banknet.rolling.windows import digest
from banknet.store.notices import Notice
from banknet.store.periods import When, last_on_or_before
from banknet.store.reader import StudyReader

if TYPE_CHECKING:  # pydantic is slow to import, and a question needs none
    from banknet.measures.alerts import AlertRule

Level = Literal["system", "countries", "banks"]
Tables = Mapping[str, pa.Table | pd.DataFrame]
Records = list[dict[str, Any]]
ReadTable = Callable[[str], pa.Table]


@dataclass(frozen=True)
class Table:
    """A table, as the reference and `banknet query` show it.

    `columns` explains all but `date`, `bank` and `country`; a key may name several, with commas.
    A table stored "by date" comes from `compute`, a "whole" one from `finish`, and one that is
    not stored from the method of `Study` that bears its name.
    """

    name: str
    row: str
    columns: Mapping[str, str]
    stored: Literal["by date", "whole", "no"] = "by date"
    public: bool = True


@dataclass(frozen=True, eq=False)
class Series:
    """A column that alerts can watch, `ranking` and `change` can sort by, and events compare."""

    name: str
    label: str
    tables: Mapping[Level, str]  # the stored table that holds it, at each level where it exists
    in_events: bool = True
    ranked: bool = True
    shown_with: str = ""  # another measure, whose rankings and changes this column joins
    units: str = ""  # for a chart of its ranking
    formula: str = ""  # of other columns, for a table that does not store this one
    if_empty: str = ""  # why a ranking is refused on a date when nobody has a value


@dataclass(frozen=True)
class Sentence:
    """Plain text for the brief, which orders by `topic` and drops the least important first."""

    topic: Literal["headline", "state", "banks", "connectedness", "data"]
    text: str
    importance: float = 0.0


@dataclass(frozen=True)
class OwnInput:
    """What a measure has read besides the panel: notes for the user, and each file's SHA-256."""

    notes: Sequence[str] = ()
    sources: Mapping[str, str] = field(default_factory=dict)


class Measure:
    """A measure needs a name, a title, its tables and `compute`. All else has a default."""

    name: str
    title: str
    tables: tuple[Table, ...]
    series: tuple[Series, ...] = ()
    # Raise this when a fix changes results, so that stored ones are computed again.
    version = 1
    # The options of a run that it depends on, beyond those that choose rows and banks.
    options: tuple[str, ...] = ()
    # "returns" if it needs signed returns, and the measures whose tables `schedule` reads.
    needs: tuple[str, ...] = ()
    # The option that turns it off, if there is one.
    switch = ""
    # Its dates, as messages call them. Where they are days, `date=2018` means all of that year.
    dates_called = "windows"
    is_daily = False
    # Whether its sections speak of trading sessions, and so would be untrue of weekly rows.
    speaks_of_sessions = False
    batch_size: int | None = None
    # Whether `compute` is nearly all compiled code, so that it runs well beside other measures.
    frees_the_gil = False
    # The key of the run's summary that holds its `news`.
    news_key = ""

    @property
    def index(self) -> str:
        """The table of its dates and fingerprints. The engine fills it, unless `compute` does."""
        return f"{self.name}_dates"

    @property
    def summary_path(self) -> tuple[str, ...]:
        """Where the run's summary counts the dates that were computed and reused."""
        return ("measures", self.name)

    # How it is computed.

    def obstacle(self, plan: Plan) -> str:
        """A sentence on why it cannot be computed on this input, or nothing if it can."""
        if "returns" in self.needs and plan.returns is None:
            return f"{self.title} was skipped: it needs prices or returns, and the input has none."
        return ""

    def own_input(self, plan: Plan) -> OwnInput:
        """Read and check what it needs besides the panel. No folder has been touched yet.

        It is called more than once, so keep what was read with `once_a_plan`.
        """
        return OwnInput()

    def identity(self, plan: Plan) -> object:
        """Whatever its results depend on besides the panel, such as the hash of a file."""
        return self.name, self.version, [plan.options[name] for name in self.options]

    def schedule(self, plan: Plan, read: ReadTable) -> Dated:
        """Its dates, each with its data and a fingerprint. By default, the study's windows.

        A date is computed again only when its fingerprint changes. For a measure of each day's
        whole past, see `rolling.days`.
        """
        windows, recipe = plan.windows_under(self.options), digest(self.identity(plan))[:8]
        return replace(windows, fingerprints=tuple(f"{recipe}-{f}" for f in windows.fingerprints))

    def batches(self, scheduled: Any, missing: Sequence[int]) -> Sequence[Dated]:
        """The dates that the study lacks, in the pieces that Dask is given."""
        return batches_of(scheduled, missing, self.batch_size)

    def compute(self, batch: Any) -> Tables:
        """One Dask task: a batch's rows of each table, in order of their `date` column.

        Import slow modules in here, so that a question or a run with nothing new need not.
        """
        raise NotImplementedError

    def finish(self, plan: Plan, read: ReadTable) -> Tables:
        """Its whole tables, once every date has been computed."""
        return {}

    # What it tells. `study` may be cut at a past date.

    def date_for(self, study: StudyReader, when: When | None) -> pd.Timestamp:
        """Which of its dates answers a question about `when`. None means the latest."""
        return last_on_or_before(study.dates_of(self.index), when, self.dates_called)

    def rows_on(self, study: StudyReader, table: str, day: pd.Timestamp) -> pd.DataFrame:
        """A table's rows on a day that `date_for` chose, if need be worked out on the spot."""
        return study.read(table, date=day)

    def check_rule(self, rule: AlertRule) -> None:
        """Raise ValueError, with the remedy, if an alert on one of its series makes no sense."""
        if "enters" in rule.limits:
            raise ValueError('`enters` goes with measure = "stress", and with no other condition')
        if len(rule.limits) != 1:
            raise ValueError("give either above_percentile or jump or above or below")

    def alerts(
        self, rule: AlertRule, study: StudyReader, previous: StudyReader | None
    ) -> Records | None:
        """The alerts of a rule that it judges itself. None leaves the rule to `study.alerts`."""
        return None

    def news(self, study: StudyReader, previous: StudyReader | None) -> Records:
        """What has happened since the run before, for the summary."""
        return []

    def notices(self, plan: Plan, study: StudyReader, previous: StudyReader) -> list[Notice]:
        """Changes in the input since the run before that affect it, to be told once."""
        return []

    def warnings(self, study: StudyReader) -> list[str]:
        """What went wrong in computing it, to be told on every run."""
        return []

    def around_events(self, study: StudyReader, dates: Any, country: str) -> pd.DataFrame | None:
        """Further columns for the events on these dates. An empty `country` means the system."""
        return None

    def sentences(self, study: StudyReader, country: str | None) -> list[Sentence]:
        """What it has to say in the brief of the system, or of one country."""
        return []

    def sections(self, study: StudyReader) -> list[Section]:
        """Its part of the reports, made of the blocks in `content`. `Facts` has the names."""
        return []
