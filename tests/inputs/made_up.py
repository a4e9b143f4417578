"""Made-up series, and ways to write them, that the tests of the readers share."""

import numpy as np
import pandas as pd
import pytest

from banknet import InputError, read_panel

TICKERS = ("JPM", "UCG.MI", "NA")


def noise(seed, days, tickers):
    index = pd.bdate_range("2021-01-04", periods=days, name="date", unit="us")
    draws = np.random.default_rng(seed).standard_normal((days, len(tickers)))
    return pd.DataFrame(draws, index, list(tickers))


def variances(seed=0, days=60, tickers=TICKERS):
    return np.exp(noise(seed, days, tickers) - 8)


def returns(seed=0, days=60, tickers=TICKERS):
    return 0.015 * noise(seed, days, tickers)


def closes(seed=0, days=60, tickers=TICKERS):
    return (40 * np.exp(returns(seed, days, tickers).cumsum())).round(2)


def ohlc(seed=0, days=60, tickers=TICKERS):
    """Prices under (field, ticker) columns."""
    close = closes(seed, days, tickers)
    opening = (close * np.exp(returns(seed + 1, days, tickers))).round(2)
    reach = 0.05 + noise(seed + 2, days, tickers).abs()
    high, low = np.maximum(opening, close) + reach, np.minimum(opening, close) - reach / 2
    fields = {"Open": opening, "High": high.round(2), "Low": low.round(2), "Close": close}
    return pd.concat(fields, axis=1)


def garman_klass(prices):
    opening, high, low, close = (np.log(prices[name]) for name in ("Open", "High", "Low", "Close"))
    cross = (close - opening) * (high + low - 2 * opening) - 2 * (high - opening) * (low - opening)
    return 0.511 * (high - low) ** 2 - 0.019 * cross - 0.383 * (close - opening) ** 2


def write(folder, content, name="panel.csv"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def workbook(folder, sheets, **options):
    path = folder / "book.xlsx"
    with pd.ExcelWriter(path) as writer:
        for name, frame in sheets.items():
            frame.to_excel(writer, sheet_name=name, **options)
    return path


def assert_values(panel, expected, rtol=1e-9):
    assert sorted(panel.values.columns) == sorted(expected.columns)
    assert list(panel.values.index) == list(expected.index)
    np.testing.assert_allclose(panel.values[expected.columns], expected, rtol=rtol)


def refusal(source, **options):
    with pytest.raises(InputError) as caught:
        read_panel(source, **options)
    return str(caught.value)


def notes(panel):
    return " ".join(panel.notes)


def walks(seed=0, days=60, steps=8):
    """Prices through each day, days by steps, with a small move overnight."""
    moves = np.random.default_rng(seed).normal(0, 0.015 / np.sqrt(steps), (days, steps))
    return (40 * np.exp(moves.cumsum())).reshape(days, steps).round(3)


def traded_bars(seed=0, days=60):
    """One bank's bars from a random walk, so that each open lies near the close before it."""
    prices = walks(seed, days)
    fields = [prices[:, 0], prices.max(axis=1), prices.min(axis=1), prices[:, -1]]
    columns = dict(zip(("Open", "High", "Low", "Close"), fields, strict=True))
    return pd.DataFrame(columns, noise(0, days, []).index)
