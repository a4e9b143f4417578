"""The pieces that a report is made of. Each format knows how to set each `kind`."""

from dataclasses import dataclass
from typing import ClassVar

from banknet.content.table import Table


@dataclass(frozen=True)
class Point:
    lead: str
    text: str


@dataclass(frozen=True)
class Tile:
    """A figure of the first screen, and the section that explains it."""

    label: str
    value: str
    detail: str
    section: str


@dataclass(frozen=True)
class Finding:
    """What a section has found, in a sentence or two."""

    kind: ClassVar = "finding"
    text: str


@dataclass(frozen=True)
class Note:
    kind: ClassVar = "note"
    text: str


@dataclass(frozen=True)
class Points:
    kind: ClassVar = "points"
    points: list[Point]


@dataclass(frozen=True)
class Exhibit:
    """The words around a figure. `name` says which figure it is."""

    kind: ClassVar = "exhibit"
    name: str
    title: str
    units: str
    caption: str = ""


Block = Finding | Note | Points | Table | Exhibit


@dataclass(frozen=True)
class Section:
    id: str
    label: str
    title: str
    blocks: list[Block]
