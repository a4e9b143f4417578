"""Signs that one window's data strain the model."""

import numpy as np
import pandas as pd
from statsmodels.tsa.stattools import acf, adfuller, q_stat

from banknet.arrays import Floats, Ints
from banknet.rolling.design import Design
from banknet.rolling.network import Network
from banknet.rolling.settings import Settings

_LJUNG_BOX_LAGS = 5
_DICKEY_FULLER_LAGS = 5


def against_clock(network: Network, tiers: Floats) -> float:
    """The share of cross-zone edges that point, on one day, to a market that closed earlier."""
    gap = tiers[network.sources] - tiers[network.targets]
    crossing = np.count_nonzero(np.abs(gap) > 0)
    backwards = np.count_nonzero((gap > 0) & (network.lags == 0))
    return float(backwards / crossing) if crossing else np.nan


def variance_correlation(network: Network, values: Floats, banks: Ints) -> float:
    """Spearman's correlation of the order with plain variance. Near 1, the order is only that."""
    variances = np.nanvar(values, axis=0)[np.searchsorted(banks, network.order)]
    return float(np.corrcoef(np.arange(len(variances)), pd.Series(variances).rank())[0, 1])


def autocorrelated_share(network: Network, design: Design) -> float:
    """The share of banks whose residuals, given their parents, fail Ljung-Box at 1%."""
    data = np.nan_to_num(design.data - np.nanmean(design.data, axis=0))
    column = {key: k for k, key in enumerate(zip(design.banks, design.lags, strict=True))}
    rejected = 0
    for bank in network.order:
        into = network.targets == bank
        parents = [
            column[key] for key in zip(network.sources[into], network.lags[into], strict=True)
        ]
        parents += list(np.flatnonzero((design.banks == bank) & (design.lags > 0)))
        present = ~np.isnan(design.data[:, column[bank, 0]])
        own, given = data[present, column[bank, 0]], data[:, parents][present]
        residuals = own - given @ np.linalg.lstsq(given, own)[0]
        lags = max(min(_LJUNG_BOX_LAGS, len(own) // 5), 1)
        _, p_values = q_stat(acf(residuals, nlags=lags)[1:], len(residuals))
        rejected += p_values[-1] < 0.01
    return float(rejected / len(network.order))


def nonstationary_share(values: Floats) -> float:
    """The share of banks for which Dickey-Fuller cannot rule out a unit root at 5%."""
    verdicts = []
    for column in values.T:
        present = column[~np.isnan(column)]
        if len(present) >= 20:
            lags = min(_DICKEY_FULLER_LAGS, len(present) // 20)
            test = adfuller(present, maxlag=lags, autolag=None, result_object=True)
            verdicts.append(test.pvalue > 0.05)
    return float(np.mean(verdicts)) if verdicts else np.nan


def advice(autocorrelated: float, nonstationary: float, settings: Settings) -> list[str]:
    """The two shares as plain warnings, each with its remedy."""
    found = []
    if autocorrelated > 0.5:
        remedy = "raising --lags" if settings.model == "timed" else "--model timed"
        found.append(
            f"The residuals of {autocorrelated:.0%} of banks are autocorrelated, so shared slow "
            f"swings can pass for links. Read cross-border edges against the noise floor, and "
            f"see whether a finding survives {remedy}."
        )
    if nonstationary > 0.25:
        remedy = "a longer --window" if settings.transform == "log" else "--transform log"
        found.append(
            f"{nonstationary:.0%} of banks may be non-stationary in this window, so common "
            f"trends can pass for links. Compare with {remedy}."
        )
    return found
