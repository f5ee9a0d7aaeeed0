"""The page after a stop, a failure, a restart and a refusal."""

from urllib.parse import urlsplit

import pytest

from dashboard.web.page import cards, render
from dashboard.web.service import solves
from dashboard.web.service.workspace import Workspace
from tools.planner import serving

CLOSE_B = "document.querySelector('[data-garage=B] .closed').click()"


@pytest.fixture
def hurried(planner):
    """Call it to make the page's long waits forty times shorter."""
    return lambda: planner.script(
        "const wait = setTimeout;"
        "window.setTimeout = (f, ms, ...more) => wait(f, ms >= 5000 ? ms / 40 : ms, ...more)"
    )


def until_stopped(*args, stop, solve=solves.solve, **more):
    stop.wait(60)
    return solve(*args, stop=stop, **more)


def fail(*_, **__):
    raise RuntimeError("no luck")


def test_the_page_recovers_from_stop_a_failed_solve_and_a_bug(on_tiny, monkeypatch):
    page = on_tiny
    with monkeypatch.context() as patch:
        patch.setattr(cards, "_LONG_SECONDS", 0)
        patch.setattr(solves, "solve", until_stopped)
        page.script(CLOSE_B)
        page.click("#stop")
        patch.setattr(solves, "solve", fail)
        page.click("#retry", "Solve again")
        assert "The solver failed (no luck)" in page.text("#headline")
    with monkeypatch.context() as patch:
        patch.setattr(render, "rail", fail)
        page.click("#retry", "Solve again")
        assert "Something went wrong" in page.text(".refusal")
    page.click(".refusal button", "Try again")
    assert page.totals()["unsplit"] == 50_640
    assert not page.all(".refusal")


def test_a_restart_in_mid_solve_is_told_and_the_page_goes_on(
    planner, browser, tiny, tmp_path, monkeypatch, hurried
):
    with monkeypatch.context() as patch, serving(Workspace(tiny, tmp_path)) as address:
        planner.visit(address)
        planner.script("return busbarn.run('save', {name: 'Kept'})")
        patch.setattr(solves, "solve", until_stopped)
        planner.script(CLOSE_B)
        planner.until(lambda: "solving" in planner.text("#plan-unsplit"))
        patch.undo()
        hurried()
    assert "not answering" in planner.text(".notice.bad")
    planner.find(".notice.bad button.primary")  # it has given up asking
    with serving(Workspace(tiny, tmp_path), urlsplit(address).port):
        planner.click(".notice.bad button", "Try again")
        assert planner.totals()["unsplit"] == 50_640
        planner.script("busbarn.edit([[['view', 'tab'], 'scenarios']])")
        planner.until(lambda: "Kept" in planner.text("#scenario-table"))
        planner.settle()
        assert not planner.all(".notice.bad")
    browser.get_logs()  # the browser logs each request that found no server


def test_what_outgrows_a_link_or_an_upload_is_told(on_tiny, browser):
    page = on_tiny
    page.click_garage("B")
    page.script("busbarn.edit([[['scenario', 'name'], 'x'.repeat(800000)]]); busbarn.run('share')")
    assert "too large for a link" in page.text(".notice.bad")
    assert len(page.driver.current_url) < 100
    page.click(".refusal button", "Go back")
    assert page.totals()["unsplit"] == 50_640
    assert not page.all(".notice.bad")

    page.script("location.hash = 'e'.repeat(1000001)")
    assert "longer than Busbarn reads" in page.text(".notice.bad")
    page.script("location.hash = btoa(`{\"view\":${'['.repeat(5000)}${']'.repeat(5000)}}`)")
    page.until(lambda: "damaged" in page.text(".notice.bad"))
    page.settle()

    page.script("return busbarn.run('save', {name: 'x'.repeat(9100000)})")
    assert "more than the page takes" in page.text(".notice.bad")
    page.settle()
    assert all("413" in entry["message"] for entry in browser.get_logs())
