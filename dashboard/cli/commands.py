"""What each command does. Each returns the exit status."""

import json
import os
import threading
from argparse import Namespace
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from dashboard.cli import console
from solver.errors import InputError, suggestion

if TYPE_CHECKING:
    from geodata.case import Case
    from solver.plan import Result
    from solver.scenario import Scenario

T = TypeVar("T")

DONE = 0
FAILED = 1
BAD_INPUT = 2
NO_PLAN = 3
INTERRUPTED = 130

SECONDS_BETWEEN_REPORTS = 5
_NO_TODAY = "There is no plan for today: it needs every route's current_garage, and its costs."


def serve(arguments: Namespace) -> int:
    from dashboard.server import serve as serve_dashboard

    serve_dashboard(arguments.case, arguments.host, arguments.port, not arguments.no_browser)
    return DONE


def solve(arguments: Namespace) -> int:
    case, scenario = case_and_scenario(arguments.case, arguments.scenario)

    from dashboard.cli.report import report

    result = _solved(case, scenario, arguments.time_limit, threading.Event(), arguments.plans)
    if "today" in (arguments.plans or ()) and result.today is None:
        if not result.plans:
            raise InputError(f"{_NO_TODAY} Fill them in, or ask for another plan.")
        console.tell(f"Warning: {_NO_TODAY}")
    if arguments.json:
        console.show([json.dumps(result.to_json(), allow_nan=False)])
    else:
        console.show(report(case, result))
    failed = any(plan.status in ("infeasible", "unknown") for plan in result.plans.values())
    return NO_PLAN if failed else DONE


def export(arguments: Namespace) -> int:
    from dashboard.exports import formats
    from geodata.files import write_whole

    out, format = arguments.out, _export_format(arguments.out, force=arguments.force)
    case, scenario = case_and_scenario(arguments.case, arguments.scenario)

    from dashboard.cli.exploring import answers, questions_in
    from dashboard.story.study import Study
    from dashboard.story.view import View
    from solver.problem import build_problem
    from solver.solve import today_plan

    plan, against = arguments.plan, arguments.against
    if "today" in (plan, against) and today_plan(build_problem(case.network, scenario)) is None:
        raise InputError(f"{_NO_TODAY} Fill them in, or ask for another plan.")
    questions = questions_in(arguments, case, scenario)
    if questions and format not in ("pdf", "pptx"):
        raise InputError("Only a briefing holds explorations. End --out in .pdf or .pptx.")
    console.tell(f"Solving {case.settings.name}, scenario: {scenario.name}.")
    stop = threading.Event()  # one Ctrl-C ends the explorations too
    result = _solved(case, scenario, arguments.time_limit, stop)
    view = View(plan=plan, against=against, mode="pair" if against else "one")
    explorations = answers(case, questions, arguments.time_limit, stop)
    study = Study(case, result, view, explorations=explorations)
    console.tell(f"Making the {format.upper()} file.")
    try:
        write_whole(out, formats.export(study, format))
    except formats.ExportError as error:
        console.tell(f"Error: {out}: {error}")
        return FAILED
    console.show([f"Wrote {out}."])
    missing = [pane for pane in study.panes if pane.plan is None]
    for pane in missing:
        console.tell(f"Warning: there is no {pane.name} plan. {' '.join(pane.reasons)}")
    return NO_PLAN if missing else DONE


def explore(arguments: Namespace) -> int:
    from dashboard.cli.exploring import run

    return run(arguments)


def copy(arguments: Namespace) -> int:
    from geodata.copying import copy_case
    from geodata.findings import some

    case = open_case(arguments.case)
    copy_case(case, arguments.out, with_costs=arguments.with_costs, force=arguments.force)
    if case.contents.unused:
        console.tell(f"Not copied, as no part of the case: {some(case.contents.unused)}.")
    console.show([f"Wrote {case.settings.name} to {arguments.out}."])
    return DONE


def _export_format(out: Path, *, force: bool) -> str:
    """The format that `out` names. What would stop it being written is said before solving."""
    from dashboard.exports.formats import FORMATS
    from geodata.files import refuse_to_overwrite

    format = out.suffix.lower().removeprefix(".")
    if format not in FORMATS:
        raise InputError(f"--out: '{out}' names no format. End it in one of .{' .'.join(FORMATS)}")
    target = Path(os.path.realpath(out))
    # As below, os.path says "no" where Path would raise. Missing folders are made on writing.
    nearest = next((p for p in (target, *target.parents) if os.path.exists(p)), target)  # noqa: PTH110
    if nearest == target and not os.path.isfile(target):  # noqa: PTH113
        raise InputError(f"{out}: this is a folder or a device. Name a file to write.")
    folder = target.parent if nearest == target else nearest
    if not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
        raise InputError(
            f"{out}: cannot be written, as {folder} is not a folder that you may write to. "
            "Choose another place."
        )
    if not force:
        refuse_to_overwrite(out)
    return format


def open_case(path: Path | None) -> "Case":
    from geodata.case import VANCOUVER, read_case

    case = read_case(path or VANCOUVER)
    for warning in case.warnings:
        console.tell(f"Warning: {warning}")
    return case


def case_and_scenario(path: Path | None, choice: str | None) -> tuple["Case", "Scenario"]:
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


def _solved(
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
