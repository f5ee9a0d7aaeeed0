import csv
import io
import json
from dataclasses import replace

import geopandas
import openpyxl
import pytest

from dashboard.exports.formats import export
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from dashboard.reporting.words import PLAN_TITLES
from geodata.cases.case import read_case
from solver.plan import Status
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.awkward import NAMES, tiny_with

FORMATS = ("xlsx", "html", "geojson", "csv")


def study_of(case, scenario=None, **view):
    return Study(case, solve(case.network, scenario), View(**view))


@pytest.fixture(scope="module")
def study(tiny):
    return study_of(tiny)


def book_of(study):
    return openpyxl.load_workbook(io.BytesIO(export(study, "xlsx")))


def rows_of(study):
    return list(csv.DictReader(io.StringIO(export(study, "csv").decode("utf-8-sig"))))


def features_of(study):
    return geopandas.read_file(io.BytesIO(export(study, "geojson")))


def text_of(study, format):
    if format == "xlsx":
        return " ".join(str(cell) for row in book_of(study)["Summary"].values for cell in row)
    return export(study, format).decode()


def test_the_workbook_holds_the_results_figures_as_numbers(study):
    book, plans = book_of(study), study.result.plans
    summary = {row[0].value: row for row in book["Summary"].rows}
    for name, plan in plans.items():
        title = PLAN_TITLES[name]
        assert summary[title][6].value == plan.cost.total
        assert summary[title][6].number_format.startswith('"$"#,##0')
        head, *garages = book["Garages"].values
        assert [g[head.index(f"{title} size")] for g in garages] == [g.size for g in plan.garages]
        rows = [row for row in book["Assignments"].values if row[0] == title]
        assert [(row[1], *row[4:7], row[8]) for row in rows] == list(plan.assignments)
        assert sum(row[9] for row in rows) == pytest.approx(plan.cost.deadhead)
    moves = list(book["Heuristic moves"].values)[1:]
    assert [row[-1] for row in moves] == [move.penalty for move in plans["heuristic"].moves]


def test_the_workbooks_tables_have_widths_frozen_headers_and_filters(study):
    sheets = book_of(study).worksheets[1:]
    titles = ["Garages", "Routes", "Assignments", "Heuristic moves", "Assumptions"]
    assert [sheet.title for sheet in sheets] == titles
    for sheet in sheets:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
        assert sheet.column_dimensions["A"].customWidth


@pytest.mark.parametrize("name", PLAN_TITLES)
def test_the_csv_is_the_chosen_plans_assignments(study, name):
    rows, plan = rows_of(replace(study, view=View(plan=name))), study.result.plans[name]
    read = [(r["route"], r["day"], r["period"], r["garage"], int(r["buses"])) for r in rows]
    assert read == list(plan.assignments)
    assert sum(float(row["annual_deadhead"]) for row in rows) == plan.cost.deadhead


def test_a_replay_exports_the_finished_plan(study):
    replaying, finished = (replace(study, view=View(plan="heuristic", step=n)) for n in (0, None))
    assert rows_of(replaying) == rows_of(finished)


def test_the_geojson_places_and_colours_routes_and_garages(study):
    features, plan = features_of(replace(study, view=View(plan="split"))), study.result.split
    routes, garages = (features[features["kind"] == kind] for kind in ("route", "garage"))
    assert features.crs.to_epsg() == 4326
    assert (garages.geometry.x.iloc[0], garages.geometry.y.iloc[0]) == (-123.12, 49.22)
    assert list(garages["size"]) == [use.size for use in plan.garages]
    assert list(routes["garage_split"]) == [";".join(plan.homes[id]) for id in routes["id"]]
    assert list(routes["colour"]) == [study.colours[id] for id in routes["garage"]]
    assert tuple(routes[routes["is_split"] == 1]["id"]) == plan.split_routes
    assert routes["annual_deadhead"].sum() == plan.cost.deadhead


@pytest.mark.parametrize("names", NAMES)
def test_awkward_names_stay_text(tmp_path, names):
    study = study_of(read_case(tiny_with(tmp_path / "case", names)), plan="split")
    book = book_of(study)
    assert tuple(cell.value for cell in book["Garages"]["B"][1:]) == names
    assert not [c for sheet in book for row in sheet.rows for c in row if c.data_type == "f"]
    assert tuple(features_of(study)["name"][-3:]) == names
    in_csv = {
        row["garage_name"]
        for plan in ("today", "split")
        for row in rows_of(replace(study, view=View(plan=plan)))
    }
    assert in_csv == {"'=1+1" if name == "=1+1" else name for name in names}


@pytest.mark.parametrize("format", FORMATS)
def test_every_export_names_its_subject_and_carries_the_caveats(tiny, format):
    case = replace(tiny, settings=tiny.settings.model_copy(update={"reconstruction": True}))
    study = study_of(case, Scenario(name="Larger Birch", garages={"B": {"max_buses": 25}}))
    best = study.result.unsplit
    unproved = replace(best, status=Status.FEASIBLE, bound=best.cost.total * 0.9)
    result = replace(study.result, plans={**study.result.plans, "unsplit": unproved})
    text = text_of(replace(study, result=result), format)
    for phrase in ("Tiny", "Larger Birch", "within 10.00%", "not costed", "a reconstruction"):
        assert phrase in text


@pytest.mark.parametrize("format", FORMATS)
def test_with_no_plan_every_export_says_why(tiny, format):
    study = study_of(tiny, Scenario(garages={"A": {"state": "closed"}}))
    assert "32 need a home" in text_of(study, format)


@pytest.mark.parametrize("plan", ["today", "unsplit"])
@pytest.mark.parametrize("without", [("current_garage",), ("lat", "lon")])
def test_a_case_with_no_today_or_no_coordinates_exports(tmp_path, without, plan):
    study = study_of(read_case(tiny_with(tmp_path / "case", without=without)), plan=plan)
    assert all("Tiny" in text_of(study, format) for format in FORMATS)
    shapes = [feature["geometry"] for feature in json.loads(export(study, "geojson"))["features"]]
    assert [shape is None for shape in shapes] == ["lat" in without] * 9


@pytest.mark.parametrize("format", ["csv", "geojson", "html"])
def test_an_edited_case_does_not_pass_for_its_original(tiny, format):
    study = Study(tiny, solve(tiny.network, plans=["today"]), View(plan="today"), edited=True)
    assert b"Tiny (edited)" in export(study, format)


def test_a_crowded_web_map_does_not_promise_sizes_in_its_labels(tiny):
    sites = {f"N{n}": {"lat": 49.2 + n / 300, "lon": -123.1, "state": "closed"} for n in range(23)}
    result = solve(tiny.network, Scenario(garages=sites), plans=["split"])
    assert b"buses / limit" not in export(Study(tiny, result, View()), "html")
