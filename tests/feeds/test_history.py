"""A stored file gains the history that it lacks, and loses no good bar."""

import numpy as np
import pytest

import banknet
from tests.feeds.made_up_yahoo import PRICES, traded
from tests.feeds.stored import stored, stored_returns, text

SPOILERS = {
    "flat": lambda bar, before: {"open": bar.close, "high": bar.close, "low": bar.close},
    "close above the high": lambda bar, before: {"close": bar.high * 1.01},
    "high and low swapped": lambda bar, before: {"high": bar.low, "low": bar.high},
    "the day before again": lambda bar, before: dict(before[PRICES]),
    "no Rogers-Satchell variance": lambda bar, before: {"open": bar.low, "close": bar.high},
    "false low": lambda bar, before: {"low": bar.low / 2},
    "no volume": lambda bar, before: {"high": bar.high * 1.01, "volume": 0},
    "empty": lambda bar, before: dict.fromkeys(PRICES, np.nan),
}


@pytest.mark.parametrize("spoil", SPOILERS.values(), ids=SPOILERS)
def test_a_correction_that_spoils_a_bar_is_not_taken(yahoo, fetch, folder, spoil):
    bars = traded()
    yahoo.bars["JPM"] = bars[:55]
    fetch("JPM")
    before, spoilt = text(folder), bars.copy()
    for column, value in spoil(bars.iloc[54], bars.iloc[53]).items():
        spoilt.loc[bars.index[54], column] = value
    yahoo.bars["JPM"] = spoilt[:55]
    assert "0 new days, through" in fetch("JPM")
    yahoo.bars["JPM"] = spoilt
    assert "5 new days, through" in fetch("JPM")
    assert text(folder).startswith(before)
    np.testing.assert_allclose(stored(folder)["Adj Close"], bars["close"], rtol=1e-6)


def test_a_spoilt_bar_is_mended_when_yahoo_mends_it(yahoo, fetch, folder):
    yahoo.bars["JPM"] = traded()
    yahoo.bars["JPM"].iloc[-2, 1] /= 2
    fetch("JPM")
    yahoo.bars["JPM"] = traded()
    assert "1 corrected" in fetch("JPM")
    assert banknet.read_panel(folder).values["JPM"].count() == 60


def test_a_late_dividend_reaches_a_bar_that_was_kept(yahoo, fetch, folder):
    bars = traded()
    returns = np.log(bars["close"]).diff()
    yahoo.bars["JPM"] = bars[:55].copy()
    fetch("JPM")
    bars.loc[bars.index[52], "dividend"] = 0.5
    returns.iloc[52] -= np.log(1 - 0.5 / bars["close"].iloc[51])
    bars.iloc[53, 1] = bars.iloc[53, 2]
    yahoo.bars["JPM"] = bars
    fetch("JPM")
    np.testing.assert_allclose(stored_returns(folder), returns[1:], atol=1e-6)
    np.testing.assert_allclose(stored(folder)["High"], traded()["high"], rtol=1e-6)


@pytest.mark.parametrize(
    "shorten",
    [
        lambda bars: bars[-20:],
        lambda bars: bars[-1:].assign(high=bars["high"] * 1.02),
        lambda bars: bars.drop(bars.index[10:30]),
    ],
    ids=["the last month", "one unfinished bar", "a hole"],
)
def test_a_short_first_reply_is_mended_by_a_later_one(yahoo, fetch, folder, shorten):
    bars = traded(80)
    yahoo.bars["JPM"], yahoo.faults["JPM"] = bars[:70], shorten
    assert "Yahoo's history has a gap for JPM" in fetch("JPM")
    assert "gap" not in fetch("JPM")
    yahoo.bars["JPM"], yahoo.faults = bars, {}
    assert "gap" not in fetch("JPM")
    np.testing.assert_allclose(stored(folder)["Adj Close"], bars["close"], rtol=1e-6)
    fetch("JPM")
    assert yahoo.asked[-1] == ("JPM", bars.index[-15])


def test_history_before_the_start_that_was_given_is_not_missing(yahoo, fetch, folder):
    bars = traded(80)
    yahoo.bars["JPM"], yahoo.faults["JPM"] = bars, lambda shown: shown[-10:]
    fetch("JPM", "--start", f"{bars.index[30]:%Y-%m-%d}")
    yahoo.faults = {}
    assert "40 new days" in fetch("JPM")
    assert "0 new days" in fetch("JPM")
    assert stored(folder).index[0] == bars.index[30]


def test_without_a_first_trade_date_a_late_start_is_no_gap(yahoo, fetch):
    yahoo.bars["JPM"], yahoo.tells_first_trade = traded(), False
    assert "gap" not in fetch("JPM")
