"""What has followed a surprise in one country: a row for each other, a column for each horizon."""

import numpy as np
import pandas as pd

from banknet.content import palette
from banknet.content.wording import day, number, percent, shortened
from banknet.report.content import responses
from banknet.report.content.exhibits import exhibits
from banknet.report.content.responses import ENDS, HORIZONS
from banknet.report.facts import Facts
from banknet.report.figures.frame import SMALL, Letters, Maker, T, margin_for

_FIGURE, _BAR = 0.24, 0.64  # shares of a column


def responses_figure(new: Maker[T], facts: Facts, rows: pd.DataFrame, size: float) -> T:
    """`rows` are the responses to one source on one date."""
    rows = responses.after_shock(facts, rows, size)
    places, targets = rows["target"].factorize()
    names = [shortened(facts.names[code], 24) for code in targets]
    frame = new((15 if len(names) <= 12 else 10.5) * len(names), margin_for(names))
    columns = pd.Index(list(HORIZONS)).get_indexer(pd.Index(rows["horizon"]))
    frame.view((0, len(HORIZONS)), (len(names) - 0.5, -0.5))
    frame.row_names(names, range(len(names)))

    ends, clear = rows[ENDS].to_numpy(float), rows["significant"].to_numpy(bool)
    lowest, highest = np.nanmin(ends, initial=0), np.nanmax(ends, initial=0.01)
    zero, unit = _FIGURE + 0.04 - _BAR * lowest / (highest - lowest), _BAR / (highest - lowest)
    known = ~np.isnan(ends).any(axis=1)
    (middle, low, high), ys = (columns + zero + unit * ends.T)[:, known], places[known]
    colours = np.where(clear[known], palette.NAVY, palette.PALE).tolist()
    axes = [[(k + zero, -0.5), (k + zero, len(names) - 0.5)] for k in range(len(HORIZONS))]
    frame.segments([[(0, y + 0.5), (3, y + 0.5)] for y in range(len(names))], palette.RULE, 0.4)
    frame.segments(axes, palette.MUTED, 0.5)
    frame.segments(np.stack([low, ys, high, ys], 1).reshape(-1, 2, 2), colours, 1.4)
    frame.discs(np.column_stack([middle, ys]), 2, colours, colours)
    for column, place, effect, bold in zip(columns, places, ends[:, 0], clear, strict=True):
        letters = Letters(7, palette.NAVY if bold else palette.MUTED, "right", True, bold)
        frame.write(column + _FIGURE, place, percent(effect, signed=True), letters)
    above = -0.5 - 4 * len(names) / frame.height
    for k, heading in enumerate(HORIZONS.values()):
        frame.write(k + 0.05, above, heading, Letters(SMALL, bold=True))

    words, first = exhibits(facts)["responses"], rows.iloc[0]
    frame.skip(above=13, below=4)
    frame.note(words.caption.split())
    title = f"{words.title} of {number(size, 1)} in {facts.called(first['source'])}"
    units = f"{words.units}; window to {day(first['date'])}"
    return frame.finish(title, units, facts.study.simulated)
