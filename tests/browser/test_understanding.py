"""Comparing plans, replaying the heuristic, and looking at routes and figures."""

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from solver.solve import solve


def cells(page, selector):
    return page.script(
        "return [...document.querySelectorAll(arguments[0])]"
        ".map(r => [...r.children].map(c => c.textContent))",
        selector,
    )


def test_side_by_side_starts_as_before_and_after_and_the_views_are_linked(on_tiny):
    page = on_tiny
    page.click("#mode-pair")
    assert [c.text for c in page.all(".caption strong")] == ["Split allowed", "Heuristic"]
    page.until(lambda: page.traces("split badges", "map-left"))
    start = page.edges()
    page.drag((400, 600), (480, 560))  # on the left-hand map
    assert page.edges()[0] < start[0]
    assert page.edges() == pytest.approx(page.edges("map-left"), abs=0.05)


def test_what_changed_lists_each_move_with_buses_and_dollars(on_tiny):
    on_tiny.click("#mode-changed")
    moves = [" ".join(item.text.split()) for item in on_tiny.all("#moved li")]
    assert moves == [
        "4 University −$3,420 Alder Street → Cedar Flats 8 buses",
        "6 Hillcrest −$3,300 Birch Yard → Cedar Flats 3 buses",
    ]


def test_plans_of_two_scenarios_can_be_compared(on_tiny):
    page = on_tiny
    page.click_garage("B")
    page.click("#mode-changed")
    Select(page.find("#against-scenario")).select_by_visible_text("Base")
    page.settle()
    Select(page.find("#against")).select_by_visible_text("Best unsplit")
    page.settle()
    assert "Best unsplit · Base →" in page.text(".caption")
    assert "+$7,540" in page.text(".inspector")  # 50,640 − 43,100


def test_the_flow_chart_carries_buses_from_todays_garages(on_tiny):
    on_tiny.click("#tab-flows")
    sankey = on_tiny.until(
        lambda: on_tiny.script("return document.querySelector('.flows .js-plotly-plot')?.data?.[0]")
    )
    names = [label.split("  ")[0] for label in sankey["node"]["label"]]
    links = zip(*(sankey["link"][key] for key in ("source", "target", "value")), strict=True)
    moving = {(names[a], names[b]): n for a, b, n in links if names[a] != names[b]}
    assert moving == {("Alder Street", "Cedar Flats"): 8, ("Birch Yard", "Cedar Flats"): 3}


def test_the_replay_turns_a_garage_red_and_back(on_tiny):
    page = on_tiny
    page.click("#replay")
    page.click("#replay-next")
    page.click("#replay-next")
    assert "Route 3 rejoins at Birch Yard" in page.text("#replay-words")
    assert "20 / 15 · 5 over" in page.text(".meters .bad")
    assert len(page.traces("rings")[0]["x"]) == 1
    page.click("#replay-play")
    page.until(lambda: "4 of 4" in page.text("#replay-words"))
    assert "Route 3 moves from Birch Yard to Alder Street (+$3,200 a year)" in page.text(
        "#replay-words"
    )
    assert not page.all(".meters .bad")


def test_a_route_found_by_name_shows_its_buses_paths_and_costs(on_tiny):
    page = on_tiny
    page.type("#search", "harb")
    assert cells(page, "#route-buses tbody tr") == [
        ["Weekday all day", "3"],
        ["Weekday pm peak", "2"],
    ]
    costs = [[name.strip(), cost] for name, cost, _ in cells(page, "#route-costs tbody tr")]
    assert costs == [
        ["Alder Street", "$6,000"],
        ["Birch Yard full", "$11,000"],
    ]  # Cedar takes no trolleys
    assert page.traces("deadhead")
    page.type("#search", "nowhere")
    assert "No such route" in page.text(".inspector")


def test_a_click_on_a_split_badge_opens_its_route(on_tiny):
    on_tiny.click("#plan-split")
    (badges,) = on_tiny.traces("split badges")
    on_tiny.click_at(*on_tiny.pixel(badges["x"][0], badges["y"][0]))
    assert on_tiny.text(".inspector h2") == "2 Market"
    assert set(cells(on_tiny, "#route-buses thead tr")[0]) == {"Buses", "Birch Yard", "Cedar Flats"}


def test_pointing_at_a_route_shows_its_buses_costs_and_paths_until_the_pointer_leaves(on_tiny):
    page = on_tiny
    page.click("#plan-split")
    (badges,) = page.traces("split badges")
    page.click("#plan-today")
    page.point_at(*page.pixel(badges["x"][0], badges["y"][0]))
    page.find("#map .hovered path[style*=dasharray]")
    lines = [line.get_attribute("textContent").strip() for line in page.all(".hovertext .line")]
    assert lines == [
        "2 Market",
        "Weekday buses",
        "Birch Yard: 4 all day, 3 pm",
        "Deadhead $7,400 a year",  # 7 buses at 1,000, and 2 on Saturday at 200
        "from Cedar Flats (closed): $8,140",
        "from Alder Street (full): $13,300",
    ]
    assert not page.all(".inspector")
    page.point_at(5, 5)
    page.until(lambda: not page.all(".hovered"))


def test_a_table_sorts_and_filters_and_a_row_lights_the_map(on_tiny):
    page = on_tiny

    def ids():
        rows = sorted(
            page.all(".ag-row[row-id]"), key=lambda row: int(row.get_attribute("row-index"))
        )
        return "".join(row.get_attribute("row-id") for row in rows)

    page.click("#tab-routes")
    page.until(lambda: ids() == "123456")
    page.click(".ag-header-cell-text", "Name")
    page.until(lambda: ids() == "163254")
    page.type(".grid input", "hospital")
    page.until(lambda: ids() == "3")
    page.click(".ag-cell", "Hospital")
    assert page.text(".inspector h2") == "3 Hospital"
    assert page.traces("picked")


def test_the_row_that_was_selected_when_a_table_opened_can_be_selected_again(on_tiny):
    page = on_tiny
    page.type("#search", "3")
    page.click("#tab-routes")
    page.click(".ag-cell", "Market")
    assert page.text(".inspector h2") == "2 Market"
    page.click(".ag-cell", "Hospital")
    assert page.text(".inspector h2") == "3 Hospital"


def test_costs_come_with_hours_distance_and_co2(on_vancouver, vancouver):
    on_vancouver.click("#tab-costs")
    today = solve(vancouver.network, plans=["today"]).today
    tonnes = today.km_by_type["diesel"] * 0.55 * 2.69 / 1000
    row = cells(on_vancouver, ".drawer-body tbody tr")[0]
    assert row[-3:] == [f"{n:,.0f}" for n in (today.deadhead_hours, today.deadhead_km, tonnes)]
    assert len(on_vancouver.until(lambda: on_vancouver.all(".chart .bars .point"))) == 8


def test_about_sets_the_studys_figures_beside_ours(on_vancouver):
    base = on_vancouver.totals()["split"]
    on_vancouver.click("#tab-about")
    assert cells(on_vancouver, "#published tbody tr")[0][5:7] == ["$14,324,090", f"${base:,}"]
    assert "Sources" in on_vancouver.find(".prose").get_attribute("textContent")


def test_what_is_being_typed_in_the_search_box_survives_a_redraw(on_tiny):
    page = on_tiny
    page.find("#search").send_keys("Hosp")
    page.script("busbarn.edit([[['view', 'plan'], 'split']])")
    page.find("#only-splits")
    page.press("ital", Keys.ENTER)
    assert page.text(".inspector h2") == "3 Hospital"
    whole = page.edges()
    page.click("#zoom-to-route")
    page.until(lambda: page.edges() != whole)


def test_the_routes_table_keeps_the_heuristics_costs_during_a_replay(on_tiny):
    on_tiny.click("#tab-routes")
    on_tiny.click("#replay")
    on_tiny.click("#replay-next")  # route 2 is now at Birch Yard, for $7,400
    assert "$8,140" in on_tiny.find(".ag-row[row-id='2']").get_attribute("textContent")


def test_the_map_of_a_scenario_that_is_only_compared_with_takes_no_clicks(on_tiny):
    page = on_tiny
    page.script("busbarn.edit([[['view'], {mode: 'pair', against_scenario: {spare_percent: 0}}]])")
    page.settle()
    x, y = page.garage_pixel("B")
    left, right = (page.find(f"#{id}").rect["x"] for id in ("map-left", "map"))
    page.click_at(round(x - right + left), y)
    page.settle()
    assert page.script("return busbarn.state.scenario") is None
    page.click_garage("B")
    assert page.totals()["unsplit"] == 50_640
