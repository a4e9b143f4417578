"""A study's figures, one call each: `study.plot`."""

from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from banknet.content import palette
from banknet.content.blocks import Figure as Block
from banknet.content.lines import Line, Lines
from banknet.content.network import Comparison, Network
from banknet.errors import InputError, did_you_mean
from banknet.explaining import OF_FIGURES, explained
from banknet.measures.facts import Facts
from banknet.measures.links.section import LinkFacts, comovement_lines, country_network
from banknet.measures.network import section_figures as banks
from banknet.measures.network.section_facts import NetworkFacts
from banknet.measures.responses.section import USUAL_SHOCK, explorer
from banknet.measures.risk.section import chosen_lines
from banknet.measures.stress.day import Day
from banknet.measures.stress.reasons import TOO_SHORT
from banknet.measures.stress.section import stress_lines
from banknet.measures.surprises import section as surprises
from banknet.measures.surprises import section_episodes as episodes
from banknet.measures.surprises.section_facts import SurpriseFacts
from banknet.report.figures.chart import Chart
from banknet.report.figures.draw import draw
from banknet.report.figures.networks import event_figure
from banknet.report.figures.ranking import ranking_figure
from banknet.report.figures.series import lines_figure
from banknet.store.names import find_group
from banknet.store.periods import When, bounds, estimated_date, last_on_or_before
from banknet.store.reader import StudyReader
from banknet.study.rankings import Level
from banknet.study.results import Results
from banknet.wording import listed


@explained(OF_FIGURES)
class Plots:
    """A study's figures. Each method returns a matplotlib Figure: a new one, or that of `ax`."""

    def __init__(self, study: StudyReader) -> None:
        self._study = study

    def today(self, date: When | None = None, *, ax: Axes | None = None) -> Figure:
        """A heat map of each country's surprise in the last ten sessions.

        Args:
            date: the last of those sessions. By default, the latest.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.today("2014-09-15")
        """
        facts = SurpriseFacts.of(self._study)
        last = last_on_or_before(facts.sessions, date, "trading days")
        return self._draw(surprises.recent(facts, facts.sessions[facts.sessions <= last]), ax)

    def risk(
        self,
        country: str | None = None,
        *,
        bank: str | None = None,
        measure: str | None = None,
        start: When | None = None,
        end: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """Systemic risk at each month's end: that of all banks, and of a country or a bank.

        Args:
            measure: `beta`, `mes`, `lrmes` or `srisk`. By default SRISK, or MES without
                balance sheets.

        Returns:
            The matplotlib Figure.

        Example:
            >>> figure = study.plot.risk("US", measure="lrmes")
        """
        chart = chosen_lines(self._study, measure, country, bank, start, end)
        return self._draw(chart, ax)

    def comovement(
        self,
        country: str | None = None,
        *,
        start: When | None = None,
        end: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """The countries' mean co-movement through time, above the average degree.

        Args:
            country: a country's code or name, to draw its own co-movement too.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.comovement("GB", start=2014)
        """
        facts, period = LinkFacts.of(self._study), self._period(start, end)
        self._require_estimates(facts.monitor.loc[period], "co-movement")
        degree = Line("", self._networks.system["avg_degree"].loc[period], palette.MUTED)
        below = Lines(name="", title="Average degree, in links per bank", lines=[degree])
        chart = comovement_lines(facts, self._code(country)).during(period)
        return lines_figure(partial(Chart, ax), facts.study.simulated, chart, below)

    def links(
        self, date: When | None = None, *, country: str | None = None, ax: Axes | None = None
    ) -> Figure:
        """The links between countries in one window, on a map.

        Args:
            country: a country's code or name, to show only its links.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.links("2014-09")
        """
        facts, day = LinkFacts.of(self._study), self._window(date)
        self._require_estimates(facts.monitor.loc[[day]], "links")
        return self._draw(replace(country_network(facts), date=day), ax, country)

    def responses(
        self,
        source: str,
        *,
        shock: float = USUAL_SHOCK,
        date: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """What has followed in other countries after a surprise in one.

        Args:
            source: the code or name of the country with the surprise.
            shock: the size of that surprise in standard deviations, up to 20.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.responses("US", shock=3)
        """
        if not isinstance(shock, Real) or not 0 < float(shock) <= 20:
            raise InputError(f"The shock must be above 0 and at most 20, not {shock!r}.")
        facts, code = SurpriseFacts.of(self._study), find_group(source, self._study.labels)
        rows = Results(self._study).responses(source=code, date=date or self._networks.dates[-1])
        if rows["effect"].isna().all():
            why = (
                f"it has {rows['reason'].iloc[0]}" if len(rows) else "it has no pair in that window"
            )
            raise InputError(f"There are no responses to {facts.called(code)}: {why}.")
        return self._draw(explorer(facts, rows, code, float(shock)), ax)

    def stress(
        self, *, start: When | None = None, end: When | None = None, ax: Axes | None = None
    ) -> Figure:
        """A heat map of country surprises through time, with the largest episodes marked.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.stress(start=2014, end=2014)
        """
        facts = SurpriseFacts.of(self._study)
        period = slice(*bounds(facts.sessions, None, start, end, "trading days"))
        heat = surprises.through_time(facts, episodes.marks(episodes.episodes(facts)))
        return self._draw(replace(heat, values=heat.values.loc[period]), ax)

    def stress_level(
        self,
        country: str | None = None,
        *,
        start: When | None = None,
        end: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """The system's stress through time, or one country's beside it, over the four states.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.stress_level("US", start=2014)
        """
        period = slice(*self._study.span("system_stress", None, start, end))
        day = Day(self._study)
        if day.system.set_index("date")["stress"].loc[period].isna().all():
            raise InputError(f"There is no stress to draw in that period: {TOO_SHORT}.")
        chart = stress_lines(Facts.of(self._study), day, self._code(country))
        return self._draw(chart.during(period), ax)

    def system(
        self,
        *,
        scaled: bool = False,
        start: When | None = None,
        end: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """The average, domestic and cross-border degree, with bands, the noise floor and events.

        Args:
            scaled: whether to draw the average degree alone, divided by its mean over all windows.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.system(start=2014)
        """
        return self._degrees(None, scaled, self._period(start, end), ax)

    def country(
        self,
        country: str,
        *,
        scaled: bool = False,
        start: When | None = None,
        end: When | None = None,
        ax: Axes | None = None,
    ) -> Figure:
        """A country's intra-, in- and out-degree through time.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.country("US").savefig("us.png")
        """
        code = find_group(country, self._study.labels)
        return self._degrees(code, scaled, self._period(start, end), ax)

    def network(
        self, date: When | None = None, *, country: str | None = None, ax: Axes | None = None
    ) -> Figure:
        """One window's network, with the banks grouped by country.

        Args:
            country: a country's code or name, to show only the links of its banks.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.network("2014-09", country="US")
        """
        return self._draw(self._network(date), ax, country)

    def event(self, name: str, *, ax: Axes | None = None) -> Figure:
        """The networks before and after an event.

        Args:
            name: the event's name, a part of its name, or its date. `study.events()` lists them.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.event(study.events()["name"].iloc[0])
        """
        event = Comparison(*self._event(str(name))[["name", "date", "before", "after"]])
        block = banks.around_events(self._network(None))
        return event_figure(partial(Chart, ax), self._networks, block, event)

    def flows(self, date: When | None = None, *, ax: Axes | None = None) -> Figure:
        """A heat map of the number of links from country to country.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.flows("2014-09")
        """
        return self._draw(banks.flows(self._networks, self._network(date)), ax)

    def ranking(
        self,
        date: When | None = None,
        *,
        measure: str = "net_degree",
        level: Level = "countries",
        ax: Axes | None = None,
    ) -> Figure:
        """The bars of `study.ranking`. Those that no verdict supports are grey.

        Args:
            date, measure, level: as in `study.ranking`.

        Returns:
            A matplotlib Figure.

        Example:
            >>> study.plot.ranking("2014-09", measure="out_degree")
        """
        rows = Results(self._study).ranking(date, measure=measure, level=level)
        return ranking_figure(self._networks, rows, measure, level, ax)

    def __repr__(self) -> str:
        return f"<Plots: {', '.join(name for name in vars(Plots) if name[0] != '_')}>"

    @property
    def _networks(self) -> NetworkFacts:
        return NetworkFacts.of(self._study)

    def _draw(self, block: Block, ax: Axes | None, country: str | None = None) -> Figure:
        return next(draw(partial(Chart, ax), Facts.of(self._study), block, self._code(country)))

    def _degrees(self, code: str | None, scaled: bool, period: slice, ax: Axes | None) -> Figure:
        chart = banks.degree_lines(self._networks, code).during(period)
        return self._draw(chart.scaled() if scaled else chart, ax)

    def _network(self, date: When | None) -> Network:
        return replace(banks.bank_network(self._networks), date=self._window(date))

    def _code(self, country: str | None) -> str | None:
        return None if country is None else find_group(country, self._study.labels)

    @staticmethod
    def _require_estimates(windows: pd.DataFrame, what: str) -> None:
        if (windows["reason"] != "").all():
            raise InputError(f"The study has no {what} to draw. {windows['reason'].iloc[-1]}")

    def _period(self, start: When | None, end: When | None) -> slice:
        return slice(*bounds(self._networks.dates, None, start, end, "windows"))

    def _window(self, date: When | None) -> pd.Timestamp:
        return estimated_date(self._study.windows, date)

    def _event(self, text: str) -> "pd.Series[Any]":
        events, wanted = self._networks.events, text.strip().casefold()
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
        if pd.isna(event["avg_degree_change"]):
            raise InputError(f"The study has no network on one side of {titles[found].iloc[0]}.")
        return event
