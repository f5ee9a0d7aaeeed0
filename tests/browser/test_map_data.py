"""Getting a map on the page."""

from geodata.cases.case import case_from_files
from tests.osm import TOWN, overpass, town


def test_the_map_is_asked_for_only_after_saying_what_is_sent(planner, serve, monkeypatch):
    page = planner
    with overpass(monkeypatch, (200, {}, town().xml())) as asked:
        page.visit(serve(case_from_files(TOWN, "Town")))
        before = page.totals()["unsplit"]
        for step in ("#rail-setup", "#setup-map", "#get-map"):
            page.click(step)
        assert "will ask 127.0.0.1" in page.text(".notice") and not asked
        page.click(".notice .primary")
        page.until(lambda: "with real roads" in page.text("#setup-map"))
    page.settle()
    assert page.totals()["unsplit"] > before
    page.click("#setup-garages")
    page.click("#depots button")
    assert len(page.traces("garages")[0]["x"]) == 2


def test_a_dropped_extract_is_credited_and_its_names_stay_text(planner, serve, tmp_path):
    page, extract = planner, town()
    extract.point((1, 1.75), place="city", name="<i>Al</i>")
    (tmp_path / "town.osm").write_bytes(extract.xml())
    page.visit(serve(case_from_files(TOWN, "Town")))
    page.find("[data-upload=open]").send_keys(str(tmp_path / "town.osm"))
    page.until(lambda: "OpenStreetMap" in page.text("#map"))
    assert "<I>AL</I>" in page.text("#map")
