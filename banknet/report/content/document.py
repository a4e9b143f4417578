"""The words and tables of one report, computed once for all three formats."""

from dataclasses import dataclass

from banknet.report.content import notes, summary, tables
from banknet.report.content.summary import Point, Tile
from banknet.report.content.table import Table
from banknet.report.facts import Facts


@dataclass(frozen=True)
class Document:
    title: str
    scope: str
    notices: list[Point]
    headline: str
    tiles: list[Tile]
    points: list[Point]
    captions: dict[str, str]
    countries: Table
    partners: Table
    banks: Table
    events: Table
    data_quality: list[str]
    quality: Table
    membership: Table
    method: list[Point]
    provenance: Table


def compose(facts: Facts) -> Document:
    return Document(
        title=facts.manifest["title"],
        scope=summary.scope(facts),
        notices=summary.notices(facts),
        headline=summary.headline(facts),
        tiles=summary.tiles(facts),
        points=summary.points(facts),
        captions=notes.captions(facts),
        countries=tables.countries(facts),
        partners=tables.partners(facts),
        banks=tables.banks(facts),
        events=tables.events(facts),
        data_quality=notes.data_quality(facts),
        quality=tables.quality(facts),
        membership=tables.membership(facts),
        method=notes.method(facts),
        provenance=tables.provenance(facts),
    )
