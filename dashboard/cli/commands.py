"""What each command does. Each returns the exit status."""

import json
import os
import threading
from argparse import Namespace
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TYPE_CHECKING

from dashboard.cli import console
from solver.errors import InputError, suggestion

if TYPE_CHECKING:
    from geodata.case import Case
    from solver.plan import Result
    from solver.scenario import Scenario

DONE = 0
FAILED = 1
BAD_INPUT = 2
NO_PLAN = 3
INTERRUPTED = 130

_SECONDS_BETWEEN_REPORTS = 5


def serve(arguments: Namespace) -> int:
    from dashboard.server import serve as serve_dashboard

    serve_dashboard(arguments.case, arguments.host, arguments.port, not arguments.no_browser)
    return DONE


def solve(arguments: Namespace) -> int:
    case, scenario = _case_and_scenario(arguments.case, arguments.scenario)

    from dashboard.cli.report import progress_line, report
    from solver.plan import PLANS
    from solver.solve import solve as solve_plans

    stop = threading.Event()
    latest: dict[str, Result] = {}
    result = _until_interrupted(
        lambda: solve_plans(
            case.network,
            scenario,
            plans=arguments.plans or PLANS,
            time_limit=arguments.time_limit,
            stop=stop,
            on_update=lambda update: latest.update(result=update),
        ),
        stop,
        lambda: progress_line(latest.get("result"), case.settings.currency),
    )
    if "today" in (arguments.plans or ()) and result.today is None:
        why = "There is no plan for today: it needs every route's current_garage, and its costs."
        if not result.plans:
            raise InputError(f"{why} Fill them in, or ask for another plan.")
        console.tell(f"Warning: {why}")
    if arguments.json:
        console.show([json.dumps(result.to_json(), allow_nan=False)])
    else:
        console.show(report(case, result))
    failed = any(plan.status in ("infeasible", "unknown") for plan in result.plans.values())
    return NO_PLAN if failed else DONE


def copy(arguments: Namespace) -> int:
    from geodata.copying import copy_case
    from geodata.findings import some

    case = _open_case(arguments.case)
    copy_case(case, arguments.out, with_costs=arguments.with_costs, force=arguments.force)
    if case.contents.unused:
        console.tell(f"Not copied, as no part of the case: {some(case.contents.unused)}.")
    console.show([f"Wrote {case.settings.name} to {arguments.out}."])
    return DONE


def _open_case(path: Path | None) -> "Case":
    from geodata.case import VANCOUVER, read_case

    case = read_case(path or VANCOUVER)
    for warning in case.warnings:
        console.tell(f"Warning: {warning}")
    return case


def _case_and_scenario(path: Path | None, choice: str | None) -> tuple["Case", "Scenario"]:
    """A file wins over a preset of the same name. Faults in both files are reported together."""
    from geodata.scenario_files import read_scenario
    from solver.overrides import check_scenario

    problems: list[str] = []
    scenario = None
    # Unlike Path's own methods, these say "no" to a name that the system cannot look up.
    if choice and os.path.exists(choice) and not os.path.isdir(choice):  # noqa: PTH110, PTH112
        try:
            scenario = read_scenario(choice)
        except InputError as error:
            problems += error.problems
    try:
        case = _open_case(path)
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


def _until_interrupted(
    work: Callable[[], "Result"], stop: threading.Event, progress: Callable[[], str]
) -> "Result":
    """Work in another thread, so that this one is free to hear Ctrl-C on every system."""
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        tenths = 0
        try:
            while not wait([future], timeout=0.1).done:
                tenths += 1
                if tenths % (10 * _SECONDS_BETWEEN_REPORTS) == 0:
                    console.tell(f"{tenths // 10} s: {progress()}")
        except KeyboardInterrupt:
            stop.set()
            console.tell("Stopping with the best plans so far.")
        return future.result()
