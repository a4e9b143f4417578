"""A scheduled job that fetches and runs night after night, while a made-up Yahoo misbehaves."""

import os
import warnings
from collections import Counter
from itertools import cycle
from unittest import mock

import numpy as np
import pandas as pd
from curl_cffi.requests.exceptions import Timeout

import banknet
from banknet.feeds.refresh import refresh
from banknet.store.snapshot import Snapshot
from tests.feeds.made_up_yahoo import PRICES, quota, server_error, traded
from tests.support import all_tables

TICKERS = ["JPM", "BAC", "C", "BARC.L", "HSBA.L", "8306.T", "8316.T", "CBA.AX", "NAB.AX", "LLOY.L"]
SPLITTING, DELISTED, CUT_SHORT = "JPM", "C", "BAC"
TROUBLES = [
    "short reply",
    "provisional bar",
    "spoilt bar",
    "outage",
    "quota",
    "bar in other units",
    "missing dividend adjustment",
]
_SHOWN = [*PRICES, "adjclose"]


def _troubles():
    """One a night: first as listed, and then shuffled, so that each meets each weekday."""
    yield from TROUBLES
    random = np.random.default_rng(0)
    while True:
        yield from random.permutation(TROUBLES).tolist()


def _time_out():
    raise Timeout("made up")


class NightlyJob:
    """`nights` are dates. The first finds `history` sessions, and the last has no trouble."""

    def __init__(self, yahoo, folder, nights, banks, history, **options):
        self.yahoo, self.folder, self.nights = yahoo, folder, nights
        self.tickers = TICKERS[:banks]
        self.options = options
        self.tally = Counter()
        sessions = pd.bdate_range(nights[0], nights[-1])
        self.split_day = sessions[len(sessions) * 2 // 3]
        self.last_listed_day = sessions[len(sessions) // 3]
        self.bars = _market(self.tickers, history + len(sessions) - 1, sessions[-1])
        self.bars[DELISTED] = self.bars[DELISTED][: self.last_listed_day]
        splitting = self.bars[SPLITTING]
        splitting.loc[self.split_day, "split"] = 3
        splitting.loc[self.split_day :, [*PRICES, "dividend"]] /= 3
        self._outages = cycle([lambda: server_error(503), _time_out, lambda: server_error(403)])

    def run_every_night(self):
        """Returns the last study. Any failure but that of a night without Yahoo is raised."""
        for night, trouble in zip(self.nights, _troubles(), strict=False):
            trouble = "none" if night == self.nights[-1] else trouble
            self._set_up(night, trouble)
            self.tally[trouble] += 1
            try:
                study = self._run(night, "prices", "study", fetch=self.tickers)
            except banknet.BanknetError as error:
                if trouble != "outage" or isinstance(error, banknet.InputError):
                    raise
                self.tally["failed runs"] += 1
            else:
                self.tally["runs that revised history"] += bool(study.run_summary["revised"])
        return study

    def fresh_run(self, prices="prices"):
        return self._run(self.nights[-1], prices, f"fresh-study-of-{prices}")

    def fetch_afresh(self):
        """Into `fresh-prices`, from a faultless Yahoo that still knows the delisted bank."""
        self.yahoo.bars, self.yahoo.troubles, self.yahoo.faults = self.bars, {}, {}
        with _at(self.nights[-1]):
            refresh(self.tickers, self.folder / "fresh-prices")

    def _run(self, night, prices, out, **more):
        with _at(night), warnings.catch_warnings():
            warnings.simplefilter("ignore", banknet.BanknetWarning)
            options = {"out": self.folder / out, "max_age": 5} | self.options | more
            return banknet.run(self.folder / prices, **options)

    def _set_up(self, night, trouble):
        yahoo = self.yahoo
        yahoo.bars = {ticker: bars[:night] for ticker, bars in self.bars.items()}
        if night > self.last_listed_day + pd.Timedelta(days=4):
            del yahoo.bars[DELISTED]
        yahoo.session_end = night.tz_localize("UTC") + pd.Timedelta(hours=5)
        yahoo.adjusts_splits = night != self.split_day
        yahoo.troubles, yahoo.faults = {}, {}
        if trouble == "outage":
            yahoo.troubles = dict.fromkeys(self.tickers, next(self._outages))
        elif trouble == "quota":
            yahoo.troubles = quota(self.tickers, len(self.tickers) // 2)
        elif trouble == "short reply":
            yahoo.faults = {CUT_SHORT: lambda shown: shown[-10:]}
        elif trouble != "none":  # the delisted bank's last bar would never be corrected
            yahoo.faults = dict.fromkeys(set(self.tickers) - {DELISTED}, _FAULTS[trouble])


def _at(night):
    """The clock at the hour of the scheduler examples."""
    return mock.patch.dict(os.environ, BANKNET_NOW=f"{night:%Y-%m-%d}T22:15+00:00")


def _market(tickers, days, end):
    """Bars whose volatility moves together, with a dividend of 1% every quarter."""
    turmoil = np.random.default_rng(0).normal(0, 0.5, (days, 1))
    market = {}
    for seed, ticker in enumerate(tickers):
        bars = traded(days, seed, end)
        logs = np.log(bars[PRICES].to_numpy())
        moves = (logs - np.append(logs[0, 0], logs[:-1, 3])[:, None]) * np.exp(turmoil) / 2
        is_paid = (np.arange(days)[::-1] - seed) % 63 == 1
        moves += np.log(0.99) * is_paid[:, None]
        before = 50 * np.exp(np.append(0, moves[:-1, 3].cumsum()))
        bars[PRICES] = (before[:, None] * np.exp(moves)).round(3)
        market[ticker] = bars.assign(dividend=(before * is_paid / 100).round(3))
    return market


def _provisional(shown):
    shown.loc[shown.index[-1], "high"] *= 1.004
    return shown


def _spoilt(shown):
    shown.loc[shown.index[-3], ["open", "high", "low"]] = shown["close"].iloc[-3]
    return shown


def _in_other_units(shown):
    shown.loc[shown.index[-1], _SHOWN] /= 100
    return shown


_FAULTS = {
    "provisional bar": _provisional,
    "spoilt bar": _spoilt,
    "bar in other units": _in_other_units,
    "missing dividend adjustment": lambda shown: shown.assign(adjclose=shown["close"]),
}


def every_table(study):
    """Each table that the study stores, and each that it can be asked for."""
    snapshot = Snapshot.open(study.folder)
    stored = {
        f"stored {name}": snapshot.read(name).to_pandas() for name in study.manifest["tables"]
    }
    return stored | all_tables(study)


def differing_tables(one, other):
    ones, others = every_table(one), every_table(other)
    same = [name for name in ones.keys() & others.keys() if ones[name].equals(others[name])]
    return sorted((ones.keys() | others.keys()) - set(same))


def price_differences(folder):
    """The largest differences in log variance and in return between nightly and fresh prices."""
    nightly, fresh = (banknet.read_panel(folder / name) for name in ("prices", "fresh-prices"))
    pd.testing.assert_frame_equal(nightly.values.isna(), fresh.values.isna())
    pd.testing.assert_frame_equal(nightly.returns.isna(), fresh.returns.isna())
    variances, returns = np.log(nightly.values / fresh.values), nightly.returns - fresh.returns
    return variances.abs().max(axis=None), returns.abs().max(axis=None)
