"""Eight nights with every kind of trouble. `benchmarks/feed_year.py` runs a year of them."""

import pandas as pd

from tests.feeds.nightly import DELISTED, TROUBLES, NightlyJob, differing_tables, price_differences


def test_troubled_nights_need_no_person_and_end_as_a_fresh_run_does(yahoo, tmp_path):
    nights = pd.bdate_range(end="2021-06-30", periods=len(TROUBLES) + 1)
    options = {"window": 60, "checks": False, "report": False}
    job = NightlyJob(yahoo, tmp_path, nights, banks=5, history=130, **options)
    study = job.run_every_night()
    assert job.tally["failed runs"] == 1
    assert job.tally["runs that revised history"] >= 2
    assert study.run_summary["data_through"] == "2021-06-30"
    assert list(study.run_summary["stopped"]) == [DELISTED]
    assert len(study.edges()) > 0
    assert differing_tables(study, job.fresh_run()) == []

    job.fetch_afresh()
    variances, returns = price_differences(tmp_path)
    assert variances < 1e-3  # prices have seven digits, and a split rounds them anew
    assert returns < 2e-6
