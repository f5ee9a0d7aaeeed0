"""Quick clicks, several browsers, the keyboard and screen readers."""

import pytest
from selenium.webdriver import Keys

from solver.problem.scenario import Scenario
from solver.solve import solve


def test_twenty_quick_clicks_end_on_the_last_scenarios_answer(on_vancouver, vancouver):
    page = on_vancouver
    clicks = ["E2", "C2", "E3", "C4"] * 4 + ["E2", "E1", "E2", "C2"]
    pixels = {garage: page.garage_pixel(garage) for garage in clicks}
    for garage in clicks:
        page.click_at(*pixels[garage])
    page.settle()
    scenario = page.script("return busbarn.state.scenario")
    assert set(scenario["garages"]) == {"E1", "C2"}  # the two clicked an odd number of times
    expected = solve(vancouver.network, Scenario(**scenario))
    assert page.totals() == {name: round(plan.cost.total) for name, plan in expected.plans.items()}


def test_an_older_scenarios_totals_are_gone_the_moment_it_changes(on_tiny):
    totals = on_tiny.script(
        """document.querySelector('[data-garage=B] .closed').click();
        return Promise.resolve().then(
            () => [...document.querySelectorAll('.card')].map(c => c.dataset.total))"""
    )
    assert totals == [""] * 4


def test_two_browsers_do_not_affect_each_other(on_tiny, second_planner):
    second_planner.visit(on_tiny.driver.current_url)
    on_tiny.click_garage("B")
    second_planner.click("#plan-split")
    assert second_planner.totals()["unsplit"] == 43_100
    second_planner.click_garage("A")
    on_tiny.click("#plan-heuristic")
    assert (on_tiny.totals()["unsplit"], second_planner.totals()["unsplit"]) == (50_640, None)


def test_pan_and_zoom_survive_a_solve(on_tiny):
    page = on_tiny
    start = page.edges()
    page.click("[aria-label='Zoom in']")
    page.drag((1100, 650), (1050, 600))
    moved = page.edges()
    assert moved[1] - moved[0] == pytest.approx(0.6 * (start[1] - start[0]), rel=0.01)
    assert moved[0] + moved[1] > start[0] + start[1]
    page.click("[data-garage=B] .closed")
    assert page.totals()["unsplit"] == 50_640
    assert page.edges() == pytest.approx(moved, abs=0.01)


def test_the_main_flow_works_by_keyboard_alone(on_tiny):
    page = on_tiny

    def tab_to(selector):
        for _ in range(150):
            page.press(Keys.TAB)
            if page.script("return document.activeElement.matches(arguments[0])", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    def use(selector, *keys):
        tab_to(selector)
        page.press(*keys)
        page.settle()

    use("[data-garage=B] .closed", Keys.ENTER)
    assert page.totals()["unsplit"] == 50_640
    assert page.script("return document.activeElement.textContent") == "Closed"
    use("[data-garage=C] [type=range].high", Keys.RIGHT, Keys.RIGHT)
    assert "Cedar Flats: maximum 22" in page.text("#changes")
    use("#plan-split", Keys.SPACE)
    assert page.text(".caption strong") == "Split allowed"
    use("#search", "4", Keys.ENTER)
    assert page.text(".inspector h2") == "4 University"
    west = page.edges()[0]
    use(".maps", Keys.LEFT)
    assert page.edges()[0] < west


def test_axe_finds_nothing_serious_in_any_view(on_tiny, serious_findings):
    page = on_tiny
    steps = [
        "#scenario-menu", "#save-menu", "#mode-pair", "#mode-changed", "#moved button", "#mode-one",
        "#replay", "#plan-split", "#tab-routes", "#tab-garages", "#tab-costs", "#tab-flows",
        "#tab-scenarios", "#tab-edit", "#tab-explore", "#ask", "#topic-sweep", "#topic-types",
        "#case-menu", "#tab-about", "[data-garage=A] .closed", "#rail-assumptions",
        "#present",
    ]  # fmt: skip
    found = {}
    for step in steps:
        page.click(step)
        if step in ("#tab-routes", "#tab-garages", "#tab-flows"):
            page.find(".ag-row")
        found |= {(step, kind): nodes for kind, nodes in serious_findings().items()}
    assert found == {}
