"""Series through time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import pandas as pd

from banknet.content import palette
from banknet.content.exhibit import Exhibit, Mark, Scale
from banknet.content.table import DATE, Column, Table


@dataclass(frozen=True, eq=False)
class Line:
    """One series, indexed by date. NaN leaves a gap.

    Attributes:
        band: columns `low` and `high`, on any of the line's dates.
        daily: the values before smoothing, which are drawn faintly underneath.
        mean: what the line is divided by when the reader asks for it scaled.
    """

    name: str
    values: "pd.Series[float]"
    colour: str = palette.NAVY
    band: pd.DataFrame | None = None
    daily: "pd.Series[float] | None" = None
    dashed: bool = False
    mean: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Lines(Exhibit):
    """Lines that share their dates: `Lines(name="risk", title="Risk", lines=[Line("Mean", s)])`.

    Wrap it in `PerCountry` to give each country a chart of its own.

    Attributes:
        marks: the events to show, usually `Facts.marks`.
        shares: whether to spell the values as percentages.
        levels: ranges of values to shade behind the lines.
        scaled_units: if given, the reader can scale the lines that have a `mean`.
        below: a line in other units, for a low panel underneath.
    """

    kind: ClassVar = "lines"
    lines: list[Line]
    marks: Sequence[Mark] = ()
    shares: bool = False
    levels: Scale | None = None
    band_name: str = "Sampling noise"
    scaled_units: str = ""
    below: Line | None = None

    @property
    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.lines[0].values.index)

    def scaled(self) -> Self:
        lines = [_mapped(ln, lambda v, by=ln.mean: v / by) for ln in self.lines if ln.mean]
        return replace(self, lines=lines, units=self.scaled_units)

    def during(self, period: slice) -> Self:
        *lines, below = (
            line and _mapped(line, lambda values: values.loc[period])
            for line in (*self.lines, self.below)
        )
        return replace(self, lines=list(filter(None, lines)), below=below)

    def table(self) -> Table:
        rows = pd.DataFrame({str(k): line.values for k, line in enumerate(self.lines)})
        columns = [
            Column(str(k), line.name, "share" if self.shares else "number")
            for k, line in enumerate(self.lines)
        ]
        return Table(self.title, self.units, rows.assign(date=rows.index), [DATE, *columns])


@dataclass(frozen=True)
class Gallery:
    """Every country's lines in small panels, on paper. The page has its choice of country."""

    kind: ClassVar = "gallery"
    title: str
    of: Callable[[str], Lines]


def _mapped(line: Line, change: Callable[..., object]) -> Line:
    parts = {part: getattr(line, part) for part in ("values", "band", "daily")}
    return replace(line, **{k: change(part) for k, part in parts.items() if part is not None})  # type: ignore[arg-type]
