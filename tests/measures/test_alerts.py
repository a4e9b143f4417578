import pandas as pd

from banknet.measures.alerts import AlertRule, raised_alerts

DATES = pd.date_range("2020-01-01", periods=5)
SYSTEM = pd.DataFrame({"avg_degree": [1, 2, 3, 9, 4.0]}, DATES)
IN_DEGREES = {"IT": [1, 1, 1, 1, 3], "US": [1, 1, 1, 1, 1], "JP": [1, 1, 1, 9, None]}
NAMES = {"IT": "Italy", "US": "United States", "JP": "Japan"}


def degrees_of(country):
    return pd.DataFrame({"in_degree": IN_DEGREES[country]}, DATES)


def messages(**rule):
    alerts = raised_alerts([AlertRule(**rule)], SYSTEM, degrees_of, NAMES)
    return [alert["message"] for alert in alerts]


def test_a_percentile_is_of_the_past_alone():
    assert messages(above_percentile=50) == [
        "Average degree is 4.00, above percentile 50 of its past (2.50)."
    ]
    assert messages(above_percentile=90) == []


def test_a_jump_counts_either_way():
    assert messages(jump=5, days=1) == ["Average degree is 4.00, down 5.00 in a day."]
    assert messages(jump=5, days=2) == []
    assert messages(jump=0.1, days=30) == []


def test_a_country_measure_watches_every_country_still_present():
    assert messages(measure="in_degree", jump=1, days=2) == [
        "In-degree of Italy is 3.00, up 2.00 in 2 days."
    ]
    assert messages(measure="in_degree", country="US", jump=1, days=2) == []
