"""The questions that follow an optimum; each scenario must come back from a link and a file."""

import re
import threading

import pytest
from pypdf import PdfReader
from selenium.webdriver.support.select import Select

from dashboard.web.service import explorations
from geodata.cases.scenario_files import read_scenario
from solver.problem.scenario import Scenario


@pytest.fixture
def comes_back_whole(planner, downloaded):
    def check():
        page = planner
        totals, scenario = page.totals(), Scenario(**page.script("return busbarn.state.scenario"))
        page.visit(page.driver.current_url)
        assert page.totals() == totals
        page.click("#scenario-menu")
        page.click(".menu .item", "Download this scenario")
        path = downloaded(".toml")
        assert read_scenario(path).changes() == scenario.changes() != {}
        page.click("#reset")
        page.find("[data-upload=open-scenario]").send_keys(str(path))
        page.until(lambda: page.totals() == totals)

    return check


def topic(page, name):
    page.click("#tab-explore")
    if name != "moves":
        page.click(f"#topic-{name}")


def hold_after_each_point(monkeypatch, wait):
    real = explorations.explore

    def held(network, question, *, stop, on_update, warm_starts):
        return real(
            network, question, stop=stop, on_update=lambda found: (on_update(found), wait(stop))
        )

    monkeypatch.setattr(explorations, "explore", held)


def click_point(page, selector):
    box = page.until(lambda: page.find(f".chart {selector}").rect)
    page.click_at(round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2))


def test_a_pin_a_forbid_and_a_tie_each_show_their_cost(on_tiny, comes_back_whole):
    page = on_tiny
    page.type("#search", "4")
    page.click("[aria-label='Pin to Alder Street']")
    assert page.totals()["unsplit"] == 47_320
    assert "Route 4 pinned to Alder Street, costs $4,220" in page.text("#changes")
    page.type("#search", "6")
    page.click("[aria-label='Forbid Birch Yard']")
    page.type("[name=other]", "3")
    chips = [chip.text for chip in page.all(".chip")]
    assert [chip.split(", costs $")[0] for chip in chips[1:]] == [
        "Route 6 not at Birch Yard",
        "Routes 3 and 6: tied together",
    ]
    comes_back_whole()


def test_two_forbids_made_before_the_server_answers_both_hold(on_tiny):
    on_tiny.type("#search", "6")
    buttons = [
        on_tiny.find(f"[aria-label='Forbid {name}']") for name in ("Birch Yard", "Cedar Flats")
    ]
    on_tiny.script("arguments[0].forEach(button => button.click())", buttons)
    on_tiny.settle()
    assert on_tiny.script("return busbarn.state.scenario.routes") == {"6": {"forbid": ["B", "C"]}}


def test_a_point_of_the_move_curve_puts_that_plan_on_the_map(on_tiny, comes_back_whole, downloaded):
    page = on_tiny
    topic(page, "moves")
    page.click("#ask")
    assert "fewest moves that meet every limit are 1" in page.text("#finding")
    page.until(lambda: page.all(".chart .scatterlayer .trace:last-child .point")[1:])
    click_point(page, ".scatterlayer .trace:last-child .point")
    page.until(lambda: page.totals()["unsplit"] == 45_600)
    assert "≤ 1 moved" in page.find("#plan-unsplit").get_attribute("textContent")
    page.click("#export-menu")
    page.click("#export-pdf")
    assert any("need to move" in p.extract_text() for p in PdfReader(downloaded(".pdf")).pages)
    comes_back_whole()


def test_a_site_is_added_dragged_and_removed(on_tiny, comes_back_whole):
    page = on_tiny
    topic(page, "land")
    page.click("#add-site")
    x, y = page.garage_pixel("C")
    page.click_at(x + 70, y + 40)
    page.settle()
    assert page.garage_pixel("N1") == pytest.approx((x + 70, y + 40), abs=2)
    page.drag((x + 70, y + 40), (x - 80, y + 70))
    assert page.garage_pixel("N1") == pytest.approx((x - 80, y + 70), abs=2)
    comes_back_whole()
    page.click(".drawer .link", "Remove")
    assert (page.totals()["unsplit"], len(page.all(".garage"))) == (43_100, 3)


def test_the_next_best_sites_can_be_put_on_the_map(on_tiny, comes_back_whole):
    topic(on_tiny, "sites")
    on_tiny.click("#ask")
    assert "costs $7,540 a year more than the best: without Birch Yard" in on_tiny.text("#finding")
    Select(on_tiny.find("#pick-point")).select_by_visible_text("Without Birch Yard")
    on_tiny.settle()
    assert on_tiny.totals()["unsplit"] == 50_640
    comes_back_whole()


def test_a_sweep_of_growth_shows_where_plans_end(on_tiny, comes_back_whole):
    page = on_tiny
    topic(page, "sweep")
    page.type("[name=high]", 80)
    assert "no plan." in page.text("#finding")
    page.until(lambda: "No plan exists" in page.text(".chart"))
    Select(page.find("#pick-point")).select_by_visible_text("Growth (%): 10")
    page.settle()
    assert "Growth +10%" in page.text("#changes")
    comes_back_whole()


def test_electric_routes_pick_the_garages_to_equip(on_tiny, comes_back_whole):
    topic(on_tiny, "types")
    on_tiny.find("[name=routes]").send_keys("4, 6")
    on_tiny.type("[name=price]", 500)
    assert "Cedar Flats electric $500 4, 6" in on_tiny.text("#equipped")
    assert on_tiny.totals()["unsplit"] == 43_600
    comes_back_whole()


def test_a_failed_exploration_says_so_and_can_be_run_again(on_tiny, monkeypatch):
    topic(on_tiny, "sites")
    with monkeypatch.context() as patch:
        patch.setattr(explorations, "explore", lambda *_, **__: 1 / 0)
        on_tiny.click("#ask")
    assert "The solver failed" in on_tiny.text("#finding")
    on_tiny.click("#ask")
    assert "$7,540" in on_tiny.text("#finding")


def test_a_long_exploration_draws_as_it_goes_holds_up_no_click_and_stops(on_tiny, monkeypatch):
    hold_after_each_point(monkeypatch, lambda stop: stop.wait(60))
    page = on_tiny
    topic(page, "sites")
    page.find("#ask").click()
    page.until(lambda: "1 answer so far" in page.text("#finding") and page.all(".chart .point"))
    page.click_at(*page.garage_pixel("B"))
    page.until(lambda: page.totals()["unsplit"] == 50_640)
    page.click("#stop-exploring")
    assert "earlier scenario. Stopped early." in page.text("#finding")


def test_a_point_that_arrived_after_the_chart_was_drawn_can_be_clicked(on_tiny, monkeypatch):
    drawn = threading.Event()
    hold_after_each_point(monkeypatch, lambda _: drawn.wait(60))
    page = on_tiny
    topic(page, "sites")
    page.find("#ask").click()
    page.until(lambda: "1 answer so far" in page.text("#finding") and page.all(".chart .point"))
    drawn.set()
    page.settle()
    click_point(page, ".barlayer .point:nth-child(2)")
    page.until(lambda: page.totals()["unsplit"] == 50_640, 10)


def test_a_chart_picks_from_the_question_that_it_shows_now(on_tiny):
    page = on_tiny
    topic(page, "moves")
    page.click("#ask")
    page.click("#topic-sites")
    page.click("#ask")
    page.click("#topic-moves")
    page.find(".chart .scatterlayer .point")
    page.click("#topic-sites")
    click_point(page, ".barlayer .point:nth-child(2)")
    page.until(lambda: page.totals()["unsplit"] == 50_640, 10)


def test_a_finished_exploration_is_not_run_again_after_a_reload(on_tiny, monkeypatch):
    topic(on_tiny, "sites")
    on_tiny.click("#ask")
    monkeypatch.setattr(explorations, "explore", lambda *_, **__: 1 / 0)
    on_tiny.visit(on_tiny.driver.current_url)
    assert "$7,540" in on_tiny.text("#finding")


def test_a_share_of_electric_buses_is_answered_in_chargers_and_kilowatts(on_tiny):
    topic(on_tiny, "types")
    on_tiny.find("[name=price]").send_keys("500")
    on_tiny.type("[name=share]", 30)
    chargers, kw = re.search(r"(\d+) chargers and ([\d,]+) kW", on_tiny.text("#equipped")).groups()
    assert int(kw.replace(",", "")) == 60 * int(chargers) > 0
    assert "Standard" in on_tiny.text(".garage-heads")


def test_the_map_is_shaded_for_land_and_a_click_makes_a_spot_a_candidate(on_tiny, comes_back_whole):
    page = on_tiny
    topic(page, "land")
    page.type("[name=max_buses]", 8)
    assert page.traces("shading") and "Estimate" in page.text(".caption")
    (spots,) = page.traces("spots")
    assert len(spots["x"]) == len(page.all(".spots .item")) == 5
    page.point_at(*(at := page.pixel(spots["x"][-1], spots["y"][-1])))
    page.until(lambda: page.all(".hovertext"))
    page.click_at(*at)
    page.until(lambda: "Candidate added" in page.text("#changes"))
    page.settle()
    assert page.text(".spots [aria-pressed=true]").startswith("1. ")
    comes_back_whole()


def test_stages_are_edited_on_the_page_and_stepped_through(on_tiny, comes_back_whole):
    page = on_tiny
    topic(page, "years")
    page.click("#ask")
    assert "growth a year, today’s garages" in page.text("#finding")
    for year, what in ((2030, "works A"), (2034, "auto A")):
        page.script("document.querySelector('[name=year]').value = arguments[0]", year)
        Select(page.find("[name=what]")).select_by_value(what)
        page.click("#add-stage")
    assert "the whole is not proved" in page.text("#finding") and "works" in page.text("#timeline")
    page.click("#timeline button", "2030")
    assert "shut for works" in page.text("#changes")
    assert len(page.all("#stages li")) == 2
    comes_back_whole()
    page.click("#stages button")
    assert "works" not in page.text("#timeline")


def test_a_route_is_withdrawn_from_its_panel(on_tiny):
    before = on_tiny.totals()["unsplit"]
    on_tiny.type("#search", "1")
    on_tiny.type(".inspector [name=growth_percent]", -100)
    assert "Route 1: withdrawn" in on_tiny.text("#changes") and on_tiny.totals()["unsplit"] < before
