"""Bus types and one-off sums, as they are typed, told and exported."""

import io
import json
from pathlib import Path

import openpyxl
import pytest

from dashboard.exports.briefing import briefing
from dashboard.exports.formats import export
from dashboard.reporting.caveats import caveats
from dashboard.reporting.fleets import bindings
from dashboard.reporting.money import board_view
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from geodata.cases.case import case_from_files, parse_case, read_case
from geodata.cases.copying import case_files, case_workbook
from solver.errors import InputError
from solver.problem.scenario import Scenario
from solver.solve import solve

TYPES = Path(__file__).parent.parent / "formats" / "1-types" / "case"


@pytest.fixture(scope="module")
def study():
    case = read_case(TYPES)
    return Study(case, solve(case.network), View())


def garage(heading, cell):
    files = case_files(read_case(TYPES))
    files["garages.csv"] = f'id,lat,lon,{heading}\nA,0,10,"{cell}"\n'.encode()
    return case_from_files(files, "Case").network.garages[0]


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value"),
    [
        ("Max kW", "1,200.5", "max_kw", 1200.5),
        ("max_kw", "900 kW", "max_kw", 900),
        (
            "Type Limits",
            "Electric = 60, Articulated = 100",
            "type_limits",
            {"electric": 60, "articulated": 100},
        ),
        ("type_limits", "electric: 60", "type_limits", {"electric": 60}),
        ("type_limits", "N/A", "type_limits", {}),
        ("Build cost ($)", "$250,000,000", "build_cost", 250e6),
    ],
)
def test_the_new_columns_are_read_as_people_type_them(heading, cell, key, value):
    assert getattr(garage(heading, cell), key) == value


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("type_limits", "60", "electric=60"),
        ("type_limits", "electric=6.5", "whole number"),
        ("Build cost (per bus)", "5", "other units"),
        ("Build cost ($M)", "5", "other units"),
        ("max_kw (MW)", "5", "other units"),
        ("max_kw", "5 MW", "max_kw"),
    ],
)
def test_a_new_column_that_could_be_misread_is_refused(heading, cell, words):
    with pytest.raises(InputError, match=words):
        garage(heading, cell)


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        ("bus_types.x.spaces = 1.333", "two decimals"),
        ("bus_types.x.space = 1", "Did you mean 'spaces'"),
        ("bus_types.X.kw = 1\nbus_types.x.kw = 2", "twice"),
        ("life_years = 0", "life_years"),
    ],
)
def test_a_bad_setting_is_named(toml, words):
    with pytest.raises(InputError, match=words):
        case_from_files(case_files(read_case(TYPES)) | {"case.toml": toml.encode()}, "Case")


def test_a_misspelt_type_and_a_percentage_from_a_spreadsheet_are_warned_of():
    toml = b"discount_percent = 0.04\nbus_types.electic.kw = 60"
    case = case_from_files(case_files(read_case(TYPES)) | {"case.toml": toml}, "Case")
    assert "write 4 with" in case.warnings[0] and "Did you mean 'electric'" in case.warnings[1]


def test_a_workbook_keeps_the_types(study):
    again = parse_case(case_workbook(study.case), "types.xlsx").network
    own = study.case.network
    assert (again.bus_kinds, again.garages, again.routes) == (
        own.bus_kinds,
        own.garages,
        own.routes,
    )


def test_the_present_value_is_that_of_the_sums_shown(study):
    built, sold, yearly, present = (row[3] for row in board_view(study.finding).table.rows)
    assert (built, sold) == (pytest.approx(1e6 + 20_000 * study.result.unsplit.garages[1].size), 0)
    assert present == pytest.approx(built + sum(yearly / 1.05**n for n in range(1, 31)))


def test_a_limit_binds_only_if_it_keeps_out_a_route_that_would_cost_less(study):
    scenario = study.result.problem.scenario.changed(
        "garages", {"B": {"max_kw": 250}, "A": {"max_kw": 999, "type_limits": {}, "max_buses": 99}}
    )
    scenario = scenario.changed("garages", {"B": {"state": "open", "build_cost_per_bus": 0}})
    bound = bindings(Study(study.case, solve(study.case.network, scenario), View()).shown)
    assert {g: one.phrase for g, one in bound.items()} == {1: "power limit binds"}


def test_the_exports_have_the_fleets_and_the_money(study):
    book = openpyxl.load_workbook(io.BytesIO(export(study, "xlsx")))
    assert ("Today", "A", "A", "electric", 11, 660) in book["Fleets"].values
    assert "Spent up front" in [row[0] for row in book["Summary"].values]
    sites = [f["properties"] for f in json.loads(export(study, "geojson"))["features"][-2:]]
    assert (
        sum(site["kw"] for site in sites)
        == 60 * sum(site["fleet_electric"] for site in sites)
        == 660
    )
    titles = " ".join(page.title.paragraphs[0].text for page in briefing(study))
    assert "11 chargers and 660 kW at 2 garages" in titles and "up front" in titles


def test_a_limit_that_can_have_no_effect_is_pointed_out(tiny):
    scenario = Scenario(garages={"A": {"type_limits": {"deisel": 3}, "max_kw": 5}})
    said = " ".join(c.text for c in caveats(tiny, solve(tiny.network, scenario, plans=["today"])))
    assert "No route has deisel buses." in said and "power limits have no effect" in said
