"""What users stored with an earlier release opens whole, and a newer format is refused by name."""

import base64
import json
import runpy
import shutil
from pathlib import Path

import pytest

from busbarn import InputError, read_case, read_scenario, solve
from dashboard.cli import main
from dashboard.web.service.library import Library
from dashboard.web.service.saved import Shelf, file_stem
from dashboard.web.service.state import parse_state
from geodata.findings import Findings
from geodata.formats.text import parse_toml
from tests.feeds import feed

FORMAT_1 = Path(__file__).parent / "formats" / "1"
TYPES = FORMAT_1.with_name("1-types")
PROGRAMS = FORMAT_1.with_name("1-programs")
TOTALS = {"today": 52_320, "split": 51_500, "unsplit": 59_890}


def link_data(folder=FORMAT_1):
    text = (folder / "link.txt").read_text("ascii").strip("#\n")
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


@pytest.mark.parametrize("name", ["case", "case.xlsx"])
def test_a_stored_case_with_types_gives_its_stored_result(name):
    scenario = read_scenario(TYPES / "scenario.toml")
    now = solve(read_case(TYPES / name).network, scenario, plans=["today", "unsplit"]).to_json()
    assert holds(now, json.loads((TYPES / "result.json").read_text("utf-8")))


def test_stored_stages_keep_every_key():
    for name in ("scenario.toml", "stages.toml"):
        stored = parse_toml((TYPES / name).read_bytes(), name, Findings())
        assert holds(read_scenario(TYPES / name).model_dump(), stored)
    assert holds(parse_state(link_data(TYPES)).model_dump(), link_data(TYPES))


def test_the_released_program_prints_what_it_did(capsys):
    runpy.run_path(str(PROGRAMS / "notebook.py"))
    printed = capsys.readouterr().out.splitlines()
    assert set((PROGRAMS / "notebook.txt").read_text("utf-8").splitlines()) < set(printed)


@pytest.mark.parametrize(
    "record",
    json.loads((PROGRAMS / "commands.json").read_text("utf-8")),
    ids=lambda record: record["command"],
)
def test_a_released_command_answers_as_it_did(record, tmp_path, monkeypatch, capsys):
    """Each record has the exit status, and the JSON printed or the columns of a table."""
    for folder in (FORMAT_1, PROGRAMS):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    (tmp_path / "feed.zip").write_bytes(feed())
    monkeypatch.chdir(tmp_path)
    assert main(record["command"].split()) == record["status"]
    printed = capsys.readouterr().out
    if "json" in record:
        assert holds(json.loads(printed), record["json"])
    if "text" in record:
        assert printed.splitlines() == record["text"]
    for name, columns in record.get("columns", {}).items():
        assert set(columns) <= set(Path(name).read_text("utf-8-sig").splitlines()[0].split(","))
    if out := record["command"].partition("--out ")[2]:
        assert Path(out.split()[0]).exists()
