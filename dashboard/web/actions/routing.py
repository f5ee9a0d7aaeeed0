"""From a posted command to the function that carries it out."""

import json
from collections.abc import Callable
from typing import Any

import flask
from werkzeug.exceptions import HTTPException

from dashboard.web.actions import (
    cases,
    editing,
    exploring,
    exporting,
    hovering,
    mapping,
    scenarios,
    setting_up,
    staging,
    todays_garages,
)
from dashboard.web.actions.call import Call, done
from dashboard.web.guards import problems_of
from dashboard.web.service.state import Request, refuse_broken_text
from dashboard.web.service.tasks import CancelledError
from dashboard.web.service.workspace import Workspace
from solver.errors import InputError

_COMMANDS: dict[str, Callable[[Call], flask.Response]] = {
    "stop": scenarios.stop,
    "look-away": scenarios.look_away,
    "retry": scenarios.retry,
    "search-longer": scenarios.search_longer,
    "save": scenarios.save,
    "remove": scenarios.remove,
    "download-scenario": scenarios.download_scenario,
    "open-scenario": scenarios.open_scenario,
    "export": exporting.export_view,
    "route-lines": hovering.route_lines,
    "ask": exploring.ask,
    "stop-exploring": exploring.stop,
    "add-site": exploring.add_site,
    "remove-site": exploring.remove_site,
    "add-parcels": exploring.add_parcels,
    "add-to-stage": staging.add_to_stage,
    "take-from-stage": staging.take_from_stage,
    "tie": exploring.tie,
    "change-type": exploring.change_type,
    "open": cases.open_files,
    "progress": cases.progress,
    "cancel": cases.cancel,
    "download-case": cases.download_case,
    "template": cases.template,
    "remove-case": cases.remove_case,
    "step-case": cases.step_case,
    "edit-cell": editing.edit_cell,
    "edit-settings": editing.edit_settings,
    "add-garage": editing.add_garage,
    "add-route": editing.add_route,
    "add-table": editing.add_table,
    "remove-row": editing.remove_row,
    "set-dates": setting_up.set_dates,
    "set-routes": setting_up.set_routes,
    "set-buses": setting_up.set_buses,
    "set-feed": setting_up.set_feed,
    "set-rates": setting_up.set_rates,
    "add-extract": mapping.add_extract,
    "get-map": mapping.get_map,
    "add-depot": mapping.add_depot,
    "add-legs": cases.add_legs,
    "pick-routes": todays_garages.pick_routes,
    "keep-picked": todays_garages.keep_picked,
    "guess-today": todays_garages.guess_the_rest,
    "read-today": todays_garages.read_table,
}


def run_command(workspace: Workspace, name: str) -> flask.Response:
    """A refusal is an ordinary answer with `problems`, so that the console stays clean."""
    if name not in _COMMANDS:
        flask.abort(404)
    try:
        request = Request.parse(_json_field("request"), "The request")
        return _COMMANDS[name](Call(workspace, request, _json_field("args")))
    except CancelledError:
        return done("Cancelled. Nothing was changed.")
    except HTTPException:
        raise
    except Exception as error:  # whatever failed, the page must hear of it and go on
        return flask.jsonify(problems=problems_of(error))


def _json_field(name: str) -> dict[str, Any]:
    try:
        value = json.loads(flask.request.form.get(name, "{}"))
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise InputError("The request was damaged. Reload the page and try again.")
    refuse_broken_text(value, "The request")
    return value
