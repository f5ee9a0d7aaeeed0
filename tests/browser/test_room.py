"""Presenting, and windows of other sizes."""

import pytest
from selenium.webdriver import Keys


def test_presenting_fills_the_screen_and_steps_through_saved_scenarios(on_tiny):
    page = on_tiny
    page.click_garage("B")
    page.click("#save-menu")
    page.type("#save-name", "No Birch")
    page.click_garage("B")
    usual = page.find("#headline").value_of_css_property("font-size")
    page.press("p")
    page.find(".presenting")
    page.settle()
    assert page.find(".maps").size["width"] == 1366
    assert float(page.find("#headline").value_of_css_property("font-size")[:-2]) > 1.3 * float(
        usual[:-2]
    )
    page.press(Keys.ARROW_LEFT)
    page.settle()
    assert (page.text("#scenario-name"), page.totals()["unsplit"]) == ("No Birch", 50_640)
    page.click_garage("B")
    assert page.totals()["unsplit"] == 43_100
    page.press(Keys.ESCAPE)
    page.until(lambda: page.find(".rail").is_displayed())


@pytest.mark.parametrize("size", [(820, 1100), (683, 730), (1024, 768)])
def test_a_narrow_window_neither_scrolls_sideways_nor_hides_export(on_vancouver, size):
    page = on_vancouver
    page.resize(*size)
    for step in ("#plan-split", "#mode-pair", "#tab-garages", "#tab-explore", "#export-menu"):
        page.click(step)
        assert page.script("return document.documentElement.scrollWidth") <= size[0], step
    export = page.find("#export-pdf").rect
    assert 0 <= export["x"] <= size[0] - export["width"]


def test_the_drawer_is_resized_and_the_map_refitted(on_vancouver):
    page = on_vancouver
    south, north = page.edges()[2:]
    page.click("#tab-garages")
    page.until(lambda: page.edges()[2] <= south + 0.5 and page.edges()[3] >= north - 0.5)
    usual, grip = page.find(".drawer-body").size["height"], page.find(".grip").rect
    page.drag((600, round(grip["y"]) + 5), (600, round(grip["y"]) - 75))
    assert page.find(".drawer-body").size["height"] == pytest.approx(usual + 80, abs=3)
    page.click("#enlarge")
    assert page.find(".drawer-body").size["height"] > 2 * usual
