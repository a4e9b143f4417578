"""Beta, MES, LRMES and SRISK of each bank on one day. Losses are positive."""

import numpy as np

from banknet.arrays import Floats
from banknet.measures.risk.covariance import LONGEST_SUM, ReturnModel, Sample, ratio

TAIL_SHARE = 0.05
CRISIS_FALL = 0.40
CAPITAL_RATIO = 0.08


def beta_and_mes(model: ReturnModel, row: int, market: int | None) -> tuple[Floats, Floats]:
    """Each series' beta and marginal expected shortfall; NaN where it is not usable.

    Without a `market` column, a bank's market is the mean of the other banks. MES is the bank's
    one-day beta times the market's mean loss on its worst 5% of days, at today's volatility.
    """
    weekly, daily = model.sample(row, LONGEST_SUM), model.sample(row, 1)
    daily_markets = _markets(daily, market)
    worst = _mean_of_worst(daily_markets)
    mes = -np.expm1(_slopes(daily, daily_markets) * worst)
    return _slopes(weekly, _markets(weekly, market)), mes


def long_run_mes(beta: Floats) -> Floats:
    """The share of its value that a bank loses if the market falls 40%."""
    lrmes: Floats = 1 - (1 - CRISIS_FALL) ** beta
    return lrmes


def srisk(lrmes: Floats, market_cap: Floats, liabilities: Floats) -> Floats:
    """The capital that a bank would lack after that fall; NaN without a balance sheet."""
    equity_left = (1 - lrmes) * market_cap
    shortfall: Floats = CAPITAL_RATIO * liabilities - (1 - CAPITAL_RATIO) * equity_left
    return np.maximum(shortfall, 0.0)


def _markets(sample: Sample, market: int | None) -> Floats:
    """The market's past at today's volatility: one column, or a column for each bank."""
    returns = sample.sums.values * sample.scales
    risks = sample.sums.present * sample.deviations
    if market is not None:
        return np.where(risks[:, [market]] > 0, returns[:, [market]], np.nan)
    others = max(np.count_nonzero(sample.deviations) - 1, 1)
    usual_risk = (sample.deviations.sum() - sample.deviations) / others
    totals = returns.sum(axis=1, keepdims=True) - returns
    covered = risks.sum(axis=1, keepdims=True) - risks
    return ratio(totals * usual_risk, covered, otherwise=np.nan)


def _slopes(sample: Sample, markets: Floats) -> Floats:
    markets = np.where(np.isnan(markets), 0.0, markets)
    cross = sample.weights @ (sample.sums.values * markets)
    squares = sample.weights @ (sample.sums.present * markets**2)
    slopes = sample.scales * ratio(cross, squares, otherwise=np.nan)
    return np.where(sample.deviations > 0, slopes, np.nan)


def _mean_of_worst(markets: Floats) -> Floats:
    counts = np.ceil(TAIL_SHARE * np.count_nonzero(~np.isnan(markets), axis=0))
    lowest = np.sort(markets.T)[:, : int(counts.max())]
    in_tail = np.arange(lowest.shape[1]) < counts[:, None]
    return ratio(np.where(in_tail, lowest, 0.0).sum(axis=1), counts, otherwise=np.nan)
