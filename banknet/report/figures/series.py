"""Degrees over time, for the system and for one country."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from banknet.report import palette
from banknet.report.content.notes import captions
from banknet.report.facts import COUNTRY_DEGREES, SYSTEM_DEGREES, Facts
from banknet.report.figures import event_marks
from banknet.report.figures.chart import WIDTH, Chart
from banknet.report.wording import day, month, window_length

Entries = list[tuple[Artist, str]]
_ALL = slice(None)
_SCALED = "Degree over its mean in all windows"
_BAND_OPACITY = 0.14
_TICK_MONTHS = (1, 2, 3, 6, 12, 24, 36, 60, 120, 240)


def system_figure(
    facts: Facts, scaled: bool = False, period: slice = _ALL, ax: Axes | None = None
) -> Figure:
    chart, rows, checks = Chart(ax, 200), facts.system.loc[period], facts.checks
    degrees = SYSTEM_DEGREES if len(facts.names) > 1 and not scaled else SYSTEM_DEGREES[:1]
    unit = (facts.system["avg_degree"].mean() or np.nan) if scaled else 1.0
    entries = [_series(chart, facts, rows, degree, checks, unit) for degree in degrees]
    if checks is not None and len(degrees) > 1:
        floor = _between_checks(checks["noise_floor"], rows).where(rows["avg_degree"].notna())
        line = _line(chart, floor, palette.INK)
        line.set(linestyle=(0, (3, 2)), linewidth=0.8)
        entries.append((line, "Noise floor"))
    _time_axes(chart, rows)
    if scaled:
        chart.ax.axhline(1, color=palette.MUTED, lw=0.6, zorder=1)
    _annotate(chart, facts, entries)
    raw = f"Links per bank, in rolling windows of {window_length(facts.settings['window'])}"
    units = _SCALED if scaled else raw
    return chart.finish("Average degree of the system", units, facts.study.simulated)


def country_figure(
    facts: Facts, code: str, scaled: bool = False, period: slice = _ALL, ax: Axes | None = None
) -> Figure:
    chart, rows, checks = Chart(ax, 175), facts.country(code), facts.country_checks(code)
    entries = []
    for degree in COUNTRY_DEGREES:
        unit = (rows[degree].mean() or np.nan) if scaled else 1.0
        entries.append(_series(chart, facts, rows.loc[period], degree, checks, unit))
    _time_axes(chart, rows.loc[period])
    if scaled:
        chart.ax.axhline(1, color=palette.MUTED, lw=0.6, zorder=1)
    _annotate(chart, facts, entries)
    units = _SCALED if scaled else "Links per bank"
    return chart.finish(facts.names[code], units, facts.study.simulated)


def country_thumbnail(facts: Facts, code: str, monthly: bool) -> Figure:
    """A third of a page wide, for a page that gives the legend and units once."""
    chart = Chart(None, 60, left=20, width=WIDTH / 3)
    rows = facts.country(code)[list(COUNTRY_DEGREES)]
    means = rows.groupby(facts.study.dates.to_period("M")).mean().set_axis(facts.period_ends("M"))
    for degree in COUNTRY_DEGREES:
        _line(chart, (means if monthly else rows)[degree], palette.DEGREES[degree])
    _time_axes(chart, rows)
    event_marks.draw_lines(chart, facts.events)
    return chart.finish(facts.names[code], "", simulated=False)


def _series(
    chart: Chart,
    facts: Facts,
    rows: pd.DataFrame,
    degree: str,
    checks: pd.DataFrame | None,
    unit: float = 1.0,
) -> tuple[Artist, str]:
    colour, values = palette.DEGREES[degree], rows[degree]
    line = _line(chart, values / unit, colour)
    if checks is not None:
        low, high = (
            (values + _between_checks(checks[f"{degree}_{end}"] - checks[degree], rows)) / unit
            for end in ("low", "high")
        )
        # A band is soft: a few hundred corners draw it as well as thousands.
        gaps = values.isna()
        kept = (np.arange(len(rows)) % (len(rows) // 400 + 1) == 0) | gaps
        kept |= gaps.shift(1, fill_value=True) | gaps.shift(-1, fill_value=True)
        ends = rows.index[kept].to_numpy(), low[kept].clip(lower=0), high[kept]
        if len(rows) == 1:
            chart.ax.vlines(*ends, colors=colour, alpha=2 * _BAND_OPACITY, linewidths=7)
        else:
            chart.ax.fill_between(*ends, color=colour, alpha=_BAND_OPACITY, linewidth=0)
    return line, facts.series_names[degree]


def _between_checks(checked: "pd.Series[float]", rows: pd.DataFrame) -> "pd.Series[float]":
    known = checked.dropna()
    if known.empty:
        return pd.Series(np.nan, rows.index)
    at, of = (index.to_numpy("datetime64[D]").astype(float) for index in (rows.index, known.index))
    return pd.Series(np.interp(at, of, known), rows.index)


def _line(chart: Chart, values: "pd.Series[float]", colour: str) -> Line2D:
    """NaN leaves a gap. A value between two gaps gets a dot, or it would not show."""
    alone = values.notna() & values.shift(1).isna() & values.shift(-1).isna()
    (line,) = chart.ax.plot(values.index.to_numpy(), values.to_numpy(float), color=colour, lw=1.1)
    if alone.any():
        line.set(marker="o", markersize=3, markevery=alone.tolist())
    return line


def _time_axes(chart: Chart, rows: pd.DataFrame) -> None:
    ax, first, last = chart.ax, rows.index[0], rows.index[-1]
    margin = pd.Timedelta(days=5 if (last - first).days < 7 else 0)
    ax.set_xlim(first - margin, last + margin)
    ax.set_ylim(0, max(1.05 * ax.get_ylim()[1], 0.5))
    ax.set_xticks(*_date_ticks(first - margin, last + margin, chart.width))
    ax.yaxis.set_major_locator(MaxNLocator(6 if chart.height > 100 else 4, steps=[1, 2, 5, 10]))
    ax.grid(axis="y", color=palette.RULE, linewidth=0.5)
    ax.set_axisbelow(True)
    ax.spines["bottom"].set(visible=True, color=palette.MUTED, linewidth=0.6)
    ax.tick_params(axis="x", length=2.5, width=0.6)
    chart.skip(below=22 if chart.height > 100 else 18)


def _date_ticks(first: pd.Timestamp, last: pd.Timestamp, room: float) -> tuple[Any, list[str]]:
    """As many as fit in `room` points, each with its year."""
    if (days := (last - first).days) < 70:
        ticks = pd.date_range(first, last, freq=f"{int(days * 60 / room) + 1}D")[1:]
        ticks = ticks[ticks < last - 0.06 * (last - first)]
        return ticks.to_numpy(), [day(tick) for tick in ticks]
    per_month = room * 30.4 / days
    fitting = (step for step in _TICK_MONTHS if step * per_month >= (46 if step < 12 else 30))
    step = next(fitting, _TICK_MONTHS[-1])
    months = pd.date_range(first, last, freq="MS")
    ticks = months[(12 * months.year + months.month - 1) % step == 0]
    ticks = ticks[(last - ticks).days * room / days > (10 if step < 12 else 2)]  # clear of the edge
    if len(ticks) < 2:
        ticks, step = months[[len(months) // 5, 3 * len(months) // 4]], 1
    return ticks.to_numpy(), [month(tick) if step < 12 else str(tick.year) for tick in ticks]


def _annotate(chart: Chart, facts: Facts, entries: Entries) -> None:
    key = []
    if facts.checks is not None:
        entries.append((Patch(color=palette.NAVY, alpha=_BAND_OPACITY, linewidth=0), "Band"))
    if len(facts.events):
        event_marks.draw_lines(chart, facts.events)
        key = event_marks.draw_labels(chart, facts.events)
        if event_marks.draw_exits(chart, facts.events):
            mark = Line2D([], [], marker="v", ms=4.5, linestyle="", color=palette.MUTED)
            entries.append((mark, "Event leaves window"))
    chart.legend(entries)
    chart.note(key, between=" · ")
    chart.note(captions(facts)["bands"].split())
