"""From a dropped feed to today's plan, in the set-up."""

import pytest

from dashboard.maps.frame import project
from tests.moor import GARAGES


@pytest.fixture
def on_moor(on_tiny, feed, tmp_path):
    (tmp_path / "depots.csv").write_bytes(GARAGES)
    on_tiny.find("[data-upload=open]").send_keys(f"{feed}\n{tmp_path / 'depots.csv'}")
    on_tiny.find(".setup")
    on_tiny.click(".notice button")
    return on_tiny


def test_each_line_is_changed_in_place(on_moor, serious_findings):
    page = on_moor
    for line in ("dates", "routes", "buses", "garages", "today", "legs", "rates"):
        page.click(f"#setup-{line}")
        assert serious_findings() == {}
    assert page.text("#rests-on").startswith("Rates are placeholders")
    before = page.totals()["unsplit"]
    page.type("[name=cost_per_hour]", 90)
    assert "£90 an hour" in page.text("#setup-rates")
    assert "placeholder" not in page.text("#rests-on")
    assert page.totals()["unsplit"] > before

    page.click("#setup-routes")
    page.click("[name='route:9']")
    page.click("#set-routes")
    assert "1 in, 1 out" in page.text("#setup-routes")
    assert "£90 an hour" in page.text("#setup-rates")
    page.click("#undo")
    assert "2 in, none out" in page.text("#setup-routes")


def test_todays_garages_are_picked_on_the_map(on_moor, serious_findings):
    page = on_moor
    page.click("#setup-today")
    page.click("#pick")
    assert serious_findings() == {}
    for garage, middle in (("E", (-1, 54.015)), ("S", (-0.97, 54.03))):
        page.click_garage(garage)
        place = page.pixel(*project([middle])[0])
        page.point_at(*place)
        page.until(lambda: any("Route" in tip.text for tip in page.all(".hovertext")))
        page.click_at(*place)
        page.until(lambda garage=garage: page.traces(f"routes:{garage}"))
    assert "scenario" not in page.script("return busbarn.state")
    page.click("#keep-picked")
    assert "2 of 2 routes" in page.text("#setup-today")
    assert page.totals()["today"] > page.totals()["unsplit"]
