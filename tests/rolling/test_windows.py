from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from banknet import InputError
from tests.support import assert_same_study, networks_only, small_panel, with_values


@pytest.fixture(scope="module")
def panel():
    return small_panel()


def test_banks_enter_and_leave_on_what_is_known_that_day(panel):
    values = panel.values.copy()
    late, failed = "SIM-JP1", "SIM-GB1"
    values.loc[: values.index[59], late] = np.nan
    values.loc[values.index[200] :, failed] = np.nan
    study = networks_only(with_values(panel, values))

    # The 96th value of the late bank is in row 155; the other's 20th gap is row 219.
    assert study.membership()[["date", "bank", "change", "reason"]].values.tolist() == [
        [values.index[119], late, "absent", "covers less than 80% of the window"],
        [values.index[155], late, "enters", ""],
        [values.index[219], failed, "leaves", "no value in the last 20 rows"],
    ]
    system = study.system()
    assert system["banks"].tolist() == [7] * 36 + [8] * 64 + [7] * 81
    assert (system["avg_degree"] == 2 * system["edges"] / system["banks"]).all()
    assert study.countries("GB")["banks"].iloc[-1] == 3


def test_holidays_cost_no_rows(panel):
    values = panel.values.copy()
    values.loc[values.index[::15], panel.banks["country"] == "JP"] = np.nan
    windows = networks_only(with_values(panel, values)).windows()
    assert windows[["rows", "banks", "status"]].drop_duplicates().values.tolist() == [
        [120, 8, "ok"]
    ]


def test_repeats_stay_unless_asked(panel):
    gaps = panel.values.copy()
    gaps.iloc[150:160, 2] = np.nan
    stale, holed = with_values(panel, gaps.ffill()), networks_only(with_values(panel, gaps))
    pd.testing.assert_frame_equal(networks_only(stale, repeats="missing").edges(), holed.edges())
    assert not networks_only(stale).edges().equals(holed.edges())


def test_a_bank_that_completes_its_country_changes_no_older_window(panel):
    before = with_values(panel, panel.values.iloc[:200].drop(columns="SIM-JP4"))
    values = panel.values.copy()
    values.loc[: values.index[199], "SIM-JP4"] = np.nan
    old, new = (
        networks_only(before, min_banks=4),
        networks_only(with_values(panel, values), min_banks=4),
    )
    pd.testing.assert_frame_equal(new.windows(end=old.dates[-1]), old.windows())
    assert set(new.countries()["country"]) == {"GB", "JP"}


def test_exclusion_ignores_case_and_suggests(panel):
    without = with_values(panel, panel.values.drop(columns="SIM-JP2"))
    assert_same_study(networks_only(panel, exclude="sim-jp2"), networks_only(without))
    with pytest.raises(InputError, match="Did you mean 'SIM-JP2'"):
        networks_only(panel, exclude="SIM-JP22")
    with pytest.raises(InputError, match=r"No country has 5 banks.*has 4"):
        networks_only(panel, min_banks=5)


def test_any_column_can_be_the_grouping(panel):
    banks = panel.banks.assign(sector=["Retail", "Trading"] * 4, country=None)
    study = networks_only(replace(panel, banks=banks), group_by="sector")
    assert set(study.countries("retail")["banks"]) == {4}
    with pytest.raises(InputError, match="SIM-GB4"):
        networks_only(replace(panel, banks=banks))


def test_coverage_goes_by_the_days_of_a_banks_own_market():
    days = pd.date_range("2022-01-02", periods=500, name="date")
    tickers = ["9991.T", "9992.T", "ALDER.L", "9991.SR", "9992.SR"]
    values = pd.DataFrame(np.exp(np.random.default_rng(0).normal(-8, 1, (500, 5))), days, tickers)
    values.loc[days.day_of_week >= 5, tickers[:3]] = np.nan
    values.loc[days.day_of_week.isin([4, 5]), tickers[3:]] = np.nan
    values.loc[days[5::15], tickers[:2]] = np.nan
    study = networks_only(values, window="1y", step="month")
    assert set(study.system()["banks"]) == {5}
    assert study.quality()["coverage"].tolist() == [1] * 5

    # Alone in its market, a bank still answers for its gaps and for a late start.
    for gaps in days[::2], days[:250]:
        thin = values.assign(**{"ALDER.L": values["ALDER.L"].drop(gaps)})
        assert set(networks_only(thin, window="1y", step="month").system()["banks"]) == {4}
