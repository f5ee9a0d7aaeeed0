"""Garages in the forms in which agencies and map programs publish them."""

import json
import sys

import pytest

from geodata.cases.case import case_from_files, parse_case
from geodata.cases.copying import case_files
from geodata.cases.editing import with_table
from geodata.cases.nearby import GARAGE_LIST
from geodata.cases.parts import in_memory
from geodata.cases.side_tables import read_side_table
from geodata.findings import Findings
from geodata.formats.archives import zip_bytes
from solver.errors import InputError
from tests.sheets import WRITERS, Sheet, ods, ods_content, ods_file, xls

ROUTES = b"id,buses,start_lat,start_lon,end_lat,end_lon\n1,2,45,7,45,7.1\n"
BOTH = [("West", 45.0, 6.99), ("East", 45.0, 7.12)]
ROWS = [["id", "lat", "lon", "max_buses"], ["West", 45, 6.99, 30], ["East", 45, 7.12, 40]]
SQUARE = [(7.119, 44.999), (7.121, 44.999), (7.121, 45.001), (7.119, 45.001), (7.119, 44.999)]
RING = ", ".join(f"{x} {y}" for x, y in SQUARE)
KML_SQUARE = (
    "<Polygon><outerBoundaryIs><LinearRing><coordinates>"
    + "\n".join(f"{x}, {y},0" for x, y in SQUARE)
    + "</coordinates></LinearRing></outerBoundaryIs></Polygon>"
)


def point(lon):
    return f"<Point><coordinates>{lon},45.0,0</coordinates></Point>"


def mark(name, inside):
    return f"<Placemark><name>{name}</name>{inside}</Placemark>"


def kml(*marks):
    folders = "".join(f"<Folder><name>Sites</name>{one}</Folder>" for one in marks)
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'


def listed(position):
    return [{"name": name, **position(lat, lon)} for name, lat, lon in BOTH]


WEST, EAST = mark("West", point(6.99)), mark("East", point(7.12))
KML = kml(WEST, EAST)
PLAIN = listed(lambda lat, lon: {"lat": lat, "lon": lon})
FORMS = {
    "names.csv": "Name,Latitude,Longitude\nWest,45.0,6.99\nEast,45.0,7.12\n",
    "facilities.csv": "Facility,Y,X\nWest,45.0,6.99\nEast,45.0,7.12\n",
    "my maps.csv": 'WKT,name,description\n"POINT (6.99 45.0)",West,\n"POINT (7.12 45.0)",East,\n',
    "postgis.csv": "id,the_geom\nWest,SRID=4326;POINT Z (6.99 45 3)\n"
    f'East,"MULTIPOLYGON((({RING})))"',
    "semicolons.csv": f"Site;geometry\nWest;multipoint ((6.99 45))\nEast;POLYGON (({RING}))",
    "folders.kml": KML,
    "outline.kml": kml(WEST, mark("East", KML_SQUARE)),
    "both.kml": kml(
        mark("West", f"<MultiGeometry>{KML_SQUARE}{point(6.99)}</MultiGeometry>"), EAST
    ),
    "prefixed.kml": KML.replace("<", "<k:").replace("<k:/", "</k:").replace("xmlns", "xmlns:k"),
    "utf16.kml": f'<?xml version="1.0" encoding="UTF-16"?>{KML}'.encode("utf-16"),
    "zipped.kmz": zip_bytes({"images/a.png": b"x", "doc.kml": KML.encode()}),
    "linked within.kmz": zip_bytes({"doc.kml": b"<kml/>", "layers/a.kml": KML.encode()}),
    "list.json": PLAIN,
    "wrapped.json": {"links": [{"name": "next"}], "result": {"records": PLAIN}},
    "nested.json": listed(lambda lat, lon: {"location": {"latitude": str(lat), "lng": lon}}),
    "geometry.json": listed(lambda y, x: {"geom": {"type": "Point", "coordinates": [x, y]}}),
    "pair.json": listed(lambda lat, lon: {"latLng": [lat, lon]}),
    "arcgis.json": {
        "fields": [{"name": "NAME", "type": "text"}],
        "features": [{"attributes": {"NAME": n}, "geometry": {"x": x, "y": y}} for n, y, x in BOTH],
    },
    "text.xls": "id\tlat\tlon\nWest\t45\t6.99\nEast\t45\t7.12\n",
    **{f"book.{suffix}": write(Sheet1=Sheet(ROWS)) for suffix, write in WRITERS.items()},
}


def as_bytes(content):
    if isinstance(content, list | dict):
        content = json.dumps(content)
    return content.encode() if isinstance(content, str) else content


def read(suffix, content):
    return case_from_files({"routes.csv": ROUTES, f"garages.{suffix}": as_bytes(content)}, "Case")


def sites(case):
    return [(garage.id, garage.lat, garage.lon) for garage in case.network.garages]


def said(case):
    return "\n".join(case.warnings)


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_same_garages_wherever_it_is_read(name, tmp_path):
    data, suffix = as_bytes(FORMS[name]), name.partition(".")[2]
    case = parse_case(zip_bytes({"c/routes.csv": ROUTES, f"c/garages.{suffix}": data}), "c.zip")
    assert sites(case) == sites(case_from_files(case_files(case), "Copy")) == BOTH
    files, _, _ = with_table({"routes.csv": ROUTES}, "garages", in_memory({name: data}), name)
    assert sites(case_from_files(files, "Case")) == BOTH
    (tmp_path / name).write_bytes(data)
    table = read_side_table(tmp_path / name, GARAGE_LIST, Findings())
    assert list(zip(table["id"], table["lat"], table["lon"], strict=True)) == BOTH


def test_a_name_alone_updates_the_garage_of_that_name():
    files = {"routes.csv": ROUTES, "garages.csv": b"id,name,lat,lon\nG1,West,45,6.99\n"}
    uploads = in_memory({"sizes.csv": b"Name,Capacity\nWest,12\n"})
    files, _, _ = with_table(files, "garages", uploads, "sizes.csv")
    (garage,) = case_from_files(files, "Case").network.garages
    assert (garage.id, garage.name, garage.max_buses) == ("G1", "West", 12)


def test_extended_data_are_columns():
    data = '<ExtendedData><Data name="Capacity"><value>30</value></Data></ExtendedData>'
    schema = (
        '<ExtendedData><SchemaData><SimpleData name="Capacity">40</SimpleData></SchemaData>'
        "</ExtendedData>"
    )
    case = read("kml", kml(mark("West", data + point(6.99)), mark("East", schema + point(7.12))))
    assert [garage.max_buses for garage in case.network.garages] == [30, 40]


def test_a_declared_code_page_is_followed():
    text = '<?xml version="1.0" encoding="windows-1250"?>' + kml(mark("Łódź", point(7)))
    assert sites(read("kml", text.encode("cp1250"))) == [("Łódź", 45, 7)]


LINE = mark("Route 1", "<LineString><coordinates>7,45 7.1,45</coordinates></LineString>")
LINK = "<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"


@pytest.mark.parametrize(
    ("suffix", "content", "words"),
    [
        ("kml", kml(WEST, LINE, EAST), "row 3: left out, as a line"),
        ("csv", FORMS["my maps.csv"] + '"LINESTRING (7 45, 7.1 45)",R,', "row 4: left out"),
        ("kml", kml(WEST, LINK, EAST), "network link to another file is not followed"),
        ("kml", KML.replace("<Point>", "<visibility>0</visibility><Point>", 1), "row 2: switched"),
        ("csv", 'id,WKT\nWest,"MULTIPOINT (6.9 45, 7.08 45)"\nEast,POINT (7.12 45)', "kilometres"),
        ("json", listed(lambda y, x: {"coordinates": [x, y]}), "read as [longitude, latitude]"),
    ],
    ids=range(6),
)
def test_what_is_left_out_or_assumed_is_said(suffix, content, words):
    case = read(suffix, content)
    assert sites(case) == BOTH
    assert words in said(case)


SMALL_ODS = ods_content(garages=Sheet(ROWS))
REFUSED = [
    ("kml", '<!DOCTYPE kml [<!ENTITY a SYSTEM "other.txt">]>' + KML, "DOCTYPE"),
    ("kml", kml(LINK), "not followed"),
    ("kml", kml(LINE), "no placemark is a point or an outline"),
    ("kml", KML[:-9], "line 1: this is not valid XML"),
    ("kml", kml(WEST, mark("East", point("east"))), "row 3: the coordinates"),
    ("kml", kml(mark("A", KML_SQUARE.replace("7.121", "1e999"))), "row 2, column lon"),
    ("kml", "<a>" * 200, "nested over 100 deep"),
    ("kml", "<a/>" * 1_000_001, "1,000,000 elements"),
    ("kmz", zip_bytes({"doc.kml": b" " * 20_000_001}), "20 MB"),
    ("csv", "id,WKT\nA,SRID=27700;POINT (530000 180000)", "row 2, column WKT.*system 27700"),
    ("csv", "id,WKT\nA,POINT (530000 180000)", "row 2, column WKT.*projected"),
    ("csv", "id,WKT\nA,POINT (7 45)\nB,POINT (7)", "row 3, column WKT.*not a position"),
    ("csv", "id,WKT\nA," + "GEOMETRYCOLLECTION(" * 6000, "not a position"),
    ("json", {"open": PLAIN, "planned": PLAIN}, "which list is the table"),
    ("json", [*PLAIN, 7], "item 3: this is not an object"),
    ("json", {"a": 1}, "neither GeoJSON nor a list"),
    ("json", [{f"key {n}": 1} for n in range(4000)], "10,000,000 cells"),
    ("xls", "<html><table>", "save it again"),
    ("xls", xls(garages=Sheet([*ROWS, *[[]] * 60_000, [""] * 250 + [1]])), "2,000,000 cells"),
    ("ods", ods_file(b"<!DOCTYPE a>" + SMALL_ODS), "DOCTYPE"),
    (
        "ods",
        ods_file(SMALL_ODS.replace(b"-row ", b'-row table:number-rows-repeated="999999" ', 1)),
        "2,000,000 cells",
    ),
    ("ods", ods_file(SMALL_ODS.replace(b"West", b'<text:s text:c="9000000000"/>')), "more than"),
]


@pytest.mark.parametrize(("suffix", "content", "words"), REFUSED, ids=range(len(REFUSED)))
def test_what_cannot_be_read_is_refused_with_its_cause(suffix, content, words):
    with pytest.raises(InputError, match=words):
        read(suffix, content)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_a_workbook_reader_that_runs_out_of_memory_is_a_refusal(monkeypatch):
    data = ods_file(SMALL_ODS.replace(b"West", b"x" * 50_000_000))
    monkeypatch.setattr(
        "geodata.formats.workbooks.other_workbooks.MAX_WORKBOOK_MEMORY_BYTES", 80_000_000
    )
    assert sites(read("ods", ods_file(SMALL_ODS))) == BOTH
    with pytest.raises(InputError, match="save it again"):
        read("ods", data)


def test_a_json_list_has_a_size_limit():
    with pytest.raises(InputError, match="20 MB"):
        read("json", json.dumps(PLAIN) + " " * 20_000_000)


@pytest.mark.parametrize("suffix", WRITERS)
class TestEveryKindOfWorkbook:
    def read(self, suffix, rows=ROWS, **marks):
        return read(suffix, WRITERS[suffix](garages=Sheet(rows, **marks)))

    def test_holds_a_whole_case(self, suffix):
        routes = [line.split(",") for line in ROUTES.decode().split()]
        settings = Sheet([["spare_percent", 12]])
        data = WRITERS[suffix](garages=Sheet(ROWS), routes=Sheet(routes), case=settings)
        case = parse_case(data, f"city.{suffix}")
        assert (sites(case), case.settings.spare_percent, case.warnings) == (BOTH, 12, ())

    def test_names_its_hidden_rows_and_columns(self, suffix):
        case = self.read(suffix, hidden_rows=[2], hidden_columns=[3])
        assert sites(case) == BOTH
        assert "sheet garages, row 3: hidden" in said(case)
        assert "column 'max_buses': hidden" in said(case)

    def test_gives_a_merged_capacity_to_both_rows(self, suffix):
        case = self.read(suffix, [*ROWS[:2], ["East", 45, 7.12, ""]], merged=[(1, 3, 2, 3)])
        assert [garage.max_buses for garage in case.network.garages] == [30, 30]
        assert "'max_buses' in rows 2 to 3" in said(case)

    def test_names_a_cell_merged_across_columns(self, suffix):
        rows = [["id", "lat", "lon", "min", "max"], ["West", 45, 6.99, 30, ""]]
        case = self.read(suffix, rows, merged=[(1, 3, 1, 4)])
        assert case.network.garages[0].max_buses is None
        assert "read as empty: 'min' in row 2" in said(case)

    def test_says_nothing_of_a_merged_or_hidden_title(self, suffix):
        rows = [["Our garages", "", "", ""], *ROWS]
        assert self.read(suffix, rows, merged=[(0, 0, 0, 3)], hidden_rows=[0]).warnings == ()

    def test_refuses_an_error_in_a_cell(self, suffix):
        with pytest.raises(InputError, match="row 3, column max_buses: '#N/A' is a spreadsheet"):
            self.read(suffix, [*ROWS[:2], ["East", 45, 7.12, "#N/A"]])


def test_the_original_beside_a_table_is_not_read():
    files = {"routes.csv": ROUTES, "garages.csv": b"id,lat,lon\nOnly,45,7\n"}
    case = case_from_files(files | {"garages.ods": ods(garages=Sheet(ROWS))}, "Case")
    assert sites(case) == [("Only", 45, 7)]
    assert "garages.ods: this is not read, since garages.csv" in said(case)


@pytest.mark.parametrize(
    "heading",
    [
        *("capacity_gap_kw", "Capacity (kW)", "capacityKW", "CAPACITYKWH", "Capacity [m²]"),
        *("max_size_m2", "Max size (acres)", "Capacity (sq. ft)", "capacity_ha", "Capacity (%)"),
    ],
)
def test_another_unit_is_neither_read_nor_suggested_as_buses(heading):
    case = read("csv", f"id,lat,lon,{heading}\nWest,45,6.99,150\n")
    assert case.network.garages[0].max_buses is None
    assert heading in said(case)
    assert "Did you mean" not in said(case)


@pytest.mark.parametrize("heading", ["Capacity (buses)", "Capacity (12 m)", "Max (150 kW buses)"])
def test_a_bracket_that_describes_buses_is_still_read(heading):
    assert (
        read("csv", f"id,lat,lon,{heading}\nWest,45,6.99,15\n").network.garages[0].max_buses == 15
    )
