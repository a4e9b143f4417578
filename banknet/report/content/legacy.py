"""Blocks that only the sections in this folder still use."""

from dataclasses import dataclass
from typing import ClassVar


@dataclass(frozen=True)
class Tile:
    """A figure of the first screen, and the section that explains it."""

    label: str
    value: str
    detail: str
    section: str


@dataclass(frozen=True)
class Exhibit:
    """The words around a figure. `name` says which figure it is."""

    kind: ClassVar = "exhibit"
    name: str
    title: str
    units: str
    caption: str = ""
