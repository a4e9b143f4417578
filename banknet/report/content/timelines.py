"""The lines of each chart over time."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from banknet.arrays import Floats, Ints
from banknet.content import palette
from banknet.content.exhibit import Mark, days
from banknet.content.wording import percent
from banknet.measures.network.degrees import COUNTRY_DEGREES, SYSTEM_DEGREES
from banknet.report.facts import Facts
from banknet.report.layout.axes import value_ticks

ALL = slice(None)
SCALED = "Degree over its mean in all windows"
_BAND_CORNERS = 250  # a band is soft: these draw it as well as thousands


@dataclass(frozen=True)
class Band:
    at: Ints  # positions among the dates
    low: Floats
    high: Floats


@dataclass(frozen=True)
class Line:
    """NaN is a gap. `mean` is over all windows, and NaN for a line that is never scaled."""

    name: str
    colour: str
    values: Floats
    band: Band | None = None
    dashed: bool = False
    mean: float = np.nan

    def scaled(self) -> "Line":
        band = self.band and Band(
            self.band.at, self.band.low / self.mean, self.band.high / self.mean
        )
        return replace(self, values=self.values / self.mean, band=band)


@dataclass(frozen=True)
class Timeline:
    dates: pd.DatetimeIndex
    lines: list[Line]
    shares: bool = False

    def scaled(self, most: int | None = None) -> "Timeline":
        """The first lines, each over its mean."""
        return replace(self, lines=[line.scaled() for line in self.lines[:most]])

    def ticks(self, most: int) -> dict[float, str]:
        tops = [line.values if line.band is None else line.band.high for line in self.lines]
        values = np.concatenate([*tops, *(line.values for line in self.lines)])
        highest = np.nanmax(values, initial=0.05 if self.shares else 0.5)
        # A share that is barely below zero needs no room of its own.
        lowest = np.nanmin(values, initial=0)
        ticks = value_ticks(lowest * (lowest < -0.04 * highest), 1.04 * highest, most)
        return {tick: percent(tick) if self.shares else f"{tick:g}" for tick in ticks}


def event_marks(facts: Facts) -> list[Mark]:
    events = facts.events
    known = events["leaves_window"].notna() & facts.exits_matter
    leaves = np.where(known, days(events["leaves_window"]), 0).tolist()
    columns = days(events["date"]).tolist(), events["number"], events["name"], leaves
    return [
        Mark(when, str(number), name, leaving or None)
        for when, number, name, leaving in zip(*columns, strict=True)
    ]


def system(facts: Facts, period: slice = ALL) -> Timeline:
    dates, checks = facts.study.dates, facts.checks
    degrees = SYSTEM_DEGREES if facts.several else SYSTEM_DEGREES[:1]
    rows = dates.slice_indexer(period.start, period.stop)
    lines = [_degree(facts, facts.system[name], name, checks, rows) for name in degrees]
    if checks is not None and facts.several:
        floor = _between_checks(checks["noise_floor"].to_numpy(float), checks.index, dates[rows])
        lines.append(Line("Noise floor", palette.INK, floor + 0 * lines[0].values, dashed=True))
    return Timeline(dates[rows], lines)


def average_degree(facts: Facts, period: slice = ALL) -> Timeline:
    values = facts.system["avg_degree"].loc[period]
    line = Line("Average degree", palette.MUTED, values.to_numpy(float))
    return Timeline(pd.DatetimeIndex(values.index), [line])


def country(facts: Facts, code: str, period: slice = ALL, banded: bool = True) -> Timeline:
    checks = facts.country_checks(code) if banded else None
    rows = facts.study.dates.slice_indexer(period.start, period.stop)
    series = {name: facts.by_country(name)[code] for name in COUNTRY_DEGREES[:3]}
    lines = [_degree(facts, series[name], name, checks, rows) for name in series]
    return Timeline(facts.study.dates[rows], lines)


def comovement(facts: Facts, code: str | None = None, period: slice = ALL) -> Timeline:
    """The mean over countries, and one country's own beside it."""
    mean = facts.system["comovement"].loc[period]
    lines = [Line(f"Mean of all {facts.terms.groups}", palette.NAVY, mean.to_numpy(float))]
    if code is not None:
        own = facts.by_country("comovement")[code].loc[period]
        lines.append(Line(facts.names[code], palette.VERMILION, own.to_numpy(float)))
    return Timeline(pd.DatetimeIndex(mean.index), lines, shares=True)


def _degree(
    facts: Facts, series: "pd.Series[float]", degree: str, checks: pd.DataFrame | None, rows: slice
) -> Line:
    values, band = np.asarray(series, dtype=np.float64)[rows], None
    if checks is not None:
        gaps = np.pad(np.isnan(values), 1, constant_values=True)
        regular = np.arange(len(values)) % (len(values) // _BAND_CORNERS + 1) == 0
        at = np.flatnonzero(regular | (gaps[:-2] != gaps[1:-1]) | (gaps[2:] != gaps[1:-1]))
        centre, *ends = (checks[degree + end].to_numpy(float) for end in ("", "_low", "_high"))
        dates = series.index[rows][at]
        low, high = (values[at] + _between_checks(e - centre, checks.index, dates) for e in ends)
        band = Band(at, np.maximum(low, 0), high)
    name, colour = facts.series_names[degree], palette.DEGREES[degree]
    return Line(name, colour, values, band, mean=series.mean() or np.nan)


def _between_checks(values: Floats, checked: pd.Index, dates: pd.Index) -> Floats:
    if not (known := ~np.isnan(values)).any():
        return np.full(len(dates), np.nan)
    between: Floats = np.interp(days(dates), days(checked)[known], values[known])
    return between
