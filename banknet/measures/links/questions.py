"""Country links and co-movement as DataFrames."""

from typing import Unpack

import pandas as pd

from banknet.store.reader import Names, Period, Questions, touching


class LinkQuestions(Questions):
    def links(
        self,
        country: Names = None,
        *,
        source: Names = None,
        target: Names = None,
        **period: Unpack[Period],
    ) -> pd.DataFrame:
        """Linked countries by window. A `together` link has no direction: either end matches."""
        rows = touching(self._reader.read("links", **period), self._reader.countries(country))
        sources, targets = self._reader.countries(source), self._reader.countries(target)
        forward, backward = pd.Series(True, rows.index), rows["timing"] == "together"
        for wanted, end, other_end in (sources, "source", "target"), (targets, "target", "source"):
            if wanted is not None:
                forward &= rows[end].isin(wanted)
                backward &= rows[other_end].isin(wanted)
        return rows[forward | backward].reset_index(drop=True)

    def comovement(self, country: Names = None, **period: Unpack[Period]) -> pd.DataFrame:
        """The share of each country's surprises that it has in common with the others."""
        return self._reader.read("comovement", country, **period)

    def monitor(self, **period: Unpack[Period]) -> pd.DataFrame:
        """Each window's number of countries and links, and the reason for what is empty."""
        return self._reader.read("monitor", **period)
