import pandas as pd
import pytest

import banknet
from banknet.measures.alerts import AlertRule
from banknet.study.alerts import breach
from tests.support import networks_only, small_panel

VALUES = pd.Series([1, 2, 3, 9, 4.0], pd.date_range("2020-01-01", periods=5))


def alerts(panel=None, **rule):
    return networks_only(panel or small_panel(), alerts=[rule], step="week").run_summary["alerts"]


def test_a_percentile_is_of_the_past_alone():
    assert breach(AlertRule(above_percentile=50), VALUES) == (
        "above percentile 50 of its past (2.50)"
    )
    assert breach(AlertRule(above_percentile=90), VALUES) == ""


def test_a_jump_counts_either_way():
    assert breach(AlertRule(jump=5, days=1), VALUES) == "down 5.00 in a day"
    assert breach(AlertRule(jump=5, days=2), VALUES) == ""
    assert breach(AlertRule(jump=0.1, days=30), VALUES) == ""


def test_a_country_measure_watches_every_country_still_present():
    panel = small_panel()
    gone = panel.banks["country"].iloc[0]
    panel.values.loc[panel.values.index[200] :, panel.banks["country"] == gone] = float("nan")
    found = alerts(panel, measure="in_degree", above=-1)
    assert {alert["country"] for alert in found} == set(panel.banks["country"]) - {gone}
    assert {alert["bank"] for alert in found} == {None}


def test_a_rule_can_name_a_bank():
    ticker, bank = next(small_panel().banks.iterrows())
    [alert] = alerts(measure="net_degree", bank=bank["name"], above=-99)
    assert (alert["bank"], alert["country"]) == (ticker, bank["country"])
    assert alert["message"].startswith(f"Net degree of {bank['short_name']} is ")
    with pytest.raises(banknet.InputError, match="must be one of in_degree"):
        alerts(measure="avg_degree", bank=ticker, above=1)
