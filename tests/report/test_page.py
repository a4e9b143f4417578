import re
from itertools import combinations

import pandas as pd
import pytest

from banknet.report.content.document import compose
from banknet.report.facts import Facts
from banknet.report.web import frames
from banknet.report.web.page import page as build_page
from tests.report.reading import AWKWARD, shown, spelled
from tests.support import quick_run, small_panel

ROUNDING = 0.00501
BOXES = "labels => labels.map(label => label.getBoundingClientRect().toJSON())"


def write_page(study, folder):
    facts = Facts(study)
    (folder / "report.html").write_bytes(build_page(facts, compose(facts)))


def test_the_picker_shows_a_countrys_own_numbers(study, visit):
    page = visit(study.folder)
    page.select_option("#country", label="United Kingdom")
    now = study.countries("GB").iloc[-1]
    for suffix in "", "_scaled":
        page.set_checked("#scaled", bool(suffix))
        for degree in "intra_degree", "in_degree", "out_degree":
            value = shown(page.inner_text(f"#{degree}"))
            assert value == pytest.approx(now[degree + suffix], abs=ROUNDING)
    verdict = study.verdicts("GB").iloc[-1]
    assert page.inner_text("#verdict") == verdict["verdict"]
    assert verdict["reason"] in page.inner_text("#evidence")


def test_the_system_chart_can_be_scaled(study, visit):
    page = visit(study.folder)
    page.check("#system-scaled")
    assert page.locator("#system-chart .series").count() == 1
    page.hover("#system-chart svg")
    [(when, value)] = re.findall(r"^(\d+ \w+ \d{4}).*?(\d\.\d\d)", page.inner_text("#tip"), re.S)
    expected = study.system(date=pd.Timestamp(when))["avg_degree_scaled"].item()
    assert float(value) == pytest.approx(expected, abs=ROUNDING)


def test_the_slider_moves_the_network_the_heat_map_and_the_leaders(study, visit):
    page, date = visit(study.folder), study.dates[25]
    dots = page.locator("#network-chart .bank")
    places = "dots => dots.map(dot => [dot.dataset.ticker, dot.getAttribute('cx')])"
    before = dots.evaluate_all(places)
    page.fill("#date", "25")

    edges = study.edges(date=date)
    assert len(edges) != len(study.edges(date=study.dates[-1]))
    assert page.locator(".slider output").all_inner_texts() == [spelled(date)] * 2
    assert page.locator("#network-chart .link").count() == len(edges)
    assert f"12 banks, {len(edges)} links" in page.inner_text("#network-counts")
    assert dots.evaluate_all(places) == before

    names = study.manifest["groups"]
    for flow in study.flows(date=date).itertuples():
        cell = f'#heat-map td[title^="{names[flow.source]} to {names[flow.target]}:"]'
        assert page.inner_text(cell) == str(flow.edges)
    net = study.ranking(date, level="banks")["net_degree"]
    assert shown(page.locator("#senders td").nth(3).inner_text()) == net.max()
    assert shown(page.locator("#receivers td").nth(3).inner_text()) == net.min()

    page.hover('#network-chart [data-ticker="SIM-US2"]')
    bank = study.banks(bank="SIM-US2", date=date).iloc[0]
    assert "Simulated United States Bank 2" in page.inner_text("#tip")
    assert f"Sends {bank.out_degree}, receives {bank.in_degree}" in page.inner_text("#tip")


def test_an_event_shows_the_networks_on_both_sides(study, visit):
    page, event = visit(study.folder), study.events().iloc[-1]
    page.select_option("#event", index=1)
    for side in "before", "after":
        assert spelled(event[side]) in page.inner_text(f"#{side}-title")
        assert page.locator(f"#{side} .link").count() == len(study.edges(date=event[side]))


@pytest.mark.parametrize("width", [360, 1100])
def test_crowded_events_never_overlap_or_widen_the_page(visit, tmp_path, width):
    panel = small_panel()
    names = [f"An event with a long name, number {k}" for k in range(12)]
    events = pd.DataFrame({"date": panel.values.index[150:186:3], "name": names})
    write_page(quick_run(panel, step="week", events=events), tmp_path)
    page = visit(tmp_path, width)
    boxes = page.locator("#system-chart .event-label").evaluate_all(BOXES)
    assert len(boxes) >= 10
    for one, other in combinations(boxes, 2):
        across = min(one["right"], other["right"]) - max(one["left"], other["left"])
        assert across <= 0 or abs(one["top"] - other["top"]) >= 12
    assert all(name in page.inner_text("#system-chart") for name in names)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_names_stay_text(reported, visit):
    page = visit(reported("awkward").folder)
    assert page.inner_text("h1") == AWKWARD[0]
    assert set(page.locator("#country option").all_inner_texts()) == set(AWKWARD[:4])
    assert all(name in page.text_content("#quality-table") for name in AWKWARD)
    assert all(name in page.text_content("#system-chart") for name in AWKWARD[:4])
    assert "cross-border" not in page.inner_text("main").lower()
    assert "simulated" not in page.inner_text("body").lower()


@pytest.mark.filterwarnings("ignore::banknet.EstimationWarning")
def test_failed_windows_are_gaps_and_lagged_links_are_told_apart(reported, visit):
    study = reported("patchy")
    page, system = visit(study.folder), study.system()
    line = page.locator("#system-chart .series").first.get_attribute("d")
    assert line.count("M") == 2
    assert line.count(",") == system["avg_degree"].count()
    lagged = system.dropna()["lagged_edges"].iloc[-1]
    assert page.locator("#network-chart .lagged").count() == lagged > 0

    page.fill("#date", "0")
    assert page.locator("#network-chart .bank").count() == 7
    page.fill("#date", str(len(system) - 1))
    assert page.inner_text("#network-counts") == "This window could not be estimated."


def test_one_window_of_one_country(reported, visit):
    study = reported("single")
    page = visit(study.folder)
    assert page.locator("#network-chart .link").count() == len(study.edges()) > 0
    assert page.locator("#heat-map, #events").count() == 0
    assert "Simulated data" in page.inner_text("nav")


def test_a_large_study_offers_fewer_dates_and_says_so(study, visit, tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "MOST_EDGES", len(study.edges()) // 2)
    write_page(study, tmp_path)
    page = visit(tmp_path)
    offered = int(page.get_attribute("#date", "max")) + 1
    assert offered < len(study.dates) / 2
    assert f"{offered} of {len(study.dates)} windows" in page.inner_text("#thinning")
    page.fill("#date", "3")
    date = pd.Timestamp(page.locator(".slider output").first.inner_text())
    assert page.locator("#network-chart .link").count() == len(study.edges(date=date))
