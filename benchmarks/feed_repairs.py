"""What the feed's repairs make of prices that were saved from Yahoo Finance.

    python -m benchmarks.feed_repairs FOLDER...

Each folder holds a CSV file for each ticker. Such files list no dividends or splits, so each step
in Yahoo's adjusted close is taken as a listed dividend.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from banknet.feeds.bars import repaired_bars
from banknet.feeds.yahoo import Reply

_ROUNDING = 3e-5  # of a step between prices of six digits


def as_reply(path: Path) -> Reply:
    bars = pd.read_csv(path, index_col=0).apply(pd.to_numeric, errors="coerce").dropna()
    bars.index = pd.to_datetime(bars.index, dayfirst="/" in bars.index[0])
    bars["Adj Close"] = bars.get("Adj Close", bars["Close"])
    shares = -np.expm1(-np.log(bars["Adj Close"] / bars["Close"]).diff())
    bars["Dividends"] = (shares * bars["Close"].shift()).where(shares > _ROUNDING, 0.0)
    bars = bars.assign(**{"Stock Splits": 0.0, "Volume": 1})
    return Reply(bars, bars.index[-1], None, "GBp" if path.stem.endswith(".L") else "")


def main() -> None:
    paths = [path for folder in sys.argv[1:] for path in sorted(Path(folder).glob("*.csv"))]
    if not paths:
        sys.exit(__doc__)
    bars_seen = dividends = 0
    for path in paths:
        reply = as_reply(path)
        bars, (_, repairs) = reply.bars, repaired_bars(reply)
        bars_seen, dividends = bars_seen + len(bars), dividends + (bars["Dividends"] > 0).sum()
        enlarged = [repair.day for repair in repairs if "too small" in repair.account]
        for repair in repairs:
            if repair.day not in enlarged:
                print("doubt: " if repair.is_doubt else "repair:", repair.sentence(path.stem))
        if enlarged:
            before = bars["Close"].shift()
            listed, falls = (bars["Dividends"] / before)[enlarged], 1 - bars["Open"] / before
            print(
                f"{path.stem}: {len(enlarged)} dividends of {listed.mean():.3%} on average were "
                f"taken 100 times. The price opened {falls[enlarged].mean():.2%} lower on those "
                f"days, and {falls.drop(enlarged).mean():.2%} lower on the others."
            )
    print(f"{len(paths)} files, {bars_seen:,} bars, {dividends:,} dividends")


if __name__ == "__main__":
    main()
