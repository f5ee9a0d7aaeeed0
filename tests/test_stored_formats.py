"""What users stored with an earlier release opens whole, and a newer format is refused by name."""

import base64
import json
import shutil
from pathlib import Path

import pytest

from busbarn import InputError, read_case, read_scenario, solve
from dashboard.web.service.library import Library
from dashboard.web.service.saved import Shelf, file_stem
from dashboard.web.service.state import parse_state
from geodata.findings import Findings
from geodata.formats.text import parse_toml

FORMAT_1 = Path(__file__).parent / "formats" / "1"
TOTALS = {"today": 52_320, "split": 51_500, "unsplit": 59_890}


def link_data():
    text = (FORMAT_1 / "link.txt").read_text("ascii").strip("#\n")
    return json.loads(base64.urlsafe_b64decode(text + "=="))


def holds(whole, part):
    """Whether everything in `part` is still in `whole`, which may have gained keys."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == (pytest.approx(part) if isinstance(part, float) else part)


def stored_toml(name):
    return parse_toml((FORMAT_1 / name).read_bytes(), name, Findings())


def check_case(case):
    assert case.warnings == ()
    assert holds(case.settings.model_dump(), stored_toml("case/case.toml"))
    assert (len(case.streets), len(case.basemap), len(case.route_lines["6"][0])) == (2, 1, 3)
    assert set(case.contents.tables) == {"garages", "routes", "costs", "pulls", "legs"}
    result = solve(case.network, read_scenario(FORMAT_1 / "scenario.toml"), plans=TOTALS)
    assert {name: plan.cost.total for name, plan in result.plans.items()} == TOTALS


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_a_stored_case_opens_whole(name):
    check_case(read_case(FORMAT_1 / name))


def test_a_stored_scenario_keeps_every_key():
    assert holds(
        read_scenario(FORMAT_1 / "scenario.toml").model_dump(), stored_toml("scenario.toml")
    )


def test_a_stored_link_keeps_every_key():
    assert holds(parse_state(link_data()).model_dump(), link_data())


def test_saved_work_opens_whole():
    home = FORMAT_1 / "home"
    library = Library(home / "cases")
    (opened,) = library.listed(home / "opened")
    check_case(library.case(opened.key))
    saved = Shelf(home / "scenarios" / file_stem("Tiny")).read()
    assert saved == ([read_scenario(FORMAT_1 / "scenario.toml")], [])


def test_a_result_still_has_every_key_and_figure():
    stored = json.loads((FORMAT_1 / "result.json").read_text("utf-8"))
    now = json.loads(json.dumps(solve(read_case(FORMAT_1 / "case").network).to_json()))
    for name, plan in stored["plans"].items():
        assert plan.keys() <= now["plans"][name].keys()
        del plan["seconds"]
    for key in ("garages", "assignments"):  # the split optimum has a tie
        del stored["plans"]["split"][key]
    for move in stored["plans"]["heuristic"]["moves"][:2]:  # and so has the price of rejoining it
        del move["penalty"]
    assert holds(now, stored)


def test_a_newer_format_is_refused_by_name(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path, dirs_exist_ok=True)
    for path in (tmp_path / "scenario.toml", tmp_path / "case" / "case.toml"):
        path.write_bytes(path.read_bytes().replace(b"format = 1", b"format = 7\nnovelty = true"))
    (version,) = (tmp_path / "home" / "cases").glob("*.json")
    version.write_bytes(version.read_bytes().replace(b'"format": 1', b'"format": 7'))
    for attempt in (
        lambda: read_scenario(tmp_path / "scenario.toml"),
        lambda: read_case(tmp_path / "case"),
        lambda: parse_state(link_data() | {"format": 7, "novelty": True}),
        lambda: Library(tmp_path / "home" / "cases").case(version.stem),
    ):
        with pytest.raises(InputError, match="format 7, from a newer Busbarn") as refusal:
            attempt()
        assert "novelty" not in str(refusal.value)
