"""The frame of every figure: title, units, legend and notes, styled without rcParams."""

from collections.abc import Sequence
from io import BytesIO
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from banknet.report import palette
from banknet.report.figures.lettering import lettering, wrapped
from banknet.report.wording import SIMULATED, shortened

WIDTH = 500.0  # all lengths are in points; this is the text width of an A4 page
SMALL = 7.5
_LINE = 10.5


class NotebookFigure(Figure):
    """Shows itself in a notebook, which a figure made without pyplot otherwise does not."""

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png", dpi=125)
        return image.getvalue()


class Chart:
    """The caller's axes, or a new figure that grows to hold what is written around its axes."""

    def __init__(
        self, ax: Axes | None, height: float, left: float = 26, width: float = WIDTH
    ) -> None:
        self._owned = ax is None
        self._left, self._right, self._above, self._below = left, 8.0, 0.0, 0.0
        if ax is None:
            figure = NotebookFigure((width / 72, height / 72), facecolor="white")
            figure.set_layout_engine("none")
            ax = figure.add_axes((left / width, 0, 1 - (left + self._right) / width, 1))
        self.ax = ax
        self.figure = ax.figure.figure
        box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
        self.width, self.height = (72 * side / self.figure.dpi for side in box.size)
        self._indent = -left + 1 if self._owned else 0.0
        ax.set_facecolor("white")
        ax.spines[:].set_visible(False)
        ax.grid(False)
        ax.tick_params(length=0, labelsize=SMALL, colors=palette.MUTED)

    def skip(self, below: float = 0.0, above: float = 0.0) -> None:
        """Keep room next to the axes, for tick labels."""
        self._below += below
        self._above += above

    def legend(self, entries: Sequence[tuple[Artist, str]]) -> None:
        handles, labels = zip(*entries, strict=True)
        widest = 28 + 0.56 * SMALL * max(map(len, labels))
        rows = len(wrapped([f"{label}{' ' * 13}" for label in labels], SMALL, self._room))
        columns = len(labels) if rows == 1 else max(int(self._room // widest), 1)
        legend = self.ax.legend(
            handles,
            labels,
            loc="upper left",
            bbox_to_anchor=(0, 0),
            bbox_transform=self._shifted(-self._below),
            ncols=columns,
            fontsize=SMALL,
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            handlelength=1.6,
            handletextpad=0.5,
            columnspacing=1.3,
        )
        for text in legend.get_texts():
            text.set(**lettering(SMALL))
        self._below += 12 * -(-len(labels) // columns) + 2

    def note(self, pieces: list[str], between: str = " ") -> None:
        for line in wrapped([piece for piece in pieces if piece], 7, self._room, between):
            self._below += _LINE
            self._write(0, 3 - self._below, line, lettering(7, palette.MUTED))

    def finish(self, title: str, units: str, simulated: bool) -> Figure:
        self._above += 6
        units = " · ".join(filter(None, [SIMULATED * simulated, units]))
        for line in reversed(wrapped(units.split(), 8, self._room)):
            self._write(1, self._above, line, lettering(8, palette.MUTED))
            self._above += _LINE + 2
        self.ax.set_title(
            shortened(title, max(int(self._room / 6.4), 24)),
            loc="left",
            x=self._indent / self.width,
            y=1,
            pad=self._above,
            **lettering(9.5, palette.NAVY, fontweight="bold"),
        )
        if self._owned:
            width = self._left + self.width + self._right
            height = self._below + 3 + self.height + self._above + 12
            self.figure.set_size_inches(width / 72, height / 72)
            corner = (self._left / width, (self._below + 3) / height)
            self.ax.set_position((*corner, self.width / width, self.height / height))
        return self.figure

    @property
    def _room(self) -> float:
        return self.width - self._indent

    def _shifted(self, up: float) -> Any:
        return offset_copy(self.ax.transAxes, self.figure, self._indent, up, units="points")

    def _write(self, edge: float, up: float, line: str, style: dict[str, Any]) -> None:
        self.ax.text(0, edge, line, transform=self._shifted(up), **style)
