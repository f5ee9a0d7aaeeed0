import errno
import os

import numpy as np
import openpyxl
import pytest

from geodata.cases.case import VANCOUVER, read_case
from geodata.cases.copying import case_files, copy_case
from geodata.formats.files import write_whole
from solver.errors import InputError
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario

FORMS = ["copy", "copy.zip", "copy.xlsx"]
SETTINGS = """# Our own note
currency = ""
notes = "2024"
sources = ["a", "b"]
[presets."1.5 x".routes."007"]
pin = "7"
forbid = ["A"]
[presets.nothing]
"""


def costs(case):
    problem = build_problem(case.network, Scenario())
    return problem.cost * (problem.demand > 0)[:, :, None]


@pytest.fixture
def awkward(case):
    return case(
        garages_csv=(
            "Depot;name;lat;lon;salvage;Owner;Owner\n"
            'A;=1+1;49,2;-123,1;1,2345;"Côte, ""Inc""";007\n7;_x0041_;49,25;-123;1,5;;\n'
        ),
        legs_csv="from_lat,from_lon,to_lat,to_lon,minutes\n49.2,-123,49.3,-123.1,12.125\n",
        costs_csv="route,day,period,garage,annual_cost,why\n007,weekday,all_day,A,5,quoted\n",
        case_toml=SETTINGS,
    )


@pytest.mark.parametrize("form", FORMS)
def test_a_copy_of_vancouver_is_the_same_case(tmp_path, form):
    original = read_case(VANCOUVER)
    copy_case(original, tmp_path / form)
    copy = read_case(tmp_path / form)
    assert (copy.settings, copy.presets, copy.warnings) == (original.settings, original.presets, ())
    assert copy.network.garages == original.network.garages
    assert copy.network.routes == original.network.routes
    np.testing.assert_allclose(costs(copy), costs(original), rtol=1e-12)
    np.testing.assert_equal(copy.route_lines, original.route_lines)
    assert [(f.name, f.geometry) for f in copy.basemap] == [
        (f.name, f.geometry) for f in original.basemap
    ]


@pytest.mark.parametrize("form", FORMS)
def test_a_copy_keeps_legs_unknown_columns_and_awkward_settings(awkward, tmp_path, form):
    copy_case(awkward, tmp_path / form)
    copy = read_case(tmp_path / form)
    assert copy.settings == awkward.settings
    assert copy.network.garages == awkward.network.garages
    assert copy.contents.tables["legs"]["minutes"] == [12.125]
    assert copy.contents.tables["garages"].extras == [
        ("Owner", ['Côte, "Inc"', ""]),
        ("Owner", ["007", ""]),
    ]


@pytest.mark.parametrize("form", FORMS)
def test_with_costs_every_cost_is_given_and_none_changes(awkward, tmp_path, form):
    copy_case(awkward, tmp_path / form, with_costs=True)
    copy = read_case(tmp_path / form)
    assert np.isfinite(copy.network.deadhead.given_cost[:, 0]).all()
    np.testing.assert_allclose(costs(copy), costs(awkward), rtol=1e-15)
    assert copy.contents.tables["costs"].extras == [("why", ["quoted", "", "", ""])]


def test_a_copy_keeps_the_comments_in_case_toml(awkward):
    assert b"# Our own note" in case_files(awkward)["case.toml"]


def test_text_in_a_workbook_is_never_a_formula_or_a_number(awkward, tmp_path):
    copy_case(awkward, tmp_path / "copy.xlsx")
    book = openpyxl.load_workbook(tmp_path / "copy.xlsx")
    cells = book["garages"]["B2"], book["routes"]["A2"]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), ("007", "s")]


@pytest.mark.parametrize("form", FORMS)
def test_nothing_is_overwritten_unasked(tiny, awkward, tmp_path, form):
    copy_case(tiny, tmp_path / form)
    with pytest.raises(InputError, match="--force"):
        copy_case(awkward, tmp_path / form)
    assert read_case(tmp_path / form).settings.name == "Tiny"


def test_force_replaces_the_old_case_and_keeps_other_files(tiny, case, tmp_path):
    copy_case(tiny, tmp_path / "copy")
    (tmp_path / "copy" / "notes.txt").write_text("mine")
    copy_case(case(), tmp_path / "copy", force=True)
    names = {path.name for path in (tmp_path / "copy").iterdir()}
    assert names == {"case.toml", "garages.csv", "routes.csv", "notes.txt"}


def test_a_full_disk_leaves_the_old_file_and_no_litter(tiny, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_whole(tmp_path / "file", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_whole(tmp_path / "file", b"new")
    with pytest.raises(InputError, match="No space left"):
        copy_case(tiny, tmp_path / "copy")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("file", b"old")]


def test_settings_pasted_with_a_code_fence_survive_a_copy(case, tmp_path):
    copy_case(case(case_toml="```toml\nspare_percent\u00a0= 12\n```\n"), tmp_path / "copy")
    assert read_case(tmp_path / "copy").settings.spare_percent == 12


def test_force_refuses_a_folder_whose_other_files_would_join_the_case(tiny, tmp_path):
    for name in ("costs.xlsx", "Depots.csv", "routes.txt", "garages.csv", "notes.csv"):
        (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=r": Depots\.csv, costs\.xlsx would be read"):
        copy_case(tiny, tmp_path, force=True)
    assert (tmp_path / "garages.csv").read_text() == "mine"
