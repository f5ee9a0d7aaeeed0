"""Seeded damage to everything that is read: a result or a clear error, never a crash.

BUSBARN_EXAMPLES=20 tries twenty times as many examples.
"""

import copy
import json
import logging
import os
import re
from contextlib import suppress
from pathlib import Path

import geopandas
import pytest
import shapely
import tomli_w
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from dashboard.web.actions.routing import _COMMANDS
from geodata.cases.case import case_from_files, parse_case, read_case
from geodata.cases.copying import case_files, case_workbook
from geodata.cases.editing import with_table
from geodata.cases.parcels import with_parcels
from geodata.cases.parts import in_memory
from geodata.cases.scenario_files import parse_scenario, scenario_toml
from geodata.formats.archives import zip_bytes
from geodata.gtfs.importing import import_feeds
from solver.errors import InputError
from solver.problem.problem import build_problem
from solver.solve import solve
from tests import feeds

WORDS = [
    *("", " ", "A", "C", "1", "2", "none", "__proto__", "constructor", "../x", "<b>", "=1", '"'),
    *("-1", "0", "0.5", "1e308", "1e999", "1e-320", "9" * 30, "9" * 5000, "nan", "inf", "²", "٣"),
    *("\0", "\n", "\x1b[2J", "İ", "😀", "a;b=", "99:99:99", "00000000", "99991231", "90", "-180"),
]
VALUES = [
    *WORDS,
    *("\ud800", None, True, 0, 1, -1, 3, 85, 0.5, 1e-320, 10**6, 1e13, 1e308, 10**400),
    *([], [[]], ["A", "A"], {}, {"__proto__": {}}, {"\udc00": 1}),
]
SCENARIO = {
    "name": "Mine",
    "growth_percent": 5,
    "spare_percent": 10,
    "cost_per_hour": 50,
    "max_moves": 3,
    "garages": {
        "A": {"state": "open", "max_buses": 40, "min_buses": 1, "upgrades": {"electric": 5}},
        "N": {"name": "New", "lat": 49.2, "lon": -123.0, "bus_types": ["diesel"], "salvage": 1},
    },
    "routes": {"1": {"pin": "A", "group": "g"}, "2": {"forbid": ["B"], "bus_type": "diesel"}},
    "bus_types": {"diesel": {"spaces": 1.25, "kw": 5, "range_km": 90}},
    "stages": [
        {"year": 2030, "garages": {"B": {"state": "works", "type_limits": {"diesel": 9}}}},
        {"year": 2032, "garages": {"N": {"max_kw": 50}}, "routes": {"3": {"growth_percent": -50}}},
    ],
}
SWEEP = {"kind": "sweep", "assumption": "garages.A.max_buses", "low": 9, "high": 20, "steps": 2}
VIEW = {"route": "1", "garage": "A", "step": 1, "camera": [-13720, 6300, -13680, 6340]}
VIEW |= {"against_scenario": {"name": "Other"}, "questions": {"sweep": SWEEP}, "tiles": True}
CHOICES = {
    "plan": ["today", "split", "heuristic", "unsplit"],
    "against": ["today", "split", "heuristic", None],
    "mode": ["one", "pair", "changed"],
    "rail": ["garages", "assumptions"],
    "tab": ["routes", "garages", "costs", "flows", "scenarios", "explore", "edit", "about"],
    "topic": ["moves", "sites", "sweep", "land", "rules", "types", "years", "worth"],
    "route": ["1", "none", "__proto__", None],
    "garage": ["A", "N", "none", None],
}
PLACE, ROW = {"lat": 49.2, "lon": -123}, {"table": "garages", "id": "A"}
ARGS = {
    **dict.fromkeys(["save", "remove"], {"name": "Mine", "confirmed": True}),  # noqa: RUF024
    "export": {"format": "csv"},
    "ask": SWEEP,
    "stop-exploring": {"kind": "sweep"},
    "add-site": PLACE,
    "add-garage": PLACE,
    "remove-site": {"id": "N"},
    "add-to-stage": {"year": 2031, "what": "max_buses A", "value": 30},
    "take-from-stage": {"year": 2030, "paths": [["garages", "B", "state"]]},
    "tie": {"route": "1", "other": "2"},
    "change-type": {"type": "electric", "routes": "1, 2", "price": 5},
    "remove-case": {"key": "0" * 32, "confirmed": True},
    "edit-cell": ROW | {"column": "max_buses", "value": "30"},
    "edit-settings": {"name": "X", "currency": "$", "distance_unit": "km", "spare_percent": 5}
    | dict.fromkeys(["cost_per_hour", "cost_per_km", "speed_kmh", "minutes_per_run"], 9),
    "add-route": {"id": "9"},
    "add-table": {"table": "garages"},
    "remove-row": ROW,
}
LINE = {"type": "LineString", "coordinates": [[-123.1, 49.25], [-123.0, 49.26]]}
FEATURE = {"type": "Feature", "geometry": LINE}
FEATURE |= {"properties": {"id": "1", "name": "x", "kind": "river", "speed_kmh": 30}}
chances = st.randoms(use_true_random=True)  # seeded by hypothesis


def seeded(examples):
    return settings(
        max_examples=examples * int(os.environ.get("BUSBARN_EXAMPLES", 1)),
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


def places(value):
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def damaged_data(data, chance):
    """With one value replaced, removed, or put under another key."""
    data = copy.deepcopy(data)
    holder, key = chance.choice(list(places(data)))
    old, way = holder[key], chance.random()
    if way < 0.7:
        alike = [value for value in VALUES if type(value) is type(old)]
        holder[key] = chance.choice(alike if way < 0.45 else VALUES)
    else:
        del holder[key]
        if way < 0.85 and isinstance(holder, dict):
            holder[chance.choice(WORDS)] = old
    return data


def damaged_bytes(data, chance):
    at = chance.randrange(len(data))
    return data[:at] + chance.randbytes(chance.randrange(3)) + data[at + chance.choice([1, 9999]) :]


def damaged_text(data, chance):
    """With a cell or a line replaced, or some bytes."""
    if chance.random() < 0.15:
        return damaged_bytes(data, chance)
    pieces = re.split(rb"(\n)" if chance.random() < 0.15 else rb"([,\n]| = )", data)
    word = chance.choice([chance.choice(pieces[::2]), *[chance.choice(WORDS).encode()] * 4])
    pieces[chance.randrange(0, len(pieces), 2)] = word
    return b"".join(pieces)


def damaged_files(files, chance):
    name = chance.choice(sorted(files))
    return files | {name: damaged_text(files[name], chance)}


@pytest.fixture
def crashes(caplog):
    """The server hides a crash from the page, but logs it."""
    caplog.set_level(logging.ERROR)

    def check():
        logged = list(caplog.records)
        caplog.clear()
        for record in logged:
            raise record.exc_info[1]

    return check


@seeded(120)
@given(chances)
def test_damaged_tables_give_a_case_or_an_error(tiny, chance):
    with suppress(InputError):
        case_files(case_from_files(damaged_files(case_files(tiny), chance), "Case"))


@seeded(80)
@given(chances)
def test_damaged_layers_give_a_case_or_an_error(tiny, chance):
    layer = damaged_data({"type": "FeatureCollection", "features": [FEATURE]}, chance)
    name = f"{chance.choice(['routes', 'streets', 'basemap', 'garages'])}.geojson"
    files = case_files(tiny) | {name: json.dumps(layer).encode()}
    if name == "garages.geojson":
        del files["garages.csv"], files["costs.csv"]
        files["routes.csv"] = files["routes.csv"].replace(b"current_garage", b"remark")
    with suppress(InputError):
        case_files(case_from_files(files, "Case"))


@pytest.fixture(scope="module")
def packed(tiny):
    return {"case.zip": zip_bytes(case_files(tiny)), "case.xlsx": case_workbook(tiny)}


@seeded(50)
@given(chances)
def test_damaged_zips_and_workbooks_give_a_case_or_an_error(packed, chance):
    name = chance.choice(sorted(packed))
    with suppress(InputError):
        parse_case(damaged_bytes(packed[name], chance), name)


@pytest.fixture(scope="module")
def gis_files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("layers")
    sites = geopandas.GeoDataFrame(
        {"id": ["D"], "max_buses": [9]}, geometry=[shapely.Point(490_000, 5_450_000)], crs=32610
    )
    for name in ("garages.shp", "garages.gpkg"):
        sites.to_file(folder / name)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@seeded(60)
@given(chances)
def test_damaged_gis_files_give_a_table_or_an_error(gis_files, chance):
    name = chance.choice(sorted(gis_files))
    data = bytearray(gis_files[name])
    for _ in range(1 + len(data) // 2000):
        data[chance.randrange(len(data))] = chance.choice([0, 127, 255, chance.randrange(256)])
    uploads = in_memory(gis_files | {name: bytes(data)})
    with suppress(InputError):
        with_table({}, "garages", uploads, name if name.endswith(".gpkg") else "garages.shp")


@seeded(150)
@given(chances)
def test_damaged_scenarios_give_a_scenario_or_an_error(tiny, chance):
    with suppress(InputError):
        scenario = parse_scenario(damaged_text(tomli_w.dumps(SCENARIO).encode(), chance), "s.toml")
        build_problem(tiny.network, scenario)
        scenario_toml(scenario).encode()


def test_a_number_too_long_to_print_is_refused():
    with pytest.raises(InputError):
        parse_scenario(b"format = 0x" + b"f" * 5000, "s.toml")


@seeded(40)
@given(chances)
def test_damaged_feeds_give_a_case_or_an_error(chance):
    often = "trip_id,start_time,end_time,headway_secs\nt0,07:00:00,08:00:00,1200\n"
    dates = "service_id,date,exception_type\nwk,20260110,1\n"
    data = zip_bytes(damaged_files(feeds.tables(frequencies=often, calendar_dates=dates), chance))
    with suppress(InputError):
        imported = import_feeds([("feed.zip", data)])
        case_from_files(imported.files, imported.name, draft=True)


def test_the_state_that_is_damaged_below_starts_out_sound(tab):
    assert "This cannot be shown" not in tab.settled({"scenario": SCENARIO, "view": VIEW})


@seeded(60)
@given(chances)
def test_damaged_links_give_a_page_or_a_refusal(tab, crashes, chance):
    view = VIEW | {key: chance.choice(values) for key, values in CHOICES.items()}
    state = damaged_data({"format": 1, "case": "", "scenario": SCENARIO, "view": view}, chance)
    tab.draw(state, has={"header": ""})
    crashes()


@seeded(6)
@given(chances)
def test_damaged_commands_give_an_answer_or_a_refusal(tab, crashes, chance):
    files = {"garages.csv": b"id,name,lat,lon\nD,Dock,49.2,-123\n"}
    for name in _COMMANDS:
        args, state = ARGS.get(name), {"scenario": SCENARIO, "view": VIEW}
        if args and chance.random() < 0.75:
            args = damaged_data(args, chance)
        else:
            state = damaged_data(state, chance)
        assert tab.post(name, args, state, damaged_files(files, chance)).status_code == 200
        crashes()


LISTS = {
    "sites.kml": b'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><name>D</name>\n'
    b'<ExtendedData><Data name="max_kw"><value>90</value></Data></ExtendedData>\n<Polygon>'
    b"<outerBoundaryIs><LinearRing><coordinates>\n-123,49.2,0\n-123,49.201,0\n-123.001,49.2,0\n"
    b"</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Document></kml>",
    "sites.csv": b"id,shape,type_limits\n"
    b'D,"POLYGON ((-123 49.2,-123 49.201,-123.001 49.2,-123 49.2))"'
    b",diesel=3\nE,POINT (-123.1 49.2),\n",
    "sites.json": b'{"sites": [{"name": "D", "location": {"lat": 49.2, "lng": -123}, "max": 9}]}',
}


@pytest.mark.parametrize("name", LISTS)
@seeded(80)
@given(chance=chances)
def test_damaged_kml_wkt_and_json_give_garages_or_an_error(tiny, name, chance):
    files, data = case_files(tiny), LISTS[name]
    assert "D" in with_table(files, "garages", in_memory(LISTS), name)[1]["id"]
    if name.endswith(".json") and chance.random() < 0.7:
        data = json.dumps(damaged_data(json.loads(data), chance)).encode()
    else:
        data = damaged_text(data, chance)
    with suppress(InputError):
        case_from_files(with_table(files, "garages", in_memory({name: data}), name)[0], "Case")


@seeded(150)
@given(chances)
def test_a_damaged_case_with_types_gives_a_plan_or_an_error(chance):
    files = case_files(read_case(Path(__file__).parent.parent / "formats" / "1-types" / "case"))
    with suppress(InputError):
        network = case_from_files(damaged_files(files, chance), "Case").network
        json.dumps(solve(network, plans=["today", "unsplit"]).to_json(), allow_nan=False)


@seeded(40)
@given(chances)
def test_damaged_parcels_give_a_survey_or_an_error(tiny, chance):
    shape = shapely.box(-123.05, 49.24, -123.04, 49.25).__geo_interface__
    layer = json.loads(json.dumps({"type": "Feature", "properties": {}, "geometry": shape}))
    source = in_memory({"lots.geojson": json.dumps(damaged_data(layer, chance)).encode()})
    with suppress(InputError):
        files, _ = with_parcels(case_files(tiny), source, "lots.geojson")
        assert len(case_from_files(files, "Case").network.survey("parcels").places)
