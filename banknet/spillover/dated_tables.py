"""The tables of every date as one array, and their sums by bank or by country."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from banknet.arrays import Floats, Ints
from banknet.errors import InputError
from banknet.inputs.banks.countries import country_name
from banknet.inputs.panel import Panel
from banknet.rolling.windows import Windows
from banknet.spillover.options import Options
from banknet.spillover.planning import UNKNOWN
from banknet.spillover.window_fits import Outcome
from banknet.study.names import find_bank, find_group, groups_are_countries
from banknet.study.periods import When, bounds, last_on_or_before

Level = Literal["banks", "countries"]
MEAN = "mean"


@dataclass(frozen=True)
class Flows:
    """`sums` is by date, receiver and sender; `sizes` counts the banks of each on each date.

    Every measure is per bank, so one formula serves banks and countries. An absent one gets NaN.
    """

    sums: Floats
    sizes: Floats

    def pooled(self) -> "Flows":
        """All dates as one. Each receiver is averaged over the dates on which it is present."""
        return Flows(self.sums.sum(axis=0, keepdims=True), self.sizes.sum(axis=0, keepdims=True))

    def table(self) -> Floats:
        return self.sums / self._per_bank[:, :, None]

    def sent(self) -> Floats:
        sent: Floats = (self.sums.sum(axis=1) - self._own) / self._per_bank
        return sent

    def received(self) -> Floats:
        received: Floats = (self.sums.sum(axis=2) - self._own) / self._per_bank
        return received

    def total(self) -> Floats:
        banks = self.sizes.sum(axis=1)
        across = self.sums.sum(axis=(1, 2)) - self._own.sum(axis=1)
        total: Floats = across / np.where(banks, banks, np.nan)
        return total

    def between(self, dates: Ints, sources: Ints, targets: Ints) -> dict[str, Floats]:
        sent, back = self.sums[dates, targets, sources], self.sums[dates, sources, targets]
        senders, receivers = self._per_bank[dates, sources], self._per_bank[dates, targets]
        sent = np.where(np.isnan(senders + receivers), np.nan, sent)
        return {"spillover": sent / receivers, "net": (sent - back) / senders}

    @property
    def _own(self) -> Floats:
        return self.sums.diagonal(axis1=1, axis2=2)

    @property
    def _per_bank(self) -> Floats:
        return np.where(self.sizes, self.sizes, np.nan)


class DatedTables:
    """Banks are in the order of the user's columns. An absent bank's entries are zero."""

    def __init__(self, panel: Panel, options: Options, windows: Windows, chosen: Ints) -> None:
        selection = windows.selection
        self.options, self.windows, self.chosen = options, windows, chosen
        self.simulated = panel.simulated
        self.dates = windows.dates[chosen].rename("date")
        self.tickers = panel.values.columns[panel.values.columns.isin(selection.tickers)]
        self._places = self.tickers.get_indexer(pd.Index(selection.tickers))
        self.groups = selection.groups[self._places.argsort()]
        names = panel.banks.reindex(self.tickers, columns=["name", "short_name"]).to_dict()
        self.names = {
            key: str(key if pd.isna(name) else name) for key, name in names["name"].items()
        }
        self._short_names = {
            key: self.names[key] if pd.isna(name) else str(name)
            for key, name in names["short_name"].items()
        }
        countries = groups_are_countries(options.settings.group_by)
        self.group_names = {
            group: country_name(group) if countries and group != UNKNOWN else group
            for group in selection.group_names
        }

        count, size = len(self.dates), len(self.tickers)
        covariances = 2 if options.model == "quantile" else 1
        self.shares = np.zeros((count, covariances, len(options.bands) + 1, size, size))
        self.present = np.zeros((count, size), dtype=bool)
        self.stable = np.ones(count, dtype=bool)
        self.reasons = np.full(count, "", dtype=object)

    def add(self, outcome: Outcome) -> None:
        at, places = self.dates.get_loc(outcome.date), self._places[outcome.banks]
        self.stable[at], self.reasons[at] = outcome.stable, outcome.reason
        if outcome.shares is not None:
            self.present[at, places] = True
            self.shares[at][..., places[:, None], places] = outcome.shares

    @property
    def has_groups(self) -> bool:
        return list(self.group_names) != [UNKNOWN]

    def window(self, date: When | None) -> slice:
        """The last window on or before `date`; by default the last that has a table."""
        if date is None:
            at = int(np.flatnonzero(self.present.any(axis=1))[-1])
        else:
            at = int(self.dates.searchsorted(last_on_or_before(self.dates, date, "windows")))
        if reason := self.reasons[at]:
            raise InputError(f"The window of {self.dates[at]:%Y-%m-%d} has no table. {reason}")
        return slice(at, at + 1)

    def span(self, date: When | None) -> slice:
        """The windows behind one table: a single one, or all for their mean."""
        return slice(None) if isinstance(date, str) and date == MEAN else self.window(date)

    def ends(self, at: slice) -> pd.DatetimeIndex:
        """What a table is dated by: one window's end, or the first and last day of many."""
        whole = self.options.window == "all"
        dates = self.windows.selection.dates if whole else self.dates[at]
        return dates[[0, -1]].unique()

    def period(self, date: When | None, start: When | None, end: When | None) -> slice:
        if date is not None and start is None and end is None:
            return self.window(date)
        first, last = bounds(self.dates, date, start, end, "windows")
        return slice(self.dates.searchsorted(first), self.dates.searchsorted(last, side="right"))

    def labels(self, level: Level) -> "pd.Index[str]":
        if level == "banks":
            return pd.Index(list(self.tickers))
        if level != "countries":
            raise InputError(f"`level` is 'banks' or 'countries', not {level!r}.")
        if not self.has_groups:
            raise InputError(
                "No series has a country. Give countries with --banks FILE, or name another "
                "column of that file with --group-by."
            )
        return pd.Index(list(self.group_names))

    def titles(self, level: Level) -> "pd.Index[str]":
        return self.labels(level).map(self._short_names if level == "banks" else self.group_names)

    def place(self, name: str, level: Level) -> int:
        """Where a bank or country, given by its code or its name, stands among the labels."""
        labels = list(self.labels(level))
        if level == "banks":
            return labels.index(find_bank(name, self.names))
        return labels.index(find_group(name, self.group_names))

    def versions(
        self,
        dates: slice = slice(None),
        band: str | None = None,
        level: Level = "banks",
        centred: bool = False,
    ) -> dict[str, Flows]:
        """By the suffix of their columns. R's quantile figures come with the centred ones."""
        versions = {"": self.flows(dates, band, level, centred)}
        if self.options.model == "quantile" and not centred:
            versions["_centred"] = self.flows(dates, band, level, centred=True)
        return versions

    def mean_totals(self, dates: slice) -> list[float]:
        return [float(np.nanmean(flows.total())) for flows in self.versions(dates).values()]

    def flows(
        self,
        dates: slice = slice(None),
        band: str | None = None,
        level: Level = "banks",
        centred: bool | None = False,
    ) -> Flows:
        """The residuals of every model but the quantile VAR are centred as they are."""
        shares = self.shares[dates, -1 if centred else 0]
        if band is not None:
            sums = shares[:, self.options.find_band(band)]
        else:
            sums = shares.sum(axis=1) if self.options.bands else shares[:, 0]
        sizes, count = self.present[dates].astype(float), len(self.labels(level))
        if level == "banks":
            return Flows(sums, sizes)
        inside = np.eye(count)[self.groups]
        return Flows(inside.T @ sums @ inside, sizes @ inside)
