"""The responses as a DataFrame."""

from typing import Unpack

import pandas as pd

from banknet.errors import InputError
from banknet.store.reader import Names, Period, Questions, touching, where

# The sessions that a response spans.
HORIZONS = (1, 5, 20)


class ResponseQuestions(Questions):
    def responses(
        self,
        country: Names = None,
        *,
        source: Names = None,
        target: Names = None,
        horizon: int | None = None,
        **period: Unpack[Period],
    ) -> pd.DataFrame:
        """How far the target's variance has followed the source's surprise, as an elasticity."""
        if horizon is not None and horizon not in HORIZONS:
            raise InputError(f"The horizon must be 1, 5 or 20 sessions, not {horizon!r}.")
        rows = self._reader.read("responses", **period)
        if horizon is not None:
            rows = rows[rows["horizon"] == horizon].reset_index(drop=True)
        rows = where(
            rows, source=self._reader.countries(source), target=self._reader.countries(target)
        )
        return touching(rows, self._reader.countries(country))
