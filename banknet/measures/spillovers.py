"""Diebold-Yilmaz generalized spillovers, a second opinion that needs no causal order."""

import numpy as np
import pandas as pd
from statsmodels.tsa.vector_ar.var_model import VAR

from banknet.arrays import Floats, Ints

LAGS = 3
HORIZON = 10


def rows_needed(size: int, lags: int = LAGS) -> int:
    """Enough for each equation's coefficients and for a residual covariance of full rank."""
    return lags + size * lags + 1 + size


def spillover_table(values: Floats, lags: int = LAGS, horizon: int = HORIZON) -> Floats:
    """Percent of each row's forecast error variance that is due to each column."""
    # A VAR needs whole rows: a gap takes the last value, as a closed market does.
    complete = pd.DataFrame(values).ffill().bfill().to_numpy()
    fitted = VAR(complete).fit(lags, trend="c")
    noise = fitted.sigma_u
    shares = ((fitted.ma_rep(horizon - 1) @ noise) ** 2).sum(axis=0) / noise.diagonal()
    table: Floats = 100 * shares / shares.sum(axis=1, keepdims=True)
    return table


def sent_and_received(table: Floats, groups: Ints) -> tuple[Floats, Floats]:
    """What each bank sends to, and receives from, the banks outside its group."""
    across = table * (groups[:, None] != groups)
    return across.sum(axis=0), across.sum(axis=1)


def total_spillover(table: Floats) -> float:
    return float((table.sum() - np.trace(table)) / len(table))
