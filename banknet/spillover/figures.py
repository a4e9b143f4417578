"""The figures of a spillover result, one call each: `result.plot`."""

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from banknet.arrays import Floats
from banknet.content import palette
from banknet.content.wording import day, shortened
from banknet.errors import InputError
from banknet.report.figures.chart import Chart
from banknet.report.figures.frame import SMALL, margin_for
from banknet.report.figures.lettering import lettering, width
from banknet.report.figures.time_axis import draw_time_axis
from banknet.spillover.dated_tables import ALL, DatedTables, Level
from banknet.store.periods import When

_HEAT = LinearSegmentedColormap.from_list("shares", ["#f4f8fb", palette.BLUE, palette.NAVY])
_SIGNED = LinearSegmentedColormap.from_list("net", [palette.BLUE, "#f7f7f7", palette.VERMILION])
_DIRECTIONS = {
    "to": ("To others", palette.VERMILION),
    "from": ("From others", palette.BLUE),
    "net": ("Net", palette.NAVY),
}
_MOST_NUMBERED = 20
_POINTS = "Percentage points of forecast error variance"


class SpilloverPlots:
    """Each method returns a matplotlib Figure: a new one, or that of `ax`.

    The series of a quantile VAR are drawn as R gives them and, dashed, with centred residuals.
    """

    def __init__(self, tables: DatedTables) -> None:
        self._tables = tables

    def total(self, *, ax: Axes | None = None) -> Figure:
        """The total by date, with the part of each frequency band."""
        chart, entries = Chart(ax, 200), []
        for place, band in enumerate([None, *self._tables.options.band_names]):
            colour = palette.GROUPS[place % len(palette.GROUPS)] if band else palette.NAVY
            totals = [flows.total() for flows in self._tables.versions(band=band).values()]
            entries += self._lines(
                chart, totals, f"{band} {self._tables.unit}s" if band else "Total", colour
            )
        chart.ax.set_ylim(0, min(1.1 * chart.ax.get_ylim()[1], 100))
        units = "Percent of forecast error variance that comes from other series"
        return self._over_time(chart, entries, "Total spillovers", units)

    def directional(
        self, name: str, band: str | None = None, *, level: Level = "banks", ax: Axes | None = None
    ) -> Figure:
        """What one bank or country sends to others and receives from them, and the difference."""
        tables, chart = self._tables, Chart(ax, 175)
        place, versions = tables.place(name, level), tables.versions(band=band, level=level)
        entries = []
        for measure, (label, colour) in _DIRECTIONS.items():
            series = [flows.directions()[measure][:, place] for flows in versions.values()]
            entries += self._lines(chart, series, label, colour)
        title = f"Spillovers of {tables.titles(level)[place]}"
        return self._over_time(chart, entries, title, self._units(_POINTS, band, level))

    def pairwise(
        self,
        source: str,
        target: str,
        band: str | None = None,
        *,
        level: Level = "banks",
        ax: Axes | None = None,
    ) -> Figure:
        """What `source` sends to `target`, net of what comes back."""
        tables, chart = self._tables, Chart(ax, 175)
        pair = [tables.place(name, level) for name in (source, target)]
        cells = np.broadcast_arrays(np.arange(len(tables.dates)), *pair)
        versions = tables.versions(band=band, level=level).values()
        nets = [flows.between(*cells)["net"] for flows in versions]
        if np.isnan(nets).all():
            raise InputError(f"{source} and {target} are never in the same table.")
        entries = self._lines(chart, nets, "Net", palette.NAVY)
        title = "Net spillover from {} to {}".format(*tables.titles(level)[pair])
        return self._over_time(chart, entries, title, self._units(_POINTS, band, level))

    def net(
        self,
        band: str | None = None,
        *,
        level: Level = "banks",
        centred: bool = False,
        ax: Axes | None = None,
    ) -> Figure:
        """Every net series as a stripe over time, senders on top; for a single date, as bars."""
        tables = self._tables
        flows = tables.flows(band=band, level=level, centred=centred)
        nets = pd.DataFrame(flows.directions()["net"])
        nets = nets[nets.mean().dropna().sort_values(ascending=False).index]
        names = tables.titles(level)[nets.columns]
        chart = _with_rows(ax, names, min(16 * len(names), 620))
        if len(nets) == 1:
            colours = np.where(nets.iloc[0] < 0, palette.BLUE, palette.VERMILION).tolist()
            chart.ax.barh(np.arange(len(names)) + 0.5, nets.iloc[0], 0.62, color=colours)
            chart.ax.grid(axis="x", color=palette.RULE, linewidth=0.5)
            chart.ax.set_axisbelow(True)
            chart.skip(below=16)
        else:
            reach = float(f"{np.nanquantile(nets.abs(), 0.98):.2g}") or 1.0
            dates = tables.dates
            edges = dates.insert(0, dates[0] - (dates[1] - dates[0])).to_numpy()
            rows, norm = np.arange(len(names) + 1), Normalize(-reach, reach)
            chart.ax.pcolormesh(edges, rows, nets.T, cmap=_SIGNED, norm=norm, rasterized=True)
            chart.ax.set_facecolor(palette.PALE)
            draw_time_axis(chart, dates)
            keys = {
                f"Sends {reach:g} or more": palette.VERMILION,
                f"Receives {reach:g} or more": palette.BLUE,
            }
            if nets.isna().any(axis=None):
                keys["Not in the table"] = palette.PALE
            chart.legend([(Patch(color=colour), label) for label, colour in keys.items()])
        units = self._units(_POINTS, band, level, centred)
        return self._finish(chart, "Net senders and receivers", units, ALL)

    def table(
        self,
        date: When | None = None,
        band: str | None = None,
        *,
        level: Level = "banks",
        centred: bool = False,
        ax: Axes | None = None,
    ) -> Figure:
        """One window's table as a heat map, with the banks of a country next to each other."""
        tables, at = self._tables, self._tables.span(date)
        table = tables.flows(at, band, level, centred).table()
        shown = tables.labels(level).get_indexer(table.index)
        order = np.argsort(tables.groups[shown] if level == "banks" else shown, kind="stable")
        cells, shown, count = table.iloc[order, order].to_numpy(), shown[order], len(shown)
        chart = _with_rows(ax, tables.titles(level)[shown], min(26 * count, 420))
        own = np.eye(count, dtype=bool)
        heat = cells / (cells[~own].max(initial=0) or 1)
        colours = np.where(own[..., None], [0.89, 0.9, 0.91, 1], _HEAT(heat))
        chart.ax.imshow(colours, extent=(0, count, count, 0), aspect="auto", interpolation="none")
        chart.ax.set_xticks([])
        size = min(SMALL, 0.85 * chart.width / count)
        for row, column in np.ndindex(cells.shape) if count <= _MOST_NUMBERED else ():
            ink = "white" if heat[row, column] > 0.35 and row != column else palette.INK
            style = lettering(min(size, 120 / count), ink, ha="center", va="center_baseline")
            chart.ax.text(column + 0.5, row + 0.5, f"{cells[row, column]:.1f}", **style)

        tops = [shortened(title, 24) for title in tables.titles(level)[shown]]
        longest = max(width(top, size) for top in tops)
        upright = longest > chart.width / count - 3
        style = lettering(size, ha="center", va="bottom", rotation=90 * upright)
        for column, top in enumerate(tops):
            chart.ax.text(column + 0.5, -3 * count / chart.height, top, **style)
        chart.skip(above=7 + (longest if upright else size), below=3)
        units = "Percent of each row's forecast error variance that comes from each column"
        if count > _MOST_NUMBERED:
            units += f"; the darkest is {cells[~own].max():.1f}"
        what = "Mean spillovers" if len(tables.dates[at]) > 1 else "Spillovers"
        title = f"{what}, {tables.dated(at, day)}"
        return self._finish(chart, title, self._units(units, band, level, centred), at)

    def __repr__(self) -> str:
        return "<Plots: total, directional, pairwise, net, table>"

    def _lines(
        self, chart: Chart, versions: list[Floats], label: str, colour: str
    ) -> list[tuple[Artist, str]]:
        dates = self._tables.dates
        lines = [chart.plot(dates.to_numpy(), values, colour) for values in versions]
        if len(lines) == 1:
            return [(lines[0], label)]
        lines[1].set(linestyle=(0, (3, 1.5)), markerfacecolor="white")
        return [(lines[0], f"{label}, as in R"), (lines[1], f"{label}, centred")]

    def _over_time(
        self, chart: Chart, entries: list[tuple[Artist, str]], title: str, units: str
    ) -> Figure:
        chart.ax.axhline(0, color=palette.MUTED, linewidth=0.6)
        chart.ax.grid(axis="y", color=palette.RULE, linewidth=0.5)
        chart.ax.set_axisbelow(True)
        draw_time_axis(chart, self._tables.dates)
        if len(entries) > 1:
            chart.legend(entries)
        return self._finish(chart, title, units)

    def _units(
        self, units: str, band: str | None, level: Level, centred: bool | None = None
    ) -> str:
        options, parts = self._tables.options, [units]
        if level == "countries":
            parts.append("per bank")
        if band is not None:
            parts.append(
                f"band of {options.band_names[options.find_band(band)]} {self._tables.unit}s"
            )
        if centred is not None and options.model == "quantile":
            parts.append("centred residuals" if centred else "as in R")
        return "; ".join(parts)

    def _finish(self, chart: Chart, title: str, units: str, at: slice | None = None) -> Figure:
        tables = self._tables
        note = f"{tables.description}."
        if at is not None and tables.options.model == "quantile":
            raw, centred = tables.mean_totals(at)
            what = "mean total" if len(tables.dates[at]) > 1 else "total"
            note += f" The {what} is {raw:.1f}% as in R, and {centred:.1f}% with centred residuals."
        if tables.options.bands:
            note += f" As in R, an edge of d {tables.unit}s is a cycle of 2d {tables.unit}s."
        chart.note(note.split())
        return chart.finish(title, units, tables.simulated)


def _with_rows(ax: Axes | None, titles: "pd.Index[str]", height: float) -> Chart:
    """A chart with a named row of height 1 for each title, from the top down."""
    size = min(SMALL, 0.85 * height / len(titles))
    names = [shortened(title, 28) for title in titles]
    chart = Chart(ax, height, margin_for(names, size))
    chart.ax.set(ylim=(len(names), 0), yticks=[])
    chart.row_names(names, np.arange(len(names)) + 0.5, size)
    return chart
