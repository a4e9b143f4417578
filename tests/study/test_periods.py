"""What `date`, `start` and `end` mean for each kind of table."""

import pandas as pd
import pytest

import banknet
from banknet import EstimationWarning, InputError
from tests.support import networks_only, quick_run, small_panel, with_values


@pytest.fixture(scope="module")
def study(stored_study):
    return banknet.load(stored_study)


@pytest.mark.parametrize("table", ["standouts", "surprises", "country_surprises"])
def test_a_period_given_to_a_table_of_days_means_that_period(study, table):
    rows = study.table(table, date=2010)
    assert rows["date"].nunique() > 1
    pd.testing.assert_frame_equal(rows, study.table(table, start=2010, end=2010))


def test_a_period_given_to_a_table_of_windows_means_its_last(study):
    assert list(study.system(date=2010)["date"]) == [pd.Timestamp("2010-12-31")]


@pytest.mark.parametrize("table", ["events", "membership", "suspects", "system", "standouts"])
def test_periods_that_make_no_sense_are_refused(study, table):
    with pytest.raises(InputError, match="not both"):
        study.table(table, date=2010, start=2010)
    with pytest.raises(InputError, match="after its end"):
        study.table(table, start=2011, end=2010)


def test_the_last_network_answers_when_the_last_window_failed():
    panel = small_panel(banks=4)
    values = panel.values.copy()
    values.iloc[-25:, 1:] = float("nan")
    with pytest.warns(banknet.BanknetWarning):
        study = networks_only(with_values(panel, values))
    with pytest.warns(EstimationWarning):
        last = study.system().dropna(subset="avg_degree")["date"].iloc[-1]
    assert last < study.dates[-1]
    assert "nan" not in repr(study)
    assert study.ranking()["date"][0] == study.change("2010-10")["after"][0] == last
    assert study.network().graph["date"] == f"{last:%Y-%m-%d}"


def test_the_networks_options_recompute_nothing_else(folder):
    summary = quick_run(small_panel(), out=folder, penalty=0.3, model="timed").run_summary
    assert summary["windows"]["reused"] == 0
    assert {part["estimated"] for part in summary["monitor"].values()} == {0}
