"""A measure that the package has never heard of works everywhere, given one line in the list."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from distributed import Client

import banknet
from banknet.cli.main import main
from banknet.content.blocks import Finding, Section
from banknet.content.lines import Line, Lines
from banknet.measures.contract import Measure, Series, Table
from banknet.measures.registry import MEASURES
from tests.report.reading import open_workbook, pdf_pages, records
from tests.support import first_rows, networks_only, small_panel


class Peaks(Measure):
    """Each country's highest value in the window."""

    name = "peaks"
    title = "Peaks"
    tables = (Table("peaks", "window and country", {"peak": "The highest value of its banks"}),)
    series = (Series("peak", "Peak", {"countries": "peaks"}),)

    def compute(self, batch):
        panel = batch.selection
        rows = [
            (date, country, np.nanmax(panel.values[start:stop, panel.groups == place]))
            for date, start, stop in zip(batch.dates, batch.starts, batch.stops, strict=True)
            for place, country in enumerate(panel.group_names)
        ]
        return {"peaks": pd.DataFrame(rows, columns=["date", "country", "peak"])}

    def sections(self, study):
        wide = study.read("peaks").pivot(index="date", columns="country", values="peak")
        finding = Finding(f"The peak is highest in {study.labels[wide.iloc[-1].idxmax()]}.")
        lines = [Line(study.labels[code], wide[code]) for code in wide]
        chart = Lines(name="peaks", title="Peaks by country", lines=lines)
        return [Section("peaks", "Peaks", "How high did it go?", [finding, chart])]


@pytest.fixture(autouse=True)
def listed():
    MEASURES.append(Peaks())
    yield
    MEASURES.pop()


def expected_peaks(panel):
    by_country = panel.values.T.groupby(panel.banks["country"]).max().T
    return by_country.rolling(120).max().dropna()


def stored_peaks(study):
    return study.table("peaks").pivot(index="date", columns="country", values="peak")


def test_it_is_stored_and_updated_by_its_own_options_alone(tmp_path):
    panel = small_panel()
    networks_only(first_rows(panel, 290), out=tmp_path)
    counts = networks_only(panel, out=tmp_path).run_summary["measures"]["peaks"]
    assert counts == {"total": 181, "estimated": 10, "reused": 171}
    np.testing.assert_array_equal(stored_peaks(banknet.load(tmp_path)), expected_peaks(panel))

    summary = networks_only(panel, out=tmp_path, penalty=0.3).run_summary
    assert (summary["windows"]["estimated"], summary["measures"]["peaks"]["estimated"]) == (181, 0)
    MEASURES[-1].version = 2
    summary = networks_only(panel, out=tmp_path, penalty=0.3).run_summary
    assert (summary["windows"]["estimated"], summary["measures"]["peaks"]["estimated"]) == (0, 181)


def test_it_runs_on_a_cluster():
    local = {"processes": False, "dashboard_address": None, "host": "127.0.0.1", "protocol": "tcp"}
    with Client(n_workers=1, threads_per_worker=1, set_as_default=False, **local) as client:
        study = networks_only(small_panel(), client=client)
    np.testing.assert_array_equal(stored_peaks(study), expected_peaks(small_panel()))


def test_it_is_queried_ranked_alerted_on_and_reported(tmp_path):
    panel = small_panel()
    latest = expected_peaks(panel).iloc[-1]
    rule = {"measure": "peak", "above": latest.nlargest(2).mean()}
    study = networks_only(panel, out=tmp_path, report=True, alerts=[rule])

    question = ["query", str(tmp_path), "peaks", "--country", "Japan", "--date", "2011"]
    [row] = json.loads(CliRunner().invoke(main, [*question, "--format", "json"]).stdout)
    assert row["peak"] == latest["JP"]
    assert study.ranking(measure="peak")["country"][0] == latest.idxmax()
    assert "peak_change" in study.events("JP")
    assert [alert["country"] for alert in study.run_summary["alerts"]] == [latest.idxmax()]

    finding = f"The peak is highest in {study.manifest['groups'][latest.idxmax()]}."
    page, paper = (tmp_path / "report.html").read_text(), " ".join(pdf_pages(tmp_path))
    for text in finding, "Peaks by country":
        assert text in page
        assert text in paper
    assert records(open_workbook(tmp_path)["Peaks by country"])[-1]["Japan"] == pytest.approx(
        latest["JP"]
    )
