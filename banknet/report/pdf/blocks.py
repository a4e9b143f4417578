"""Headings, paragraphs and tables in the report's style."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, Paragraph

from banknet.report import palette
from banknet.report.content.summary import Point, Tile
from banknet.report.content.table import Table
from banknet.report.figures.chart import WIDTH
from banknet.report.pdf.fonts import BOLD, REGULAR, markup, measure
from banknet.report.wording import shortened

_CELL, _PADDING = 7.2, 4


def _style(size: float, colour: str = palette.INK, font: str = REGULAR, **more: Any) -> Any:
    return ParagraphStyle(
        "", fontName=font, fontSize=size, leading=1.38 * size, textColor=HexColor(colour), **more
    )


_STYLES = {
    "title": _style(20, palette.NAVY, BOLD),
    "scope": _style(9, palette.MUTED, spaceAfter=10),
    "headline": _style(12.5, palette.NAVY, BOLD, spaceBefore=6, spaceAfter=7),
    "section": _style(13, palette.NAVY, BOLD, spaceBefore=14, spaceAfter=8),
    "caption": _style(9.5, palette.NAVY, BOLD, spaceBefore=10, spaceAfter=2),
    "body": _style(8.3, spaceAfter=4.5),
    "note": _style(7.2, palette.MUTED, spaceAfter=4),
    "figure": _style(17, palette.NAVY, BOLD),
    "cell": _style(_CELL),
    "heading": _style(6.8, palette.MUTED, BOLD),
    "number heading": _style(6.8, palette.MUTED, BOLD, alignment=TA_RIGHT),
}


def text(words: str, style: str = "body") -> Flowable:
    return Paragraph(markup(words, _STYLES[style].fontName), _STYLES[style])


def point(item: Point, colour: str = palette.NAVY) -> Flowable:
    lead = f'<font color="{colour}">{markup(f"{item.lead}.", BOLD)}</font>'
    return Paragraph(f"{lead} {markup(item.text)}", _STYLES["body"])


def key(colours: dict[str, str]) -> Flowable:
    entries = (
        f'<font color="{colour}">▬</font> {markup(name)}' for name, colour in colours.items()
    )
    return Paragraph("&nbsp;&nbsp;&nbsp;".join(entries), _STYLES["note"])


def notices(items: list[Point]) -> Flowable:
    style: list[Any] = [
        ("BACKGROUND", (0, 0), (-1, -1), palette.WARNING_WASH),
        ("LINEBEFORE", (0, 0), (0, -1), 2, palette.VERMILION),
    ]
    rows = [[point(item, palette.WARNING)] for item in items]
    return platypus.Table(rows, [WIDTH], style=style, spaceAfter=10)


def tiles(items: list[Tile]) -> Flowable:
    cells = [
        [text(t.label, "cell"), text(t.value, "figure"), text(t.detail, "note")] for t in items
    ]
    style: list[Any] = [
        ("BACKGROUND", (0, 0), (-1, -1), palette.WASH),
        ("LINEAFTER", (0, 0), (-2, -1), 4, "#ffffff"),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("TOPPADDING", (0, 0), (-1, -1), 6),
        ("BOTTOMPADDING", (0, 0), (-1, -1), 6),
    ]
    return platypus.Table([cells], WIDTH / len(items), style=style, spaceAfter=9)


def three_abreast(items: Sequence[Flowable]) -> Flowable:
    rows = [[*items[k : k + 3], "", ""][:3] for k in range(0, len(items), 3)]
    style: list[Any] = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")]
    return platypus.Table(rows, WIDTH / 3, style=style)


def table(content: Table, titled: bool = True) -> list[Flowable]:
    if content.rows.empty:
        return []
    # A row cannot be split, so it must stay shorter than a page.
    columns, rows = content.columns, [[shortened(c, 900) for c in row] for row in content.cells()]
    left = [column.kind in ("text", "date") for column in columns]
    gaps = [0, *(8 * (flush and not before) for before, flush in pairwise(left))]
    widths = _widths(content, rows, WIDTH - sum(gaps))
    headings = [
        text(column.heading, "heading" if flush else "number heading")
        for column, flush in zip(columns, left, strict=True)
    ]
    body = [
        [
            text(cell, "cell") if column.kind == "text" and not _is_plain(cell, room) else cell
            for cell, column, room in zip(row, columns, widths, strict=True)
        ]
        for row in rows
    ]
    everywhere = (0, 0), (-1, -1)
    style: list[Any] = [
        ("FONT", *everywhere, REGULAR, _CELL, 1.38 * _CELL),
        ("TEXTCOLOR", *everywhere, palette.INK),
        ("VALIGN", *everywhere, "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        *((f"{side}PADDING", *everywhere, _PADDING) for side in ("LEFT", "RIGHT")),
        *((f"{side}PADDING", *everywhere, 1.8) for side in ("TOP", "BOTTOM")),
        ("LINEBELOW", *everywhere, 0.4, palette.RULE),
        ("LINEBELOW", (0, 0), (-1, 0), 0.7, palette.NAVY),
        *(("LEFTPADDING", (k, 0), (k, -1), _PADDING + gap) for k, gap in enumerate(gaps)),
        *(("ALIGN", (k, 0), (k, -1), "RIGHT") for k, flush in enumerate(left) if not flush),
    ]
    widths = [room + gap for room, gap in zip(widths, gaps, strict=True)]
    grid = platypus.Table([headings, *body], widths, style=style, repeatRows=1, spaceAfter=12)
    caption = [text(content.title, "caption"), text(content.note, "note")] if titled else []
    return [platypus.CondPageBreak(min(60 + 14 * len(rows), 170)), *caption, grid]


def _is_plain(cell: str, room: float) -> bool:
    """Whether a bare string will do, which is much faster than a Paragraph."""
    return cell.isascii() and measure(cell, REGULAR, _CELL) <= room - 2 * _PADDING


def _widths(content: Table, rows: list[list[str]], room: float) -> list[float]:
    """What each column needs. If that is too much, the widest text columns give way and wrap."""
    needs = [
        2 * _PADDING
        + 1
        + max(
            *(measure(word, BOLD, 6.8) for word in column.heading.split()),
            *(measure(cell, REGULAR, _CELL) for cell in cells),
        )
        for column, cells in zip(content.columns, zip(*rows, strict=True), strict=True)
    ]
    limit = room
    while sum(needs) > room and limit > 40:
        limit -= 2
        needs = [
            min(need, limit) if column.kind == "text" else need
            for need, column in zip(needs, content.columns, strict=True)
        ]
    return [need + (room - sum(needs)) / len(needs) for need in needs]
