"""Made-up returns, and their stress tables."""

import numpy as np
import pandas as pd

from banknet.measures.stress.schedule import StressDays
from banknet.measures.stress.tables import stress_tables
from banknet.rolling.selection import Selection

COUNTRIES = {"Alder": "US", "Birch": "US", "Cedar": "US", "Elm": "IT", "Fir": "IT", "Oak": "GB"}


def calm_returns(days=400, seed=0):
    """Log returns of about 1% a day, so even that no state and no headline comes by chance."""
    rng = np.random.default_rng(seed)
    sizes = rng.uniform(0.008, 0.012, (days, len(COUNTRIES)))
    signs = (-1.0) ** np.add.outer(np.arange(days), np.arange(len(COUNTRIES)))
    dates = pd.bdate_range(end="2021-06-11", periods=days).as_unit("us")
    return pd.DataFrame(sizes * signs, dates, list(COUNTRIES))


def tables_of(returns, first=0, *, signed=True, known_units=True, sessions_per_row=1):
    markets = tuple(COUNTRIES[bank] for bank in returns)
    names, groups = np.unique(markets, return_inverse=True)
    values, tiers = returns.to_numpy(), np.full(len(markets), np.nan)
    selection = Selection(
        returns.index,
        values,
        True,
        tuple(returns),
        groups,
        tuple(names.tolist()),
        tiers,
        None,
        markets,
    )
    arrays = {"variances": values**2} | ({"returns": values} if signed else {})
    rows = np.arange(first, len(returns))
    days = StressDays(selection, arrays, rows, (), known_units, sessions_per_row)
    return {name: table.to_pandas() for name, table in stress_tables(days).items()}
