"""Co-movement and degrees over time."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from banknet.content import palette
from banknet.content.exhibit import days
from banknet.content.wording import shortened
from banknet.report.content import timelines
from banknet.report.content.exhibits import exhibits
from banknet.report.content.timelines import ALL, SCALED, Timeline
from banknet.report.facts import Facts
from banknet.report.figures.frame import SMALL, Frame, Key, Letters, Maker, T, stretches
from banknet.report.figures.time_axis import draw_exits, draw_time_axis
from banknet.report.layout.axes import time_axis

_BAND_OPACITY = 0.14
_LOWER, _BETWEEN = 0.32, 0.17  # a second panel and the gap above it, as shares of the first
_ABREAST, _CELL_HEIGHT = 3, 94


def system_figure(new: Maker[T], facts: Facts, scaled: bool = False, period: slice = ALL) -> T:
    words, frame, timeline = (
        exhibits(facts)["system"],
        new(170, 26),
        timelines.system(facts, period),
    )
    _degrees(frame, facts, timeline.scaled(1) if scaled else timeline, scaled)
    return frame.finish(words.title, SCALED if scaled else words.units, facts.study.simulated)


def country_figure(
    new: Maker[T], facts: Facts, code: str, scaled: bool = False, period: slice = ALL
) -> T:
    words, frame = exhibits(facts)["countries"], new(170, 26)
    timeline = timelines.country(facts, code, period)
    _degrees(frame, facts, timeline.scaled() if scaled else timeline, scaled)
    frame.note(words.caption.split())
    return frame.finish(facts.names[code], SCALED if scaled else words.units, facts.study.simulated)


def comovement_figure(
    new: Maker[T], facts: Facts, code: str | None = None, period: slice = ALL
) -> T:
    """The average degree has a panel below, in the same plot so that both follow its limits."""
    words, frame = exhibits(facts)["comovement"], new(180, 28)
    upper = timelines.comovement(facts, code, period)
    lower = timelines.average_degree(facts, period)
    ticks, lower_ticks = upper.ticks(5), lower.ticks(3)
    span = max(ticks) - min(ticks)
    base, unit = min(ticks) - (_LOWER + _BETWEEN) * span, _LOWER * span / max(lower_ticks)
    frame.value_axis({base + unit * tick: text for tick, text in lower_ticks.items()} | ticks)
    axis = draw_time_axis(frame, upper.dates, timelines.event_marks(facts))
    gap = (base + _LOWER * span, min(ticks))
    for foot, top in (base, gap[0]), (gap[1], max(ticks)):
        frame.segments([[(day, foot), (day, top)] for day in axis.stems], palette.PALE, 0.6)
    frame.keys(_lines(frame, upper))
    _lines(frame, lower, lambda xs, ys: (xs, base + unit * ys))
    share = _LOWER / (1 + _LOWER + _BETWEEN)
    frame.pin(axis.first, share, (0, 4), "Average degree, in links per bank", Letters(SMALL))
    draw_exits(frame, axis, 15 / frame.height)
    frame.note(words.caption.split())
    return frame.finish(words.title, words.units, facts.study.simulated)


def small_multiples(new: Maker[T], facts: Facts, codes: list[str], first: bool, last: bool) -> T:
    """Some countries' degrees, three abreast, for the PDF.

    Only the `first` of several such figures has the title, and only the `last` the legend.
    """
    words, frame = exhibits(facts)["countries"], new(-(-len(codes) // _ABREAST) * _CELL_HEIGHT, 0)
    frame.view((0, frame.width), (-frame.height, 0))
    cell, tall = frame.width / _ABREAST, _CELL_HEIGHT - 28
    room, small = cell - 26, Letters(6, palette.MUTED, "center", middle=True)
    axis = time_axis(facts.study.dates, timelines.event_marks(facts), room, 6.5)
    across, keys = room / (axis.last - axis.first), []
    for place, code in enumerate(codes):
        left, floor = (
            cell * (place % _ABREAST) + 16,
            -_CELL_HEIGHT * (place // _ABREAST) - 18 - tall,
        )
        timeline = timelines.country(facts, code, banded=False)
        ticks = timeline.ticks(4)

        def at(xs: Any, ys: Any, x: float = left, y: float = floor, top: float = max(ticks)) -> Any:
            return x + across * (xs - axis.first), y + tall * ys / top

        rules = [[at(axis.first, tick), at(axis.last, tick)] for tick in ticks]
        frame.segments(rules, palette.RULE, 0.5)
        frame.segments([[at(day, 0), at(day, max(ticks))] for day in axis.stems], palette.PALE, 0.4)
        keys = _lines(frame, timeline, at, 0.55)
        name = shortened(facts.names[code], 30)
        frame.write(left - 16, floor + tall + 7, name, Letters(SMALL, bold=True))
        for tick, text in ticks.items():
            frame.write(left - 3, at(0, tick)[1], text, replace(small, align="right"))
        for day, text in axis.ticks:
            frame.write(at(day, 0)[0], floor - 6, text, small)
    if last:
        frame.skip(below=5)
        frame.keys(keys)
        frame.note(words.caption.split())
    events = "; upright lines are events" * bool(axis.stems)
    units = f"{words.units}, each on its own scale{events}"
    return frame.finish(words.title * first, units * first, simulated=False)


def _degrees(frame: Frame[Any], facts: Facts, timeline: Timeline, scaled: bool) -> None:
    frame.value_axis(timeline.ticks(6))
    axis = draw_time_axis(frame, timeline.dates, timelines.event_marks(facts))
    frame.uprights(axis.stems)
    frame.segments([[(axis.first, 1), (axis.last, 1)]] * scaled, palette.MUTED, 0.6)
    band = [Key("Sampling noise", palette.NAVY, "patch", _BAND_OPACITY)]
    frame.keys(_lines(frame, timeline) + band * (facts.checks is not None))
    draw_exits(frame, axis)


def _lines(
    frame: Frame[Any],
    timeline: Timeline,
    place: Callable[[Any, Any], Any] = lambda xs, ys: (xs, ys),
    thickness: float = 1.1,
) -> list[Key]:
    when = days(timeline.dates)
    for line in timeline.lines:
        if (band := line.band) is not None:
            low, high = (np.column_stack([when[band.at], ends]) for ends in (band.low, band.high))
            if len(when) == 1:
                frame.segments([[*low, *high]], line.colour, 7, 2 * _BAND_OPACITY)
            outlines = [
                np.vstack([high[run], low[run][::-1]]).astype(float) for run in stretches(band.low)
            ]
            frame.areas(outlines, line.colour, _BAND_OPACITY)
    for line in timeline.lines:
        xs, ys = place(when, line.values)
        frame.line(xs, ys, line.colour, 0.8 if line.dashed else thickness, line.dashed)
    return [Key(ln.name, ln.colour, "dashes" if ln.dashed else "line") for ln in timeline.lines]
