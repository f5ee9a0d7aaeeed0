import datetime

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from geodata.cases.case import read_case
from geodata.formats.tables.numbers import Style, parse_degrees, parse_number, plain_number
from solver.errors import InputError

SAVED_AS = {
    "windows-1252": lambda text: text.encode("cp1252"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(",", "\t"),
    "decimal commas": lambda text: (
        text.replace(",", ";").replace(".", ",").replace("1200", "1.200")
    ),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "dollars": lambda text: text.replace("1200", '"$1,200"'),
    "spaces": lambda text: text.replace(",", " , "),
    "synonyms": lambda text: text.replace(
        "id,name,lat,lon,max_buses,salvage", "Depot,NAME,Latitude,Long.,Capacity,Salvage ($)"
    ),
    "title, gaps and a total": lambda text: f"Garages, 2024\n\n{text},,,\nTotal,,,,20,1200\n",
    "code fence": lambda text: f"```csv\n{text}```\n",
    "trailing commas": lambda text: text.replace("1200\n", "1200,,\n"),
    "footnote": lambda text: f"{text}\nSource: the agency\n",
    "float ids": lambda text: text.replace("\n7,", "\n7.0,").replace(",20,", ",20.0,"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_reads_the_same_however_it_was_saved(case, folder, form):
    saved = case(garages_csv=SAVED_AS[form](folder.garages))
    assert saved.network.garages == case().network.garages


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,200", 1200),
        ("$1,234,567.50", 1234567.5),
        ("1.234.567,5 €", 1234567.5),
        ("1\u202f200", 1200),
        ("CHF 1'200.50", 1200.5),
        ("12,00,000", 1200000),
        ("1.5E+05", 150000),
        ("0,125", 0.125),
        ("(50)", -50),
    ],
)
def test_numbers_are_read_as_people_write_them(text, value):
    assert parse_number(text, Style()) == value


def test_degrees_may_have_a_hemisphere_or_minutes():
    assert parse_degrees("123.5° W", "EW") == parse_degrees("123°30'0\"W", "EW") == -123.5


@given(st.floats(0, 1e13) | st.integers(0, 10**6).map(lambda n: n / 1000))
def test_a_written_number_reads_back_exactly(value):
    assert parse_number(plain_number(value), Style()) == value


@pytest.mark.parametrize(
    ("old", "new", "place", "cause"),
    [
        ("1200", "1.200", "row 2, column salvage", "ambiguous"),
        ("1200", "-5", "row 2, column salvage", "negative"),
        ("1200", "1e999", "row 2, column salvage", "too large"),
        ("1200", "#REF!", "row 2, column salvage", "spreadsheet error"),
        ("1200", "1,200", "row 2", "7 cells"),
        ("20,1200", "1,200,", "row 2", "7 cells"),
        (",20,", ",20.5,", "row 2, column max_buses", "whole number"),
        ("49.2,-123.1", "-123.1,49.2", "row 2, column lat", "swapped"),
        ("49.2,-123.1", "5450000,-123.1", "row 2, column lat", "projected"),
        ("49.2,-123.1", "49.2,123.1", "row 2, column lat", "sign"),
        ("49.2,-123.1", "49.2,", "row 2, column lon", "both"),
        ("49.2,-123.1", "0,0", "row 2, column lat", "zeros"),
        ("-123,,\n", "-123,,\nA,Again,49.2,-123,,\n", "row 4, column id", "duplicate of row 2"),
        ("Birch", '"Birch', "row 3", "quotation mark"),
        ("salvage", "Max Buses", "row 1", "two columns"),
        ("salvage", "salvage ($000)", "row 1", "other units"),
    ],
)
def test_a_slip_gets_one_message_with_its_place_and_cause(problems, folder, old, new, place, cause):
    (problem,) = problems(garages_csv=folder.garages.replace(old, new))
    assert problem.startswith(f"garages.csv, {place}:")
    assert cause in problem


def test_a_swap_is_caught_where_both_orders_are_valid_degrees(problems):
    (problem,) = problems(
        garages_csv="id,lat,lon\nA,-0.2,51.4\n",
        routes_csv="id,buses,start_lat,start_lon,end_lat,end_lon\n1,2,51.5,-0.1,51.6,-0.2\n",
    )
    assert problem.startswith("garages.csv, row 2") and "swapped" in problem


def test_a_misspelt_column_gets_a_hint(case, folder):
    (warning,) = case(garages_csv=folder.garages.replace("max_buses", "max_busses")).warnings
    assert "'max_busses'" in warning and "Did you mean 'max_buses'?" in warning


def test_a_buses_column_beside_peak_columns_is_not_counted_twice(case, folder):
    routes = folder.routes.replace("weekday_all_day", "buses,weekday_am")
    read = case(routes_csv=routes.replace(",3\n", ",3,3\n").replace(",4\n", ",4,4\n"))
    assert read.network.routes[0].buses[:3] == (0, 3, 0)
    assert "'buses'" in read.warnings[0]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("#N/A", "spreadsheet error"), ("=1+1", "formula"), (datetime.date(2024, 1, 2), "date")],
)
def test_a_workbook_cell_with_no_usable_value_is_not_taken_as_empty(problems, folder, cell, cause):
    book = openpyxl.Workbook()
    book.active["B3"] = "Our garages"
    for row in (["id", "lat", "lon", "max_buses"], ["A", 49.2, -123, cell], [7, 49.2, -123.1]):
        book.active.append([None, *row])
    book.save(folder() / "Depots.xlsx")
    (problem,) = problems(garages_csv=None)
    assert problem.startswith("Depots.xlsx, sheet Sheet, row 5, column max_buses")
    assert cause in problem


def test_one_far_off_cell_is_refused_before_it_fills_the_memory(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "garages"
    book.active["A1"], book.active["ZZ100000"] = "id", "x"
    book.save(tmp_path / "case.xlsx")
    with pytest.raises(InputError, match="stray rows"):
        read_case(tmp_path / "case.xlsx")


DAMAGE = st.binary(max_size=3) | st.sampled_from(
    [b",", b"\n", b'"', b";", b"-", b"e400", b"nan", b"inf", b"[", b"null", b"9" * 400, b"{}"]
)


@settings(
    max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(st.data())
def test_a_damaged_file_gives_a_case_or_a_placed_error(case, folder, data):
    geometry = '"geometry":{"type":"LineString","coordinates":[[-123.1,49.2],[-123,49.3]]}'
    layer = '{"type":"FeatureCollection","features":[{"properties":{%s},' + geometry + "}]}"
    files = {
        "garages_csv": folder.garages,
        "routes_csv": folder.routes,
        "costs_csv": "route,day,period,garage,annual_cost\n007,weekday,all_day,A,5\n",
        "pulls_csv": "route,day,period,kind,lat,lon,per_bus\nNA,weekday,all_day,in,49.2,-123,1\n",
        "case_toml": 'name = "X"\nspeed_kmh = 20\n[presets.a.garages.A]\nstate = "open"\n',
        "routes_geojson": layer % '"id":"NA"',
        "streets_geojson": layer % '"speed_kmh":30,"barred":"trolley"',
        "basemap_geojson": layer % '"kind":"rail"',
    }
    name = data.draw(st.sampled_from(sorted(files)))
    clean = files[name].encode()
    start = data.draw(st.integers(0, len(clean)))
    damaged = clean[:start] + data.draw(DAMAGE) + clean[start + data.draw(st.integers(0, 8)) :]
    try:
        assert case(**{**files, name: damaged}).network.routes
    except InputError as error:
        assert all(
            problem.startswith(tuple(n.replace("_", ".") for n in files))
            for problem in error.problems
        )
