"""The tables that figures and sentences share, each read from the study once."""

from collections.abc import Callable, Iterator
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from banknet.content.wording import COUNTRY_TERMS, GROUP_TERMS, with_article
from banknet.measures.network.edges import timing_of
from banknet.report.layout.world import longitude
from banknet.store.names import groups_are_countries
from banknet.store.reader import StudyReader
from banknet.study.results import Results

T = TypeVar("T")


class Facts:
    """Holds only what is small: edges, links and banks are read a date or a year at a time.

    The monitor's tables raise the study's own InputError if it has none.
    """

    def __init__(self, reader: StudyReader) -> None:
        self.reader, self.study = reader, Results(reader)
        self.manifest = reader.manifest
        self.settings = self.manifest["settings"]
        by_name = sorted(self.manifest["groups"].items(), key=lambda group: group[1].casefold())
        self.names: dict[str, str] = dict(by_name)
        self.several = len(self.names) > 1
        self.timed: bool = self.settings["model"] != "same-day"
        self.are_countries = groups_are_countries(self.settings["group_by"])
        self.terms = COUNTRY_TERMS if self.are_countries else GROUP_TERMS
        self.known: dict[object, Any] = {}
        self._wide: dict[str, pd.DataFrame] = {}
        self._checked: dict[str, pd.DataFrame] = {}

    @property
    def exits_matter(self) -> bool:
        """Under recency weights an event has faded long before it leaves the window."""
        return self.settings.get("half_life") is None

    def called(self, code: str) -> str:
        """A group's name inside a sentence."""
        return with_article(self.names[code]) if self.are_countries else self.names[code]

    @cached_property
    def by_clock(self) -> dict[str, str]:
        """Names by code, from the markets that close first: east to west within a zone."""
        tiers = self.roster.groupby("country")["tier"].median().fillna(np.inf).to_dict()
        order = sorted(
            (code for code in self.names if code in tiers),
            key=lambda code: (tiers[code], -longitude(code) * self.are_countries),
        )
        return {code: self.names[code] for code in order}

    @cached_property
    def roster(self) -> pd.DataFrame:
        return self.study.quality().set_index("bank")

    @cached_property
    def ring(self) -> pd.DataFrame:
        """The roster in the order in which banks are drawn."""
        places = pd.Index(list(self.by_clock)).get_indexer(pd.Index(self.roster["country"]))
        ordered = self.roster.assign(place=places, key=self.roster["short_name"].str.casefold())
        return ordered[places >= 0].sort_values(["place", "key"], kind="stable")

    @cached_property
    def system(self) -> pd.DataFrame:
        return self.study.system().set_index("date")

    @cached_property
    def estimated(self) -> pd.DatetimeIndex:
        """The windows that have a network."""
        return pd.DatetimeIndex(self.system.index[self.system["avg_degree"].notna()])

    @cached_property
    def latest(self) -> pd.Timestamp:
        return self.estimated[-1]

    @cached_property
    def countries(self) -> pd.DataFrame:
        return self.study.countries()

    def countries_on(self, date: pd.Timestamp) -> pd.DataFrame:
        """By country, for those in that window."""
        start, end = (self.countries["date"].searchsorted(date, s) for s in ("left", "right"))
        return self.countries.iloc[start:end].set_index("country")

    def by_country(self, measure: str) -> pd.DataFrame:
        """Windows by countries, empty where a country has no estimate."""
        if measure not in self._wide:
            wide = self.countries.pivot(index="date", columns="country", values=measure)
            self._wide[measure] = wide.reindex(index=self.study.dates, columns=list(self.by_clock))
        return self._wide[measure]

    @cached_property
    def checks(self) -> pd.DataFrame | None:
        return self.study.checks().set_index("date") if self.study.has_checks else None

    @cached_property
    def verdicts(self) -> pd.DataFrame | None:
        return self.study.verdicts() if self.study.has_checks else None

    def country_checks(self, code: str) -> pd.DataFrame | None:
        if self.verdicts is None:
            return None
        if code not in self._checked:
            self._checked[code] = self.verdicts[self.verdicts["country"] == code].set_index("date")
        return self._checked[code]

    def verdicts_on(self, date: pd.Timestamp) -> pd.DataFrame | None:
        """By country; None if that window was not checked."""
        if self.verdicts is None or not (on_date := self.verdicts["date"] == date).any():
            return None
        return self.verdicts[on_date].set_index("country")

    @cached_property
    def events(self) -> pd.DataFrame:
        """Numbered from 1; `comparable` if there is a network on both sides.

        The `title` tells if the study ends before the event's effect is due to be read.
        """
        events = self.study.events().sort_values("date", kind="stable", ignore_index=True)
        due = events["date"] + pd.Timedelta(days=self.settings["event_days"])
        is_recent = events["after"].notna() & (due > self.study.dates[-1])
        return events.assign(
            number=events.index + 1,
            comparable=events["avg_degree_change"].notna(),
            title=events["name"].mask(is_recent, events["name"] + " (so far)"),
        )

    @cached_property
    def membership(self) -> pd.DataFrame:
        return self.study.membership()

    @cached_property
    def suspects(self) -> pd.DataFrame | None:
        """None for a study stored before suspect values were looked for."""
        return self.study.suspects() if "suspects" in self.manifest["tables"] else None

    @cached_property
    def surprises(self) -> pd.DataFrame:
        return self.study.country_surprises()

    @cached_property
    def sessions(self) -> pd.DatetimeIndex:
        """Every trading day from the first window on."""
        return pd.DatetimeIndex(self.surprises["date"].unique())

    @cached_property
    def standouts(self) -> pd.DataFrame:
        return self.study.standouts()

    @cached_property
    def monitor(self) -> pd.DataFrame:
        return self.study.monitor().set_index("date")

    @cached_property
    def links(self) -> pd.DataFrame:
        """Those of the latest window."""
        return self.study.links(date=self.latest)

    @cached_property
    def responses(self) -> pd.DataFrame:
        """The latest ones."""
        return self.study.responses(date=self.study.dates[-1])

    @cached_property
    def series_names(self) -> dict[str, str]:
        return {
            "avg_degree": "All links",
            "domestic_degree": self.terms.inside.capitalize(),
            "cross_border_degree": self.terms.across.capitalize(),
            "intra_degree": f"Intra ({self.terms.inside})",
            "in_degree": "In",
            "out_degree": "Out",
            "net_degree": "Net (out − in)",
        }

    def stored(self, table: str, dates: pd.DatetimeIndex) -> Iterator[pa.Table]:
        """A large table's rows on some dates, a year at a time and never as Python objects."""
        for year in dates.year.unique():
            chosen = dates[dates.year == year]
            rows = self.reader.between(table, chosen[0], chosen[-1])
            yield rows.filter(pc.is_in(rows["date"], pa.array(chosen, rows["date"].type)))

    def timed_edges(self, edges: pd.DataFrame) -> pd.DataFrame:
        """Stored edges with the `timing` that the study gives them on reading."""
        return edges.assign(timing=timing_of(self.reader, edges))

    def months_ago(self, months: int) -> pd.Timestamp | None:
        """The window nearest to that long before the latest, if one is near enough to count."""
        earlier, wanted = self.estimated[:-1], self.latest - pd.DateOffset(months=months)
        if earlier.empty:
            return None
        distance = np.abs((earlier - wanted).days.to_numpy())
        near = distance.min() <= 7 + 3 * months
        return earlier[int(distance.argmin())] if near else None

    def period_ends(self, period: str) -> pd.DatetimeIndex:
        """The last window of each week (`W`), month (`M`), quarter (`Q`) or year (`Y`)."""
        dates = self.study.dates
        return dates[~dates.to_period(period).duplicated(keep="last")]


def once(compute: Callable[[Facts], T]) -> Callable[[Facts], T]:
    """For what all three formats ask for. The answer lives as long as the facts do."""

    @wraps(compute)
    def remembered(facts: Facts) -> T:
        if compute not in facts.known:
            facts.known[compute] = compute(facts)
        answer: T = facts.known[compute]
        return answer

    return remembered
