"""What a tab asks the server to do, beyond drawing the page: save, stop, download."""

import io
import json
import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import flask

from dashboard.exports.formats import ExportError, check_format, export
from dashboard.page.markup import Edit, switch_to
from dashboard.saved import slug
from dashboard.screen import Screen, screen_for
from dashboard.state import Request, parse_state
from dashboard.study import Study
from dashboard.workspace import Workspace
from geodata.scenario_files import parse_scenario, scenario_toml
from solver.errors import InputError
from solver.overrides import check_scenario
from solver.plan import Status
from solver.scenario import Scenario

#: How long an export waits for a solve to end before it takes the best plans so far.
_EXPORT_WAIT_SECONDS = 3
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Call:
    workspace: Workspace
    request: Request
    args: dict[str, Any]

    @cached_property
    def screen(self) -> Screen:
        return screen_for(self.workspace, self.request, parse_state(self.request.state))

    def text(self, name: str) -> str:
        value = self.args.get(name)
        if not isinstance(value, str) or not value.strip():
            raise InputError(f"The {name} is missing. Fill it in and try again.")
        return value.strip()


def done(notice: str = "", edits: list[Edit] | None = None, **more: object) -> flask.Response:
    return flask.jsonify(notice=notice, edits=edits or [], **more)


def download(data: bytes, name: str) -> flask.Response:
    return flask.send_file(io.BytesIO(data), as_attachment=True, download_name=name)


def _stop(call: Call) -> flask.Response:
    call.workspace.solves.stop(call.request.tab)
    return done()


def _retry(call: Call) -> flask.Response:
    call.workspace.solves.retry(call.request.tab)
    return done()


def _save(call: Call) -> flask.Response:
    screen, name = call.screen, call.text("name")
    scenario = Scenario.parse({**screen.scenario.changes(), "name": name}, "This scenario")
    for entry in (entry for entry in screen.entries if entry.scenario.name == name):
        if not entry.saved:
            raise InputError(f"'{name}' is a ready-made scenario. Choose another name.")
        if entry.scenario.changes() != scenario.changes() and not call.args.get("confirmed"):
            return done(confirm=f"Replace the saved scenario “{name}”?", yes="Replace")
    call.workspace.shelf(screen.study.case).save(scenario)
    return done(f"Saved “{name}”.", [(("scenario", "name"), name)])


def _remove(call: Call) -> flask.Response:
    name = call.text("name")
    if not call.args.get("confirmed"):
        return done(confirm=f"Remove the saved scenario “{name}”?", yes="Remove")
    call.workspace.shelf(call.screen.study.case).remove(name)
    return done(f"Removed “{name}”.")


def _download_scenario(call: Call) -> flask.Response:
    scenario = call.screen.scenario
    return download(scenario_toml(scenario).encode(), f"{slug(scenario.name)}.toml")


def _open_scenario(call: Call) -> flask.Response:
    upload = flask.request.files.get("files")
    if upload is None:
        raise InputError("No file arrived. Choose a scenario file (.toml).")
    scenario = parse_scenario(upload.read(), upload.filename or "scenario.toml")
    check_scenario(call.screen.study.case.network, scenario)
    return done(f"Opened “{scenario.name}”.", switch_to(scenario))


def _export(call: Call) -> flask.Response:
    format = call.text("format")
    check_format(format)
    study = _best_so_far(call)
    try:
        data = export(study, format)
    except ExportError as error:
        _log.exception("An export failed")
        raise InputError(str(error)) from None
    name = f"{slug(study.case.network.name)}-{slug(call.screen.scenario.name)}.{format}"
    return download(data, name)


def _best_so_far(call: Call) -> Study:
    """The page's own study, in which a plan still being improved counts as not proved best."""
    study, jobs = call.screen.study, call.screen.jobs
    call.workspace.solves.wait(lambda: all(job.done for job in jobs), _EXPORT_WAIT_SECONDS)
    results = [
        job.result_for(old.problem.scenario)
        for job, old in zip(jobs, (study.result, study.other), strict=False)
        if old
    ]
    study = replace(study, result=results[0], other=results[1] if study.other else None)
    for pane in (study.shown,) if study.view.mode == "one" else (study.shown, study.against):
        plan = pane.result.plans.get(pane.name)
        if pane.name == "today" or (plan and plan.status != Status.UNKNOWN):
            continue
        if pane.name in pane.result.pending:
            raise InputError(
                f"“{study.title(pane)}” is still being solved, so there is nothing to export yet. "
                "Try again when its card shows a cost, or choose another plan."
            )
        if failure := next((job.failure for job in jobs if job.failure), ""):
            raise InputError(f"{failure} There is nothing to export. Solve again first.")
    settled = [replace(result, pending=frozenset()) for result in results]
    return replace(study, result=settled[0], other=settled[1] if study.other else None)


_COMMANDS: dict[str, Callable[[Call], flask.Response]] = {
    "stop": _stop,
    "retry": _retry,
    "save": _save,
    "remove": _remove,
    "download-scenario": _download_scenario,
    "open-scenario": _open_scenario,
    "export": _export,
}


def run_command(workspace: Workspace, name: str) -> flask.Response:
    """A refusal is an ordinary answer with `problems`, so that the console stays clean."""
    if name not in _COMMANDS:
        flask.abort(404)
    try:
        request = Request.parse(_json_field("request"), "The request")
        return _COMMANDS[name](Call(workspace, request, _json_field("args")))
    except InputError as error:
        return flask.jsonify(problems=error.problems)


def _json_field(name: str) -> dict[str, Any]:
    try:
        value = json.loads(flask.request.form.get(name, "{}"))
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise InputError("The request was damaged. Reload the page and try again.")
    return value
