"""Rows from within the day become daily bars or realised variances."""

import numpy as np
import pandas as pd
import pytest

from banknet import read_panel
from tests.inputs import made_up
from tests.inputs.made_up import assert_values, notes, refusal, write

DAYS, HOURS = made_up.variances(days=12).index, 7
MOMENTS = DAYS.repeat(HOURS) + pd.to_timedelta(np.tile(10 + np.arange(HOURS), 12), unit="h")


def hourly(seed):
    return made_up.traded_bars(seed, len(MOMENTS)).set_axis(MOMENTS)


def ranges(bars):
    how = {"Open": "first", "High": "max", "Low": "min", "Close": "last"}
    return made_up.garman_klass(bars.groupby(MOMENTS.normalize()).agg(how))


BARS = {"ALDER": hourly(0), "BIRCH": hourly(1)}
ALDER = BARS["ALDER"]
RANGES = pd.DataFrame({name: ranges(bars) for name, bars in BARS.items()})


def with_time_column(spelling, label="<TIME>"):
    table = ALDER.set_axis(MOMENTS.normalize())
    table.insert(0, label, MOMENTS.strftime(spelling))
    return table


def stamped_in(zone, market):
    return ALDER.tz_localize(market).tz_convert(zone)


ONE_BANK = {
    "one column": ALDER,
    "newest first": ALDER[::-1],
    "a column of times": with_time_column("%H:%M:%S"),
    "twelve hours": with_time_column("%I:%M %p", "Waktu"),
    "digits": with_time_column("%H%M%S"),
    "no colons": ALDER.set_axis(MOMENTS.strftime("%Y%m%d %H%M%S")),
    "one number": ALDER.set_axis(MOMENTS.strftime("%Y%m%d%H%M")),
    "Unix time": ALDER.set_axis(MOMENTS.as_unit("s").astype("int64").rename("time")),
    "Sydney in UTC": stamped_in("UTC", "Australia/Sydney"),
    "New York in Dubai": stamped_in("Asia/Dubai", "America/New_York"),
    "unknown language": with_time_column("%H:%M").set_axis(["Jam", "p", "q", "r", "s"], axis=1),
}


@pytest.mark.parametrize("form", ONE_BANK)
def test_hourly_bars_become_daily_ones(tmp_path, form):
    panel = read_panel(write(tmp_path, ONE_BANK[form].to_csv(), "ALDER.csv"))
    assert_values(panel, RANGES[["ALDER"]])
    assert "gathered into daily bars: ALDER.csv" in notes(panel)
    assert "Evening stamps" not in notes(panel)


def test_several_banks_wide_and_long():
    for table in pd.concat(BARS, axis=1), pd.concat(BARS, names=["Kode"]).sort_index(level=1):
        assert_values(read_panel(table), RANGES)


def test_a_day_s_bar_from_its_closes_alone():
    closes = pd.DataFrame({name: bars["Close"] for name, bars in BARS.items()})
    expected = {name: ranges(pd.DataFrame(dict.fromkeys(ALDER, closes[name]))) for name in BARS}
    assert_values(read_panel(closes), pd.DataFrame(expected))
    last = closes[HOURS - 1 :: HOURS].set_axis(DAYS)
    assert_values(read_panel(closes, kind="prices"), np.log(last).diff()[1:])


def test_realised_variance_sums_the_squared_returns_of_the_session():
    opens, closes = (ALDER[field].to_numpy().reshape(-1, HOURS) for field in ("Open", "Close"))
    expected = (np.diff(np.log(np.c_[opens[:, 0], closes])) ** 2).sum(axis=1)
    panel = read_panel(ALDER, estimator="realised")
    assert_values(panel, pd.DataFrame({"bank": expected}, DAYS))
    np.testing.assert_allclose(panel.returns["bank"][1:], np.diff(np.log(closes[:, -1])), atol=1e-6)


def test_realised_variance_samples_every_five_minutes():
    minutes = DAYS.repeat(20) + pd.to_timedelta(np.tile(600 + np.arange(20), 12), unit="min")
    prices = made_up.walks(days=12, steps=20)
    expected = (np.diff(np.log(prices[:, [0, 4, 9, 14, 19]])) ** 2).sum(axis=1)
    panel = read_panel(pd.DataFrame({"A": prices.ravel()}, minutes), estimator="realized")
    assert_values(panel, pd.DataFrame({"A": expected}, DAYS))


def test_a_first_or_last_day_that_is_cut_short_is_left_out():
    panel = read_panel(pd.concat(BARS, axis=1)[5:-5])
    assert_values(panel, RANGES[1:-1])
    assert "less than half its session" in notes(panel)


def test_daily_rows_with_a_closing_time_for_each_bank_stay_daily():
    frame = made_up.variances(tickers=["A", "B"])
    stamped = {bank: frame[bank].shift(hours, freq="h") for bank, hours in (("A", 6), ("B", 16))}
    assert_values(read_panel(pd.concat(stamped, names=["Kode"]).rename("rv")), frame)
    assert_values(read_panel(pd.concat(stamped, axis=1, sort=True)), frame)


def test_what_cannot_be_gathered_is_refused():
    assert "only if they are prices" in refusal(np.log(ALDER[["Close"]]).diff().add_suffix("X"))
    assert "has one row a day" in refusal(made_up.traded_bars(), estimator="realised")
    assert "does not go with --kind" in refusal(ALDER, estimator="realised", kind="ohlc")
