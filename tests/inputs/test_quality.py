import numpy as np
import pytest

from banknet import read_panel
from tests.inputs import made_up


@pytest.fixture(scope="module")
def flawed():
    tickers = ["LATE", "FAILED", "HALTED", "WILD", "THIN", "ALDER.L"]
    frame = made_up.variances(days=100, tickers=tickers)
    frame.iloc[:30, 0] = frame.iloc[60:, 1] = frame.iloc[1:-1:2, 4] = np.nan
    frame.iloc[11:18, 2] = frame.iloc[10, 2]
    frame.iloc[[5, 6], 3] = [50, 0]
    return read_panel(frame.assign(COPY=frame["ALDER.L"], FLAT=0.001, EMPTY=np.nan, remark="ok"))


def test_figures_by_bank(flawed):
    table = flawed.quality().set_index("bank")
    assert table["coverage"].tolist() == [0.7, 0.6, 1, 0.99, 0.51, 1, 1, 1]
    assert table.loc["HALTED", ["repeats", "longest_stale_run"]].tolist() == [7, 7]
    assert table.loc["WILD", ["invalid", "outliers"]].tolist() == [1, 1]


@pytest.mark.parametrize(
    "words",
    [
        "8 banks, 100 days from 2021-01-04 to 2021-05-21, volatility.",
        "Set aside for having no values: EMPTY.",
        "Columns not used: remark.",
        "ALDER.L GB? 2021-01-04 2021-05-21 100 100.0%",
        "Start late: LATE (2021-02-15).",
        "End early: FAILED (2021-03-26).",
        "THIN (49% missing).",
        "by longest run: FLAT (99) and HALTED (7).",
        "median): WILD (1).",
        "Constant series: FLAT.",
        "Duplicated series: ALDER.L = COPY.",
    ],
)
def test_the_description_names_each_flaw(flawed, words):
    assert words in " ".join(flawed.describe().split())


def test_a_hole_in_the_calendar_is_named_and_a_sound_panel_has_no_findings():
    frame = made_up.variances(tickers=["JPM", "BAC"])
    assert read_panel(frame).describe().endswith("Nothing looks doubtful.")
    holed = read_panel(frame.drop(frame.index[10:30]))
    assert "No bank has a value between: 2021-01-15 and 2021-02-15." in holed.describe()


def test_the_notebook_view_escapes_tickers():
    html = read_panel(made_up.variances(tickers=["<b>", "A&B"]))._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<b>" not in html
