import math
import threading
from dataclasses import replace

import openpyxl
import pytest
from PIL import Image
from selenium.webdriver import ActionChains

from dashboard.exports import csv_table
from dashboard.exports.formats import FORMATS, export
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from dashboard.web.actions import exporting
from dashboard.web.service import solves
from geodata.cases.case import read_case
from solver.plan import Status
from solver.solve import solve
from tests.awkward import NAMES, tiny_with


def ask_for(page, suffix):
    """Without waiting for the page to settle, which it does not while solving."""
    page.find("#export-menu").click()
    page.find(f"#export-{suffix}").click()


def shows(page, text):
    return page.until(lambda: text in page.text("body"), 15)


@pytest.fixture
def open_export(planner, tmp_path):
    def open_page(case):
        study = Study(case, solve(case.network), View())
        (tmp_path / "page.html").write_bytes(export(study, "html"))
        planner.driver.get((tmp_path / "page.html").as_uri())
        return study

    return open_page


def test_every_format_downloads_with_the_pages_own_figures(on_tiny, downloaded):
    on_tiny.click("[data-garage=B] .closed")
    for suffix in FORMATS:
        ask_for(on_tiny, suffix)
        assert downloaded(f".{suffix}").name.startswith("tiny-")
    assert Image.open(downloaded(".png")).size == (2560, 1440)
    rows = {row[0]: row for row in openpyxl.load_workbook(downloaded(".xlsx"))["Summary"].values}
    totals = [rows[title][6] for title in ("Today", "Split allowed", "Heuristic", "Best unsplit")]
    assert all(totals) and totals == list(on_tiny.totals().values())


def test_a_failed_export_says_so_plainly(on_tiny, monkeypatch):
    monkeypatch.setattr(csv_table, "csv_table", lambda _: 1 / 0)
    ask_for(on_tiny, "csv")
    assert shows(on_tiny, "The CSV file could not be made")


def test_during_a_solve_an_export_is_refused_until_there_is_a_plan_then_marked_unproved(
    planner, serve, tiny, downloaded, monkeypatch
):
    result, found = solve(tiny.network), threading.Event()
    unproved = replace(result.unsplit, status=Status.FEASIBLE, bound=40_000)

    def slow(*_, stop, on_update, **__):
        found.wait(30)
        plans = {**result.plans, "unsplit": unproved}
        on_update(replace(result, plans=plans, pending=frozenset({"unsplit"})))
        stop.wait(30)
        return result

    monkeypatch.setattr(solves, "solve", slow)
    monkeypatch.setattr(exporting, "_EXPORT_WAIT_SECONDS", 0.8)
    planner.driver.get(serve(tiny))
    ask_for(planner, "csv")
    assert shows(planner, "Making the CSV file")
    assert shows(planner, "nothing to export yet")
    found.set()
    ask_for(planner, "csv")
    assert b"Best unsplit is not proved best" in downloaded(".csv").read_bytes()


def test_the_web_page_switches_plans_and_requests_nothing(planner, open_export, tiny):
    result = open_export(tiny).result
    for name, plan in result.plans.items():
        planner.find(f"#plan-{name}").click()
        assert f"${plan.cost.total:,.0f}" in planner.text("[aria-pressed=true]")
        badges = planner.script("return map.data.find(t => t.name == 'split badges').x")
        assert len(badges) == len(plan.split_routes)
    assert planner.script("return performance.getEntriesByType('resource').length") == 0
    assert not planner.all(".modebar-btn")


def test_the_web_pages_scale_bar_stays_true_when_zoomed(planner, open_export, tiny):
    open_export(tiny)
    alder_to_birch_km = 0.14 * 111.32 * math.cos(math.radians(49.22))
    labels = set()
    for _ in range(3):
        pixels = planner.script(
            "const {x} = map.data.find(t => t.name == 'garages'), axis = map._fullLayout.xaxis;"
            "return axis.l2p(x[map.data.find(t => t.name == 'garages').customdata"
            ".findIndex(d => d[0] == 'B')]) - axis.l2p(Math.min(...x))"
        )
        labels.add(label := planner.text("#scale"))
        per_pixel = float(label.removesuffix(" km")) / planner.find("#scale").rect["width"]
        assert pixels * per_pixel == pytest.approx(alder_to_birch_km, rel=0.02)
        planner.find("#zoom-in").click()
    assert len(labels) > 1


@pytest.mark.parametrize("names", NAMES)
def test_awkward_names_are_text_on_the_dashboard_and_the_web_page(
    planner, serve, open_export, tmp_path, names
):
    def drawn():
        return planner.script("return document.querySelector('#map').textContent")

    case = read_case(tiny_with(tmp_path / "case", names))
    planner.visit(serve(case))
    assert all(name in drawn() and name in planner.text(".rail-body") for name in names)
    planner.resize(1366, 1000)
    open_export(case)
    tables = planner.script("return [...document.querySelectorAll('td')].map(c => c.textContent)")
    assert all(name in drawn() and name in tables for name in names)
    assert not planner.all("main b, main script")
    marker = planner.all("#map .trace:has(.point)")[-1].find_element("css selector", ".point")
    ActionChains(planner.driver, duration=0).move_to_element(marker).perform()
    tip = planner.until(lambda: planner.text("#map .hovertext"), 5)
    assert tip.startswith(names) and "Click" not in tip


def test_the_web_page_of_a_case_with_no_coordinates_has_figures_and_no_map(
    planner, open_export, tmp_path
):
    open_export(read_case(tiny_with(tmp_path / "case", without=("lat", "lon"))))
    assert "$43,100" in planner.text("[aria-pressed=true]")
    assert shows(planner, "so there is no map")
