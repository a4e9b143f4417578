"""The charts over time and the responses: axes for the template, and values for the scripts."""

import numpy as np
import pandas as pd

from banknet.content.exhibit import Mark, days
from banknet.report.content import responses, stress, timelines
from banknet.report.content.certainty import country_verdict
from banknet.report.content.timelines import Line, Timeline
from banknet.report.facts import Facts
from banknet.report.layout.axes import TimeAxis, time_axis
from banknet.report.web.packing import Json, Packer

# The least length of an axis, in pixels, at each of the widths that page.css tells apart.
_ROOMS = {"narrow": 250, "medium": 620, "large": 950}
_NAMES_BESIDE = {"narrow": 0, "medium": 90, "large": 90}
_LETTERS = 11.0  # 12 pixels, in a font narrower than the one that is measured


def axes(dates: pd.DatetimeIndex, marks: list[Mark], named: bool = False) -> dict[str, TimeAxis]:
    """A `named` chart has the names of its rows to its left."""
    return {
        size: time_axis(dates, marks, room - named * _NAMES_BESIDE[size], _LETTERS)
        for size, room in _ROOMS.items()
    }


def system(facts: Facts, pack: Packer) -> Json:
    return _degrees(timelines.system(facts), 1, pack)


def groups(facts: Facts, pack: Packer) -> list[Json]:
    """In the order of the clock."""
    return [
        {
            "code": code,
            "name": name,
            "verdict": country_verdict(facts, code),
            "degrees": _degrees(timelines.country(facts, code), 3, pack),
        }
        for code, name in facts.by_clock.items()
    ]


def comovement(facts: Facts, pack: Packer) -> Json:
    """Each of `groups` holds only the line that joins the mean's."""
    own = (timelines.comovement(facts, code) for code in facts.by_clock)
    return {
        "mean": _timeline(timelines.comovement(facts), 5, pack),
        "groups": [
            {"line": _line(each.lines[1], pack), "ticks": list(each.ticks(5).items())}
            for each in own
        ],
        "degree": _timeline(timelines.average_degree(facts), 3, pack),
    }


def history(heat: stress.Heat, pack: Packer) -> tuple[list[str], Json]:
    """An outline for each shade, in days by rows, and what the pointer reads."""
    edges = heat.edges - heat.edges[0]
    outlines = [""] * len(stress.key())
    for row, start, stop, shade in heat.runs.tolist():
        outlines[shade] += f"M{edges[start]} {row}.07H{edges[stop]}v.86H{edges[start]}z"
    return outlines, {
        "names": list(heat.names.values()),
        "edges": pack(heat.edges, np.int32),
        "values": pack(np.round(10 * heat.values), np.float32) | {"over": 10},
        "peaks": pack(days(heat.sessions)[heat.peaks], np.int32),
    }


def after_shocks(facts: Facts, pack: Packer) -> Json:
    """For each source, by target and horizon: effect, low, high, and whether the rise is clear."""
    source, size = responses.opening_shock(facts)
    rows, sources = responses.per_deviation(facts, facts.responses), {}
    figures = rows[[*responses.ENDS, "significant"]].to_numpy(float)
    targets, surprises = rows["target"].to_numpy(), facts.surprises
    codes, sizes = surprises["country"].to_numpy(), surprises["surprise"].to_numpy()
    places = rows.groupby("source").indices
    for code, finding in responses.findings(facts).items():
        own, past = places[code], sizes[codes == code]
        sources[code] = {
            "finding": finding,
            "targets": [facts.names[target] for target in dict.fromkeys(targets[own])],
            "figures": pack(figures[own], np.float32),
            "past": pack(np.sort(np.round(10 * past[past > 0.9])), np.uint16),
            "sessions": int(np.count_nonzero(~np.isnan(past))),
        }
    return {"sources": sources, "source": source, "size": size}


def _degrees(timeline: Timeline, scalable: int, pack: Packer) -> Json:
    ticks = timeline.scaled(scalable).ticks(6)
    return _timeline(timeline, 6, pack) | {"scalable": scalable, "scaledTicks": list(ticks.items())}


def _timeline(timeline: Timeline, most_ticks: int, pack: Packer) -> Json:
    return {
        "lines": [_line(line, pack) for line in timeline.lines],
        "ticks": list(timeline.ticks(most_ticks).items()),
        "shares": timeline.shares,
    }


def _line(line: Line, pack: Packer) -> Json:
    band = line.band and {
        "at": pack(line.band.at, np.uint32),
        "low": pack.decimals(line.band.low.round(2)),
        "high": pack.decimals(line.band.high.round(2)),
    }
    return {
        "name": line.name,
        "colour": line.colour,
        "dashed": line.dashed,
        "mean": None if np.isnan(line.mean) else line.mean,
        "values": pack.decimals(line.values),
        "band": band,
    }
