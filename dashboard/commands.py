"""What a tab asks the server to do, beyond drawing the page: save, stop, download."""

import io
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import flask

from dashboard.page.markup import Edit, switch_to
from dashboard.saved import slug
from dashboard.screen import Screen, screen_for
from dashboard.state import Request, parse_state
from dashboard.workspace import Workspace
from geodata.scenario_files import parse_scenario, scenario_toml
from solver.errors import InputError
from solver.overrides import check_scenario
from solver.scenario import Scenario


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
    from dashboard.exports.picture import picture  # Matplotlib is slow to load

    study = call.screen.study
    name = f"{slug(study.case.network.name)}-{slug(call.screen.scenario.name)}.png"
    return download(picture(study, "png"), name)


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
