"""Opening, editing and downloading a case on the page."""

import http.server
import io
import threading

import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys

from dashboard.web.actions import cases, editing
from geodata.cases.case import read_case
from solver.solve import solve


def upload(page, command, path, *, wait=True):
    page.find(f"[data-upload={command}]").send_keys(str(path))
    if wait:
        page.settle()


def edit(page, row, column, text):
    cell = page.find(f".ag-row[row-id='{row}'] [col-id={column}]")
    ActionChains(page.driver, duration=0).double_click(cell).perform()
    field = page.find(".ag-cell-inline-editing input")
    field.send_keys(Keys.CONTROL, "a")
    field.send_keys(text, Keys.ENTER)
    page.until(lambda: page.script("return document.body.dataset.busy") == "true")
    page.settle()


def test_from_a_feed_to_a_plan_that_survives_a_restart(
    planner, serve, tiny, feed, tmp_path, downloaded
):
    page = planner
    page.visit(serve(tiny))
    upload(page, "open", feed)
    assert page.text("#headline").startswith("2 routes need 2 buses")
    assert page.traces("no plan")
    assert "Jan 2026" in page.text("#setup-dates")

    (tmp_path / "depots.csv").write_text("Depot;Latitude;Longitude;Capacity\nMoor;54,01;-1,01;5\n")
    upload(page, "add-table", tmp_path / "depots.csv")
    one_garage = page.totals()["unsplit"]
    assert "£" in page.text("#plan-unsplit")

    page.click("#tab-edit")
    page.click(".add-garage")
    x, y = page.garage_pixel("Moor")
    page.click_at(x + 90, y - 60)
    page.settle()
    assert page.garage_pixel("G1") == pytest.approx((x + 90, y - 60), abs=2)
    assert page.totals()["unsplit"] < one_garage

    totals = page.totals()
    page.visit(serve(tiny))
    page.click("#case-menu")
    page.click(".menu .item", "Moor Buses")
    assert page.totals() == totals
    page.click("#case-menu")
    page.click("#case-xlsx")
    assert (
        round(solve(read_case(downloaded(".xlsx")).network).unsplit.cost.total) == totals["unsplit"]
    )


def test_a_cell_edit_changes_the_case_and_a_bad_one_is_refused(on_tiny):
    page = on_tiny
    page.click("#tab-edit")
    edit(page, "A", "max_buses", "21")
    assert "within limits" in page.text("#plan-today")
    edit(page, "A", "max_buses", "lots")
    assert "max_buses" in page.text(".notice.bad")
    page.until(lambda: page.text(".ag-row[row-id='A'] [col-id=max_buses]") == "21")
    page.click("#undo")
    assert "1 limit broken" in page.text("#plan-today")
    assert page.all(".edit-grid")


def test_an_edited_case_says_so_and_typed_cells_stay_while_the_server_works(on_tiny, monkeypatch):
    page, answered, real = on_tiny, threading.Event(), editing.changed
    page.click("#tab-edit")
    first_done = iter([True])

    def held(*args):
        return next(first_done, False) or answered.wait(60), real(*args)

    monkeypatch.setattr(editing, "changed", lambda *args: held(*args)[1])
    cells = [f".ag-row[row-id='{row}'] [col-id=max_buses]" for row in "AB"]
    page.find(cells[0])
    page.script(
        """const grid = dash_ag_grid.getApi("edit-grid");
        grid.getRowNode("A").setDataValue("max_buses", "21");
        setTimeout(() => grid.getRowNode("B").setDataValue("max_buses", "16"), 50);"""
    )
    page.until(lambda: "within limits" in page.text("#plan-today"))
    assert [page.text(cell) for cell in cells] == ["21", "16"]
    answered.set()
    page.settle()
    assert [page.text(cell) for cell in cells] == ["21", "16"]
    assert page.text("#case-name") == "Tiny (edited)"


def test_a_route_can_be_edited_and_removed_with_its_costs(on_tiny):
    on_tiny.click("#tab-edit")
    on_tiny.click("#edit-routes")
    edit(on_tiny, "6", "weekday_all_day", "4")
    assert on_tiny.totals()["today"] == 47_220 + 1_600
    on_tiny.click("[aria-label='Remove 6']")
    assert on_tiny.totals()["today"] == 47_220 - 3 * 1_600


def test_the_template_opens_and_solves_and_takes_another_currency(on_tiny, downloaded):
    page = on_tiny
    page.click("#case-menu")
    page.click("#template")
    upload(page, "open", downloaded(".xlsx"))
    assert page.text("#case-name") == "My city"
    assert None not in page.totals().values()
    page.click("#tab-edit")
    page.click("#edit-settings")
    page.type("[name=currency]", "€")
    assert "€" in page.text("#plan-unsplit")


def test_a_refused_file_leaves_the_work_as_it_was(on_tiny, tmp_path):
    on_tiny.click_garage("B")
    (tmp_path / "city.zip").write_bytes(b"PK\x03\x04 cut short")
    upload(on_tiny, "open", tmp_path / "city.zip")
    assert "city.zip: this file is damaged" in on_tiny.text(".notice.bad")
    assert on_tiny.totals()["unsplit"] == 50_640


def test_a_long_import_shows_progress_and_can_be_cancelled(on_tiny, feed, monkeypatch):
    def endless(call, task, feeds, others):
        for _ in range(600):
            task.report("Reading the trips", 0.4)
            threading.Event().wait(0.05)

    monkeypatch.setattr(cases, "_import", endless)
    upload(on_tiny, "open", feed, wait=False)
    on_tiny.until(lambda: "Reading the trips (40%)" in on_tiny.text(".notice"))
    on_tiny.click(".notice button", "Cancel")
    assert "Cancelled" in on_tiny.text(".notice")
    assert on_tiny.text("#case-name") == "Tiny"


def test_street_tiles_are_fetched_only_when_switched_on(planner, serve, tiny, monkeypatch):
    asked = []

    class Tiles(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            png = io.BytesIO()
            Image.new("RGB", (256, 256), "green").save(png, "png")
            self.send_response(200)
            self.send_header("Access-Control-Allow-Origin", "*")
            self.end_headers()
            self.wfile.write(png.getvalue())

    with http.server.HTTPServer(("127.0.0.1", 0), Tiles) as tiles:
        threading.Thread(target=tiles.serve_forever, daemon=True).start()
        monkeypatch.setenv(
            "BUSBARN_TILES", f"http://127.0.0.1:{tiles.server_port}/{{z}}/{{x}}/{{y}}"
        )
        planner.visit(serve(tiny))
        assert asked == []
        planner.click("#tiles")
        images = planner.until(lambda: planner.all("#map image"))
        planner.until(lambda: len(asked) == len(images))
        assert "/13/1295/2804" in asked  # the tile that holds 49.25° N, 123.05° W
        tiles.shutdown()
