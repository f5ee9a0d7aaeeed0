"""A table that is dropped on the page is known by its headings, and damage to it is survived."""

import json
import os
import random
import re
from contextlib import suppress

import pytest

from geodata.cases.copying import case_files
from geodata.cases.editing import with_table
from geodata.cases.parts import in_memory
from geodata.cases.table_kinds import table_kind
from geodata.formats.archives import zip_bytes
from solver.errors import InputError
from tests.sheets import Sheet, ods, ods_content, ods_file, xls, xlsx

ROWS = [["id", "lat", "lon", "max_buses"], ["D", 49.2, -123, 30], ["E", 49.3, -123, ""]]
MARKED = Sheet(ROWS, hidden_rows=[1], hidden_columns=[2], merged=[(1, 3, 2, 3)])
KML = (
    b'<kml><Folder><name>F</name><Placemark><name>D</name><ExtendedData><Data name="max">'
    b"<value>9</value></Data></ExtendedData><Point><coordinates>-123,49.2</coordinates></Point>"
    b"</Placemark><Placemark><name>E</name><Polygon><outerBoundaryIs><LinearRing><coordinates>"
    b"-123,49 -123,49.01 -123.01,49</coordinates></LinearRing></outerBoundaryIs></Polygon>"
    b"</Placemark></Folder></kml>"
)
WKT = b'id,WKT\nD,SRID=4326;POINT Z (-123 49 1)\nE,"POLYGON ((-123 49, -123 50, -122 49, -123 49))"'
JSON = (
    b'{"data": [{"id": "D", "at": {"lat": 49.2, "lon": -123}}, {"id": "E", "coords": [-123, 49]},'
    b'{"id": "F", "shape": {"type": "Point", "coordinates": [-123, 49]}}]}'
)
LINES = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[7, 45], [8, 45]]}}


def kind(name, data):
    return table_kind(in_memory({name: data}), name)


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("garages.csv", b"Line;PVR;Depot\n1;2;A\n", "routes"),
        ("routes.csv", b"name,lat,lon,buses,group\nA,45,7,2,x\n", "garages"),
        ("a.csv", b"id,buses,start_lat,start_lon,end_lat,end_lon,lat,lon\n", "routes"),
        ("a.csv", b"Title\nroute,day,period,garage,annual_cost\n", "costs"),
        ("a.csv", b"route,day,period,kind,lat,lon,per_bus\n", "pulls"),
        ("a.csv", b"from_lat,from_lon,to_lat,to_lon,minutes\n", "legs"),
        ("a.csv", WKT, "garages"),
        ("a.kml", KML, "garages"),
        ("a.json", JSON, "garages"),
        ("a.json", b'[{"route": "1", "buses": 3}]', "routes"),
        ("a.ods", ods(Notes=Sheet([["Hello"]]), Data=Sheet([["route", "pvr"]])), "routes"),
        ("new_routes_2027.csv", b"id,name\n1,Main\n", "routes"),
        ("Depots (new).csv", b"id,name\n1,Main\n", "garages"),
        ("a.xlsx", xlsx(Routes=Sheet([["id", "name"]])), "routes"),
    ],
    ids=range(14),
)
def test_headings_decide_and_the_name_breaks_a_tie(name, data, expected):
    assert kind(name, data) == expected


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.csv", b"id,name\n1,Main\n", "is this garages or routes"),
        ("a.csv", b"colour,size\nred,1\n", "do not say which table"),
        ("network.geojson", json.dumps(LINES).encode(), "Is it routes or streets"),
    ],
)
def test_a_table_that_cannot_be_told_is_asked_about(name, data, words):
    with pytest.raises(InputError, match=words):
        kind(name, data)


def dropped(tab, files):
    answer = tab.post("open", files=files).json
    assert not answer.get("problems")
    return answer["notice"]


def test_routes_under_another_name_are_not_read_as_garages(tab, tiny):
    files = {"routes 2027.csv": case_files(tiny)["routes.csv"]}
    assert dropped(tab, files) == "Read 6 routes from routes 2027.csv."
    refusal = tab.problem("add-table", {"table": "garages"}, files=files)
    assert "those of routes, not of garages" in refusal


def test_costs_under_another_name_replace_the_costs(tab, tiny):
    files = {"prices.csv": case_files(tiny)["costs.csv"]}
    assert dropped(tab, files) == "The case has its new costs.csv."


def test_two_tables_under_other_names_make_a_case(tab):
    routes = b"id,buses,start_lat,start_lon,end_lat,end_lon\n1,2,49.2,-123,49.1,-123\n"
    assert dropped(tab, {"map.kml": KML, "2027.csv": routes}) == "Opened My city: 1 route."


@pytest.mark.parametrize(("name", "write"), [("city.xls", xls), ("city.ods", ods)])
def test_any_workbook_with_routes_opens_as_a_case(tab, name, write):
    head = ["id", "buses", "start_lat", "start_lon", "end_lat", "end_lon"]
    data = write(garages=MARKED, routes=Sheet([head, [1, 2, 49.2, -123, 49.1, -123]]))
    assert dropped(tab, {name: data}) == "Opened city: 1 route."


WORDS = [b"", b"0", b"-1", b"1e999", b"1e308", b"nan", b"9" * 5000, b"null", b"[]", b"{}", b"\xff"]


def damaged_text(data, chance):
    pieces = re.split(rb"([^\w.-]+)", data)
    pieces[chance.randrange(len(pieces))] = chance.choice([*WORDS, *chance.sample(pieces, 5)])
    return b"".join(pieces)


def damaged_binary(data, chance):
    data = bytearray(data)
    telling = [n for n in range(len(data)) if data[n] not in (0, 255)]
    data[chance.choice(telling) - chance.randrange(2)] = chance.choice([0, 1, 127, 255])
    return bytes(data)


DAMAGE = {
    "a.kml": (150, lambda chance: damaged_text(KML, chance)),
    "a.kmz": (50, lambda chance: damaged_binary(zip_bytes({"doc.kml": KML}), chance)),
    "a.csv": (150, lambda chance: damaged_text(WKT, chance)),
    "a.json": (150, lambda chance: damaged_text(JSON, chance)),
    "a.ods": (20, lambda chance: ods_file(damaged_text(ods_content(a=MARKED), chance))),
    "a.xls": (20, lambda chance: damaged_binary(xls(a=MARKED), chance)),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_damaged_lists_give_a_table_or_an_error(name):
    examples, damaged = DAMAGE[name]
    examples *= int(os.environ.get("BUSBARN_EXAMPLES", 1))
    read = 0
    for seed in range(examples):
        uploads = in_memory({name: damaged(random.Random(seed))})
        with suppress(InputError):
            table_kind(uploads, name)
        with suppress(InputError):
            read += bool(with_table({}, "garages", uploads, name))
    assert 0 < read < examples
