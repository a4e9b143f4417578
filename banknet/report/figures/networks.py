"""The links between countries, and those between banks on one date or around an event."""

from typing import Any

import numpy as np
import pandas as pd

from banknet.arrays import Ints
from banknet.content import palette
from banknet.content.wording import day, number
from banknet.report.content import graphs
from banknet.report.content.exhibits import exhibits
from banknet.report.facts import Facts
from banknet.report.figures.frame import WIDTH, Frame, Letters, Maker, T
from banknet.report.layout.stage import Points, Stage
from banknet.report.layout.world import MOST_NAMED
from banknet.wording import counted

_ALIGNMENTS: dict[str, Any] = {"start": "left", "middle": "center", "end": "right"}


def links_figure(new: Maker[T], facts: Facts, date: pd.Timestamp, code: str | None = None) -> T:
    stage, words = graphs.country_stage(facts), exhibits(facts)["links"]
    frame = new((WIDTH - 8) * stage.box[3] / stage.box[2], 0)
    rows = facts.study.links(code, date=date)
    tones = graphs.country_tones(facts)[facts.study.dates.get_loc(date)]
    painter = _Painter(frame, stage, stage.box)
    painter.links(graphs.country_links(facts, rows), graphs.COUNTRY_COLOURS, graphs.OPACITY)
    painter.nodes(graphs.COUNTRY_TONES, tones)
    frame.skip(below=6)
    key = graphs.tone_key()
    frame.scale(key | {list(key)[-1]: f"{list(key.values())[-1]} co-movement"})
    frame.note(words.caption.split())
    if facts.are_countries and len(facts.names) > MOST_NAMED:
        frame.note([f"{code} {name}" for code, name in sorted(facts.names.items())], " · ")
    return frame.finish(f"{words.title} on {day(date)}", words.units, facts.study.simulated)


def network_figure(new: Maker[T], facts: Facts, date: pd.Timestamp, code: str | None = None) -> T:
    stage, edges = graphs.bank_stage(facts), facts.study.edges(code, date=date)
    frame = new(min(0.58 if len(facts.ring) > 30 else 0.5, WIDTH / stage.box[2]) * stage.box[3], 0)
    painter = _Painter(frame, stage, stage.box)
    count = _banks(painter, facts, date, graphs.bank_links(facts, edges))
    frame.note(exhibits(facts)["network"].caption.split())
    units = f"{counted(count, 'bank')} and {counted(len(edges), 'link')}"
    units += f" that touch {facts.called(code)}" if code is not None else ""
    return frame.finish(f"The network on {day(date)}", units, facts.study.simulated)


def event_figure(new: Maker[T], facts: Facts, event: "pd.Series[Any]") -> T:
    stage, frame = graphs.bank_stage(facts, small=True), new(240, 0)
    left, top, width, height = stage.box
    apart, heading = 1.1 * width, 0.09 * height
    sides = {
        side: graphs.bank_links(facts, facts.study.edges(date=event[side]))
        for side in ("before", "after")
    }
    before, after = map(_pairs, sides.values())
    changed = {"before": ~before.isin(after), "after": ~after.isin(before)}
    for shift, (side, links) in zip((0, apart), sides.items(), strict=True):
        painter = _Painter(
            frame, stage, (left, top - heading, width + apart, height + heading), shift
        )
        _banks(painter, facts, event[side], links.assign(marked=changed[side]))
        degree = number(event[f"avg_degree_{side}"])
        words = f"{side.capitalize()}: {day(event[side])}, {degree} per bank"
        letters = Letters(min(21 * painter.scale, 8), align="center")
        frame.write(shift, top - 0.4 * heading, words, letters)
    frame.skip(below=4)
    frame.note(f"{exhibits(facts)['event'].units}.".split())
    units = (
        f"{day(event['date'])} · {counted(after[changed['after']].nunique(), 'pair')} newly "
        f"linked, {before[changed['before']].nunique()} no longer"
    )
    return frame.finish(event["name"], units, facts.study.simulated)


def _pairs(links: pd.DataFrame) -> "pd.Series[int]":
    """Without direction: a link that only turned round is no new link."""
    ends = links[["source", "target"]]
    return (2**20 * ends.min(axis=1) + ends.max(axis=1)).astype(int)


def _banks(painter: "_Painter", facts: Facts, date: pd.Timestamp, links: pd.DataFrame) -> int:
    """Returns how many banks are in that window."""
    present = facts.ring.index.isin(facts.study.banks(date=date)["bank"])
    painter.links(links, graphs.BANK_COLOURS, graphs.bank_opacity(facts))
    painter.nodes(graphs.BANK_TONES, present.astype(int))
    return int(present.sum())


class _Painter:
    """Paints a stage, moved right by `shift`, in a frame that shows `box`."""

    def __init__(
        self, frame: Frame[Any], stage: Stage, box: tuple[float, ...], shift: float = 0
    ) -> None:
        self.frame, self.stage, self.shift = frame, stage, shift
        left, top, width, height = box
        self.scale = min(frame.width / width, frame.height / height)
        # Limits of the frame's own shape, so that equal scales do not move its title.
        across, down = np.outer([frame.width, -frame.height], [-0.5, 0.5]) / self.scale
        frame.view(tuple(across + left + width / 2), tuple(down + top + height / 2), equal=True)
        outlines = [self._moved(area.outline) for area in stage.areas]
        frame.areas(outlines, [area.colour for area in stage.areas])
        for label in stage.labels:
            size, align = label.size * self.scale, _ALIGNMENTS[label.anchor]
            letters = Letters(size, palette.INK, align, True, label.bold, -label.angle)
            frame.write(label.at.real + shift, label.at.imag, label.text, letters)

    def links(self, links: pd.DataFrame, colours: tuple[str, str], opacity: float) -> None:
        links = links.sort_values("marked", kind="stable")
        shapes, arrows = self._moved(self.stage.shapes(links)), links["arrow"].to_numpy(bool)
        inks, widths = np.take(colours, links["marked"].to_numpy(int)), links["width"].to_numpy()
        self.frame.curves(shapes[:, :3], inks.tolist(), widths * self.scale, links["lag"], opacity)
        self.frame.areas(list(shapes[arrows, 3:]), inks[arrows].tolist(), opacity)

    def nodes(self, fills: list[str], tones: Ints) -> None:
        rims = np.where(tones, palette.NAVY, palette.PALE).tolist()
        centres, radius = self._moved(self.stage.places), self.stage.dot * self.scale
        self.frame.discs(centres, radius, [fills[tone] for tone in tones], rims)

    def _moved(self, points: Points) -> Any:
        return np.stack([points.real + self.shift, points.imag], axis=-1)
