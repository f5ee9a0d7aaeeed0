"""Whole cases, with every table saved in one of the ways that people save them."""

import csv
import io
import json
import re
from pathlib import Path

import geopandas
import numpy as np
import openpyxl
import pytest
import shapely

from geodata.cases.case import parse_case
from geodata.cases.scenario_files import parse_scenario
from geodata.formats.archives import zip_bytes
from solver.errors import InputError

TINY = Path(__file__).parents[2] / "examples" / "tiny"
GIVEN = {path.stem: path.read_text() for path in TINY.glob("*.csv")}
COMPUTED = {
    "garages": GIVEN["garages"].replace("Alder", "Côte"),
    "routes": GIVEN["routes"],
    "pulls": "route,day,period,kind,lat,lon,per_bus\n"
    "6,weekday,all_day,out,49.265,-123.048,1.125\n6,weekday,all_day,in,49.277,-123.024,1\n",
    "legs": "from_lat,from_lon,to_lat,to_lon,minutes,km,count\n"
    "49.22,-123.12,49.257,-123.118,12.5,4.875,3\n49.22,-122.98,49.24,-123.027,14,5,2\n",
}
SYNONYMS = {"lat": "Latitude", "lon": "Longitude", "max_buses": "Capacity", "garage": "Depot"}


def cells(change, *columns):
    return lambda rows: [
        rows[0],
        *(
            [
                change(cell) if cell and (not columns or name in columns) else cell
                for name, cell in zip(rows[0], row, strict=True)
            ]
            for row in rows[1:]
        ),
    ]


def total(label):
    return lambda rows: [*rows, [label, *[""] * (len(rows[0]) - 2), "12"]]


FORMS = {
    "clean": lambda rows: rows,
    "decimal commas": cells(lambda cell: cell.replace(".", ",")),
    "dollars": cells(lambda cell: f"${int(cell):,}", "salvage", "annual_cost"),
    "accounting": cells(lambda cell: re.sub(r"^-(.*)", r"(\1)", cell)),
    "7.0": cells(lambda cell: f"{cell}.0" if cell.isdigit() else cell, "id", "route"),
    "7.00": cells(lambda cell: f"{cell}.00" if cell.isdigit() else cell, "id", "route"),
    "capitals": lambda rows: [[f" {n.upper().replace('_', ' ')} " for n in rows[0]], *rows[1:]],
    "synonyms": lambda rows: [[SYNONYMS.get(name, name) for name in rows[0]], *rows[1:]],
    "titles and gaps": lambda rows: [["Bus plan, 2024"], [], *rows[:2], [], *rows[2:], [""] * 3],
    **{label: total(label) for label in ("Total", "TOTAL ALL ROUTES", "Total (6)", "System total")},
}


def zipped(tables, form="clean", delimiter=",", encoding="utf-8"):
    files = {}
    for name, text in tables.items():
        out = io.StringIO()
        csv.writer(out, delimiter=delimiter).writerows(FORMS[form](rows_of(text)))
        files[f"My case/{name}.csv"] = out.getvalue().encode(encoding)
    return zip_bytes(files)


def workbook(tables, form="clean"):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for name, text in tables.items():
        sheet = book.create_sheet(name.title())
        for row in FORMS[form](rows_of(text)):
            sheet.append([float(c) if re.fullmatch(r"-?\d+(\.\d\d?)?", c) else c for c in row])
    book.save(out)
    return out.getvalue()


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def numbers(data):
    case = parse_case(data, "case")
    tables = {name: list(table.records()) for name, table in case.contents.tables.items()}
    return case.network.garages, case.network.routes, tables, np.nansum(case.network.deadhead.km)


@pytest.mark.parametrize("tables", [GIVEN, COMPUTED], ids=["given", "computed"])
@pytest.mark.parametrize("form", FORMS)
def test_a_case_reads_the_same_in_each_form_as_text_and_as_a_workbook(tables, form):
    clean = numbers(zipped(tables))
    assert numbers(workbook(tables, form)) == clean
    for saved in ((",", "utf-8-sig"), (";", "cp1252"), ("\t", "utf-16")):
        assert numbers(zipped(tables, form, *saved)) == clean


@pytest.mark.parametrize("save", [zipped, workbook])
@pytest.mark.parametrize(
    ("table", "old", "new", "cause"),
    [
        ("garages", "3000", "1.200", "ambiguous"),
        ("legs", "4.875,3", "4.875,1.200", "ambiguous"),
        ("pulls", "49.265,-123.048", "-123.048,49.265", "swapped"),
        ("routes", "49.257,-123.118", "5456000,491000", "projected"),
        ("routes", "\n2,", "\n1.0,", "duplicate"),
        ("pulls", "49.265", "NaN", "'NaN' is no value"),
    ],
)
def test_an_ambiguous_table_names_the_cause(save, table, old, new, cause):
    with pytest.raises(InputError, match=cause):
        numbers(save(COMPUTED | {table: COMPUTED[table].replace(old, new)}))


def test_a_last_row_with_no_id_is_left_out_only_if_it_holds_the_sums(case, problems, folder):
    assert len(case(routes_csv=f"{folder.routes},,,,,,7\n").network.routes) == 2
    assert "row 4, column id" in problems(routes_csv=f"{folder.routes},,,,,,8\n")[0]


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_projected_layers_keep_columns_with_long_names(case, tmp_path, suffix):
    ends = [[-123.1, 49.21], [-123.1, 49.3]]
    sites = {
        "garage_code": ["A", "7"],
        "garage_name": ["Côte", "Birch"],
        "cost_per_bus": [900, 0],
        "opening_cost": [50.5, 0],
        "max_capacity": [20, None],
    }
    layers = {
        "garages": (sites, shapely.points([[-123.1, 49.2], [-123, 49.25]])),
        "routes": ({"route_short_name": ["007"]}, [shapely.LineString(ends)]),
    }
    files = {"garages_csv": None}
    for name, (columns, shapes) in layers.items():
        path = tmp_path / f"{name}.{suffix}"
        geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326).to_crs(26910).to_file(path)
        if suffix == "shp":
            parts = {f"GIS/{one.name}": one.read_bytes() for one in tmp_path.glob(f"{name}.*")}
            files[f"{name}_zip"] = zip_bytes(parts)
        else:
            files[f"{name}_{suffix}"] = path.read_bytes()
    read = case(**files)
    first, second = read.network.garages
    assert (first.id, first.name, first.cost_per_bus, first.opening_cost) == (
        "A",
        "Côte",
        900,
        50.5,
    )
    assert (first.max_buses, second.max_buses) == (20, None)
    assert (first.lon, first.lat) == pytest.approx((-123.1, 49.2), abs=1e-5)
    assert read.route_lines["007"][0] == pytest.approx(np.array(ends), abs=1e-5)
    assert not read.warnings


@pytest.mark.parametrize("name", ["Route ID", "line", "route_short_name"])
def test_a_feature_number_yields_to_an_id_under_any_heading(case, line, name):
    points = [[-123.1, 49.2], [-123.05, 49.25], [-123, 49.3]]
    feature = {**line(*points, **{name: "007"}), "id": 1}
    assert case(routes_geojson=json.dumps(feature)).route_lines["007"][0].tolist() == points


def test_a_table_is_found_among_other_sheets_unless_two_could_be_it(case, problems, folder):
    sheets = {"notes": "Depot\nAsk Pat\n", "list": folder.garages}
    read = case(garages_csv=None, garages_xlsx=workbook(sheets))
    assert [garage.id for garage in read.network.garages] == ["A", "7"]
    twice = workbook(sheets | {"old": folder.garages})
    assert "which sheet" in problems(garages_csv=None, garages_xlsx=twice)[0]


def test_toml_pasted_from_a_page_reads_as_typed():
    pasted = '```toml\nname = "Shut\u00a0B"\nmax_moves =\u00a03\n```\n'
    scenario = parse_scenario(pasted.encode(), "s.toml")
    assert (scenario.name, scenario.max_moves) == ("Shut B", 3)


def test_a_chart_on_its_own_sheet_is_passed_over(case, folder):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(folder.garages)):
        book.active.append(row)
    book.create_chartsheet("Chart1").add_chart(openpyxl.chart.BarChart())
    book.save(data)
    garages = case(garages_csv=None, garages_xlsx=data.getvalue()).network.garages
    assert [garage.id for garage in garages] == ["A", "7"]


def test_a_percentage_stored_as_a_fraction_is_warned_of(case):
    assert "For 12%, write 12" in case(case_toml="spare_percent = 0.12").warnings[0]
