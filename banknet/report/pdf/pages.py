"""The order of the PDF's pages, and what runs along the foot of each."""

from io import BytesIO
from typing import Any

from matplotlib.figure import Figure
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

from banknet.report import palette
from banknet.report.content.document import Document
from banknet.report.facts import COUNTRY_DEGREES, Facts
from banknet.report.figures.chart import WIDTH
from banknet.report.figures.comparisons import flows_figure, ranking_figure
from banknet.report.figures.networks import event_figure, network_figure
from banknet.report.figures.series import country_thumbnail, system_figure
from banknet.report.pdf import blocks, fonts
from banknet.report.pdf.drawing import Drawing, write
from banknet.report.wording import SIMULATED, day, shortened

_SIDE, _FOOT, _HEAD = (A4[0] - WIDTH) / 2, 52, 44
_FRAME_HEIGHT = A4[1] - _FOOT - _HEAD
_EVENTS_DRAWN = 2
_MONTHS_TO_SMOOTH = 18


def pdf(facts: Facts, document: Document) -> bytes:
    def decorate(canvas: Canvas, _: Any) -> None:
        canvas.setDateFormatter(lambda *_: written)
        canvas.setFillColor(palette.MUTED)
        footer = f"{shortened(document.title, 60)} · {day(facts.latest)}"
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
    BaseDocTemplate(
        content,
        pagesize=A4,
        pageTemplates=[PageTemplate(frames=[frame], onPage=decorate)],
        title=document.title,
        author="",
        subject=document.scope,
        creator="banknet",
        initialFontName=fonts.REGULAR,
        invariant=True,  # the same study gives the same bytes
    ).build(
        _opening(facts, document)
        + _countries(facts, document)
        + _network(facts)
        + _events(facts, document)
        + _background(document)
    )
    return content.getvalue()


def _section(title: str, room: float = 200) -> list[Flowable]:
    """A heading, on a new page unless `room` is left for what follows it."""
    return [CondPageBreak(room + 45), blocks.text(title, "section")]


def _drawn(figure: Figure) -> list[Flowable]:
    drawing = Drawing(figure)
    drawing.spaceAfter = 14
    return [drawing]


def _opening(facts: Facts, document: Document) -> list[Flowable]:
    return [
        blocks.text(document.title, "title"),
        blocks.text(document.scope, "scope"),
        *([blocks.notices(document.notices)] if document.notices else []),
        blocks.text(document.headline, "headline"),
        blocks.tiles(document.tiles),
        *map(blocks.point, document.points),
        Spacer(0, 10),
        *_drawn(system_figure(facts)),
    ]


def _countries(facts: Facts, document: Document) -> list[Flowable]:
    colours = {facts.series_names[degree]: palette.DEGREES[degree] for degree in COUNTRY_DEGREES}
    monthly = len(facts.period_ends("M")) > _MONTHS_TO_SMOOTH
    thumbnails = [Drawing(country_thumbnail(facts, code, monthly)) for code in facts.names]
    story = [
        *_section(facts.terms.groups.capitalize()),
        blocks.text(document.captions["countries"]),
        *blocks.table(document.countries),
        CondPageBreak(180),
        blocks.text("Degrees over time", "caption"),
        blocks.text(
            f"Links per bank{', monthly means' * monthly}. Each chart has its own scale."
            + " Vertical lines are events." * (len(facts.events) > 0),
            "note",
        ),
        blocks.key(colours),
        blocks.three_abreast(thumbnails),
    ]
    return story + (blocks.table(document.partners) if len(facts.names) > 1 else [])


def _network(facts: Facts) -> list[Flowable]:
    network = _drawn(network_figure(facts, facts.latest))
    story = [*_section("Network and flows", network[0].height), *network]
    if len(facts.names) > 1:
        countries = facts.study.ranking(facts.latest)
        story += _drawn(flows_figure(facts, facts.latest))
        story += _drawn(ranking_figure(facts, countries, "net_degree", "countries"))
    return story + _drawn(ranking_figure(facts, facts.latest_banks, "net_degree", "banks"))


def _events(facts: Facts, document: Document) -> list[Flowable]:
    if facts.events.empty:
        return []
    story = [*_section("Events"), *blocks.table(document.events)]
    comparable = facts.events[facts.events["comparable"]]
    largest = comparable["avg_degree_change"].abs().nlargest(_EVENTS_DRAWN).index.sort_values()
    if len(comparable) > len(largest):
        note = f"The {len(largest)} largest changes follow. The HTML report shows every event."
        story.append(blocks.text(note, "note"))
    for _, event in comparable.loc[largest].iterrows():
        story += _drawn(event_figure(facts, event))
    return story


def _background(document: Document) -> list[Flowable]:
    return [
        *_section("Data quality", 120),
        *map(blocks.text, document.data_quality),
        *blocks.table(document.quality.head(10)),
        *blocks.table(document.membership.head(10)),
        *_section("Method", 120),
        *map(blocks.point, document.method),
        *_section("Provenance", 170),
        *blocks.table(document.provenance.head(20), titled=False),
    ]
