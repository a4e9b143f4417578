"""The surprises as DataFrames. Rarity is worked out on reading, from each row's own past."""

from typing import Unpack

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from banknet.measures.surprises.rarity import largest_since
from banknet.measures.surprises.standouts import bars_of, record_of, rest_on
from banknet.store.reader import Names, Period, Questions, where


class SurpriseQuestions(Questions):
    @property
    def has_monitor(self) -> bool:
        """Whether `surprises`, `standouts`, `links`, `responses` and co-movement exist."""
        return self._reader.has("monitor")

    def surprises(
        self, country: Names = None, *, bank: Names = None, **period: Unpack[Period]
    ) -> pd.DataFrame:
        """Each bank's surprise on every trading day, and its own part, in standard deviations."""
        wanted = {"country": self._reader.countries(country), "bank": self._reader.banks(bank)}
        rows = self._with_rarity("surprises", "bank", "own_surprise", wanted, period)
        plain, own = rows["surprise"].to_numpy(), rows["own_surprise"].to_numpy()
        rows["standout"] = bars_of(self._reader).for_banks(plain, own)
        return rows

    def country_surprises(self, country: Names = None, **period: Unpack[Period]) -> pd.DataFrame:
        """Each country's surprise on every trading day, in standard deviations."""
        wanted = {"country": self._reader.countries(country)}
        rows = self._with_rarity("country_surprises", "country", "surprise", wanted, period)
        rows["standout"] = rows["surprise"] >= bars_of(self._reader).country
        return rows

    def standouts(
        self, country: Names = None, *, bank: Names = None, **period: Unpack[Period]
    ) -> pd.DataFrame:
        """The countries and banks that stood out, with how rare that is and a sentence on each."""
        self._reader.require("surprises", "standouts")
        first, last = self._reader.span("surprises", **period)
        rows = record_of(self._reader).standouts
        rows = self._reader.marked(rows[rows["date"].between(first, last)].reset_index(drop=True))
        return where(rows, country=self._reader.countries(country), bank=self._reader.banks(bank))

    def _with_rarity(
        self,
        table: str,
        series: str,
        measure: str,
        wanted: dict[str, list[str] | None],
        period: Period,
    ) -> pd.DataFrame:
        first, last = self._reader.span(table, **period)
        stored = self._reader.between(table, self._reader.dates_of(table)[0], last)
        for column, names in wanted.items():
            if names is not None:
                stored = stored.filter(pc.is_in(stored[column], pa.array(names, pa.string())))
        rows = self._reader.frame(stored)
        rows["largest_since"] = largest_since(rows, series, measure)
        rows = rows[rows["date"] >= first].reset_index(drop=True)
        rows["suspect"] = rest_on(rows, self._reader.stored("suspects"), series)
        return rows
