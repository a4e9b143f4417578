"""What `banknet.spillovers` returns."""

import os
import warnings
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from banknet.content.wording import SIMULATED
from banknet.errors import DiagnosticWarning
from banknet.spillover import frames
from banknet.spillover.dated_tables import ALL, DatedTables, Level
from banknet.spillover.placebo import placebo_total
from banknet.store.periods import When
from banknet.wording import counted

if TYPE_CHECKING:
    from banknet.spillover.figures import SpilloverPlots

# A quantile total this far above the centred one, in points, is not handed over in silence.
_INFLATED = 5.0


class Spillovers:
    """Spillover tables by date, in percent of forecast error variance.

    A `date` means the last window on or before it. A `band` is a name such as "1-5", or "short",
    "medium" or "long". At `level="countries"` every figure is per bank, and leaves out what stays
    at home. A quantile VAR gives R's figures, and with `centred=True` the corrected ones.
    """

    def __init__(self, tables: DatedTables) -> None:
        self._tables = tables
        self.dates = tables.dates
        """The last row of each window."""
        self.bands = tables.options.band_names
        """The names of the frequency bands, fastest first."""

    def table(
        self,
        date: When | None = None,
        band: str | None = None,
        *,
        level: Level = "banks",
        centred: bool | None = None,
    ) -> pd.DataFrame:
        """One window's square table, by default the last. Rows receive and columns send.

        With `date="mean"`, the average of all windows.
        """
        at = self._tables.span(date)
        self._warn_if_inflated(at, centred)
        return self._tables.flows(at, band, level, centred).table()

    def summary(
        self,
        date: When | None = None,
        band: str | None = None,
        *,
        level: Level = "banks",
        centred: bool = False,
    ) -> pd.DataFrame:
        """The table as papers print it: a column for from, rows for to and net, and the total."""
        return frames.summary(self._tables.versions(self._tables.span(date), band, level, centred))

    def total(self, band: str | None = None, *, centred: bool | None = None) -> "pd.Series[float]":
        """The mean share that a series receives from others, by date. NaN if a window failed."""
        self._warn_if_inflated(ALL, centred)
        total = self._tables.flows(band=band, centred=centred).total()
        return pd.Series(total, self.dates, name="total")

    def directional(
        self,
        date: When | None = None,
        band: str | None = None,
        *,
        level: Level = "banks",
        start: When | None = None,
        end: When | None = None,
    ) -> pd.DataFrame:
        """A row per date and bank or country: spillovers `to` and `from` others, and `net`."""
        at = self._tables.period(date, start, end)
        return frames.directional(self._tables, at, band, level)

    def pairwise(
        self,
        date: When | None = None,
        band: str | None = None,
        *,
        source: str | None = None,
        target: str | None = None,
        start: When | None = None,
        end: When | None = None,
    ) -> pd.DataFrame:
        """A row per date and ordered pair of banks: the `spillover`, and `net` of the way back."""
        at = self._tables.period(date, start, end)
        return frames.pairs(self._tables, at, band, "banks", source, target)

    def groups(
        self,
        date: When | None = None,
        band: str | None = None,
        *,
        source: str | None = None,
        target: str | None = None,
        start: When | None = None,
        end: When | None = None,
    ) -> pd.DataFrame:
        """As `pairwise`, from country to country, each also with itself.

        `spillover` is per bank of the target. `net` is per bank of the source.
        """
        at = self._tables.period(date, start, end)
        return frames.pairs(self._tables, at, band, "countries", source, target)

    def windows(self) -> pd.DataFrame:
        """A row per date: every kind of total, whether the fit was stable, or why it failed."""
        return frames.totals(self._tables)

    def noise_floor(self, date: When | None = None, *, centred: bool = False) -> float:
        """One window's total after the ties between its series are cut. Runs the model again."""
        tables = self._tables
        index = int(tables.chosen[tables.window(date).start])
        return placebo_total(tables.windows, index, tables.options, centred)

    @property
    def plot(self) -> "SpilloverPlots":
        """Matplotlib figures, one call each: `result.plot.total()`."""
        from banknet.spillover.figures import SpilloverPlots

        return SpilloverPlots(self._tables)

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write an Excel workbook, CSV files and figures, and return their paths."""
        from banknet.spillover.files import write_files

        return write_files(self._tables, Path(folder).expanduser())

    def __repr__(self) -> str:
        return "\n".join(self._overview())

    def _repr_html_(self) -> str:
        table = self.summary().to_html(
            max_rows=16, max_cols=14, na_rep="", float_format="{:.1f}".format
        )
        return f"<p>{'<br>'.join(map(escape, self._overview()))}</p>{table}"

    def _overview(self) -> list[str]:
        tables, at = self._tables, self._tables.window(None)
        windows = self.windows().set_index("date")
        total, last = windows["total"], windows.iloc[at.start]
        when = tables.dated(at, "{:%Y-%m-%d}".format)
        lines = [
            f"Spillovers of {counted(last['banks'], 'series', 'series')}: "
            f"{tables.description}{f'. {SIMULATED}' * tables.simulated}",
            f"Total, {when}: {last['total']:.2f}%",
        ]
        if "total_centred" in last:
            lines[-1] += f" as in R, {last['total_centred']:.2f}% with centred residuals"
        if self.bands:
            parts = (f"{last[f'total_{band}']:.2f} in {band}" for band in self.bands)
            cycle = f"As in R, d {tables.unit}s is a cycle of 2d."
            lines.append(f"By band of {tables.unit}s: {', '.join(parts)}. {cycle}")
        if len(total) > 1:
            lines.append(
                f"{len(total):,} dates from {self.dates[0]:%Y-%m-%d}: mean {total.mean():.2f}%, "
                f"peak {total.max():.2f}% on {total.idxmax():%Y-%m-%d}"
            )
            if "total_centred" in last:
                lines[-1] += f"; centred, mean {windows['total_centred'].mean():.2f}%"
        return lines

    def _warn_if_inflated(self, at: slice, centred: bool | None) -> None:
        if centred is None and self._tables.options.model == "quantile":
            raw, corrected = self._tables.mean_totals(at)
            if raw > corrected + _INFLATED:
                warnings.warn(
                    f"This is R's figure, a total of {raw:.1f}%, which counts the residuals' mean "
                    f"as a common shock. With centred residuals it is {corrected:.1f}%. Pass "
                    "centred=True for that, or centred=False to compare with papers.",
                    DiagnosticWarning,
                    stacklevel=3,
                )
