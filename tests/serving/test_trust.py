"""Who may drive the server, and what its input can reach."""

import json
import sqlite3
from contextlib import closing

import geopandas
import pytest
import shapely

from dashboard.cli import main
from dashboard.web.service.workspace import Workspace
from geodata.cases.copying import case_files
from geodata.findings import Findings
from geodata.formats.archives import zip_bytes
from geodata.formats.features import read_geojson, read_geopackage, read_shapefile
from solver.errors import InputError
from tests.awkward import tiny_with
from tests.tabs import Tab


def test_on_loopback_only_loopback_names_are_answered(tab):
    def status(host):
        return tab.client.get("/", headers={"Host": host}).status_code

    assert {status(host) for host in ("localhost:8050", "127.0.0.1", "[::1]:8051")} == {200}
    assert {status(host) for host in ("other.test", "localhost.other.test:8050", "")} == {403}


@pytest.mark.parametrize("team", [False, True])
def test_another_site_can_neither_post_nor_frame(tiny, tmp_path, team):
    tab = Tab(Workspace(tiny, tmp_path, team))
    for headers in (
        {"Origin": "http://other.test"},
        {"Origin": "http://localhost:9"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ):
        assert "its own page" in tab.problem("save", {"name": "x"}, headers=headers)
        assert tab.client.post("/_dash-update-component", headers=headers).status_code == 403
    assert not list(tmp_path.iterdir())
    assert "notice" in tab.post("stop", headers={"Origin": "http://localhost"}).json
    assert tab.client.get("/").headers["Content-Security-Policy"] == "frame-ancestors 'none'"


def test_a_teams_cookie_is_never_on_a_file_that_a_proxy_may_keep(tiny, tmp_path):
    client = Tab(Workspace(tiny, tmp_path, team=True)).client
    assert "Set-Cookie" in client.get("/", headers={"Host": "planning.test"}).headers
    with client.get("/assets/state.js") as script:
        assert "Set-Cookie" not in script.headers


def test_no_name_from_a_zip_a_cookie_or_the_page_becomes_a_path(tiny, tmp_path):
    home = tmp_path / "a" / "b" / "home"
    tab = Tab(Workspace(tiny, home, team=True))
    tab.client.set_cookie("busbarn", "../../cookie")
    files = {f"../../{name}": data for name, data in case_files(tiny).items()}
    packed = zip_bytes(files | {str(tmp_path / "absolute.csv"): b"x"})
    assert "Opened" in tab.post("open", files={"../../case.zip": packed}).json["notice"]
    assert "Saved" in tab.post("save", {"name": "../../../../../out"}).json["notice"]
    other = tiny_with(tmp_path / "other")
    assert "This link is for the case" in tab.settled({"case": str(other)})
    assert "another Busbarn" in tab.problem("remove-case", {"key": "../x", "confirmed": True})
    written = [path for path in tmp_path.rglob("*") if path.is_file() and path.parent != other]
    assert all(home / "cases" in p.parents or home / "browsers" in p.parents for p in written)


@pytest.fixture
def layer():
    return geopandas.GeoDataFrame({"id": ["A"]}, geometry=[shapely.Point(1, 2)], crs=4326)


@pytest.fixture
def geopackage(layer, tmp_path):
    def changed(sql):
        layer.to_file(path := tmp_path / "garages.gpkg")
        with closing(sqlite3.connect(path)) as database:
            database.executescript(sql)
        return read_geopackage(path.read_bytes(), path.name, "garages")

    return changed


def test_a_geopackage_table_that_stands_for_another_file_is_refused(geopackage, tmp_path):
    sql = f"CREATE VIRTUAL TABLE t USING VirtualText(''{tmp_path / 'other.csv'}'', ''UTF-8'')"
    with pytest.raises(InputError, match="virtual table"):
        geopackage(
            "PRAGMA writable_schema = ON;"
            f"INSERT INTO sqlite_master VALUES ('table', 't', 't', 0, '{sql}')"
        )


def test_a_geopackage_with_a_view_and_a_write_ahead_log_is_still_read(geopackage):
    read = geopackage("PRAGMA journal_mode = WAL; CREATE VIEW v AS SELECT * FROM garages")
    assert read.properties == [{"id": "A"}]


def test_a_coordinate_system_cannot_name_a_file(layer, geopackage, tmp_path):
    layer.to_crs(3857).to_file(tmp_path / "garages.shp")
    parts = {path.suffix: path.read_bytes() for path in tmp_path.glob("garages.*")}
    assert read_shapefile(parts, "garages.shp").geometries[0].x == pytest.approx(1)
    other = tmp_path / "other.gsb"
    wkt = parts[".prj"].decode()[:-1] + f',EXTENSION["PROJ4","+proj=merc +nadgrids={other}"]]'
    with pytest.raises(InputError, match="refers to another file"):
        read_shapefile(parts | {".prj": wkt.encode()}, "garages.shp")
    with pytest.raises(InputError, match="refers to another file"):
        geopackage(f"UPDATE gpkg_spatial_ref_sys SET definition = '{wkt}'")
    linked = {"type": "link", "properties": {"href": str(tmp_path / "garages.prj")}}
    text = json.dumps({"type": "FeatureCollection", "features": [], "crs": linked})
    with pytest.raises(InputError, match="names no EPSG code"):
        read_geojson(text.encode(), "garages.geojson", Findings())


def test_a_layer_that_only_points_at_another_is_refused_under_every_name(tab, layer, tmp_path):
    layer.to_file(other := tmp_path / "other.geojson")
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    ).encode()
    shapefile = [f"garages.{suffix}" for suffix in ("shp", "shx", "dbf", "prj")]
    for names in (["garages.geojson"], ["garages.gpkg"], ["garages.vrt"], shapefile):
        assert tab.problem("add-table", {"table": "garages"}, files=dict.fromkeys(names, pointer))


def test_names_cannot_steer_the_terminal(tmp_path, capsys):
    scenario = tmp_path / "scenario.toml"
    scenario.write_text('name = "\\u001b[2J"\n[routes."\\u001b]0;x\\u0007"]\npin = "A"\n')
    assert main(["solve", str(tiny_with(tmp_path / "case")), "--scenario", str(scenario)]) != 0
    told = capsys.readouterr().err
    assert "\\x1b[2J" in told
    assert "\x1b" not in told
