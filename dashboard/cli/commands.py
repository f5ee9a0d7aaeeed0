"""What each command does. Each returns the exit status."""

import json
import os
import threading
from argparse import Namespace
from pathlib import Path

from dashboard import console
from dashboard.cli.running import (
    DONE,
    FAILED,
    NO_PLAN,
    case_and_scenario,
    open_case,
    solved,
    solved_references,
)
from solver.errors import InputError

_NO_TODAY = "There is no plan for today: it needs every route's current_garage, and its costs."


def serve(arguments: Namespace) -> int:
    from dashboard.web.server import serve as serve_dashboard

    serve_dashboard(
        arguments.case,
        arguments.host,
        arguments.port,
        not arguments.no_browser,
        arguments.time_limit,
    )
    return DONE


def solve(arguments: Namespace) -> int:
    case, scenario = case_and_scenario(arguments.case, arguments.scenario)

    from dashboard.cli.report import report
    from dashboard.reporting.finding import leading_plan

    stop = threading.Event()
    result = solved(case, scenario, arguments.time_limit, stop, arguments.plans)
    if "today" in (arguments.plans or ()) and result.today is None:
        if not result.plans:
            raise InputError(f"{_NO_TODAY} Fill them in, or ask for another plan.")
        console.tell(f"Warning: {_NO_TODAY}")
    if arguments.json:
        console.show([json.dumps(result.to_json(), allow_nan=False)])
    else:
        lead = leading_plan(result)
        references = solved_references(case, result, lead, arguments.time_limit, stop)
        console.show(report(case, result, references))
    failed = any(plan.status in ("infeasible", "unknown") for plan in result.plans.values())
    return NO_PLAN if failed else DONE


def export(arguments: Namespace) -> int:
    from dashboard.exports import formats
    from geodata.formats.files import write_whole

    out, format = arguments.out, _export_format(arguments.out, force=arguments.force)

    from dashboard.cli.exploring import answers, asked_of, questions_in
    from dashboard.reporting.study import Study
    from dashboard.reporting.view import View
    from solver.problem.problem import build_problem
    from solver.solve import today_plan

    case, scenario = asked_of(arguments)
    plan, against = arguments.plan, arguments.against
    if "today" in (plan, against) and today_plan(build_problem(case.network, scenario)) is None:
        raise InputError(f"{_NO_TODAY} Fill them in, or ask for another plan.")
    questions = questions_in(arguments, case, scenario)
    on_a_map = format in ("png", "svg", "geojson") and not against
    if any(not (q.kind == "land" and on_a_map) for q in questions) and format not in (
        "pdf",
        "pptx",
    ):
        raise InputError(
            "Only a briefing holds explorations. End --out in .pdf or .pptx; --land also goes in "
            "a .png, .svg or .geojson of one plan."
        )
    console.tell(f"Solving {case.settings.name}, scenario: {scenario.name}.")
    stop = threading.Event()  # one Ctrl-C ends the explorations too
    result = solved(case, scenario, arguments.time_limit, stop)
    view = View(plan=plan, against=against, mode="pair" if against else "one", topic="land")
    explorations = answers(case, questions, arguments.time_limit, stop)
    references = {}
    if format not in formats.WITHOUT_A_FINDING:
        references = solved_references(case, result, plan, arguments.time_limit, stop)
    study = Study(case, result, view, explorations=explorations, references=references)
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
    from geodata.cases.copying import copy_case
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
    from geodata.formats.files import refuse_to_overwrite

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
