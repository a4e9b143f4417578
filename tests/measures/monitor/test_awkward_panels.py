"""What cannot be estimated is empty, with a reason, and never zero."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.hourly import hourly_panel
from tests.support import quick_run, with_values


@pytest.fixture(scope="module")
def panel():
    return hourly_panel(5, days=260, banks=2, common=0.5)


def assert_gaps_are_explained(study):
    for rows, column in (
        (study.surprises(), "own_surprise"),
        (study.country_surprises(), "surprise"),
        (study.responses(), "effect"),
        (study.monitor(), "comovement"),
    ):
        assert (rows[column].isna() == (rows["reason"] != "")).all()
        assert not (rows[column] == 0).any()
        assert np.isfinite(rows[column].dropna()).all()


def test_holidays_and_banks_that_enter_and_leave(panel):
    values, dates = panel.values.copy(), panel.values.index
    values.loc[dates[230], ["SIM-JP1", "SIM-JP2"]] = np.nan
    values.loc[dates[231], "SIM-GB1"] = values.at[dates[230], "SIM-GB1"]
    values.loc[: dates[159], "SIM-US2"] = np.nan
    values.loc[dates[210] :, "SIM-IT2"] = np.nan
    study = quick_run(with_values(panel, values), window=200)
    assert_gaps_are_explained(study)
    assert "half of its banks" in study.country_surprises("JP", date=dates[230])["reason"].item()
    assert study.surprises(bank="SIM-GB1", date=dates[231])["reason"].item() == "did not trade"
    newcomer = study.surprises(bank="SIM-US2").set_index("date")["surprise"]
    assert newcomer.first_valid_index() == dates[160 + 62]
    assert study.surprises(bank="SIM-IT2")["date"].max() < dates[240]
    assert study.country_surprises(["IT", "US"])["surprise"].notna().all()


def test_closes_only(panel):
    returns = np.sqrt(panel.values) * np.random.default_rng(0).standard_normal(panel.values.shape)
    returns.iloc[-1, 0], returns.iloc[-1, 3] = 0.0, -0.4
    returns.iloc[:, 5] = 0.0
    with np.errstate(all="raise"):
        study = quick_run(replace(panel, values=returns, kind="returns"), window=250, recent_rows=5)
    assert_gaps_are_explained(study)
    today = study.surprises(date=returns.index[-1]).set_index("bank")
    assert today.at[returns.columns[0], "reason"] == "did not trade"
    assert today.index[today["standout"]].tolist() == [returns.columns[3]]


def test_a_country_of_one_bank_is_that_bank(panel):
    study = quick_run(panel, window=250, exclude=["SIM-JP2"])
    assert_gaps_are_explained(study)
    np.testing.assert_allclose(
        study.country_surprises("JP")["surprise"], study.surprises("JP")["surprise"]
    )


def test_one_country_alone_has_surprises_and_nothing_between_countries(panel):
    study = quick_run(with_values(panel, panel.values[["SIM-GB1", "SIM-GB2"]]), window=250)
    assert_gaps_are_explained(study)
    assert study.surprises()["own_surprise"].notna().all()
    assert study.links().empty
    assert study.responses().empty
    assert study.monitor()["links"].isna().all()
    assert set(study.monitor()["reason"]) == {"The window has fewer than two countries."}
    assert study.ranking(measure="comovement")["rank"].isna().all()


@pytest.mark.parametrize(("window", "horizons"), [(30, set()), (63, {1}), (120, {1, 5})])
def test_short_windows(panel, window, horizons):
    study = quick_run(with_values(panel, panel.values.iloc[: window + 5]), window=window)
    assert_gaps_are_explained(study)
    assert set(study.responses().dropna()["horizon"]) == horizons
    assert study.monitor()["reason"].str.contains("Lengthen --window").all() == (window == 30)


def test_groups_that_span_zones_are_never_said_to_lead_on_the_day(panel):
    banks = panel.banks.assign(size=["large", "small"] * 7)
    for table in banks, banks.assign(tier=np.nan, listing=None):
        study = quick_run(replace(panel, banks=table), window=250, group_by="size")
        assert_gaps_are_explained(study)
        assert study.links(date="2010-12").nlargest(1, "weight")["timing"].item() == "together"
        assert study.responses(horizon=1)["effect"].abs().max() < 0.7
        assert (study.system()["comovement"] > 0.5).all()
