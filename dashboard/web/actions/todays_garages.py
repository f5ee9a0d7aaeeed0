"""The set-up's commands that say which garage runs each route today."""

from collections.abc import Mapping, Sequence

import flask
import numpy as np

from dashboard.reporting import words
from dashboard.web.actions import editing
from dashboard.web.actions.call import Call, done
from dashboard.web.actions.setting_up import routes_named
from dashboard.web.page.markup import view
from geodata.cases.editing import with_column, with_settings
from geodata.cases.parts import in_memory
from geodata.cases.side_tables import table_among
from geodata.findings import Findings, some
from geodata.gtfs.choices import Names
from geodata.gtfs.route_tables import CURRENT, listed_garages
from solver.errors import InputError
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.solve import solve

_GUESS_SECONDS = 3


def pick_routes(call: Call) -> flask.Response:
    """As if the typed routes had been clicked."""
    routes = routes_named(call.text("routes"), [route.id for route in call.case.network.routes])
    return done(edits=[(("view", "picked", id), call.state.view.picking) for id in routes])


def keep_picked(call: Call) -> flask.Response:
    return _with_homes(call, call.state.view.picked)


def guess_the_rest(call: Call) -> flask.Response:
    """The routes that have no garage go where the existing garages can best take them."""
    network, homes = call.case.network, call.screen.study.todays_homes
    existing = [garage.id for garage in network.garages if garage.status == "existing"]
    states = {g.id: {"state": "closed"} for g in network.garages if g.id not in existing}
    scenario = Scenario().changed("garages", states)
    pinned = scenario.changed("routes", {route: {"pin": home} for route, home in homes.items()})
    found = solve(network, pinned, plans=["unsplit"], time_limit=_GUESS_SECONDS).unsplit.homes
    # Today often breaks its limits, and then each route gets the nearest.
    problem = build_problem(network, scenario)
    nearest = np.where(problem.allowed, problem.route_cost, np.inf).argmin(axis=1)
    guesses = {
        route.id: found.get(route.id, [network.garages[nearest[r]].id])[0]
        for r, route in enumerate(network.routes)
        if route.id not in homes and problem.allowed[r].any()
    }
    return _with_homes(call, homes | guesses, estimated=bool(guesses) and len(existing) > 1)


def read_table(call: Call) -> flask.Response:
    findings, (name, *_) = Findings(), call.uploads
    table = table_among(in_memory(call.uploads), name, CURRENT, findings)
    listed = listed_garages(table, call.case.contents.tables.get("garages"), findings).values
    findings.raise_problems()
    names = Names({route.id: [route.id] for route in call.case.network.routes})
    found = {listed_as: names.find(listed_as) for listed_as in listed}
    if strangers := [listed_as for listed_as, ids in found.items() if not ids]:
        if len(strangers) == len(found):
            raise InputError(f"{name}: none of its routes is in the case. Use the routes' ids.")
        findings.warn(f"{name}: left out, as the case has no such route: {some(strangers)}.")
    # A row that names fewer routes wins.
    rows = sorted(found, key=lambda row: -len(found[row]))
    return _with_homes(call, {id: listed[r] for r in rows for id in found[r]}, findings.warnings)


def _with_homes(
    call: Call, homes: Mapping[str, str], warnings: Sequence[str] = (), *, estimated: bool = False
) -> flask.Response:
    case = call.case
    garages = {garage.id for garage in case.network.garages}
    cells = [
        homes[route.id] if homes.get(route.id) in garages else route.current_garage or ""
        for route in case.network.routes
    ]
    files = with_column(editing.current_files(call), "routes", "current_garage", cells)
    all_told = all(route.id in homes for route in case.network.routes)
    if estimated or (all_told and case.settings.inputs.current_garages):
        inputs = case.settings.inputs.model_dump(exclude_none=True)
        inputs["current_garages"] = "estimated" if estimated else "given"
        files = with_settings(files, {"inputs": inputs})
    known = f"{sum(map(bool, cells)):,} of {words.count(len(cells), 'route')}"
    edits = view(picking=None, picked=None)
    return editing.changed(call, files, f"Today’s garage is set for {known}.", edits, warnings)
