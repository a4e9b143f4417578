"""The number of bank links from country to country, as a heat map."""

import numpy as np
import pandas as pd

from banknet.content import palette
from banknet.content.wording import day, shortened
from banknet.report.content.exhibits import exhibits
from banknet.report.facts import Facts
from banknet.report.figures.frame import SMALL, Letters, Maker, T, margin_for
from banknet.report.figures.lettering import width


def flows_figure(new: Maker[T], facts: Facts, date: pd.Timestamp) -> T:
    present = facts.countries_on(date).index
    codes = pd.Index([code for code in facts.by_clock if code in present])
    names = [shortened(facts.names[code], 24) for code in codes]
    count, words = len(codes), exhibits(facts)["flows"]
    frame = new(min(17 * count, 320), margin_for(names))
    flows = facts.study.flows(date=date)
    rows, columns = (codes.get_indexer(pd.Index(flows[end])) for end in ("source", "target"))
    links, across = flows["edges"].to_numpy(), rows != columns
    heat = across * np.ceil((len(palette.FLOWS) - 1) * links / links[across].max(initial=1))
    heat = heat.astype(int)

    frame.view((0, count), (count, 0))
    frame.boxes(columns, rows, columns + 1, rows + 1, [palette.FLOWS[shade] for shade in heat])
    rules = np.array([[(0, k), (count, k)] for k in range(count + 1)])
    frame.segments([*rules, *rules[..., ::-1]], palette.RULE, 0.5)
    size = min(SMALL, 0.6 * min(frame.height, frame.width) / count)
    for row, column, value, shade in zip(rows, columns, links, heat, strict=True):
        ink = palette.WHITE if shade >= palette.DARK_FLOW else palette.INK
        frame.write(column + 0.5, row + 0.5, str(value), Letters(size, ink, "center", middle=True))

    frame.row_names(names, np.arange(count) + 0.5, size)
    room = frame.width / count - 3
    tops = names if margin_for(names) - 6 < room else [shortened(code, 24) for code in codes]
    longest = max(width(top, size) for top in tops)
    upright = longest > room
    letters = Letters(size, middle=True, angle=90) if upright else Letters(size, align="center")
    for k, top in enumerate(tops):
        frame.write(k + 0.5, -4 * count / frame.height, top, letters)
    frame.skip(above=7 + (longest if upright else size), below=3)
    frame.note(words.caption.split())
    return frame.finish(f"{words.title} on {day(date)}", words.units, facts.study.simulated)
