"""The table of values that look like a vendor's fault, each with its likely cause."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from banknet import clock
from banknet.inputs.banks.sessions import has_closed
from banknet.inputs.values.jumps import Fault, return_faults
from banknet.inputs.values.panel_view import PanelView
from banknet.inputs.values.spikes import volatility_faults
from banknet.inputs.values.trading import markets_of
from banknet.inputs.values.wicks import wick_faults
from banknet.wording import counted, listed

OPEN_SESSION = "open session"
_MOST_NAMED = 10


def find_suspects(panel: PanelView) -> pd.DataFrame:
    """A row for each date and bank whose value is affected. A tick's two days share a message."""
    dates, tickers = pd.DatetimeIndex(panel.values.index), list(panel.values.columns)
    values = panel.values.to_numpy(dtype=float)
    if panel.kind == "returns":
        found = return_faults(values, are_logs=panel.read_as == "prices")
    elif panel.simulated:  # invented shocks have heavier tails than real ones, and no vendor
        found = iter(())
    else:
        found = volatility_faults(values, from_ranges=panel.read_as == "ohlc")
    # Of two accounts of one value, the later is the more telling.
    every = (*_unclosed(panel), *found, *wick_faults(panel.wicks, panel.values))
    by_cell = {(fault.row, fault.bank): fault for fault in every}
    faults = [by_cell[cell] for cell in sorted(by_cell)]

    def message(fault: Fault) -> str:
        day = dates[fault.row if fault.began is None else fault.began]
        return f"{tickers[fault.bank]} on {day:%Y-%m-%d}: {fault.account}."

    return pd.DataFrame(
        {
            "date": dates[np.array([fault.row for fault in faults], dtype=int)].as_unit("us"),
            "bank": pd.Series([tickers[fault.bank] for fault in faults], dtype=str),
            "size": np.array([fault.size for fault in faults], dtype=float),
            "cause": pd.Series([fault.cause for fault in faults], dtype=str),
            "message": pd.Series(list(map(message, faults)), dtype=str),
        }
    )


def newest_messages(suspects: pd.DataFrame) -> list[str]:
    """The suspects in a few sentences, however many there are."""
    is_open = suspects["cause"] == OPEN_SESSION
    messages = list(dict.fromkeys(suspects["message"][~is_open][::-1]))
    sentences = [f"Suspect value of {message}" for message in messages[:_MOST_NAMED]]
    if rest := messages[_MOST_NAMED:]:
        banks = suspects["bank"][suspects["message"].isin(rest)].unique()
        sentences.append(f"{counted(len(rest), 'more suspect value')}, of {listed(banks, 30)}.")
    for day, rows in suspects[is_open].groupby("date"):
        sentences.append(
            f"The values of {day:%Y-%m-%d} for {listed(rows['bank'])} were saved before that "
            "day's session had closed. Export them again after the close."
        )
    return sentences


def _unclosed(panel: PanelView) -> Iterator[Fault]:
    """The last row's values from markets that were still open when the input was saved."""
    if panel.simulated or panel.values.empty:
        return
    day, now = panel.values.index[-1], pd.Timestamp(clock.now())
    for moment in min(panel.saved or now, now), now:
        hour = (moment.tz_convert(None) - day) / pd.Timedelta(hours=1)
        if hour > -24:  # a file cannot predate its last row; if it seems to, its time was lost
            break
    else:
        return
    tickers = list(panel.values.columns)
    tiers = panel.banks.reindex(tickers, columns=["tier"])["tier"].to_numpy(dtype=float)
    markets = zip(markets_of(panel.banks, tickers), tiers.tolist(), strict=True)
    is_open = np.array([not has_closed(market, day, moment, tier) for market, tier in markets])
    for bank in np.flatnonzero(is_open & panel.values.iloc[-1].notna().to_numpy()):
        account = "the value was saved before that day's session had closed"
        yield Fault(len(panel.values) - 1, int(bank), np.nan, OPEN_SESSION, account)
