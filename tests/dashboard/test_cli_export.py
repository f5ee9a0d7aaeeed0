import _thread
import errno
import os
import subprocess
import sys

import pytest

import solver.solve
from dashboard.cli import main
from dashboard.exports import csv_table, formats
from tests.awkward import TINY, tiny_with


@pytest.fixture
def export(capsys):
    def run(out, *more, case=TINY):
        return main(["export", *map(str, (case, "--out", out, *more))]), *capsys.readouterr()

    return run


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize("suffix", formats.FORMATS)
def test_each_format_is_written_with_progress_on_standard_error(export, tmp_path, suffix):
    file = tmp_path / "new" / f"plan.{suffix.upper()}"
    status, out, err = export(file)
    assert (status, out) == (0, f"Wrote {file}.\n")
    assert "Solving Tiny" in err and f"Making the {suffix.upper()}" in err
    assert list(file.parent.iterdir()) == [file] and file.stat().st_size > 1000


def test_against_puts_two_plans_side_by_side(export, tmp_path, monkeypatch):
    def panes(study, _):
        return " ".join(pane.name for pane in study.panes).encode()

    monkeypatch.setattr(formats, "export", panes)
    export(tmp_path / "one.png")
    export(tmp_path / "two.png", "--plan", "heuristic", "--against", "split")
    assert (tmp_path / "one.png").read_text() == "unsplit"
    assert (tmp_path / "two.png").read_text() == "split heuristic"


@pytest.mark.parametrize(
    ("name", "more", "message"),
    [
        ("plan.docx", (), "End it in one of .png"),
        ("old.csv", (), "add --force"),
        ("folder.csv", ("--force",), "this is a folder"),
        ("old.csv/plan.csv", (), "not a folder that you may write to"),
        ("x" * 300 + ".csv", (), "cannot be written"),
        ("plan.csv", ("--plan", "unsplt"), "unsplit"),
    ],
    ids=["suffix", "exists", "folder", "under a file", "too long", "plan"],
)
def test_mistakes_are_refused_before_solving(export, tmp_path, monkeypatch, name, more, message):
    monkeypatch.setattr(solver.solve, "solve", failing(AssertionError("solved")))
    (tmp_path / "old.csv").write_text("old")
    (tmp_path / "folder.csv").mkdir()
    status, _, err = export(tmp_path / name, *more)
    assert status == 2 and message in err
    assert (tmp_path / "old.csv").read_text() == "old"


def test_today_is_refused_for_a_case_without_one(export, tmp_path):
    case = tiny_with(tmp_path / "case", without=("current_garage",))
    status, _, err = export(tmp_path / "plan.csv", "--against", "today", case=case)
    assert status == 2 and "current_garage" in err


def test_force_replaces_a_file(export, tmp_path):
    (tmp_path / "plan.csv").write_text("old")
    assert export(tmp_path / "plan.csv", "--force")[0] == 0
    assert b"Cedar Flats" in (tmp_path / "plan.csv").read_bytes()


def test_a_requested_plan_that_does_not_exist_is_exit_3_with_the_file_written(export, tmp_path):
    (tmp_path / "s.toml").write_text('[garages.A]\nstate = "closed"')
    status, _, err = export(tmp_path / "plan.csv", "--scenario", tmp_path / "s.toml")
    assert status == 3 and "32 need a home" in err
    assert b"32 need a home" in (tmp_path / "plan.csv").read_bytes()
    assert export(tmp_path / "t.csv", "--scenario", tmp_path / "s.toml", "--plan", "today")[0] == 0


@pytest.mark.parametrize(
    ("owner", "name", "error", "expected", "message"),
    [
        (csv_table, "csv_table", ValueError("odd"), 1, "could not be made (odd)"),
        (os, "fsync", OSError(errno.ENOSPC, "No space left"), 2, "No space left"),
        (os, "fsync", KeyboardInterrupt(), 130, "Stopped."),
    ],
)
def test_a_failed_export_leaves_no_file_and_harms_none(
    export, tmp_path, monkeypatch, owner, name, error, expected, message
):
    (tmp_path / "old.csv").write_text("old")
    monkeypatch.setattr(owner, name, failing(error))
    for file in ("old.csv", "new.csv"):
        status, out, err = export(tmp_path / file, "--force")
        assert (status, out) == (expected, "") and message in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old.csv": "old"}


def test_ctrl_c_exports_the_best_plans_so_far(export, tmp_path, monkeypatch, tiny):
    result = solver.solve.solve(tiny.network)

    def interrupted(*_, stop, **__):
        stop.wait(0.2)  # until the command is listening
        _thread.interrupt_main()
        assert stop.wait(10)
        return result

    monkeypatch.setattr(solver.solve, "solve", interrupted)
    status, _, err = export(tmp_path / "plan.csv")
    assert status == 0 and "best plans so far" in err and (tmp_path / "plan.csv").exists()


def test_the_dashboard_starts_without_loading_the_writers():
    code = "import sys, dashboard.web.app; print({'matplotlib', 'pptx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
