"""Each kind of figure, made with the least that a new measure must give, in every format."""

import numpy as np
import pandas as pd
import pytest

from banknet.content.blocks import Section
from banknet.content.exhibit import Scale
from banknet.content.explorer import Explorer, Outcomes
from banknet.content.heat import Heat
from banknet.content.lines import Line, Lines
from banknet.content.network import Network
from banknet.measures.facts import Facts
from banknet.report.document import Document
from banknet.report.pdf.pages import pdf
from banknet.report.standing_sections import standing_sections
from banknet.report.web.page import page
from banknet.report.workbook import workbook
from tests.report.reading import open_workbook, pdf_pages, reader_of, records

DATES = pd.bdate_range("2011-01-03", periods=20)
VALUES = pd.DataFrame({"JP": np.arange(20.0), "US": 2.5}, DATES)
SCALE = Scale({0: "#eeeeee", 10: "#aa0000"}, ["mild", "severe"])


def links(dates):
    looks = {"weight": 0.25, "lag": 0, "arrow": True, "marked": True}
    return pd.DataFrame({"date": dates, "source": "JP", "target": "US", **looks})


def outcomes(code):
    return Outcomes([f"Hit by {code}"], np.array([[[[-1, -2, 0]]], [[[-3, -4, -2]]]]) / 100)


BLOCKS = [
    Lines(name="a", title="Rates: [a/b]", lines=[Line("Rate", VALUES["JP"])], levels=SCALE),
    Heat(name="b", title="Rates: (a/b)", values=VALUES, scale=SCALE),
    Network(
        name="c",
        title="Ties",
        level="countries",
        date=DATES[-1],
        counts=pd.Series(1, DATES),
        links=links,
        nodes=lambda dates: VALUES.loc[dates],
    ),
    Explorer(
        name="d",
        title="Blows",
        prompt="A blow to",
        sources=["JP", "US"],
        source="US",
        sizes={1: "one", 2: "two"},
        size=2,
        headings=["Who", "Change"],
        outcomes=outcomes,
    ),
]


@pytest.fixture(scope="module")
def folder(study, tmp_path_factory):
    """Japan's edition of a report with those blocks."""
    folder, facts = tmp_path_factory.mktemp("blocks"), Facts(reader_of(study))
    first, *standing = standing_sections(facts)
    document = Document(facts, [first, Section("new", "New", "News", BLOCKS), *standing], "JP")
    for suffix, build in {"html": page, "pdf": pdf, "xlsx": workbook}.items():
        (folder / f"report.{suffix}").write_bytes(build(document))
    return folder


def test_each_figure_gets_a_sheet_under_a_name_that_excel_accepts(folder):
    book = open_workbook(folder)
    assert [row["Rate"] for row in records(book["Rates a b"])] == VALUES["JP"].tolist()
    assert records(book["Rates a b 2"])[0] == {"Date": DATES[-1], "Japan": 19, "United States": 2.5}
    assert records(book["Ties"]) == [{"From": "JP", "To": "US", "Lag": 0, "Weight": 0.25}]
    [blow] = records(book["Blows"])
    assert (blow["Who"], blow["Change"], blow["Low"]) == ("Hit by JP", -0.03, -0.04)


def test_each_figure_is_on_paper(folder):
    text = " ".join(pdf_pages(folder))
    assert text.count("mild severe") == 2
    assert "Ties on 28 Jan 2011" in text
    assert "Hit by JP −3%" in text


def test_each_figure_is_on_the_page(folder, visit):
    page = visit(folder)
    assert page.locator("#new .shade").count() == 2
    assert page.locator("#new .link .head").count() == 1
    page.press("#new [data-kind=heat] .field", "End")
    assert page.inner_text("#tip") == "Japan\n19.0 on 28 Jan 2011"
    page.select_option("#new [data-kind=explorer] select", "US")
    page.fill("#new [data-kind=explorer] input", "0")
    assert page.inner_text("#new .outcomes tbody").split() == ["Hit", "by", "US", "−1%"]
    assert page.url.endswith("#country=US")
