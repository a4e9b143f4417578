"""The rows of the risk tables: of banks, of countries and of the system."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
import pyarrow as pa

from banknet.measures.risk.capital import capital_on
from banknet.measures.risk.covariance import DIGITS, ReturnModel, ratio
from banknet.measures.risk.exposure import beta_and_mes, long_run_mes, srisk
from banknet.measures.risk.history import History

_MEANS = ["beta", "mes", "lrmes"]


def risk_tables(
    history: History, rows: Iterable[int], sheets: pd.DataFrame | None
) -> dict[str, pa.Table]:
    banks = bank_risk(history, rows, sheets)
    tables = {"risk": banks, "country_risk": country_risk(banks), "system_risk": system_risk(banks)}
    return {
        name: pa.Table.from_pandas(table, preserve_index=False, nthreads=1)
        for name, table in tables.items()
    }


def bank_risk(history: History, rows: Iterable[int], sheets: pd.DataFrame | None) -> pd.DataFrame:
    """A row for each live bank on each of `rows`. One with too short a past has empty figures."""
    model, count = ReturnModel(history.returns, history.live), history.bank_count
    tickers, parts = np.array(history.names[:count]), []
    for row in rows:
        beta, mes = (x[:count].round(DIGITS) for x in beta_and_mes(model, row, history.market))
        lrmes, live = long_run_mes(beta), history.live[row, :count]
        caps, liabilities = capital_on(history, row, sheets)
        shortfall = srisk(lrmes, caps, liabilities)
        total = shortfall[~np.isnan(shortfall)].sum()
        columns = {
            "date": history.dates.to_numpy()[[row] * count],
            "bank": tickers,
            "country": history.groups,
            "beta": beta,
            "mes": mes,
            "lrmes": lrmes,
            "srisk": shortfall,
            "srisk_share": np.where(np.isnan(shortfall), np.nan, ratio(shortfall, total)),
            "market_cap": caps,
            "liabilities": liabilities,
        }
        parts.append({name: values[live] for name, values in columns.items()})
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def country_risk(banks: pd.DataFrame) -> pd.DataFrame:
    return _pooled(banks, ["date", "country"], ["srisk", "srisk_share"])


def system_risk(banks: pd.DataFrame) -> pd.DataFrame:
    return _pooled(banks, ["date"], ["srisk"])


def _pooled(banks: pd.DataFrame, keys: list[str], sums: list[str]) -> pd.DataFrame:
    """One bank's spare capital does not fill another's gap, so SRISK adds up."""
    groups = banks.groupby(keys)
    counts = groups[["beta", "srisk"]].count()
    rows = groups[_MEANS].mean().join(groups[sums].sum(min_count=1))
    rows.insert(0, "banks", counts["beta"])
    return rows.assign(srisk_banks=counts["srisk"]).reset_index()
