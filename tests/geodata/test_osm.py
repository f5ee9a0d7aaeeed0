"""A basemap and roads from OpenStreetMap."""

import bz2
import gzip
import json
import random

import numpy as np
import osmium
import pytest
import shapely

from benchmarks import osm
from dashboard.cli import main
from geodata.cases.case import case_from_files, read_case
from geodata.osm.adding import add_map
from geodata.osm.coverage import depots_on_offer
from geodata.osm.tags import road_of
from geodata.progress import Progress
from solver.errors import InputError
from tests.osm import KM, TOWN, town


@pytest.fixture
def mapped(tmp_path):
    def add(data, files=TOWN):
        (tmp_path / "extract").write_bytes(data)
        case = case_from_files(files, "Town")
        return add_map(case, files, tmp_path / "extract", "town.osm", Progress()).case

    return add


def lon_lat(*places):
    return np.array(places) / 100 + (10, 0)


def km(case, start, end):
    return case.deadhead_model.roads.between(lon_lat(start), lon_lat(end)).km[0] / KM


def wet(case, *places):
    water = shapely.union_all([f.geometry for f in case.basemap if f.kind == "water"])
    return shapely.contains_xy(water, *lon_lat(*places).T).tolist()


def pbf(xml, folder):
    with osmium.SimpleWriter(folder / "town.pbf", overwrite=True) as writer:
        for thing in osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm")):
            writer.add(thing)
    return (folder / "town.pbf").read_bytes()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, pbf])
def test_every_form_gives_the_lake_without_its_island_and_one_way_roads(mapped, pack, tmp_path):
    case = mapped(pbf(town().xml(), tmp_path) if pack is pbf else pack(town().xml()))
    assert wet(case, (0.7, 0.7), (1, 1), (0.2, 0.2)) == [True, False, False]
    assert (km(case, (0, 0), (2, 0)), km(case, (2, 0), (0, 0))) == pytest.approx((2, 6), rel=1e-3)
    assert "OpenStreetMap" in case.settings.attribution


def test_a_pull_out_and_a_pull_in_take_their_own_ways(mapped):
    rows = "route,day,period,kind,lat,lon,per_bus\n1,weekday,all_day,{},0,10.02,1\n"
    out, back = (
        mapped(town().xml(), TOWN | {"pulls.csv": rows.format(kind).encode()}).network.deadhead
        for kind in ("out", "in")
    )
    assert (out.km[0, 0, 0], back.km[0, 0, 0]) == pytest.approx((500 * KM, 1500 * KM), rel=1e-3)
    assert out.hours[0, 0, 0] == pytest.approx(500 * KM / 43, rel=1e-3)


def test_the_roads_that_the_routes_use_get_the_cases_speed(mapped):
    line = {"type": "LineString", "coordinates": lon_lat((2, 0), (2, 1), (2, 2)).tolist()}
    lines = json.dumps({"type": "Feature", "properties": {"id": "1"}, "geometry": line})
    extract = town(highway="residential")
    extract.way((0, 0), (-2, 0), highway="primary")
    case = mapped(extract.xml(), TOWN | {"routes.geojson": lines.encode()})
    assert {street.speed_kmh for street in case.streets} == {43, round(43 * 50 / 22, 1)}


@pytest.mark.parametrize(
    ("tags", "direction"),
    [
        ({"highway": "footway"}, None),
        ({"highway": "service"}, None),
        ({"highway": "primary", "access": "no"}, None),
        ({"highway": "primary", "maxheight": "2.4"}, None),
        ({"highway": "primary", "psv": "no"}, None),
        ({"highway": "pedestrian", "bus": "yes"}, 0),
        ({"highway": "busway", "access": "no"}, 0),
        ({"highway": "primary", "motor_vehicle": "no", "psv": "designated", "oneway": "-1"}, -1),
        ({"highway": "primary", "junction": "roundabout"}, 1),
        ({"highway": "motorway", "oneway": "no"}, 0),
        ({"highway": "primary", "oneway": "yes", "oneway:bus": "no"}, 0),
    ],
)
def test_tags_say_where_and_which_way_a_bus_may_drive(tags, direction):
    assert getattr(road_of(tags), "direction", None) == direction


@pytest.mark.parametrize("northward", [True, False])
def test_the_sea_is_on_the_right_of_a_coastline_that_stops_short(mapped, northward):
    extract = town()
    extract.way(
        *[(3.5, -2.5), (3.2, 1), (3.5, 4.5)][:: 1 if northward else -1], natural="coastline"
    )
    assert wet(mapped(extract.xml()), (4.5, -2.8), (3, 4.8)) == [northward, not northward]


def test_a_lake_that_runs_out_of_the_box_is_on_the_side_without_roads(mapped):
    extract = town()
    shore = [(3, -50), *((3, y) for y in range(-6, 9)), (3, 50), (90, 50), (90, -50), (3, -50)]
    extract.way(*shore, natural="water")
    assert wet(mapped(extract.xml()), (4, 1), (2.5, 1)) == [True, False]


def streets(*places, **properties):
    line = {"type": "LineString", "coordinates": lon_lat(*places).tolist()}
    return json.dumps({"type": "Feature", "properties": properties, "geometry": line}).encode()


def test_beyond_the_extract_the_old_streets_are_joined_to_the_roads(mapped):
    old = streets((0, 0), (1, 1), (2, 2.1), (2, 9), (9, 9))
    case = mapped(town().xml(), TOWN | {"streets.geojson": old})
    assert km(case, (0, 0), (9, 9)) == pytest.approx(2 + 9 + 7, rel=1e-3)


def test_streets_that_bar_a_bus_type_are_kept(mapped):
    old = streets((0, 0), (2, 2), barred="trolley")
    case = mapped(town().xml(), TOWN | {"streets.geojson": old})
    assert [street.barred for street in case.streets] == [("trolley",)]


def test_oneway_counts_only_where_the_case_asks():
    files = TOWN | {"streets.geojson": streets((0, 0), (2, 0), (2, 2), (0, 0), oneway="yes")}
    old = case_from_files(files, "Town")
    assert km(old, (2, 0), (0, 0)) == pytest.approx(2, rel=1e-3)
    assert "one_way_streets = true" in old.warnings[0]
    new = case_from_files(files | {"case.toml": b"one_way_streets = true"}, "Town")
    assert (km(new, (2, 0), (0, 0)), new.warnings) == (pytest.approx(2 + 8**0.5, rel=1e-3), ())


def test_a_depot_is_offered_and_not_added(mapped):
    case = mapped(town().xml())
    assert (depots_on_offer(case), len(case.network.garages)) == ([("East Yard", 0.01, 10.025)], 1)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b'<osm version="0.6"></osm>', "holds no map"),
        (town().xml()[:-300], "damaged"),
        (b"id,lat\n1,2", "not OpenStreetMap data"),
        (town().xml().replace(b'lon="10.', b'lon="50.').replace(b'"9.', b'"49.'), "does not cover"),
        (b'<!DOCTYPE osm [<!ENTITY a SYSTEM "case.toml">]><osm version="0.6">&a;</osm>', "damaged"),
    ],
)
def test_an_unusable_extract_is_told_and_nothing_is_written(tmp_path, capsys, data, words):
    for name, content in (TOWN | {"x.osm": data}).items():
        (tmp_path / name).write_bytes(content)
    out = tmp_path / "out"
    assert (
        main(["add-map", str(tmp_path), "--osm", str(tmp_path / "x.osm"), "--out", str(out)]) == 2
    )
    assert words in capsys.readouterr().err and not out.exists()


@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_extract_gives_a_map_or_a_message(mapped, tmp_path, seed):
    rng, xml = random.Random(seed), town().xml()
    data = bytearray([xml, xml, pbf(xml, tmp_path), gzip.compress(xml, mtime=0)][seed % 4])
    digits = [n for n, byte in enumerate(data) if chr(byte).isdigit() and n > 45]
    for _ in range(rng.randint(1, 6)):
        data[rng.choice(digits or [60])] = rng.choice(b"0123456789") if seed % 4 < 2 else seed
    try:
        assert mapped(bytes(data)).basemap
    except InputError as error:
        assert error.problems[0].startswith("town.osm: ")


def test_the_map_travels_with_the_case(tmp_path, capsys):
    for name, content in (TOWN | {"x.osm": town().xml()}).items():
        (tmp_path / name).write_bytes(content)
    out = tmp_path / "town.xlsx"
    assert (
        main(["add-map", str(tmp_path), "--osm", str(tmp_path / "x.osm"), "--out", str(out)]) == 0
    )
    assert "East Yard (0.01, 10.025)" in capsys.readouterr().out
    assert km(read_case(out), (2, 0), (0, 0)) == pytest.approx(6, rel=1e-3)


def test_porto_alegres_roads_agree_with_a_router(real_data):
    median, ninth_decile = osm.router_errors(osm.mapped(real_data, "Porto Alegre"), real_data)
    assert median <= 0.06 and ninth_decile <= 0.16


@pytest.mark.parametrize(
    ("city", "waters"),
    [("Ioannina", [(20.88, 39.665)]), ("Midtown", [(-74.011, 40.755), (-73.967, 40.74)])],
)
def test_the_water_is_where_it_should_be_and_the_stops_are_not_in_it(real_data, city, waters):
    case = osm.mapped(real_data, city)
    assert shapely.contains_xy(osm.water_of(case), *np.transpose(waters)).all()
    assert osm.share_of_stops_in_water(case, real_data, city) < 0.01
