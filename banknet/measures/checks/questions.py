"""The checks' tables as DataFrames."""

from typing import Unpack

import pandas as pd

from banknet.measures.network.edges import chosen_edges
from banknet.store.reader import Names, Period, Questions


class CheckQuestions(Questions):
    @property
    def has_checks(self) -> bool:
        """Whether `checks`, `verdicts`, `edge_checks` and `spillovers` exist."""
        return self._reader.has("checks")

    def checks(self, **period: Unpack[Period]) -> pd.DataFrame:
        """System bands, the noise floor and diagnostics on each checked date."""
        return self._reader.read("checks", **period)

    def verdicts(self, country: Names = None, **period: Unpack[Period]) -> pd.DataFrame:
        """Net sender, net receiver or unclear, with the bands and second opinions behind it."""
        return self._reader.read("verdicts", country, **period)

    def edge_checks(
        self,
        country: Names = None,
        *,
        bank: Names = None,
        source: Names = None,
        target: Names = None,
        **period: Unpack[Period],
    ) -> pd.DataFrame:
        """How often each edge appears in the bootstrap, and how often it then points this way."""
        rows = self._reader.read("edge_checks", **period)
        return chosen_edges(self._reader, rows, country, bank, source, target)

    def spillovers(
        self, country: Names = None, *, bank: Names = None, **period: Unpack[Period]
    ) -> pd.DataFrame:
        """Each bank's Diebold-Yilmaz spillovers to and from all others, in percent."""
        return self._reader.read("spillovers", country, bank, **period)
