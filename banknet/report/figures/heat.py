"""Country surprises as coloured cells: the last sessions, and the whole history."""

import numpy as np
import pandas as pd

from banknet.content import palette
from banknet.content.wording import day, number, shortened
from banknet.report.content import stress
from banknet.report.content.exhibits import exhibits
from banknet.report.content.stress import Heat
from banknet.report.facts import Facts
from banknet.report.figures.frame import SMALL, Frame, Letters, Maker, T, margin_for
from banknet.report.figures.time_axis import draw_time_axis

_COLOURS = np.array(list(palette.SURPRISES.values()))


def today_figure(new: Maker[T], facts: Facts, heat: Heat) -> T:
    count = len(heat.sessions)
    frame, size = _rows(new, heat, 17, 300)
    frame.view((0, count), (len(heat.names), 0))
    rows, columns = np.nonzero(heat.shades >= 0)
    colours = _COLOURS[heat.shades[rows, columns]].tolist()
    frame.boxes(columns + 0.04, rows + 0.05, columns + 0.96, rows + 0.95, colours)
    size = min(size, 0.38 * frame.width / count)
    for row, column in np.argwhere(heat.numbered).tolist():
        ink = palette.WHITE if heat.shades[row, column] >= palette.DARK_SURPRISE else palette.INK
        letters = Letters(size, ink, "center", middle=True, bold=heat.standout[row, column])
        figure = number(heat.values[row, column], 1) + "?" * bool(heat.suspect[row, column])
        frame.write(column + 0.5, row + 0.5, figure, letters)
    letters, point = Letters(size, palette.MUTED, "center"), len(heat.names) / frame.height
    for k, date in enumerate(heat.sessions):
        frame.write(k + 0.5, -(3 + 1.2 * size) * point, date.day_name()[:2], letters)
        frame.write(k + 0.5, -3 * point, str(date.day), letters)
    frame.skip(above=2.6 * size, below=6)
    frame.scale(stress.key())
    frame.note(heat.footnote.split())
    words = exhibits(facts)["today"]
    title = f"{words.title} to {day(heat.sessions[-1])}"
    return frame.finish(title, words.units, facts.study.simulated)


def stress_figure(new: Maker[T], facts: Facts, sessions: pd.DatetimeIndex) -> T:
    heat = stress.heat(facts, sessions)
    frame, _ = _rows(new, heat, 18, 260)
    axis = draw_time_axis(frame, heat.span, stress.marks(facts))
    rows, starts, stops, shades = heat.runs.T
    left, right = heat.edges[starts], heat.edges[stops]
    frame.boxes(left, rows + 0.07, right, rows + 0.93, _COLOURS[shades].tolist())
    frame.scale(stress.key())
    words = exhibits(facts)["stress"]
    frame.note(words.caption.split() * bool(axis.labels))
    return frame.finish(words.title, words.units, facts.study.simulated)


def _rows(new: Maker[T], heat: Heat, row: float, most: float) -> tuple[Frame[T], float]:
    """A frame with a named row for each country, and the size of letters that fits them."""
    names = [shortened(name, 22) for name in heat.names.values()]
    height = min(row * len(names), most)
    size = min(SMALL - 0.5, 0.68 * height / len(names))
    frame = new(height, margin_for(names, size))
    frame.view(None, (len(names), 0))
    frame.row_names(names, np.arange(len(names)) + 0.5, size)
    return frame, size
