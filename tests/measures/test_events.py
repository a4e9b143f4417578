import pandas as pd
import pytest

from banknet.study.events import event_effects
from tests.support import quick_run, small_panel

EVENTS = pd.DataFrame(
    {
        "date": pd.to_datetime(["2001-01-01", "2010-02-01", "2010-08-01", "2011-02-20"]),
        "name": ["Long ago", "In the first window", "A Sunday", "Last week"],
    }
)


def days(values):
    return [None if pd.isna(day) else f"{day:%Y-%m-%d}" for day in values]


def test_events_are_placed_among_the_windows():
    study = quick_run(small_panel(), window="6m", events=EVENTS, event_days=30)
    events = study.events()
    assert events["name"].tolist() == EVENTS["name"].tolist()[1:]
    assert days(events["before"]) == [None, "2010-07-30", "2011-02-18"]
    assert days(events["after"]) == [None, "2010-08-31", "2011-02-25"]
    assert days(events["leaves_window"]) == ["2010-08-02", "2011-02-02", "2011-08-21"]

    sunday, japan = events.iloc[1], study.events("Japan").iloc[1]
    assert sunday["avg_degree_before"] == study.system(date="2010-07-30")["avg_degree"].item()
    assert japan["out_degree_after"] == study.countries("JP", date="2010-08")["out_degree"].item()


def test_a_change_is_ranked_among_changes_over_as_many_days():
    dates = pd.date_range("2020-01-01", periods=7)
    series = pd.DataFrame({"x": [0, 1, 1, 5, 3, 4, 9]}, index=dates)
    placed = pd.DataFrame({"before": [dates[1]], "after": [dates[3]]})
    effect = event_effects(placed, series, ["x"]).iloc[0]
    # The two-day changes are 1, 4, 2, -1 and 6: three lie below, and it ties with itself.
    assert effect.iloc[2:].tolist() == pytest.approx([1, 5, 4, 70])
