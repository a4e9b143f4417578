"""The covariance, the conditional means and their backtest, on arrays."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from banknet.errors import InputError
from banknet.measures.risk.covariance import Memory, ReturnModel, daily_deviations
from banknet.measures.risk.history import still_quoted
from banknet.measures.risk.scenarios.backtest import SUMS, TrackRecord, occasions
from banknet.measures.risk.scenarios.conditional import Conditional
from banknet.measures.risk.scenarios.outlook import Outlook
from banknet.measures.risk.scenarios.rarity import rarity
from banknet.measures.risk.scenarios.shocks import Shock, Target
from benchmarks.risk_simulated import Economy

ECONOMY = Economy(np.linspace(0.6, 2.0, 6))


def fall(*banks, by):
    return Shock(Target("bank", "+".join(banks), " and ".join(banks), banks), -by)


def with_returns(history, returns):
    live = still_quoted(returns, history.dates, ["X"] * returns.shape[1])
    return replace(history, returns=returns, live=live)


def test_deviations_are_weighted_means_over_a_banks_own_sessions():
    returns = ECONOMY.history(0, 1400).returns
    returns[:300, 0] = returns[500:507, 1] = np.nan
    squares = pd.DataFrame(returns**2)
    fast, slow = (squares.ewm(halflife=n, ignore_na=True, min_periods=20).mean() for n in (5, 126))
    np.testing.assert_allclose(daily_deviations(returns), np.sqrt((fast + slow) / 2), rtol=1e-10)


def test_without_gaps_a_scenario_is_the_conditional_normal_with_heavier_tails():
    history = ECONOMY.history(1, 400)
    model = ReturnModel(history.returns, history.live, Memory(correlation=((1, 126),)))
    sums = pd.DataFrame(model.standardised).rolling(5, min_periods=1).sum().dropna().to_numpy()
    moments = sums.T * 0.5 ** (np.arange(len(sums))[::-1] / 126) @ sums
    scales = model.deviations[-1] * np.sqrt(10 / np.diag(moments))
    covariance = moments * np.outer(scales, scales)
    baskets = np.array([[0.5, 0.5, 0, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0, 0]])
    shocks = np.array([-0.1, -0.2])
    inverse = np.linalg.inv(baskets @ covariance @ baskets.T)
    gain, squared_distance = covariance @ baskets.T @ inverse, shocks @ inverse @ shocks

    given = Conditional(model.sample(399, 10), baskets, shocks)
    found, rows = given.of_series(), given.independent_rows
    np.testing.assert_allclose(found.means, gain @ shocks, rtol=1e-6)
    assert given.distance**2 == pytest.approx(squared_distance)
    left = np.diag(covariance - gain @ baskets @ covariance)[3:]
    widened = left * (4 + squared_distance) / 6 * (rows + 2) / (rows - 2)
    np.testing.assert_allclose(found.margins[3:], 1.644854 * np.sqrt(widened), rtol=1e-5)


def test_a_late_starter_keeps_its_correlation_and_a_basket_still_meets_its_shock():
    history = ECONOMY.history(2)
    returns = history.returns.copy()
    returns[:, 5] = returns[:, 0]
    returns[:-160, 5] = np.nan
    outlook = Outlook(with_returns(history, returns))
    twin = outlook.effects([fall("B0", by=0.1)], 5).banks.set_index("bank").loc["B5"]
    assert twin["change"] == pytest.approx(-0.1, abs=0.005)
    banks = outlook.effects([fall("B1", "B3", "B5", by=0.1), fall("B3", by=0.3)], 1).banks
    assert np.log1p(banks["change"][[1, 3, 5]]).mean() == pytest.approx(np.log(0.9), abs=1e-6)
    assert banks.loc[3, ["change", "low", "high"]].tolist() == [-0.3] * 3
    assert banks["shocked"].tolist() == [False, True] * 3


def test_shocks_that_repeat_each_other_count_once_and_those_that_clash_are_refused():
    outlook, parts = Outlook(ECONOMY.history(3)), [fall("B0", by=0.1), fall("B2", by=0.1)]
    repeated = outlook.effects([*parts, fall("B0", "B2", by=0.1)], 5)
    pd.testing.assert_frame_equal(repeated.banks, outlook.effects(parts, 5).banks)
    with pytest.raises(InputError, match=r"B0=-10% and B2=-10% already fix .* B0 and B2 at -10.0%"):
        outlook.effects([*parts, fall("B0", "B2", by=0.2)], 5)


def test_a_holiday_keeps_a_bank_live_and_missed_sessions_end_it():
    dates = pd.bdate_range("2020-01-06", periods=20)
    returns = np.full((20, 4), 0.01)
    returns[5:, 0] = np.nan  # stops while its market trades
    returns[5:11, 2] = np.nan  # its market is shut
    returns[:3, 3] = returns[5:, 3] = np.nan  # starts late and stops, alone in its market
    live = still_quoted(returns, dates, ["US", "US", "CN", "CH"])
    assert live.sum(axis=0).tolist() == [7, 20, 20, 10]


def test_a_bank_that_returns_after_years_needs_a_new_history():
    history = ECONOMY.history(6, 1000)
    returns = history.returns.copy()
    returns[200:-2, 0] = np.nan
    assert Outlook(with_returns(history, returns)).too_new == ["B0"]


def replayed(history, rows):
    return list(occasions(history, ReturnModel(history.returns, history.live), rows))


def test_the_backtest_asks_what_a_user_would_have_asked_before_the_fall():
    history = ECONOMY.history(4)
    returns = history.returns.copy()
    returns[700:705, :6] -= 0.05
    history = with_returns(history, returns)
    found = [o for o in replayed(history, np.arange(690, 705)) if (o.name, o.horizon) == ("IT", 5)]
    (occasion,) = found  # overlapping falls count once
    before = Outlook(history.behind(history.dates[occasion.row - 5]))
    answer = before.effects([fall("B1", "B3", "B5", by=-np.expm1(occasion.shock))], 5).banks
    assert occasion.others.tolist() == [0, 2, 4]
    np.testing.assert_allclose(np.expm1(occasion.expected), answer["change"][::2], atol=1e-7)
    real = returns[occasion.row - 4 : occasion.row + 1, :6:2].sum(axis=0)
    np.testing.assert_allclose(occasion.real, real)


@pytest.mark.parametrize("are_linked", [True, False])
def test_the_track_record_finds_skill_only_where_banks_move_together(are_linked):
    history = Economy(ECONOMY.betas * are_linked).history(5, 1040)
    found = [o.sums() for o in replayed(history, np.arange(1040)) if o.horizon == 1]
    record = TrackRecord.of(pd.DataFrame(found, columns=SUMS), "country", 1)
    assert record.occasions > 30
    assert record.r_squared > 0.75 if are_linked else record.r_squared < 0.05
    assert record.coverage > 0.85


def test_rarity_counts_spans_that_do_not_overlap_and_in_which_all_shocks_came_true():
    dates, past = pd.bdate_range("2020-01-01", periods=60), np.zeros((60, 2))
    past[[10, 30, 50], 0], past[[30, 50], 1], past[:4, 1] = -0.2, [-0.2, 0.2], np.nan
    alone = rarity(past[:, :1], dates, np.array([-0.1]), 5, 3.0)
    assert (alone.times, alone.since, alone.last) == (3, dates[0], dates[50])
    both = rarity(past, dates, np.array([-0.1, -0.1]), 5, 3.0)
    assert (both.times, both.since, both.last) == (1, dates[4], dates[30])
    assert rarity(past, dates, np.array([-0.3, 0.1]), 5, 3.0).last is None
