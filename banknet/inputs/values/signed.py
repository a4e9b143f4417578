"""A panel's signed returns and daily variances, whatever kind of data it was read from."""

import numpy as np
import pandas as pd

from banknet.arrays import Floats
from banknet.inputs.values.panel_view import PanelView
from banknet.inputs.values.spikes import tamed
from banknet.inputs.values.trading import frozen, markets_of, repeats, shut_markets
from banknet.inputs.values.trust import without_faults
from banknet.inputs.values.units import as_log_returns, must_be_logs, volatility_units


def signed_returns(panel: PanelView) -> pd.DataFrame | None:
    """Daily log returns with the index and columns of `panel.values`; None without prices.

    NaN is a day without a session, and the next return spans it. Spreads have only NaN. Use this
    in place of `panel.returns`, which does not follow when a user replaces the panel's values.
    """
    values = panel.values
    if panel.kind == "returns":
        returns = _own_log_returns(panel)
    elif panel.returns is None:
        return None
    else:
        returns = on_dates(panel.returns.reindex(columns=values.columns), values.index)
    if (is_spread := values.columns.isin(panel.spreads)).any():
        returns = returns.loc[:, ~is_spread].reindex(columns=values.columns)
    return returns if returns.notna().to_numpy().any() else None


def trusted_returns(panel: PanelView) -> pd.DataFrame | None:
    """The signed returns, in which a suspect value makes no move but a real collapse is kept.

    Splits, changes of units, frozen prices and a market's padded holidays are NaN. The verdict on
    a day rests on that day and earlier ones alone.
    """
    returns = signed_returns(panel)
    if returns is None or panel.simulated:
        return returns
    logs = _sessions_only(returns, panel)
    ranges = panel.values.to_numpy(dtype=float) if panel.read_as == "ohlc" else None
    return pd.DataFrame(without_faults(logs, ranges), returns.index, returns.columns)


def daily_variances(panel: PanelView) -> tuple[pd.DataFrame, bool]:
    """Variances of daily log returns, shaped like `panel.values`, and whether the units are known.

    A bank with closes has its squared trusted returns. Any other has its ranges or its ready-made
    volatility in the likeliest units, without the repeats that fill holidays. The changes of
    spreads count as of unknown units, since a share's usual volatility is no yardstick for them.
    """
    values, returns = panel.values, trusted_returns(panel)
    variances = (
        pd.DataFrame(np.nan, values.index, values.columns) if returns is None else returns**2
    )
    lacking = variances.isna().all().to_numpy()
    if not lacking.any():
        return variances, True
    if panel.kind == "returns":
        others = _sessions_only(_own_log_returns(panel), panel) ** 2
        is_known = not values.columns.isin(panel.spreads).any()
    else:
        others, is_known = _volatility_as_variances(panel)
    filled = np.where(lacking, others, variances.to_numpy())
    return pd.DataFrame(filled, values.index, values.columns), is_known


def on_dates(returns: pd.DataFrame, dates: pd.Index) -> pd.DataFrame:
    """Log returns on these dates. One of a day left out in between joins the bank's next one."""
    if returns.index.equals(dates):
        return returns
    kept = returns.reindex(dates)
    between = returns[(returns.index >= dates.min()) & (returns.index <= dates.max())]
    if between.index.isin(dates).all():
        return kept
    left_out = between.mask(pd.Series(between.index.isin(dates), between.index), axis=0)
    owed = left_out.fillna(0).cumsum().reindex(dates).where(kept.notna())
    spanning: pd.DataFrame = kept + owed - owed.ffill().shift().fillna(0)
    return spanning


def _own_log_returns(panel: PanelView) -> pd.DataFrame:
    """The values of a panel of returns, as logs and fractions."""
    values = panel.values
    if panel.read_as == "prices":
        return values
    if panel.returns is not None and values.equals(panel.returns.reindex_like(values)):
        return values
    numbers = values.to_numpy(dtype=float)
    are_logs = panel.return_type == "log" if panel.return_type else must_be_logs(numbers)
    return pd.DataFrame(as_log_returns(numbers, are_logs), values.index, values.columns)


def _sessions_only(returns: pd.DataFrame, panel: PanelView) -> Floats:
    logs = returns.to_numpy(dtype=float)
    markets = markets_of(panel.banks, list(returns.columns))
    return np.where(frozen(logs, holds_returns=True) | shut_markets(logs, markets), np.nan, logs)


def _volatility_as_variances(panel: PanelView) -> tuple[Floats, bool]:
    numbers = panel.values.to_numpy(dtype=float)
    numbers = np.where(repeats(numbers, holds_returns=False), np.nan, numbers)
    if panel.simulated:
        return numbers, True
    if panel.read_as == "ohlc":
        return tamed(numbers), True
    units = volatility_units(numbers)
    return tamed(numbers**units.power / units.divisor), units.is_clear
