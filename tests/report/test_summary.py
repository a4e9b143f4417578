import numpy as np
import pandas as pd
import pytest

from banknet.content.wording import number
from banknet.report.content import certainty, degrees, notices, tables
from banknet.report.facts import Facts
from tests.report.reading import spelled

pytestmark = pytest.mark.filterwarnings("ignore::banknet.EstimationWarning")


def said(facts):
    return {point.lead: point.text for point in degrees.points(facts)}


def with_degrees(study, values):
    facts = Facts(study)
    facts.system["avg_degree"] = values
    return facts


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.125, "+0.13"), (-0.125, "−0.13"), (-0.001, "0.00"), (1234, "+1,234.00"), (np.nan, "–")],
)
def test_numbers(value, text):
    assert number(value, signed=True) == text


@pytest.mark.parametrize(
    ("slope", "level", "history", "month"),
    [
        (0.01, "very high", "more than in 100%", "rose by 0.04"),
        (-0.01, "very low", "fewer than in 100%", "fell by 0.04"),
        (0, "mid-range", "as in", "did not change"),
    ],
)
def test_level_and_change_follow_the_series(study, slope, level, history, month):
    facts = with_degrees(study, 5 + slope * np.arange(len(study.dates)))
    assert f"is {level} against" in degrees.headline(facts)
    assert history in degrees.level(facts)
    assert f"Over the last month the average {month}" in said(facts)["Change"]


def test_an_event_that_left_the_window_is_offered_as_a_cause(study):
    assert "“Rescue” left the window" in said(Facts(study))["Change"]


def test_unclear_verdicts_are_called_unclear(study):
    facts = Facts(study)
    facts.verdicts["verdict"] = "unclear"
    assert certainty.on_directions(facts).startswith("No country is clearly a net sender")
    facts.verdicts.loc[facts.verdicts["country"] == "JP", "verdict"] = "net sender"
    assert "calling Japan a net sender; it is unclear for 2 countries" in certainty.on_directions(
        facts
    )


@pytest.mark.parametrize(("floor", "words"), [(-1, "clearly more"), (99, "may be noise")])
def test_links_are_read_against_the_noise_floor(study, floor, words):
    facts = Facts(study)
    facts.checks["noise_floor"] = floor
    assert words in certainty.how_sure(facts)


def test_an_older_revision_is_only_in_the_provenance(study):
    facts = Facts(study)
    facts.manifest["written"] = "2100-01-01T00:00:00+00:00"
    assert "History was revised" not in [notice.lead for notice in notices.problems(facts)]
    assert tables.provenance(facts).rows["item"].str.startswith("Revised").sum() == 1


def test_a_failed_latest_window_is_announced(reported):
    study = reported("patchy")
    facts, last_good = Facts(study), study.system().dropna()["date"].iloc[-1]
    assert notices.problems(facts)[0].text.endswith(f"Networks are as of {spelled(last_good)}.")
    assert "without checks" in said(facts)["How sure"]


def test_one_window_claims_no_history(reported):
    facts = Facts(reported("single"))
    assert "no earlier window" in degrees.level(facts)
    assert "Change" not in said(facts)


def test_partners_are_the_last_years_mean(study):
    recent = study.dates[study.dates > study.dates[-1] - pd.DateOffset(years=1)]
    sent = study.flows(source="JP", start=recent[0]).query("target != 'JP'")
    means = sent.groupby("target")["edges"].sum() / len(recent)
    text = tables.partners(Facts(study)).rows.set_index("country").at["Japan", "to"]
    assert text.startswith(f"{study.manifest['groups'][means.idxmax()]} ({means.max():.1f})")


def test_a_standing_limit_of_the_model_is_a_note(study):
    facts = Facts(study)
    facts.checks["warning"] = "The residuals are autocorrelated."
    assert "The residuals are autocorrelated." in said(facts)["Model’s limits"]
    assert not any("residuals" in point.text for point in notices.problems(facts))


def test_feed_problems_name_their_banks(study):
    facts = Facts(study)
    names = facts.roster["short_name"]
    facts.manifest["notices"] = ["2 banks left: SIM-US1 and SIM-JP2. Degrees can shift."]
    facts.manifest["stopped"] = {
        "SIM-GB1": facts.manifest["panel"]["last"],
        "SIM-GB2": "2010-02-01",
    }
    found = {point.lead: point.text for point in notices.problems(facts)}
    assert f"{names['SIM-US1']} (SIM-US1) and {names['SIM-JP2']} (SIM-JP2)." in found["Feed"]
    assert names["SIM-GB1"] in found["Data stopped"]
    assert names["SIM-GB2"] not in found["Data stopped"]
