import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from banknet.measures.network.section_facts import NetworkFacts
from banknet.measures.network.section_figures import bank_network
from banknet.report.document import compose
from banknet.report.web import networks
from banknet.report.web.page import page as build_page
from tests.report.reading import AWKWARD, reader_of, shown, spelled
from tests.support import quick_run, small_panel

ROUNDING = 0.00501
COMOVEMENT, HISTORY, LINKS, NETWORK, FLOWS, EVENT, RESPONSES = (
    f'figure[data-name="{name}"]:visible'
    for name in ("comovement", "stress", "links", "network", "flows", "event", "responses")
)
DEGREES = "#today figure:visible"
BOXES = "labels => labels.map(label => label.getBoundingClientRect().toJSON())"


def write_page(study, folder):
    (folder / "report.html").write_bytes(build_page(compose(reader_of(study))))


def test_the_page_names_the_news_with_tickers_on_hover(reported, visit):
    study = reported("eventful")
    page = visit(study.folder)
    assert page.inner_text(".headline") == study.brief().headline
    bank = page.locator('#news strong[title="SIM-US2"]:visible')
    assert bank.inner_text() == study.quality(bank="SIM-US2")["short_name"].item()
    cell = page.locator(".recent tr", has_text="Japan").locator("td").last
    assert shown(cell.inner_text()) == round(study.country_surprises("JP")["surprise"].iloc[-1], 1)


def test_charts_are_read_by_keyboard(study, visit):
    page, date = visit(study.folder), study.dates[-2]
    page.select_option("#country", label="Japan")
    page.press(f"{COMOVEMENT} .field", "ArrowLeft")
    when, *lines = page.inner_text("#tip").splitlines()
    read = dict(line.split(": ") for line in lines)
    assert when == spelled(date)
    own = study.countries("JP", date=date).iloc[0]
    assert shown(read["Japan"]) == pytest.approx(100 * own["comovement"], abs=0.501)

    page.press(f"{HISTORY} .field", "ArrowDown")
    name, size, when = re.match(r"(.*)\n(\S+) on (.*)", page.inner_text("#tip")).groups()
    assert name == "United Kingdom"
    surprise = study.country_surprises("GB", date=pd.Timestamp(when))["surprise"].item()
    assert shown(size) == pytest.approx(surprise, abs=0.0501)


@pytest.mark.parametrize("width", [360, 1100])
def test_the_country_slider_draws_each_dates_links(reported, visit, width):
    study = reported("eventful")
    page = visit(study.folder, width)
    for date in study.dates[:-3:-1]:
        timings = study.links(date=date)["timing"]
        assert page.inner_text(f"{LINKS} output") == spelled(date)
        assert page.locator(f"{LINKS} .stage:visible .link").count() == len(timings) > 0
        assert page.locator(f"{LINKS} .head").count() == (timings == "lead").sum()
        page.press(f"{LINKS} input", "ArrowLeft")
    page.select_option(f"{LINKS} .slider select", label="The latest")
    page.select_option("#country", label="United States")
    assert page.locator(f"{LINKS} .link").count() == len(study.links("US", date=study.dates[-1]))
    assert "moved with the United Kingdom" in page.inner_text("#together")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_what_follows_answers_to_the_country_and_the_size(reported, visit):
    study = reported("eventful")
    page = visit(study.folder)
    assert page.input_value(f"{RESPONSES} select") == "JP"
    for source, size in ("JP", 6), ("US", 2.5):
        page.select_option(f"{RESPONSES} select", source)
        page.fill(f"{RESPONSES} input", "0")
        while not page.inner_text(f"{RESPONSES} output").startswith(f"{size:.1f} "):
            page.press(f"{RESPONSES} input", "ArrowRight")
        rows = study.responses(source=source, target="GB", date=study.dates[-1])
        cells = page.locator(f"{RESPONSES} tbody tr", has_text="United Kingdom")
        figures = [shown(text) for text in cells.locator("span").all_inner_texts()]
        expected = 100 * (np.exp(rows["effect"] * rows["shock"] * size / 2) - 1)
        assert figures == pytest.approx(expected.dropna().tolist(), abs=0.501)
        assert cells.locator(".clear").count() == rows["significant"].sum()
    assert "month" not in page.inner_text(f"{RESPONSES} .outcome")  # the window is too short for it
    assert page.inner_text("main").count("not proof of cause") == 1


def test_the_picker_shows_a_countrys_own_numbers(study, visit):
    page = visit(study.folder)
    page.select_option("#country", label="United Kingdom")
    now = study.countries("GB").iloc[-1]
    for suffix in "", "_scaled":
        page.set_checked(f"{DEGREES} input", bool(suffix))
        page.press(f"{DEGREES} .field", "End")
        values = map(float, re.findall(r": (\d+\.\d\d)", page.inner_text("#tip")))
        expected = [now[f"{degree}_degree{suffix}"] for degree in ("intra", "in", "out")]
        assert list(values) == pytest.approx(expected, abs=ROUNDING)
    verdict = study.verdicts("GB").iloc[-1]
    assert f"Verdict: {verdict['verdict']}" in page.inner_text("#banks")
    assert verdict["reason"] in page.inner_text("#banks")


def test_the_system_chart_can_be_scaled(study, visit):
    page = visit(study.folder)
    page.check(f"{DEGREES} input")
    assert page.locator(f"{DEGREES} .series").count() == 1
    page.hover(f"{DEGREES} svg")
    [(when, value)] = re.findall(r"^(\d+ \w+ \d{4}).*?(\d\.\d\d)", page.inner_text("#tip"), re.S)
    expected = study.system(date=pd.Timestamp(when))["avg_degree_scaled"].item()
    assert float(value) == pytest.approx(expected, abs=ROUNDING)


def test_the_slider_moves_the_network_and_the_flows(study, visit):
    page, date = visit(study.folder), study.dates[25]
    page.fill(f"{NETWORK} input", "25")
    page.click("text=Links from country to country")
    edges = study.edges(date=date)
    assert len(edges) != len(study.edges(date=study.dates[-1]))
    assert page.locator("#banks .slider output").all_inner_texts() == [spelled(date)] * 2
    assert page.locator(f"{NETWORK} .link").count() == len(edges)
    assert page.locator(f"{NETWORK} .head").count() == (edges["timing"] == "lead").sum()
    assert f"12 banks, {len(edges)} links" in page.inner_text(f"{NETWORK} .counts")

    names = study.manifest["groups"]
    for flow in study.flows(date=date).itertuples():
        cell = f'{FLOWS} td[title^="{names[flow.source]} to {names[flow.target]}:"]'
        assert page.inner_text(cell) == str(flow.edges)

    page.locator(f"{NETWORK} circle").first.hover()
    assert "Simulated Japan Bank 1\nSIM-JP1" in page.inner_text("#tip")
    page.select_option(
        f"{NETWORK} .shown", label=study.quality(bank="SIM-US2")["short_name"].item()
    )
    assert page.locator(f"{NETWORK} .link").count() == len(study.edges(bank="SIM-US2", date=date))


def test_an_event_shows_the_networks_on_both_sides(study, visit):
    page, event = visit(study.folder), study.events().iloc[1]
    page.select_option(f"{EVENT} select", index=0)
    for side in "before", "after":
        assert spelled(event[side]) in page.inner_text(f"{EVENT} .{side} h4")
        assert page.locator(f"{EVENT} .{side} .link").count() == len(study.edges(date=event[side]))


@pytest.mark.parametrize("width", [360, 1100])
def test_crowded_events_never_overlap_or_widen_the_page(visit, tmp_path, width):
    panel = small_panel()
    names = [f"An event with a long name, number {k}" for k in range(12)]
    events = pd.DataFrame({"date": panel.values.index[150:186:3], "name": names})
    write_page(quick_run(panel, step="week", events=events), tmp_path)
    page = visit(tmp_path, width)
    boxes = page.locator(f"{DEGREES} .marks b:visible").evaluate_all(BOXES)
    assert len(boxes) >= 10
    for one, other in combinations(boxes, 2):
        across = min(one["right"], other["right"]) - max(one["left"], other["left"])
        assert across <= 0 or abs(one["top"] - other["top"]) >= 12
    assert all(name in page.inner_text(f"{DEGREES}") for name in names)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_names_stay_text(reported, visit):
    page = visit(reported("awkward").folder)
    assert page.inner_text("h1") == AWKWARD[0]
    assert set(page.locator("#country option").all_inner_texts()[1:]) == set(AWKWARD[:4])
    assert all(name in page.text_content("#data") for name in AWKWARD)
    assert all(name in page.text_content(f"{DEGREES}") for name in AWKWARD[:4])
    assert "cross-border" not in page.inner_text("main").lower()
    assert "simulated" not in page.inner_text("body").lower()


@pytest.mark.filterwarnings("ignore::banknet.EstimationWarning")
def test_failed_windows_are_gaps_and_lagged_links_are_told_apart(reported, visit):
    study = reported("patchy")
    page, system = visit(study.folder), study.system()
    line = page.locator(f"{DEGREES} .series").first.get_attribute("d")
    assert line.count("M") == 2
    assert line.count(",") == system["avg_degree"].count()
    lagged = system.dropna()["lagged_edges"].iloc[-1]
    assert page.locator(f"{NETWORK} .lagged").count() == lagged > 0

    page.fill(f"{NETWORK} input", "0")
    assert page.locator(f'{NETWORK} .roomy circle[fill="#ffffff"]').count() == 1
    page.fill(f"{NETWORK} input", str(len(system) - 1))
    assert page.inner_text(f"{NETWORK} .counts") == "This window could not be estimated."


def test_one_window_of_one_country(reported, visit):
    study = reported("single")
    page = visit(study.folder)
    assert page.locator(f"{NETWORK} .link").count() == len(study.edges()) > 0
    assert page.locator(f"{FLOWS}, {EVENT}, {LINKS}, #responses").count() == 0
    assert "Simulated data" in page.inner_text("nav")


def test_a_huge_study_reads_only_its_last_years_and_its_events(study, monkeypatch):
    monkeypatch.setattr(networks, "MOST_READ", len(study.edges(start="2011")))
    network = bank_network(NetworkFacts(reader_of(study)))
    dates, sentence = networks._slider_dates(network)
    sides = study.events()[["before", "after"]].stack().dropna()
    assert set(dates) == {*study.dates[study.dates.year == 2011], *sides}
    assert "each since 2011" in sentence


def test_a_large_study_offers_fewer_dates_and_says_so(study, visit, tmp_path, monkeypatch):
    monkeypatch.setattr(networks, "MOST_LINKS", len(study.edges()) // 2)
    write_page(study, tmp_path)
    page = visit(tmp_path)
    offered = int(page.get_attribute(f"{NETWORK} input", "max")) + 1
    assert offered < len(study.dates) / 2
    assert f"{offered} of {len(study.dates)} windows" in page.inner_text("#banks .thinning")
    page.fill(f"{NETWORK} input", "3")
    date = pd.Timestamp(page.locator("#banks .slider output").first.inner_text())
    assert page.locator(f"{NETWORK} .link").count() == len(study.edges(date=date))


@pytest.mark.parametrize("name", ["unmonitored", "old"])
def test_a_study_without_a_monitor_keeps_the_bank_network(reported, visit, name):
    study = reported(name)
    page = visit(study.folder)
    assert page.locator("#together, #responses, #news").count() == 0
    assert page.locator(f"{NETWORK} .link").count() == len(study.edges(date=study.dates[-1]))


def test_one_choice_of_country_drives_the_page_and_stays_in_the_address(reported, visit):
    study = reported("eventful")
    page, edges = visit(study.folder), study.edges("GB", date=study.dates[-1])
    page.select_option("#country", label="United Kingdom")
    page.click("nav a[href='#banks']")
    page.wait_for_url("**/report.html#country=GB")
    page.reload()
    page.wait_for_selector("body[data-ready]")
    assert page.inner_text(".headline:visible") == study.brief(country="GB").headline
    assert "Degrees of the United Kingdom" in page.inner_text("#today")
    assert page.locator(f"{NETWORK} .link").count() == len(edges)
    assert "United Kingdom" in page.inner_text(f"{COMOVEMENT} .legend")
    assert page.input_value(f"{RESPONSES} select") == "GB"
    assert page.locator(f"{HISTORY} .rows > :not(.veiled)").all_inner_texts() == ["United Kingdom"]
    page.evaluate("location.hash = 'country=nowhere'")
    page.wait_for_selector("#today :text('Average degree of the system')")


@pytest.mark.filterwarnings("ignore::banknet.EstimationWarning")
def test_daily_degrees_lie_under_the_last_months_median(reported, visit):
    study = reported("patchy")
    page, degree = visit(study.folder), study.system().set_index("date")["avg_degree"]
    assert page.locator(f"{DEGREES} .daily").count() == 3
    for key in "Home", "PageDown", "PageDown":
        page.press(f"{DEGREES} .field", key)
    date = degree.index[40]
    month = degree[date - pd.Timedelta(days=29) : date]
    assert f"All links: {degree[date]:.2f}, median {month.median():.2f}" in page.inner_text("#tip")
