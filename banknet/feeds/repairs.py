"""What a fetch changed in Yahoo's prices, or doubts and left as it was."""

from typing import NamedTuple

import pandas as pd


class Finding(NamedTuple):
    """A `Repair` that is known by its row among the bars."""

    row: int
    account: str
    is_doubt: bool = False


class Repair(NamedTuple):
    day: pd.Timestamp
    account: str
    is_doubt: bool  # nothing was changed, and the day's return may be wrong

    def sentence(self, ticker: str) -> str:
        return f"{ticker} on {self.day:%Y-%m-%d}: {self.account}."
