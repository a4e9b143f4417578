import json

import pandas as pd
import pytest

import banknet
from banknet import InputError
from tests.support import assert_same_study, first_rows, quick_run, small_panel, with_values


def stored_summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_the_summary_is_stored_with_its_alerts(tmp_path):
    rules = [{"above_percentile": 50}, {"jump": 100}]
    study = quick_run(first_rows(small_panel(), 220), out=tmp_path, alerts=rules)
    summary = stored_summary(tmp_path)
    assert summary == study.run_summary
    assert summary["latest"]["avg_degree"] == study.system()["avg_degree"].iloc[-1]
    [alert] = summary["alerts"]
    assert "above percentile 50 of its past" in alert["message"]


def test_an_alert_can_watch_one_country_by_name():
    rule = {"measure": "in_degree", "country": "uk", "above_percentile": 1}
    study = quick_run(first_rows(small_panel(), 220), alerts=[rule])
    [alert] = study.run_summary["alerts"]
    assert alert["message"].startswith("In-degree of United Kingdom is")
    assert (alert["country"], alert["value"]) == ("GB", study.countries("GB")["in_degree"].iloc[-1])


def test_an_alert_for_an_unknown_country_fails_before_any_work(tmp_path):
    rule = {"measure": "in_degree", "country": "Japn", "jump": 1}
    with pytest.raises(InputError, match="Did you mean 'Japan'"):
        quick_run(small_panel(), out=tmp_path / "study", alerts=[rule])
    assert not (tmp_path / "study").exists()


def test_old_data_fail_and_the_summary_says_so(tmp_path):
    panel = small_panel()
    ten_days_ago = pd.Timestamp.today().normalize() - pd.Timedelta(days=10)
    dates = pd.date_range(end=ten_days_ago, periods=len(panel.values))
    recent = with_values(panel, panel.values.set_axis(dates))
    good = quick_run(recent, out=tmp_path, max_age=11)
    with pytest.raises(InputError, match=r"too old.*--max-age is 9"):
        quick_run(recent, out=tmp_path, max_age=9)
    summary = stored_summary(tmp_path)
    assert (summary["status"], summary["exit_code"]) == ("failed", 2)
    assert_same_study(banknet.load(tmp_path), good)


def test_bad_new_input_keeps_the_study(tmp_path):
    good = quick_run(small_panel(), out=tmp_path / "study")
    (tmp_path / "panel.csv").write_text("<html>Service unavailable</html>")
    with pytest.raises(InputError, match=r"panel\.csv"):
        quick_run(tmp_path / "panel.csv", out=good.folder)
    assert_same_study(banknet.load(good.folder), good)


def test_reports_are_renewed_only_when_due_and_each_edition_is_archived(tmp_path):
    options = {"out": tmp_path, "report": True, "archive": True, "step": "month"}
    quick_run(first_rows(small_panel(), 200), **options)
    first, written = (tmp_path / "report.html").read_bytes(), (tmp_path / "report.pdf").stat()
    quick_run(first_rows(small_panel(), 200), **options)
    assert (tmp_path / "report.pdf").stat().st_mtime_ns == written.st_mtime_ns

    quick_run(first_rows(small_panel(), 200), title="Second edition", **options)
    copies = {path.name: path.read_bytes() for path in (tmp_path / "archive").glob("*.html")}
    assert copies == {
        "report-2010-09-30.html": first,
        "report-2010-09-30-2.html": (tmp_path / "report.html").read_bytes(),
    }
    assert b"Second edition" in copies["report-2010-09-30-2.html"]
