"""The figures of docs/vancouver-2026.md: `BUSBARN_DATA=folder python -m benchmarks.translink`."""

import shutil
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import pandas as pd

from benchmarks.cases import data_folder
from dashboard import cli
from geodata.cases.case import Case, read_case
from solver.plan import Status
from solver.problem.network import Network
from solver.problem.scenario import Scenario
from solver.solve import solve

STUDY = Path(__file__).parent.parent / "examples" / "vancouver-2026"
CONTRACTED = "214,25?,26?,28?,370,372,56?"


def study_case(data: Path) -> Case:
    with tempfile.TemporaryDirectory() as folder:
        out, feed = Path(folder) / "case", data / "translink" / "gtfs.zip"
        tables = [f"--{name}={STUDY / name}.csv" for name in ("garages", "routes")]
        cli.main(["import-gtfs", str(feed), *tables, f"--skip-routes={CONTRACTED}", f"--out={out}"])
        shutil.copy(STUDY / "case.toml", out)
        return read_case(out)


def _seconds_to_prove(network: Network, scenario: Scenario) -> float:
    started = time.perf_counter()
    result = solve(network, scenario)
    assert result.split.status == result.unsplit.status == Status.OPTIMAL
    return time.perf_counter() - started


def main() -> None:
    case = study_case(data_folder())
    real = pd.read_csv(data_folder() / "translink" / "garages.csv", index_col="id")["buses_in_2025"]
    for use in solve(case.network, case.presets["without-marpole"]).unsplit.garages:
        print(f"{use.id}: {sum(use.fleet.values())} buses ({use.size} standard); {real[use.id]}")
    for key in ("base", "without-marpole"):
        typed, plain = (
            median(_seconds_to_prove(network, case.presets[key]) for _ in range(5))
            for network in (case.network, replace(case.network, bus_kinds={}))
        )
        print(f"{key}: proved in {typed:.2f} s with types, and {plain:.2f} s without")


if __name__ == "__main__":
    main()
