"""Events on a time axis: a line and a label for each, and a mark where it leaves the window."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.dates import date2num
from matplotlib.transforms import Transform, offset_copy

from banknet.report import palette
from banknet.report.figures.chart import Chart
from banknet.report.figures.lettering import lettering, width
from banknet.report.wording import shortened

_SIZE, _LANE, _GAP, _MOST_LANES = 7, 10, 3, 4
_STEM = {"arrowstyle": "-", "color": palette.PALE, "lw": 0.6, "shrinkA": 0, "shrinkB": 0}


@dataclass(frozen=True)
class Label:
    text: str
    stem: float
    left: float
    right: float
    lane: int

    def clashes(self, other: "Label", stems: bool) -> bool:
        if self.lane == other.lane:
            return self.left < other.right + _GAP and other.left < self.right + _GAP
        lower, upper = sorted((self, other), key=lambda label: label.lane)
        return stems and lower.left - 1 < upper.stem < lower.right + 1


def place(texts: list[str], stems: list[float], room: float, beside: bool) -> list[Label]:
    """Labels in lanes, beside or on top of their stems. One that fits nowhere is left out."""
    placed: list[Label] = []
    for text, stem in zip(texts[::-1], stems[::-1], strict=True):
        size = 1.06 * width(text, _SIZE)  # hinting widens small text
        lefts = (
            [stem + 2, stem - 2 - size] if beside else [min(max(stem - size / 2, 0), room - size)]
        )
        options = (
            Label(text, stem, left, left + size, lane)
            for left in lefts
            for lane in range(_MOST_LANES)
            if 0 <= left <= room - size
        )
        free = (new for new in options if not any(new.clashes(old, beside) for old in placed))
        if (label := next(free, None)) is not None:
            placed.append(label)
    return placed


def draw_lines(chart: Chart, events: pd.DataFrame) -> None:
    shares = _shares(chart, events["date"]).dropna()
    style: dict[str, Any] = {"colors": palette.PALE, "linewidths": 0.6, "zorder": 1}
    chart.ax.vlines(_x(chart, shares), 0, 1, transform=_raised(chart, 0), **style)


def draw_labels(chart: Chart, events: pd.DataFrame) -> list[str]:
    """By name if all names fit, else by number. Returns the key to what is not named."""
    titles = events["number"].astype(str) + " " + [shortened(name, 40) for name in events["name"]]
    shares = _shares(chart, events["date"]).dropna()
    stems = (shares * chart.width).tolist()
    labels = place(titles[shares.index].tolist(), stems, chart.width, beside=True)
    named = len(labels) == len(stems)
    if not named:
        numbers = events["number"][shares.index].astype(str).tolist()
        labels = place(numbers, stems, chart.width, beside=False)
    for label in labels:
        base = 3 + _LANE * label.lane
        _write(chart, label, base, palette.INK)
        if named:
            _pin(chart, "", label.stem, (0, base + _SIZE), arrowprops=_STEM)
    chart.skip(above=_LANE * max((label.lane + 1 for label in labels), default=0) + 2)
    leaving = _shares(chart, events["leaves_window"]).dropna().index
    shown = leaving.difference(shares.index) if named else leaving.union(shares.index)
    return titles[shown].tolist()


def draw_exits(chart: Chart, events: pd.DataFrame) -> bool:
    """Returns whether any event leaves the window in the period shown."""
    shares = _shares(chart, events["leaves_window"]).dropna()
    if shares.empty:
        return False
    style: dict[str, Any] = {"ms": 4.5, "color": palette.MUTED, "scalex": False, "scaley": False}
    chart.ax.plot(
        _x(chart, shares), np.ones(len(shares)), "v", transform=_raised(chart, -3), **style
    )
    numbers = events["number"][shares.index].astype(str).tolist()
    for label in place(numbers, (shares * chart.width).tolist(), chart.width, beside=False):
        _write(chart, label, -13 - 8 * label.lane, palette.MUTED)
    return True


def _write(chart: Chart, label: Label, up: float, colour: str) -> None:
    _pin(chart, label.text, label.stem, (label.left - label.stem, up), **lettering(_SIZE, colour))


def _pin(chart: Chart, text: str, stem: float, offset: tuple[float, float], **style: Any) -> None:
    foot = _x(chart, stem / chart.width), 1
    chart.ax.annotate(
        text, foot, offset, _raised(chart, 0), "offset points", annotation_clip=True, **style
    )


def _x(chart: Chart, share: Any) -> Any:
    """Marks are tied to dates, so that they stay right if the caller changes the limits."""
    first, last = chart.ax.get_xlim()
    return first + share * (last - first)


def _raised(chart: Chart, up: float) -> Transform:
    return offset_copy(chart.ax.get_xaxis_transform(), chart.figure, y=up, units="points")


def _shares(chart: Chart, dates: "pd.Series[pd.Timestamp]") -> "pd.Series[float]":
    """How far along the axis each date lies; NaN outside it."""
    first, last = chart.ax.get_xlim()
    days = np.asarray(date2num(dates.to_numpy()), dtype=np.float64)  # type: ignore[no-untyped-call]
    shares: pd.Series[float] = pd.Series((days - first) / (last - first), dates.index)
    return shares.where(shares.between(0, 1))
