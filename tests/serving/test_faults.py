"""Failures give a plain message, the next request works, and nothing saved is lost."""

import errno
import json
import os

import pytest

from dashboard.web.actions import scenarios
from dashboard.web.page import render
from dashboard.web.service import library, saved, solves

CLOSED = {"scenario": {"garages": {"B": {"state": "closed"}}}}
RENAME = {"table": "garages", "id": "A", "column": "name", "value": "Ash"}


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def files_in(tab):
    return {path: path.read_bytes() for path in tab.workspace.home.rglob("*") if path.is_file()}


def stored_case(tab, value="Ash"):
    return {"case": tab.post("edit-cell", RENAME | {"value": value}).json["edits"][0][1]}


def test_a_bug_in_drawing_or_in_a_command_gives_a_plain_message(tab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(render, "rail", failing(KeyError("secret")))
        patch.setattr(scenarios, "slug", failing(KeyError("secret")))
        for words in (tab.settled(), tab.problem("download-scenario")):
            assert "Something went wrong inside Busbarn" in words
            assert "secret" not in words
    assert "43100" in tab.settled()


def test_a_failed_solve_is_told_and_not_remembered(tab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(solves, "solve", failing(MemoryError()))
        assert "The solver failed (out of memory)." in tab.settled()
    tab.post("retry")
    assert "43100" in tab.settled()


def test_a_solve_stopped_before_its_turn_can_be_shown_and_solved_again(tab, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(solves._WORKERS, False, 0)
        assert "Waiting for a free solver" in str(tab.draw())
        tab.post("stop")
        assert "Solve again" in tab.settled()
        assert "nothing to export" in tab.problem("export", {"format": "csv"})
    tab.post("retry")
    assert "43100" in tab.settled()


@pytest.mark.parametrize("good_writes", [0, 1])
def test_a_full_disk_leaves_saved_work_as_it_was(tab, monkeypatch, good_writes):
    tab.post("save", {"name": "Mine"})
    state = stored_case(tab)
    before = files_in(tab)
    for command, args, sent in (
        ("edit-cell", RENAME | {"value": "Elm"}, state),
        ("save", {"name": "Mine", "confirmed": True}, CLOSED),
    ):
        full = failing(OSError(errno.ENOSPC, "No space left on device"))
        writes = [full, *[os.fsync] * good_writes]
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", lambda file, writes=writes: writes.pop()(file))
            assert "(No space left on device)" in tab.problem(command, args, sent)
    assert {p: data for p, data in files_in(tab).items() if p.parent.name != "removed"} == before
    assert "Saved" in tab.post("save", {"name": "Other"}).json["notice"]


@pytest.mark.parametrize(("text", "words"), [("= =", "not valid TOML"), ("format = 9", "newer")])
def test_an_unreadable_saved_scenario_is_named_and_never_overwritten(tab, text, words):
    tab.post("save", {"name": "Mine"})
    (path,) = (path for path in files_in(tab) if path.suffix == ".toml")
    path.write_text(text)
    tab.post("save", {"name": "Mine"}, CLOSED)
    page = tab.settled({"view": {"tab": "scenarios"}})
    assert words in page
    assert "Compare with Mine" in page
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("change", "words"),
    [({"format": 9}, "newer"), ({"files": None}, "damaged"), ({"files": {"a": "../x"}}, "damaged")],
)
def test_an_unreadable_stored_case_is_told_and_harms_no_other(tab, monkeypatch, change, words):
    monkeypatch.setattr(library, "_CASES_IN_MEMORY", 1)
    bad, good = stored_case(tab), stored_case(tab, "Elm")
    path = tab.workspace.home / "cases" / f"{bad['case']}.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    assert words in tab.settled(bad)
    assert "Elm" in tab.settled(good)
    assert "removed" in tab.post("remove-case", {"key": good["case"], "confirmed": 1}).text
    assert path.exists()


def test_a_stored_file_that_has_changed_is_noticed_and_mended_by_opening_again(tab):
    key = stored_case(tab)["case"]
    for path in tab.workspace.home.glob("cases/files/*"):
        path.write_bytes(path.read_bytes().replace(b"Ash", b"Oak"))
    assert "damaged" in tab.problem("edit-cell", RENAME, {"case": key})
    stored_case(tab)
    assert b"Ash" in tab.workspace.library.files(key)["garages.csv"]


def test_saved_work_stops_growing_at_its_limits(tab, monkeypatch):
    monkeypatch.setattr(saved, "MAX_SAVED_BYTES", 1)
    monkeypatch.setattr(library, "MAX_VERSIONS", 1)
    tab.post("save", {"name": "One"})
    stored_case(tab)
    assert "Saved scenarios fill" in tab.problem("save", {"name": "Two"})
    assert "opened cases fill" in tab.problem("edit-cell", RENAME)
