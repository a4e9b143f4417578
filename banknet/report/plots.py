"""A study's figures, one call each: `study.plot`."""

from functools import partial
from numbers import Real
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from banknet.errors import InputError, did_you_mean
from banknet.report.content import responses, stress
from banknet.report.content.exhibits import RECENT_SESSIONS
from banknet.report.facts import Facts
from banknet.report.figures.chart import Chart
from banknet.report.figures.flows import flows_figure
from banknet.report.figures.heat import stress_figure, today_figure
from banknet.report.figures.networks import event_figure, links_figure, network_figure
from banknet.report.figures.ranking import ranking_figure
from banknet.report.figures.responses import responses_figure
from banknet.report.figures.series import comovement_figure, country_figure, system_figure
from banknet.store.names import find_group
from banknet.store.periods import When, bounds, estimated_date, last_on_or_before
from banknet.store.reader import StudyReader
from banknet.study.rankings import Level
from banknet.wording import listed


class Plots:
    """Each method returns a matplotlib Figure: a new one, or that of `ax`.

    A `date` means the last window on or before it, and by default the latest with a network.
    """

    def __init__(self, study: StudyReader) -> None:
        self._facts = Facts(study)

    def today(self, date: When | None = None, *, ax: Axes | None = None) -> Figure:
        """Each country's surprise in the ten sessions up to `date`."""
        sessions = self._facts.sessions
        sessions = sessions[sessions <= last_on_or_before(sessions, date, "trading days")]
        return today_figure(
            partial(Chart, ax), self._facts, stress.heat(self._facts, sessions[-RECENT_SESSIONS:])
        )

    def comovement(
        self,
        country: str | None = None,
        *,
        start: When | None = None,
        end: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """Mean co-movement, and one country's, with events and above the average degree."""
        period = self._period(start, end)
        self._require_estimates(self._facts.monitor.loc[period], "co-movement")
        return comovement_figure(partial(Chart, ax), self._facts, self._code(country), period)

    def links(
        self, date: When | None = None, *, country: str | None = None, ax: Axes | None = None
    ) -> Figure:
        """The links between countries on a map, all or only those that touch `country`."""
        day = self._window(date)
        self._require_estimates(self._facts.monitor.loc[[day]], "links")
        return links_figure(partial(Chart, ax), self._facts, day, self._code(country))

    def responses(
        self,
        source: str,
        *,
        shock: float = responses.USUAL_SHOCK,
        date: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """What has followed elsewhere after a surprise of `shock` standard deviations."""
        if not isinstance(shock, Real) or not 0 < float(shock) <= 20:
            raise InputError(f"The shock must be above 0 and at most 20, not {shock!r}.")
        facts, code = self._facts, find_group(source, self._facts.names)
        rows = facts.study.responses(source=code, date=date or facts.study.dates[-1])
        if rows["effect"].isna().all():
            why = (
                f"it has {rows['reason'].iloc[0]}" if len(rows) else "it has no pair in that window"
            )
            raise InputError(f"There are no responses to {facts.called(code)}: {why}.")
        return responses_figure(partial(Chart, ax), facts, rows, float(shock))

    def stress(
        self, *, start: When | None = None, end: When | None = None, ax: Axes | None = None
    ) -> Figure:
        """A heat map of country surprises through time, with the largest episodes marked."""
        sessions = self._facts.sessions
        first, last = bounds(sessions, None, start, end, "trading days")
        return stress_figure(
            partial(Chart, ax), self._facts, sessions[(sessions >= first) & (sessions <= last)]
        )

    def system(
        self,
        *,
        scaled: bool = False,
        start: When | None = None,
        end: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """Average degree, domestic and cross-border, with bands, the noise floor and events.

        If `scaled`, the average degree alone, over its mean in all windows.
        """
        return system_figure(partial(Chart, ax), self._facts, scaled, self._period(start, end))

    def country(
        self,
        country: str,
        *,
        scaled: bool = False,
        start: When | None = None,
        end: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """A country's intra, in and out degree; if `scaled`, each over its mean in all windows."""
        code = find_group(country, self._facts.names)
        return country_figure(
            partial(Chart, ax), self._facts, code, scaled, self._period(start, end)
        )

    def network(
        self, date: When | None = None, *, country: str | None = None, ax: Axes | None = None
    ) -> Figure:
        """Banks grouped by country, with all links or only those that touch `country`."""
        return network_figure(
            partial(Chart, ax), self._facts, self._window(date), self._code(country)
        )

    def event(self, name: str, *, ax: Axes | None = None) -> Figure:
        """The networks before and after an event, given its name, a part of that, or its date."""
        return event_figure(partial(Chart, ax), self._facts, self._event(str(name)))

    def flows(self, date: When | None = None, *, ax: Axes | None = None) -> Figure:
        """A heat map of the number of links from country to country."""
        return flows_figure(partial(Chart, ax), self._facts, self._window(date))

    def ranking(
        self,
        date: When | None = None,
        *,
        measure: str = "net_degree",
        level: Level = "countries",
        ax: Axes | None = None,
    ) -> Figure:
        """Bars for `study.ranking`. Those that no verdict supports are grey."""
        rows = self._facts.study.ranking(self._window(date), measure=measure, level=level)
        return ranking_figure(self._facts, rows, measure, level, ax)

    def __repr__(self) -> str:
        return f"<Plots: {', '.join(name for name in vars(Plots) if name[0] != '_')}>"

    def _code(self, country: str | None) -> str | None:
        return None if country is None else find_group(country, self._facts.names)

    @staticmethod
    def _require_estimates(windows: pd.DataFrame, what: str) -> None:
        if (windows["reason"] != "").all():
            raise InputError(f"The study has no {what} to draw. {windows['reason'].iloc[-1]}")

    def _period(self, start: When | None, end: When | None) -> slice:
        return slice(*bounds(self._facts.study.dates, None, start, end, "windows"))

    def _window(self, date: When | None) -> pd.Timestamp:
        if date is None:
            return self._facts.latest
        return estimated_date(self._facts.study.windows(), date)

    def _event(self, text: str) -> "pd.Series[Any]":
        events, wanted = self._facts.events, text.strip().casefold()
        if events.empty:
            raise InputError("This study has no events. Give some with --events.")
        names, dates = events["name"].str.casefold(), events["date"].dt.strftime("%Y-%m-%d")
        titles = events["name"] + " (" + dates + ")"
        found = (names == wanted) | (dates == wanted.removesuffix(" 00:00:00"))
        if not found.any():
            found = names.str.contains(wanted, regex=False)
        if not found.any():
            hint = did_you_mean(text, events["name"])
            raise InputError(f"No event is called {text!r}.{hint} There are {listed(titles, 12)}.")
        if found.sum() > 1:
            raise InputError(f"{text!r} fits {listed(titles[found])}. Give one name or date.")
        event: pd.Series[Any] = events[found].iloc[0]
        if not event["comparable"]:
            raise InputError(f"The study has no network on one side of {titles[found].iloc[0]}.")
        return event
