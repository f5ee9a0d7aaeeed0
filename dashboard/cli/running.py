"""What the commands share: opening a case, working until Ctrl-C, and exit statuses."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from dashboard import console
from solver.errors import InputError, suggestion

if TYPE_CHECKING:
    from geodata.cases.case import Case
    from solver.plan import Result
    from solver.problem.scenario import Scenario
    from solver.references import Reference

T = TypeVar("T")

DONE = 0
FAILED = 1
BAD_INPUT = 2
NO_PLAN = 3
INTERRUPTED = 130

SECONDS_BETWEEN_REPORTS = 5


def open_case(path: Path | None) -> "Case":
    from geodata.cases.case import VANCOUVER, read_case

    case = read_case(path or VANCOUVER)
    for warning in case.warnings:
        console.tell(f"Warning: {warning}")
    return case


def case_and_scenario(path: Path | None, choice: str | None) -> tuple["Case", "Scenario"]:
    """A file wins over a preset of the same name. Faults in both files are reported together."""
    from geodata.cases.scenario_files import read_scenario
    from solver.problem.overrides import check_scenario

    problems: list[str] = []
    scenario = None
    # Unlike Path's own methods, these say "no" to a name that the system cannot look up.
    if choice and os.path.exists(choice) and not os.path.isdir(choice):  # noqa: PTH110, PTH112
        try:
            scenario = read_scenario(choice)
        except InputError as error:
            problems += error.problems
    try:
        case = open_case(path)
    except InputError as error:
        raise InputError([*error.problems, *problems]) from None
    if problems:
        raise InputError(problems)
    source = choice
    if scenario is None:
        key = "base" if choice is None else choice
        if key not in case.presets:
            raise InputError(
                f"--scenario: '{key}' is neither a file nor a preset of this case. "
                f"{suggestion(key, case.presets)}"
            )
        scenario, source = case.presets[key], f"case.toml, presets.{key}"
    try:
        check_scenario(case.network, scenario)
    except InputError as error:
        raise InputError(f"{source}: {problem}" for problem in error.problems) from None
    return case, scenario


def solved(
    case: "Case",
    scenario: "Scenario",
    time_limit: float,
    stop: threading.Event,
    plans: Sequence[str] | None = None,
) -> "Result":
    from dashboard.cli.report import progress_line
    from solver.plan import PLANS
    from solver.solve import solve as solve_plans

    latest: dict[str, Result] = {}
    return until_interrupted(
        lambda: solve_plans(
            case.network,
            scenario,
            plans=plans or PLANS,
            time_limit=time_limit,
            stop=stop,
            on_update=lambda update: latest.update(result=update),
        ),
        stop,
        lambda: progress_line(latest.get("result"), case.settings.currency),
    )


def solved_references(
    case: "Case", result: "Result", plan: str, time_limit: float, stop: threading.Event
) -> "dict[Reference, Result]":
    """The further solves that the finding on `plan` draws on. None is begun after Ctrl-C."""
    from solver.references import needed_references

    found: dict[Reference, Result] = {}
    for kind, scenario in needed_references(result, plan).items():
        same = [r for r in found.values() if r.problem.scenario == scenario]
        if same or not stop.is_set():
            found[kind] = same[0] if same else solved(case, scenario, time_limit, stop, [plan])
    return found


def until_interrupted(
    work: Callable[[], T], stop: threading.Event, progress: Callable[[], str]
) -> T:
    """Work in another thread, so that this one is free to hear Ctrl-C on every system."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        tenths = 0
        try:
            while not wait([future], timeout=0.1).done:
                tenths += 1
                if tenths % (10 * SECONDS_BETWEEN_REPORTS) == 0:
                    console.tell(f"{tenths // 10} s: {progress()}")
        except KeyboardInterrupt:
            stop.set()
            console.tell("Stopping with the best plans so far.")
        return future.result()
