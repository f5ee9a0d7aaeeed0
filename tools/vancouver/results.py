"""Solve the five presets and set them beside the study's, as the tables of docs/vancouver.md."""

import tomllib
from collections.abc import Iterable, Sequence
from pathlib import Path

from dashboard.reporting.finding import split_share
from geodata.cases.case import read_case
from solver.plan import Plan, Result, Status
from solver.solve import solve

#: The study's base case: each garage's size in the split optimum, and after the heuristic.
PUBLISHED_SIZES = {
    "E1": (60, 55),
    "E2": (114, 101),
    "E3": (123, 131),
    "E4": (160, 158),
    "E5": (350, 350),
    "C1": (50, 58),
    "C5": (50, 51),
}


def results(folder: Path) -> str:
    case = read_case(folder)
    published = tomllib.loads((folder / "case.toml").read_text(encoding="utf-8"))["published"]
    solved = {
        key: solve(case.network, preset)
        for key, preset in case.presets.items()
        if key in case.settings.published
    }
    tables = [_beside_study(solved, published), _open_question(solved), _sizes(solved["base"])]
    return "\n\n".join(tables)


def _beside_study(solved: dict[str, Result], published: dict[str, dict[str, float]]) -> str:
    rows = []
    for key, result in solved.items():
        study = [published[key][n] for n in ("split_routes", "split_percent", "split", "heuristic")]
        share = 100 * split_share(result, result.split)
        ours = [len(result.split.split_routes), share, *_totals(result)[:2]]
        for name, source, figures in ((f"`{key}`", "Busbarn", ours), ("", "study", study)):
            routes, percent, split, heuristic = figures
            costs = f"${split:,.0f}", f"${heuristic:,.0f}", f"{heuristic / split - 1:.2%}"
            rows.append([name, source, routes, f"{percent:.1f}%", *costs])
    header = ["Scenario", "Source", "Split routes", "Their share of the fleet", "Split optimum"]
    return _markdown([*header, "Heuristic", "Difference"], rows)


def _open_question(solved: dict[str, Result]) -> str:
    rows = []
    for key, result in solved.items():
        split, heuristic, unsplit = _totals(result)
        new = [use.id for use in result.unsplit.garages if use.open and use.id.startswith("C")]
        proved = result.split.status == result.unsplit.status == Status.OPTIMAL
        rows.append(
            [
                f"`{key}`",
                f"${unsplit:,.0f}" + ("" if proved else " (not proved)"),
                f"${unsplit - split:,.0f} ({unsplit / split - 1:.2%})",
                f"${heuristic - unsplit:,.0f} ({heuristic / unsplit - 1:.2%})",
                ", ".join(new) or "none",
            ]
        )
    header = ["Scenario", "Unsplit optimum", "Above split", "Heuristic above unsplit"]
    return _markdown([*header, "New sites"], rows)


def _sizes(base: Result) -> str:
    rows = []
    for index, garage in enumerate(base.problem.network.garages):
        split, heuristic, unsplit = (
            plan.garages[index].size for plan in (base.split, base.heuristic, base.unsplit)
        )
        study = PUBLISHED_SIZES.get(garage.id, (0, 0))
        rows.append([f"{garage.id} {garage.name}", split, study[0], heuristic, study[1], unsplit])
    header = ["Garage", "Split", "Split, study", "Heuristic", "Heuristic, study", "Unsplit"]
    return _markdown(header, rows)


def _totals(result: Result) -> tuple[float, float, float]:
    return _total(result.split), _total(result.heuristic), _total(result.unsplit)


def _total(plan: Plan) -> float:
    if plan.cost is None:
        raise SystemExit(f"A preset has no plan: {' '.join(plan.reasons)}")
    return plan.cost.total


def _markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
