from solver.problem.scenario import Scenario
from solver.solve import solve


def route_colours(planner):
    return {
        t["name"].removeprefix("routes:"): t["line"]["color"] for t in planner.traces("routes:")
    }


def test_it_opens_on_vancouver_with_everything_in_view_and_nothing_from_outside(on_vancouver):
    page = on_vancouver
    assert page.totals()["today"] == 14_885_587
    assert len(page.traces("garages")[0]["customdata"]) == 10
    assert len(set(page.traces("route targets")[0]["text"])) == 110
    assert page.script("return document.documentElement.scrollHeight") == 768
    assert (
        page.script(
            "const e = arguments[0]; return e.scrollHeight - e.clientHeight",
            page.find(".rail-body"),
        )
        == 0
    )
    hosts = page.script(
        "return performance.getEntriesByType('resource').map(r => new URL(r.name).hostname)"
    )
    assert set(hosts) == {"127.0.0.1"}


def test_a_click_on_the_map_closes_a_garage_and_its_routes_change_colour(on_vancouver, vancouver):
    page = on_vancouver
    before, totals = route_colours(page), page.totals()
    page.click_garage("E5")
    after = route_colours(page)
    assert before["E5"] not in after.values()
    assert after["E4"] == before["E4"]
    expected = solve(vancouver.network, vancouver.presets["eliminate-oakridge"], plans=["unsplit"])
    assert page.totals()["unsplit"] == round(expected.unsplit.cost.total)
    assert "Closing Oakridge" in page.text("#headline")
    page.click_garage("E5")
    assert (route_colours(page), page.totals()) == (before, totals)


def test_dragging_a_slider_changes_the_plan(on_tiny, tiny):
    page = on_tiny
    box = page.find("[data-garage=B] input[type=range].high").rect
    thumb = (
        round(box["x"] + 7 + (box["width"] - 14) * 15 / 31),
        round(box["y"] + box["height"] / 2),
    )
    page.drag(thumb, (thumb[0] + 30, thumb[1]))
    most = int(page.find("[data-garage=B] input[type=number].high").get_attribute("value"))
    expected = solve(tiny.network, Scenario(garages={"B": {"max_buses": most}})).unsplit
    assert most > 15
    assert page.totals()["unsplit"] == expected.cost.total < 43_100
    assert "expansion is not costed" in page.text("#changes")


def test_split_routes_are_flagged_before_the_heuristic_and_not_after(on_tiny):
    on_tiny.click("#plan-split")
    assert len(on_tiny.traces("split badges")[0]["x"]) == 2
    on_tiny.click("#plan-heuristic")
    assert [trace["x"] for trace in on_tiny.traces("split")] == [[]]


def test_an_impossible_scenario_shows_its_reason(on_tiny):
    on_tiny.click("[data-garage=A] .closed")
    assert "room for 31 active buses; 32 need a home" in on_tiny.text(".no-plan")
    assert on_tiny.totals() == {"today": 47_220, "split": None, "heuristic": None, "unsplit": None}
    assert on_tiny.traces("no plan")


def test_a_preset_is_two_clicks_away(on_vancouver):
    on_vancouver.click("#scenario-menu")
    on_vancouver.click(".menu .item", "Minimum 75")
    assert "New sites hold at least 75 buses" in on_vancouver.text("#changes")
    assert on_vancouver.find("[data-garage=C1] .low").get_attribute("value") == "75"
