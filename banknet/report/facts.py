"""The tables that figures and sentences share, each read from the study once."""

from functools import cached_property

import numpy as np
import pandas as pd

from banknet.report.rings import Rings, arrange
from banknet.report.wording import COUNTRY_TERMS, GROUP_TERMS
from banknet.study.names import groups_are_countries
from banknet.study.results import Results

SYSTEM_DEGREES = ("avg_degree", "domestic_degree", "cross_border_degree")
COUNTRY_DEGREES = ("intra_degree", "in_degree", "out_degree")


class Facts:
    """Holds only what is small: edges, flows and banks are read a date or a year at a time."""

    def __init__(self, study: Results) -> None:
        self.study = study
        self.manifest = study.manifest
        self.settings = self.manifest["settings"]
        by_name = sorted(self.manifest["groups"].items(), key=lambda group: group[1].casefold())
        self.names: dict[str, str] = dict(by_name)
        self.timed: bool = self.settings["model"] == "timed"
        are_countries = groups_are_countries(self.settings["group_by"])
        self.terms = COUNTRY_TERMS if are_countries else GROUP_TERMS

    @cached_property
    def system(self) -> pd.DataFrame:
        return self.study.system().set_index("date")

    @cached_property
    def estimated(self) -> pd.DatetimeIndex:
        """The windows that have a network."""
        return pd.DatetimeIndex(self.system.index[self.system["avg_degree"].notna()])

    @property
    def latest(self) -> pd.Timestamp:
        return self.estimated[-1]

    @cached_property
    def countries(self) -> pd.DataFrame:
        return self.study.countries()

    def countries_on(self, date: pd.Timestamp) -> pd.DataFrame:
        """By country, for those in that window."""
        return self.countries[self.countries["date"] == date].set_index("country")

    def country(self, code: str) -> pd.DataFrame:
        """A row for every window, empty where the country has no estimate."""
        rows = self.countries[self.countries["country"] == code]
        return rows.set_index("date").reindex(self.study.dates)

    @cached_property
    def checks(self) -> pd.DataFrame | None:
        return self.study.checks().set_index("date") if self.study.has_checks else None

    @cached_property
    def verdicts(self) -> pd.DataFrame | None:
        return self.study.verdicts() if self.study.has_checks else None

    def country_checks(self, code: str) -> pd.DataFrame | None:
        if self.verdicts is None:
            return None
        return self.verdicts[self.verdicts["country"] == code].set_index("date")

    def verdicts_on(self, date: pd.Timestamp) -> pd.DataFrame | None:
        """By country; None if that window was not checked."""
        if self.verdicts is None or not (on_date := self.verdicts["date"] == date).any():
            return None
        return self.verdicts[on_date].set_index("country")

    @cached_property
    def events(self) -> pd.DataFrame:
        """Numbered from 1; `comparable` if there is a network on both sides."""
        events = self.study.events().sort_values("date", kind="stable", ignore_index=True)
        return events.assign(
            number=events.index + 1, comparable=events["avg_degree_change"].notna()
        )

    @cached_property
    def roster(self) -> pd.DataFrame:
        return self.study.quality().set_index("bank")

    @cached_property
    def membership(self) -> pd.DataFrame:
        return self.study.membership()

    @cached_property
    def rings(self) -> Rings:
        return arrange(self.roster)

    @cached_property
    def latest_banks(self) -> pd.DataFrame:
        return self.study.ranking(self.latest, level="banks")

    @cached_property
    def series_names(self) -> dict[str, str]:
        return {
            "avg_degree": "All links",
            "domestic_degree": self.terms.inside.capitalize(),
            "cross_border_degree": self.terms.across.capitalize(),
            "intra_degree": f"Intra ({self.terms.inside})",
            "in_degree": "In (received)",
            "out_degree": "Out (sent)",
            "net_degree": "Net (out − in)",
        }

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
