"""The summary tables as an Excel workbook, with numbers as numbers and text as text."""

import datetime
from io import BytesIO
from typing import Any

import pandas as pd
import xlsxwriter

from banknet.report import palette
from banknet.report.content.document import Document
from banknet.report.content.table import Column, Kind, Table
from banknet.report.content.tables import group_column, with_names
from banknet.report.facts import COUNTRY_DEGREES, SYSTEM_DEGREES, Facts
from banknet.report.wording import SIMULATED, day

_HEADING_ROW = 3
_WIDEST = 100
_FORMATS: dict[Kind, dict[str, Any]] = {
    "text": {"text_wrap": True},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "count": {"num_format": "#,##0"},
    "number": {"num_format": "0.00"},
    "change": {"num_format": "+0.00;-0.00;0.00"},
    "count change": {"num_format": "+0;-0;0"},
    "share": {"num_format": "0.0%"},
}
_DATE = Column("date", "Date", "date")


def workbook(facts: Facts, document: Document) -> bytes:
    content = BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        # The study's time, not the clock's, so that the same study gives the same bytes.
        written = datetime.datetime.fromisoformat(facts.manifest["written"])
        book.set_properties({"title": document.title, "created": written})
        for name, table in _sheets(facts, document).items():
            if len(table.rows):
                _add_sheet(book, name, table, facts.study.simulated)
    return content.getvalue()


def _sheets(facts: Facts, document: Document) -> dict[str, Table]:
    group = facts.terms.group.capitalize()
    opening = [(point.lead, point.text) for point in document.notices]
    opening += [("Headline", f"{document.headline}.")]
    opening += [(point.lead, point.text) for point in document.points]
    closing = [(point.lead, point.text) for point in document.method]
    closing += [("Data", text) for text in document.data_quality]
    return {
        "Summary": _prose(document.title, document.scope, opening),
        "System": _system(facts),
        facts.terms.groups.capitalize(): document.countries,
        f"{group} history": _history(facts),
        "Partners": document.partners,
        "Flows": _flows(facts),
        "Banks": document.banks,
        "Events": document.events,
        **_checks(facts),
        "Quality": document.quality,
        "Membership": document.membership,
        "Notes": _prose("Method and data", "", closing),
        "Provenance": document.provenance,
    }


def _prose(title: str, note: str, points: list[tuple[str, str]]) -> Table:
    columns = [Column("topic", "Topic", "text"), Column("text", "Text", "text")]
    return Table(title, note, pd.DataFrame(points, columns=["topic", "text"]), columns)


def _degrees(facts: Facts, *degrees: str, banded: bool = False) -> list[Column]:
    ends = {"": "", "_low": ", low", "_high": ", high"} if banded else {"": ""}
    return [
        Column(degree + key, facts.series_names[degree] + words)
        for degree in degrees
        for key, words in ends.items()
    ]


def _system(facts: Facts) -> Table:
    counts = [Column("banks", "Banks", "count"), Column("edges", "Links", "count")]
    counts += [Column("lagged_edges", "Of which lagged", "count")] * facts.timed
    columns = [
        _DATE,
        *counts,
        *_degrees(facts, *SYSTEM_DEGREES),
        Column("status", "Status", "text"),
    ]
    note = "Degrees are links per bank. A window that failed is left empty."
    return Table("The system in every window", note, facts.system.reset_index(), columns)


def _history(facts: Facts) -> Table:
    rows = facts.countries[facts.countries["date"].isin(facts.period_ends("M"))]
    columns = [_DATE, group_column(facts), Column("banks", "Banks", "count")]
    columns += _degrees(facts, *COUNTRY_DEGREES, "net_degree")
    title = f"{facts.terms.groups.capitalize()} in the last window of each month"
    return Table(title, "Links per bank.", with_names(facts, rows), columns)


def _flows(facts: Facts) -> Table:
    rows = facts.study.flows(date=facts.latest)
    rows = rows.assign(
        source=rows["source"].map(facts.names), target=rows["target"].map(facts.names)
    )
    columns = [Column("source", "From", "text"), Column("target", "To", "text")]
    columns += [Column("edges", "Links", "count"), Column("weight", "Sum of weights")]
    columns += [Column("lagged_edges", "Lagged links", "count")] * facts.timed
    return Table(f"Flows on {day(facts.latest)}", "Pairs with no link are left out.", rows, columns)


def _checks(facts: Facts) -> dict[str, Table]:
    if facts.checks is None or facts.verdicts is None:
        return {}
    bands = [_DATE, *_degrees(facts, *SYSTEM_DEGREES, banded=True)]
    bands.append(Column("noise_floor", "Noise floor"))
    verdicts = [
        _DATE,
        group_column(facts),
        *_degrees(facts, "net_degree", banded=True),
        Column("other_model_net_degree", "Net, other model"),
        Column("spillover_net", "Net spillover, % points"),
        Column("verdict", "Verdict", "text"),
        Column("reason", "Reason", "text"),
    ]
    note = "Links per bank. Low and high bound the sampling noise; see Notes."
    return {
        "Bands": Table("Bands on the checked dates", note, facts.checks.reset_index(), bands),
        "Verdicts": Table("Verdicts", note, with_names(facts, facts.verdicts), verdicts),
    }


def _add_sheet(book: Any, name: str, table: Table, simulated: bool) -> None:
    sheet = book.add_worksheet(name)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    title = book.add_format({"bold": True, "font_size": 14, "font_color": palette.NAVY})
    _write_text(sheet, 0, 0, table.title, title)
    _write_text(sheet, 1, 0, table.note, book.add_format({"font_color": palette.MUTED}))
    if simulated:
        warning = book.add_format({"bold": True, "font_color": palette.WARNING})
        _write_text(sheet, 2, 0, SIMULATED, warning)
    heading = {"bold": True, "font_color": "#ffffff", "bg_color": palette.NAVY}
    for place, column in enumerate(table.columns):
        values = table.rows[column.key].dropna()
        rows = (table.rows[column.key].notna().to_numpy().nonzero()[0] + _HEADING_ROW + 1).tolist()
        style = book.add_format(_FORMATS[column.kind] | {"valign": "top"})
        for row, value in zip(rows, values.tolist(), strict=True):
            if column.kind == "text":
                _write_text(sheet, row, place, str(value), style)
            else:
                sheet.write(row, place, value, style)
        longest = max(map(len, map(str, values)), default=0) if column.kind == "text" else 9
        sheet.set_column(place, place, min(max(longest, len(column.heading) + 2) + 2, _WIDEST))
        _write_text(sheet, _HEADING_ROW, place, column.heading, book.add_format(heading))
    sheet.freeze_panes(_HEADING_ROW + 1, 0)
    sheet.autofilter(_HEADING_ROW, 0, _HEADING_ROW + len(table.rows), len(table.columns) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Never a formula or a link."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    elif text:
        sheet.write_string(row, column, text, style)
