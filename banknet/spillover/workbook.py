"""A spillover result as an Excel workbook: the last table, then the series by date."""

from collections.abc import Iterator
from io import BytesIO
from itertools import product
from typing import TYPE_CHECKING, Any

import pandas as pd
import xlsxwriter

from banknet.content.table import Column, Kind, Table
from banknet.content.wording import day
from banknet.report.workbook import add_sheet
from banknet.spillover.dated_tables import MEAN, DatedTables
from banknet.spillover.frames import net_by_pair

if TYPE_CHECKING:
    from banknet.spillover.result import Spillovers

_HEADING_ROWS = 4
_KINDS: dict[str, Kind] = {"f": "number", "i": "count", "M": "date"}
_LAYOUT = "Percent of each row's forecast error variance that comes from each column."
_POINTS = "Percentage points of forecast error variance, per bank."
_MOST_PAIRED = 12
_NOTES = {
    "Total": "The mean share that a series receives from the others. It stands in the table's "
    "corner. The corrected total is k / (k − 1) times that, for k series.",
    "To, from, net": "Plain sums of a column and of a row, without the diagonal; net is to less "
    "from. For a country they are per bank, and leave out what stays at home.",
    "Caution": "The table shows co-movement and lead, not cause. Unrelated series also get a total "
    "above zero, the more so with many series and few rows.",
    "More": "The CSV files beside this workbook hold the series of every pair, pair of countries "
    "and band.",
}
_CENTRING = (
    "R's quantile figures count the residuals' mean as a common shock, which lifts the total in "
    "the tails even for unrelated series. The centred figures take that mean out."
)
_BANDS = (
    "As in R, an edge of d days is a cycle of 2d days. The bands' totals add up to the total. "
    "Within is the share of spillovers in the band's own variance."
)


def workbook(result: "Spillovers", tables: DatedTables) -> bytes:
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for name, title, note, frame in _sheets(result, tables):
            # Columns go by their place, since a series may have any name.
            columns = [
                Column(str(place), str(heading), _KINDS.get(values.dtype.kind, "text"))
                for place, (heading, values) in enumerate(frame.items())
            ]
            rows = frame.set_axis([column.key for column in columns], axis=1)
            add_sheet(book, name[:31], Table(title, note, rows, columns), tables.simulated)
            book.worksheets()[-1].freeze_panes(_HEADING_ROWS, 1)
    return content.getvalue()


def _sheets(
    result: "Spillovers", tables: DatedTables
) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    """Each sheet's name, title, note and rows."""
    options, quantile = tables.options, tables.options.model == "quantile"
    when, span = (" to ".join(map(day, tables.ends(tables.span(date)))) for date in (None, MEAN))
    views: dict[str, dict[str, Any]] = {"": {}}
    views |= {", centred": {"centred": True}} if quantile else {}
    views |= {f", {band} days": {"band": band} for band in result.bands}
    views |= {" by country": {"level": "countries"}} if tables.has_groups else {}
    spans = [("Table", None, when)] + [("Mean table", MEAN, span)] * (len(result.dates) > 1)
    for (what, date, dated), (ending, view) in product(spans, views.items()):
        square = _labelled(result.summary(date, **view), "Receiver")
        yield what + ending, f"{what}{ending}, {dated}", _LAYOUT, square
    for centred in (False, True)[: 1 + quantile]:
        table, name = result.table(centred=centred), "Net pairwise" + ", centred" * centred
        note = "What each column sends to each row, less what it gets back."
        yield name, f"{name}, {when}", note, _labelled(table - table.T, "Receiver")

    totals = result.windows()
    totals["stable"] = totals["stable"].map({True: "yes", False: "no"})
    headings = totals.columns.str.replace("_", ", ").str.capitalize()
    yield "Total", "Total spillovers", "Percent.", totals.set_axis(headings, axis=1)
    if len(result.dates) > 1:
        yield from _series(result, tables)

    notes = {"Model": f"{options.describe()}.", **_NOTES}
    notes |= {"Centred": _CENTRING} if quantile else {}
    notes |= {"Bands": _BANDS} if options.bands else {}
    yield "Notes", "Method", "", pd.DataFrame(list(notes.items()), columns=["Topic", "Text"])


def _series(
    result: "Spillovers", tables: DatedTables
) -> Iterator[tuple[str, str, str, pd.DataFrame]]:
    for level in ("banks", "countries") if tables.has_groups else ("banks",):
        for suffix, flows in tables.versions(level=level).items():
            sent, received = flows.sent(), flows.received()
            series = {"To": sent, "From": received, "Net": sent - received}
            for measure, values in series.items():
                name = f"{measure}{' by country' * (level != 'banks')}{suffix.replace('_', ', ')}"
                frame = pd.DataFrame(values, result.dates, tables.labels(level))
                yield name, f"Spillovers: {name.lower()}", _POINTS, _labelled(frame, "Date")
            if level == "banks" and len(tables.tickers) <= _MOST_PAIRED:
                name = f"Net by pair{suffix.replace('_', ', ')}"
                frame = net_by_pair(flows, tables).rename(columns={"date": "Date"})
                yield name, f"Spillovers: {name.lower()}", _POINTS, frame


def _labelled(frame: pd.DataFrame, heading: str) -> pd.DataFrame:
    return frame.reset_index(names=heading, allow_duplicates=True)
