"""The public API, and the wheel as a user gets it."""

import os
import re
import runpy
import subprocess
import sys
import urllib.request
from pathlib import Path

import busbarn

ROOT = Path(__file__).parent.parent


def test_the_notebook_example_runs_and_is_the_one_in_the_manual(capsys):
    runpy.run_path(str(ROOT / "examples" / "notebook.py"))
    manual = (ROOT / "docs" / "python.md").read_text("utf-8")
    printed = capsys.readouterr().out.splitlines()
    # Split optima tie, and the heuristic's total depends on which one it starts from.
    assert len(printed) == 5 and printed.pop(2).startswith("heuristic  feasible  $")
    assert [line for line in printed if line not in manual] == []
    assert (ROOT / "examples" / "notebook.py").read_text("utf-8").split('"""\n\n')[1] in manual
    assert [name for name in busbarn.__all__ if f"`{name}" not in manual] == []


def test_the_wheel_serves_solves_and_exports_outside_the_checkout(tmp_path):
    site = tmp_path / "site"
    environment = os.environ | {
        "PYTHONPATH": str(site),
        "PYTHONIOENCODING": "ascii",
        "BUSBARN_HOME": str(tmp_path / "home"),
    }

    def python(*words):
        command = [sys.executable, *map(str, words)]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    python("-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", ".", ROOT)
    python("-m", "pip", "install", "--no-deps", "--target", site, *tmp_path.glob("*.whl"))
    where = "import busbarn, dashboard.assets_folder as a; print(busbarn.VANCOUVER, a.ASSETS)"
    assert python("-c", where).count(str(site)) == 2
    assert "$14,885,587" in python("-m", "busbarn", "solve", "--plans", "today")
    for suffix in ("png", "html"):
        python("-m", "busbarn", "export", ROOT / "examples" / "tiny", "--out", f"plan.{suffix}")
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")

    command = [sys.executable, "-m", "busbarn", "--no-browser", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE) as server:
        try:
            address = server.stdout.readline().split()[3].decode()
            fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
            named = set(re.findall(r"assets/([\w.]+)", fetch(address).read().decode()))
            assert named == {path.name for path in (ROOT / "assets").glob("*.*")}
            for name in (*named, "fonts/Inter-Regular.ttf"):
                assert (
                    fetch(f"{address}assets/{name}").read() == (ROOT / "assets" / name).read_bytes()
                )
        finally:
            server.terminate()
