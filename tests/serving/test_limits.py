import json
import os
import subprocess
import sys

import pytest

from dashboard.assets_folder import ASSETS
from dashboard.web import guards
from geodata.limits import MAX_FILE_BYTES, MEGABYTE
from solver.problem.scenario import MAX_ROUTES, Scenario
from tests.awkward import TINY

REFUSALS = {
    "upload": "200 MB in all",
    "state": "a scenario of 8 MB",
    "files": "100 files",
    "unpacked": "(unpacked): this holds more than the 200 MB",
    "entries": "more than 5,000 files",
    "routes": "5,000",
    "garages": "500",
    "pairs": "more than the 50 that Busbarn takes with 5,000 routes",
    "buses": "100,000",
    "rows": "1,000,000 rows",
    "toml": "5 MB",
    "scenario garages": "more than 500 garages",
    "scenario sites": "501 garages is more than the 500",
    "scenario routes": "more than 5,000 routes",
    "scenario forbids": "more than 500 garages",
    "scenario faults": "and more after these",
}


def test_past_each_limit_comes_a_quick_refusal_within_a_gigabyte(tmp_path):
    pytest.importorskip("resource")
    run = subprocess.run(
        [sys.executable, "-m", "tests.serving.oversized", tmp_path],
        cwd=TINY.parent.parent,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # each thread reserves memory
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.returncode == 0, run.stderr
    answers = json.loads(run.stdout)
    for name, expected in REFUSALS.items():
        words, seconds = answers[name]
        assert expected in words, name
        assert seconds < 3, name


def test_a_scenario_may_pin_every_route_of_the_largest_case():
    assert Scenario(routes={str(n): {"pin": "A"} for n in range(MAX_ROUTES)})


def test_the_page_knows_the_servers_limits():
    scripts = "".join(path.read_text(encoding="utf-8") for path in ASSETS.glob("*.js"))
    assert f"MAX_UPLOAD_MB = {MAX_FILE_BYTES // MEGABYTE};" in scripts
    assert f"MAX_UPLOAD_FILES = {guards.MAX_UPLOAD_FILES};" in scripts
    assert f"MAX_STATE_MB = {guards.MAX_STATE_BYTES // MEGABYTE};" in scripts
