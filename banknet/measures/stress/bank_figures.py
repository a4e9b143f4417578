"""One bank's volatility, stress, changes and drawdown, on each of its own sessions.

Every figure rests on its own session and earlier ones alone.
"""

import numpy as np
import pandas as pd

from banknet.arrays import Floats

HALF_LIFE = 10
SESSIONS_A_YEAR = 252
# How many sessions it takes to tell a volatility, and how many to tell its usual level.
SESSIONS_FOR_VOLATILITY = 10
SESSIONS_FOR_USUAL = 250
# A short history may be all crisis, so until it is five years long its median is capped.
SESSIONS_TO_TRUST_USUAL = 5 * SESSIONS_A_YEAR
HIGHEST_EARLY_USUAL = 0.35
CHANGES = {"change_1d": 1, "change_5d": 5, "change_20d": 20}


def volatility_figures(
    variances: Floats, *, known_units: bool, sessions_per_row: int = 1, first: int = 0
) -> dict[str, Floats]:
    """`volatility`, `stress` and `swing`, from a bank's variances without gaps.

    The swing is the row's own volatility over the bank's volatility on the row before. Stress is
    left empty before row `first`, which spares most of the work when only new days are wanted.
    """
    yearly = variances * (SESSIONS_A_YEAR / sessions_per_row)
    volatility = np.sqrt(pd.Series(yearly).ewm(halflife=HALF_LIFE).mean().to_numpy())
    usual = running_median(volatility, first)
    sessions = np.arange(1, len(variances) + 1) * sessions_per_row
    usual[sessions < SESSIONS_FOR_USUAL] = np.nan
    if known_units:
        early = sessions < SESSIONS_TO_TRUST_USUAL
        usual[early] = np.minimum(usual[early], HIGHEST_EARLY_USUAL)
    volatility[: SESSIONS_FOR_VOLATILITY - 1] = np.nan
    return {
        "volatility": volatility,
        "stress": _ratio(volatility, usual),
        "swing": _ratio(np.sqrt(yearly), np.append(np.nan, volatility[:-1])),
    }


def price_figures(
    returns: Floats, dates: pd.DatetimeIndex, sessions_per_row: int = 1
) -> dict[str, Floats]:
    """The three changes and the drawdown, as fractions, from log returns.

    A missing return leaves the price where it was. A change is empty if the rows are too far
    apart to tell it, as a day's change is in weekly data.
    """
    known = ~np.isnan(returns)
    log_prices = np.append(0.0, np.cumsum(np.where(known, returns, 0.0)))
    counts = np.append(0, np.cumsum(known))
    figures = {}
    for name, sessions in CHANGES.items():
        figures[name] = change = np.full(len(returns), np.nan)
        if rows := round(sessions / sessions_per_row):
            moved = np.expm1(log_prices[rows:] - log_prices[:-rows])
            change[rows - 1 :] = np.where(counts[rows:] > counts[:-rows], moved, np.nan)
    # The price before the first return has no date of its own, so it shares that return's.
    prices = pd.Series(log_prices, index=dates[:1].append(dates))
    below_peak = (prices - prices.rolling("365D").max()).to_numpy()[1:]
    return figures | {"drawdown": np.where(counts[1:] > 0, np.expm1(below_peak), np.nan)}


def running_median(values: Floats, first: int = 0) -> Floats:
    """The median of all values up to each place, from place `first` on; NaN before it."""
    later = values[first:]
    # Earlier values this far from the middle cannot become the median, whatever follows.
    outer = max((first - len(later)) // 2 - 1, 0)
    middle = np.sort(values[:first])[outer : first - outer]
    medians = pd.Series(np.append(middle, later)).expanding().median().to_numpy()
    return np.append(np.full(first, np.nan), medians[len(middle) :])


def _ratio(values: Floats, levels: Floats) -> Floats:
    return values / np.where(levels > 0, levels, np.nan)
