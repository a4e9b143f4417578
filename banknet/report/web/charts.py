"""Lines, heat and the explorer for the page: what the template draws, and what the scripts do."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from banknet.content import palette
from banknet.content.exhibit import Mark, days
from banknet.content.explorer import Explorer
from banknet.content.heat import Heat
from banknet.content.lines import Line, Lines
from banknet.report.layout.axes import TimeAxis, time_axis, value_ticks
from banknet.report.layout.cells import Cells
from banknet.report.web.packing import Json, Packer

# The least length of an axis, in pixels, at each of the widths that page.css tells apart.
_ROOMS = {"narrow": 250, "medium": 620, "large": 950}
_NAMES_BESIDE = {"narrow": 0, "medium": 90, "large": 90}
_LETTERS = 11.0  # 12 pixels, in a font narrower than the one that is measured


class Charts:
    """Many charts share one time axis, which the page holds once, in `axes`."""

    def __init__(self, pack: Packer) -> None:
        self.pack = pack
        self.axes: list[dict[str, TimeAxis]] = []
        self.spans: list[Json] = []
        self._known: dict[object, int] = {}

    def lines(self, chart: Lines) -> Json:
        scaled = chart.scaled() if chart.scaled_units else None
        return {
            "axis": self._axis(chart.dates, tuple(chart.marks)),
            "days": self.pack(days(chart.dates), np.int32),
            "lines": [self._line(line, chart.dates) for line in chart.lines],
            "ticks": list(value_ticks(chart, 6).items()),
            "scaled": scaled
            and {"ticks": [*value_ticks(scaled, 6).items()], "units": scaled.units},
            "levels": [
                (start, palette.faint(colour), chart.levels.key[colour])
                for start, colour in chart.levels.colours.items()
            ]
            if chart.levels
            else [],
            "shares": chart.shares,
            "bandName": chart.band_name,
        }

    def heat(self, heat: Heat, cells: Cells) -> Json:
        """An outline for each shade, in days by rows, and what the pointer reads."""
        axis = self._axis(cells.span, tuple(heat.marks), named=True)
        edges = (cells.edges - self.axes[axis]["large"].first).tolist()
        outlines, colours = dict.fromkeys(heat.scale.key, ""), list(heat.scale.key)
        for row, start, stop, shade in cells.runs.tolist():
            outlines[colours[shade]] += (
                f"M{edges[start]} {row}.07H{edges[stop]}v.86H{edges[start]}z"
            )
        return {
            "axis": axis,
            "outlines": outlines,
            "codes": cells.codes,
            "edges": self.pack(cells.edges, np.int32),
            "values": self.pack.decimals(cells.values, 2),
            "peaks": self.pack(cells.peak_days, np.int32),
        }

    def explorer(self, explorer: Explorer) -> Json:
        sources = {}
        for code in explorer.sources:
            found = explorer.outcomes(code)
            sources[code] = {
                "rows": found.rows,
                "changes": self.pack.decimals(found.changes, 3 + explorer.digits),
                "clear": None if found.clear is None else self.pack(found.clear, np.uint8),
                "finding": found.finding,
                "remarks": list(found.remarks),
            }
        opening = {"source": explorer.source, "digits": explorer.digits}
        return opening | {"sources": sources, "sizes": list(explorer.sizes.values())}

    def _axis(self, dates: pd.DatetimeIndex, marks: tuple[Mark, ...], named: bool = False) -> int:
        """A `named` chart has the names of its rows to its left."""
        if (key := (dates[0], dates[-1], marks, named)) not in self._known:
            self._known[key] = len(self.axes)
            rooms = {size: room - named * _NAMES_BESIDE[size] for size, room in _ROOMS.items()}
            axes = {size: time_axis(dates, list(marks), rooms[size], _LETTERS) for size in rooms}
            self.axes.append(axes)
            span = [axes["large"].first, axes["large"].last]
            self.spans.append({"span": span, "marks": list(map(asdict, marks))})
        return self._known[key]

    def _line(self, line: Line, dates: pd.DatetimeIndex) -> Json:
        band = None
        if line.band is not None:
            band = {end: self.pack.decimals(line.band[end], 2) for end in ("low", "high")}
            band["days"] = self.pack(days(line.band.index), np.int32)
        return {
            "name": line.name,
            "colour": line.colour,
            "dashed": line.dashed,
            "mean": line.mean,
            "values": self.pack.decimals(line.values.reindex(dates)),
            "daily": None if line.daily is None else self.pack.decimals(line.daily.reindex(dates)),
            "band": band,
        }
