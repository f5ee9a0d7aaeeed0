import _thread
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solver.solve
from dashboard.cli import main

ROOT = Path(__file__).parents[2]
TINY = str(ROOT / "examples" / "tiny")
TOTALS = {"today": 47220, "split": 41500, "heuristic": 45240, "unsplit": 43100}


@pytest.fixture
def busbarn(capsys):
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


@pytest.fixture
def scenario(tmp_path):
    def write(text):
        (tmp_path / "s.toml").write_text(text, encoding="utf-8")
        return tmp_path / "s.toml"

    return write


def totals(out):
    return {name: plan["cost"]["total"] for name, plan in json.loads(out)["plans"].items()}


def test_json_holds_the_known_totals(busbarn):
    status, out, err = busbarn("solve", TINY, "--json")
    assert (status, totals(out), err) == (0, TOTALS, "")


def test_the_table_shows_totals_sizes_splits_and_broken_limits(busbarn):
    lines = [" ".join(line.split()) for line in busbarn("solve", TINY)[1].splitlines()]
    assert "Total $47,220 $41,500 $45,240 $43,100" in lines
    assert "B Birch Yard 5 to 15 15 15 7 11" in lines
    assert any(line.startswith("A Alder Street 5 to 20 21!") for line in lines)
    assert any(line.startswith("2 Market B + C") for line in lines)
    assert any(line.startswith("- Today: Alder Street") for line in lines)


def test_an_impossible_scenario_exits_3_with_its_reason(busbarn, scenario):
    status, out, _ = busbarn("solve", TINY, "--scenario", scenario('garages.A.state = "closed"'))
    assert status == 3
    assert "Why there is no plan" in out and "31" in out


def test_a_reconstruction_and_an_uncosted_expansion_are_noted(busbarn, scenario):
    path = scenario("garages.E4.max_buses = 300")
    _, out, _ = busbarn("solve", "--plans", "today", "--scenario", path)
    assert "(reconstruction)" in out and "expansion of Burnaby is not costed" in out


def test_a_preset_is_chosen_by_its_key(busbarn):
    _, out, _ = busbarn("solve", "--scenario", "minimum-75", "--plans", "today", "--json")
    assert "75" in json.loads(out)["scenario"]
    assert totals(out) == {"today": pytest.approx(14_885_587, abs=0.5)}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["slove"], "Did you mean 'solve'?"),
        (["solve", "nowhere"], "no such folder or file"),
        (["solve", "x" * 5000], "Check the path"),
        (["solve", f"{TINY}/routes.csv"], "Give the folder"),
        (["solve", TINY, "--scenario", "bsae"], "Did you mean 'base'?"),
        (["solve", TINY, "--plans", "unsplt"], "Did you mean 'unsplit'?"),
        (["solve", TINY, "--time-limit", "nan"], "seconds above 0"),
        (["--port", "70000"], "not a port"),
        (["copy", TINY], "--out"),
        (["copy", TINY, "--out", f"{TINY}/routes.csv/copy"], "cannot be written"),
    ],
)
def test_bad_input_exits_2_with_the_fix(busbarn, words, message):
    status, out, err = busbarn(*words)
    assert (status, out) == (2, "")
    assert message in err


def test_a_scenario_that_does_not_fit_the_case_names_its_file(busbarn, scenario):
    status, _, err = busbarn("solve", TINY, "--scenario", scenario('routes.1.pin = "Z"'))
    assert status == 2
    assert "s.toml" in err and "routes.1.pin" in err


@pytest.mark.parametrize("form", ["copy", "copy.zip", "copy.xlsx"])
def test_a_copy_solves_to_the_same_totals(busbarn, tmp_path, form):
    assert busbarn("copy", TINY, "--out", tmp_path / form, "--with-costs")[0] == 0
    assert totals(busbarn("solve", tmp_path / form, "--json")[1]) == TOTALS


def test_names_cannot_control_the_terminal_or_break_an_ascii_console(tmp_path, monkeypatch):
    garages = shutil.copytree(TINY, tmp_path / "case") / "garages.csv"
    garages.write_bytes(garages.read_bytes().replace(b"Cedar Flats", "Côte\x1b[2J車".encode()))
    written = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written, encoding="ascii"))
    assert main(["solve", str(tmp_path / "case")]) == 0
    assert rb"C Cote\x1b[2J\u8eca" in written.getvalue()
    assert b"\x1b" not in written.getvalue() and b"-$5,720" in written.getvalue()


def test_ctrl_c_stops_the_solve_and_prints_what_it_has(busbarn, monkeypatch):
    real = solver.solve.solve

    def interrupted(network, scenario, *, stop, **_):
        best = real(network, scenario, plans=["split"])
        _thread.interrupt_main()
        assert stop.wait(10)
        return best

    monkeypatch.setattr(solver.solve, "solve", interrupted)
    status, out, err = busbarn("solve", TINY, "--json")
    assert (status, totals(out)) == (0, {"split": 41500})
    assert "Stopping" in err


def test_with_no_command_the_dashboard_is_served_on_loopback(monkeypatch):
    calls = []
    server = type(sys)("dashboard.web.server")
    server.serve = lambda *arguments: calls.append(arguments)
    monkeypatch.setitem(sys.modules, "dashboard.web.server", server)
    assert main([]) == main(["serve", TINY, "--port", "9000", "--no-browser"]) == 0
    assert calls == [
        (None, "127.0.0.1", None, True, 60),
        (Path(TINY), "127.0.0.1", 9000, False, 60),
    ]


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "busbarn", "solve", TINY, "--plans", "today"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_starting_the_command_imports_no_heavy_library():
    code = "import sys, dashboard.cli; print({'numpy', 'pydantic', 'dash'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"


def test_todays_own_limits_are_shown_where_a_scenario_changes_them(tmp_path, capsys):
    (tmp_path / "s.toml").write_text("[garages.A]\nmax_buses = 30")
    main(["solve", str(TINY), "--scenario", str(tmp_path / "s.toml"), "--plans", "today"])
    assert "5 to 30 (today 5 to 20) 21!" in " ".join(capsys.readouterr().out.split())
