"""The order of the PDF's pages, and what runs along the foot of each."""

from functools import partial
from io import BytesIO
from typing import Any

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    PageTemplate,
    Spacer,
)

from banknet.content import palette
from banknet.content.blocks import Block, Finding, Note, Point, Points, Section
from banknet.content.table import Table
from banknet.content.wording import SIMULATED, day, long_day, shortened
from banknet.report.content import responses
from banknet.report.content.document import Document
from banknet.report.content.legacy import Exhibit
from banknet.report.facts import Facts
from banknet.report.figures.frame import WIDTH
from banknet.report.figures.heat import today_figure
from banknet.report.figures.latest import latest_figures
from banknet.report.figures.networks import event_figure
from banknet.report.figures.series import small_multiples
from banknet.report.pdf import blocks, fonts
from banknet.report.pdf.drawing import Drawing, Sheet, write
from banknet.wording import counted

_SIDE, _FOOT, _HEAD = (A4[0] - WIDTH) / 2, 52, 44
_FRAME_HEIGHT = A4[1] - _FOOT - _HEAD
_EVENTS_DRAWN = 2
_COUNTRIES_A_FIGURE = 3
_NEWS = 255  # the width of the first page's left column


def pdf(facts: Facts, document: Document) -> bytes:
    def decorate(canvas: Canvas, _: Any) -> None:
        canvas.setDateFormatter(lambda *_: written)
        canvas.setFillColor(palette.MUTED)
        footer = f"{shortened(document.title, 60)} · {day(document.date)}"
        write(canvas, _SIDE, 30, footer, fonts.REGULAR, 7)
        canvas.setFont(fonts.REGULAR, 7)
        canvas.drawRightString(_SIDE + WIDTH, 30, str(canvas.getPageNumber()))
        if facts.study.simulated:
            canvas.setFillColor(palette.WARNING)
            canvas.setFont(fonts.BOLD, 8)
            canvas.drawRightString(_SIDE + WIDTH, A4[1] - 30, SIMULATED)

    fonts.register()
    written = f"D:{''.join(filter(str.isdigit, facts.manifest['written'][:19]))}Z"
    content = BytesIO()
    frame = Frame(_SIDE, _FOOT, WIDTH, _FRAME_HEIGHT, 0, 0, 0, 0)
    template = BaseDocTemplate(
        content,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=decorate)],
        title=document.title,
        author="",
        subject=document.scope,
        creator="banknet",
        initialFontName=fonts.REGULAR,
        invariant=True,  # the same study gives the same bytes
    )
    story = _opening(facts, document)
    story += [part for section in document.sections for part in _section(facts, section)]
    # ReportLab would spell each page in ASCII 85, slowly, and has only a global switch for that.
    spelled, rl_config.useA85 = rl_config.useA85, 0
    try:
        template.build(story)
    finally:
        rl_config.useA85 = spelled
    return content.getvalue()


def _opening(facts: Facts, document: Document) -> list[Flowable]:
    opening = document.opening
    story = [
        blocks.text(document.title, "title"),
        blocks.text(document.scope, "scope"),
        blocks.text(long_day(document.date), "date"),
        blocks.text(opening.headline, "headline"),
        blocks.text(opening.summary, "summary") if opening.summary else Spacer(0, 8),
        *blocks.notices(opening.alerts),
    ]
    if opening.recent is not None:
        news = [part for item in opening.news for part in blocks.news(item, _NEWS - 20)]
        room = WIDTH - _NEWS * bool(news)
        heat: list[Flowable] = [today_figure(partial(Sheet, width=room), facts, opening.recent)]
        story += [blocks.abreast([news, heat], [_NEWS, room])] if news else [*heat, Spacer(0, 12)]
    problems = opening.problems + _font_notice(facts, document)
    story += [*blocks.notices(problems), blocks.tiles(opening.tiles)]
    return story + (_block(facts, opening.week) if opening.week else [])


def _font_notice(facts: Facts, document: Document) -> list[Point]:
    names = facts.roster[["name", "short_name"]].reset_index().to_numpy().ravel()
    texts = document.title, *facts.names.values(), *names, *facts.events["name"]
    if not (count := len(fonts.lacking(texts))):
        return []
    text = (
        f"The system that wrote this file has no font for {counted(count, 'name')}, which may "
        "show as boxes or blanks. Install one, such as Noto Sans CJK, and run banknet report again."
    )
    return [Point("Missing font", text)]


def _section(facts: Facts, section: Section) -> list[Flowable]:
    """The heading stays on one page with its finding and its first figure."""
    story = [blocks.text(section.title, "section")]
    for block in section.blocks:
        story += _block(facts, block)
    first = next((part.height for part in story[:4] if isinstance(part, Drawing)), 60)
    return [CondPageBreak(first + 84), *story]


def _block(facts: Facts, block: Block) -> list[Flowable]:
    match block:
        case Finding():
            return [blocks.text(block.text, "finding")]
        case Note():
            return [blocks.text(block.text)]
        case Points():
            return [*map(blocks.point, block.points), Spacer(0, 12)]
        case Table():
            return blocks.table(block.head(block.most_printed))
        case Exhibit(name="countries"):
            return _countries(facts)
        case Exhibit(name="event"):
            return _events(facts)
        case Exhibit(name="responses"):
            finding = responses.findings(facts)[responses.opening_shock(facts)[0]]
            rest = f"The HTML report and the workbook show this for every {facts.terms.group}."
            figure = _drawn(latest_figures(Sheet, facts)[block.name](), 3)
            return [blocks.text(finding, "finding"), figure, blocks.text(rest, "note")]
        case Exhibit():
            return [_drawn(latest_figures(Sheet, facts)[block.name]())]


def _drawn(drawing: Drawing, gap: float = 16) -> Flowable:
    drawing.spaceAfter = gap
    return drawing


def _countries(facts: Facts) -> list[Flowable]:
    """A figure cannot be split, so each row of countries is one."""
    codes = [code for code in facts.names if code in facts.by_clock]
    starts = range(0, len(codes), _COUNTRIES_A_FIGURE)
    return [
        _drawn(
            small_multiples(
                Sheet, facts, codes[k : k + _COUNTRIES_A_FIGURE], k == 0, k == starts[-1]
            ),
            16 if k == starts[-1] else 0,
        )
        for k in starts
    ]


def _events(facts: Facts) -> list[Flowable]:
    comparable = facts.events[facts.events["comparable"]]
    largest = comparable["avg_degree_change"].abs().nlargest(_EVENTS_DRAWN).index.sort_values()
    story = [
        _drawn(event_figure(Sheet, facts, event)) for _, event in comparable.loc[largest].iterrows()
    ]
    if len(comparable) == len(largest):
        return story
    note = f"The {len(largest)} largest changes follow. The HTML report shows every event."
    return [blocks.text(note, "note"), *story]
