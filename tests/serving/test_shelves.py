"""Saved scenarios stay with their case, and only with it."""

import shutil
from pathlib import Path

import pytest

from dashboard.web.service.workspace import Workspace
from geodata.cases.case import case_from_files
from geodata.cases.copying import case_files
from geodata.cases.editing import with_settings
from tests.tabs import Tab

RELEASED_HOME = Path(__file__).parent.parent / "formats" / "1" / "home"
SETTINGS = {
    "currency": "$",
    "distance_unit": "km",
    **dict.fromkeys(("spare_percent", "cost_per_hour", "cost_per_km", "minutes_per_run"), 10),
    "speed_kmh": 25,
}


def city(lat, buses=5):
    """Two of these have the same name and ids."""
    return {
        "garages.csv": f"id,lat,lon\nA,{lat},10\nB,{lat},10.1\n".encode(),
        "routes.csv": (
            "id,buses,start_lat,start_lon,end_lat,end_lon\n"
            f"1,{buses},{lat},10,{lat},10.1\n2,4,{lat},10.02,{lat},10.2\n"
        ).encode(),
    }


def opened(tab, files):
    return tab.post("open", files=files).json["edits"][0][1]


def renamed(tab, state, name):
    return {"case": tab.post("edit-settings", SETTINGS | {"name": name}, state).json["edits"][0][1]}


def save(tab, state, name):
    answer = tab.post("save", {"name": name}, state | {"scenario": {"growth_percent": 5}}).json
    assert "problems" not in answer


@pytest.mark.parametrize("own", [True, False], ids=["dropped", "served"])
def test_renaming_a_case_keeps_its_scenarios(tab, own):
    state = opened(tab, city(50)) if own else {}
    save(tab, state, "Before the renaming")
    state = renamed(tab, renamed(tab, state, "Second name"), "Third name")
    assert "Before the renaming" in tab.settled(state)


def test_a_case_renamed_in_its_own_files_keeps_its_scenarios(tab, tiny):
    save(tab, {}, "Before the renaming")
    files = with_settings(case_files(tiny), {"name": "Small"})
    later = Tab(Workspace(case_from_files(files, "Small"), tab.workspace.home))
    assert "Before the renaming" in later.settled()


def test_cases_of_one_name_share_nothing_unless_they_are_one_city(tab):
    north, south = opened(tab, city(50)), opened(tab, city(40))
    save(tab, north, "Northern plan")
    save(tab, south, "Southern plan")
    again = opened(tab, city(50, buses=9))
    for state, own, other in (
        (north, "North", "South"),
        (south, "South", "North"),
        (again, "North", "South"),
    ):
        page = tab.settled(state)
        assert f"{own}ern plan" in page
        assert f"{other}ern plan" not in page


@pytest.mark.parametrize("stranger_first", [True, False])
def test_scenarios_saved_by_name_alone_stay_with_their_case(tab, stranger_first):
    shutil.copytree(RELEASED_HOME, tab.workspace.home)
    state = {"case": next((RELEASED_HOME / "cases").glob("*.json")).stem}
    if stranger_first:
        tab.settled(opened(tab, city(40) | {"case.toml": b'name = "Tiny"'}))
    assert "Every key" in tab.settled(state)
    assert "Every key" in tab.settled(renamed(tab, state, "Small"))


def test_the_menu_opens_the_version_that_undo_left(tab):
    first = opened(tab, city(50))
    second = renamed(tab, first, "Mistake")
    for before, after in ((second, first), (first, second)):
        tab.post("step-case", {"before": before["case"]}, after)
        (entry,) = tab.workspace.library.listed(tab.workspace.home / "opened")
        assert entry.key == after["case"]
