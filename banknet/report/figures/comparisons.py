"""Countries or banks against each other on one date: the heat map and the ranking."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from banknet.report import palette
from banknet.report.content.notes import captions
from banknet.report.facts import Facts
from banknet.report.figures.chart import SMALL, Chart
from banknet.report.figures.lettering import lettering, width
from banknet.report.wording import day, shortened
from banknet.study.results import Level

_HEAT = LinearSegmentedColormap.from_list("links", ["#e3eef7", palette.BLUE, palette.NAVY])
_MOST_BARS = {"countries": 40, "banks": 16}


def flows_figure(facts: Facts, date: pd.Timestamp, ax: Axes | None = None) -> Figure:
    present = facts.countries_on(date).index
    codes = pd.Index([code for code in facts.rings.groups.index if code in present])
    names = [shortened(facts.names[code], 24) for code in codes]
    count = len(codes)
    chart = Chart(ax, min(22 * count, 370), left=_margin(names))
    flows = facts.study.flows(date=date)
    rows, columns = codes.get_indexer(flows["source"]), codes.get_indexer(flows["target"])
    links, across = flows["edges"].to_numpy(), rows != columns
    heat = links / links[across].max(initial=1)
    colours = np.where(across[:, None], _HEAT(heat), [0.89, 0.9, 0.91, 1])

    ax, square = chart.ax, np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    cells = list(np.column_stack([columns, rows])[:, None] + square)
    ax.add_collection(PolyCollection(cells, facecolors=colours, linewidths=0))
    ax.hlines(range(count + 1), 0, count, colors=palette.RULE, linewidths=0.5, clip_on=False)
    ax.vlines(range(count + 1), 0, count, colors=palette.RULE, linewidths=0.5, clip_on=False)
    ax.set(xlim=(0, count), ylim=(count, 0), xticks=[], yticks=[])
    size = min(SMALL, 0.55 * min(chart.height, chart.width) / count)
    for row, column, value, dark in zip(rows, columns, links, across & (heat > 0.35), strict=True):
        style = lettering(size, "white" if dark else palette.INK, ha="center", va="center_baseline")
        ax.text(column + 0.5, row + 0.5, str(value), **style)

    _row_names(chart, names, np.arange(count) + 0.5, size)
    room = chart.width / count - 3
    tops = names if _margin(names) - 8 < room else [shortened(code, 24) for code in codes]
    longest = max(width(top, size) for top in tops)
    for column, top in enumerate(tops):
        style = lettering(size, ha="center", va="bottom", rotation=90 * (longest > room))
        ax.text(column + 0.5, -3 * count / chart.height, top, **style)
    chart.skip(above=7 + (longest if longest > room else size), below=3)
    chart.note(captions(facts)["flows"].split())
    title = f"Links from {facts.terms.group} to {facts.terms.group} on {day(date)}"
    return chart.finish(title, "Number of links; an empty cell has none", facts.study.simulated)


def ranking_figure(
    facts: Facts, rows: pd.DataFrame, measure: str, level: Level, ax: Axes | None = None
) -> Figure:
    """`rows` is the study's ranking. A long one keeps its top, and for net degree its bottom."""
    date, total, most = rows["date"].iloc[0], len(rows), _MOST_BARS[level]
    units = "Links per bank" if level == "countries" else "Number of links"
    if total > most and measure == "net_degree":
        rows = pd.concat([rows.head(most // 2), rows.tail(most // 2)])
        units += f"; the {most // 2} highest and {most // 2} lowest of {total}"
    elif total > most:
        rows, units = rows.head(most), f"{units}; the {most} highest of {total}"
    labels = rows["name"] if level == "banks" else rows["country"].map(facts.names)
    names = [shortened(label, 34) for label in labels]
    chart = Chart(ax, (13 if len(rows) <= 16 else 10.5) * len(rows) + 4, left=_margin(names))
    ax, values, places = chart.ax, rows[measure].to_numpy(float), np.arange(len(rows))
    colours = np.where(values < 0, palette.BLUE, palette.DEGREES.get(measure, palette.VERMILION))
    ax.barh(places, values, height=0.62, color=colours.tolist())
    ax.axvline(0, color=palette.MUTED, lw=0.6)

    notes = []
    if level == "countries" and (verdicts := facts.verdicts_on(date)) is not None:
        low, high = (verdicts[f"{measure}_{end}"][rows["country"]] for end in ("low", "high"))
        ax.hlines(places, low, high, colors=palette.INK, linewidths=0.8)
        notes.append("Lines are bands of sampling noise.")
    if measure != "intra_degree":
        notes.append(f"Directions in the {facts.settings['model']} model are tentative.")
    ax.set(ylim=(len(rows) - 0.4, -0.6), yticks=[])
    ax.use_sticky_edges = False
    ax.margins(x=0.03)
    ax.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=level == "banks"))
    ax.grid(axis="x", color=palette.RULE, linewidth=0.5)
    ax.set_axisbelow(True)
    _row_names(chart, names, places, SMALL)
    chart.skip(below=14)
    chart.note(" ".join(notes).split())
    what = {"net_degree": "Net senders and receivers"}.get(measure, facts.series_names[measure])
    who = "banks" if level == "banks" else facts.terms.groups
    return chart.finish(f"{what}: {who} on {day(date)}", units, facts.study.simulated)


def _margin(names: list[str]) -> float:
    return 8 + 1.05 * max(width(name, SMALL) for name in names)


def _row_names(
    chart: Chart, names: list[str], places: NDArray[np.number[Any]], size: float
) -> None:
    """Plain texts, which draw several times faster than ticks."""
    style = lettering(size, ha="right", va="center_baseline")
    for name, place in zip(names, places, strict=True):
        chart.ax.text(
            -4 / chart.width, place, name, transform=chart.ax.get_yaxis_transform(), **style
        )
