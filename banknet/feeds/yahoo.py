"""Finished daily bars from Yahoo Finance, through yfinance."""

import logging
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from banknet import clock
from banknet.errors import BanknetError
from banknet.extras import require
from banknet.feeds.price_file import COLUMNS, PRICES

log = logging.getLogger("banknet")

_WAITS_WHEN_LIMITED = (15, 60, 180)  # seconds
_WAITS_WHEN_UNREACHABLE = (3,)
_PAUSE = 0.5
_NO_PRICES = "Yahoo has no prices; the ticker may be misspelled or delisted."
# Closing auctions and delayed quotes go on changing a bar after the session's end.
_SETTLING = pd.Timedelta(hours=1)
# A smaller split cannot be told from a day's move.
_CLEAR_SPLIT = np.log(1.4)


class ReplyError(BanknetError):
    """Yahoo gave nothing usable for one ticker."""


class UnreachableError(ReplyError):
    """No reply came."""


class RateLimitError(ReplyError):
    """Yahoo goes on refusing requests."""


def require_yfinance() -> ModuleType:
    require("yfinance", "fetch", "Fetching")
    import yfinance

    module: ModuleType = yfinance
    return module


def daily_bars(ticker: str, start: pd.Timestamp) -> pd.DataFrame:
    """The complete bars of closed sessions from `start` on, by the exchange's date."""
    bars, facts = _ask_patiently(ticker, start)
    if not bars.empty:
        days = pd.DatetimeIndex(bars.index)
        now = pd.Timestamp(clock.now()).tz_convert(days.tz)
        closed = days.tz_localize(None) <= _last_closed_day(facts, now)
        bars = bars.set_axis(days.tz_localize(None))[closed]
        bars = _with_splits_applied(_traded(bars))
    if bars.empty:
        raise ReplyError("Yahoo's reply holds no finished day.")
    return bars[list(COLUMNS)]


def _ask_patiently(ticker: str, start: pd.Timestamp) -> tuple[pd.DataFrame, Mapping[str, Any]]:
    waits = {
        RateLimitError: iter(_WAITS_WHEN_LIMITED),
        UnreachableError: iter(_WAITS_WHEN_UNREACHABLE),
    }
    time.sleep(_PAUSE)
    while True:
        try:
            return _ask(ticker, start)
        except (RateLimitError, UnreachableError) as error:
            if (wait := next(waits[type(error)], None)) is None:
                raise
            log.info("%s: %s Trying again in %s s.", ticker, error, wait)
            time.sleep(wait)


def _ask(ticker: str, start: pd.Timestamp) -> tuple[pd.DataFrame, Mapping[str, Any]]:
    yfinance = require_yfinance()
    # yfinance keeps its replies on time zones, also failed ones, and would not ask again.
    with suppress(AttributeError):
        yfinance.data.YfData.cache_get.cache_clear()
    try:
        with _raising_errors(yfinance):
            security = yfinance.Ticker(ticker)
            # Adjusted bars would change at each dividend.
            bars = security.history(start=f"{start:%Y-%m-%d}", auto_adjust=False, timeout=30)
            return bars, security.get_history_metadata()
    except yfinance.exceptions.YFRateLimitError:
        raise RateLimitError("Yahoo is limiting requests.") from None
    except yfinance.exceptions.YFTickerMissingError:
        raise ReplyError(_NO_PRICES) from None
    except Exception as error:  # yfinance passes on whatever a malformed reply causes
        if getattr(getattr(error, "response", None), "status_code", None) == 404:
            raise ReplyError(_NO_PRICES) from None
        if isinstance(error, OSError) and not isinstance(error, ValueError):
            raise UnreachableError(f"Yahoo did not answer ({type(error).__name__}).") from error
        raise ReplyError(f"Yahoo's reply cannot be read ({type(error).__name__}).") from error


@contextmanager
def _raising_errors(yfinance: ModuleType) -> Iterator[None]:
    """By default yfinance logs a failure and returns an empty table."""
    before = yfinance.config.debug.hide_exceptions
    yfinance.config.debug.hide_exceptions = False
    try:
        yield
    finally:
        yfinance.config.debug.hide_exceptions = before


def _last_closed_day(facts: Mapping[str, Any], now: pd.Timestamp) -> pd.Timestamp:
    """The exchange's today if Yahoo's current session is over or is a later one; else yesterday."""
    end = facts.get("currentTradingPeriod", {}).get("regular", {}).get("end")
    is_over = isinstance(end, pd.Timestamp) and (
        end.date() > now.date() or (end.date() == now.date() and end + _SETTLING <= now)
    )
    return pd.Timestamp(now.date()) - pd.Timedelta(days=0 if is_over else 1)


def _traded(bars: pd.DataFrame) -> pd.DataFrame:
    """Without the half-filled bars, and the flat ones with which Yahoo pads some holidays."""
    prices = bars[[*PRICES, "Adj Close"]]
    is_whole = ((prices > 0) & (prices < np.inf)).all(axis=1)
    has_traded = (bars["High"] != bars["Low"]) | (bars["Volume"] > 0)
    return bars.loc[is_whole & has_traded]


def _with_splits_applied(bars: pd.DataFrame) -> pd.DataFrame:
    """Yahoo sometimes reports a split without adjusting the days before it."""
    splits = np.log(bars["Stock Splits"].where(bars["Stock Splits"] > 0, 1).to_numpy(dtype=float))
    adjusted = bars["Adj Close"].to_numpy(dtype=float)
    moves = np.diff(np.log(adjusted), prepend=np.nan)
    is_missed = (np.abs(splits) > _CLEAR_SPLIT) & (np.abs(moves + splits) < np.abs(moves))
    missed = np.where(is_missed, splits, 0)
    return bars.assign(**{"Adj Close": adjusted * np.exp(missed.cumsum() - missed.sum())})
