"""Commands on scenarios and their solves."""

import flask

from dashboard.web.actions.call import Call, done, download
from dashboard.web.page.markup import switch_to
from dashboard.web.service.saved import refuse_if_full, slug
from geodata.cases.scenario_files import parse_scenario, scenario_toml
from solver.errors import InputError
from solver.problem.overrides import check_scenario
from solver.problem.scenario import Scenario


def stop(call: Call) -> flask.Response:
    call.workspace.solves.stop(call.request.tab)
    return done()


def look_away(call: Call) -> flask.Response:
    call.workspace.solves.foresee(call.request.tab, call.workspace.case, [])
    return done()


def retry(call: Call) -> flask.Response:
    call.workspace.solves.retry(call.request.tab)
    return done()


def search_longer(call: Call) -> flask.Response:
    call.workspace.solves.search_longer(call.request.tab)
    return done()


def save(call: Call) -> flask.Response:
    screen, name = call.screen, call.text("name")
    scenario = Scenario.parse({**screen.scenario.changes(), "name": name}, "This scenario")
    for entry in (entry for entry in screen.entries if entry.scenario.name == name):
        if not entry.saved:
            raise InputError(f"'{name}' is a ready-made scenario. Choose another name.")
        if entry.scenario.changes() != scenario.changes() and not call.args.get("confirmed"):
            return done(confirm=f"Replace the saved scenario “{name}”?", yes="Replace")
    refuse_if_full(call.workspace.home)
    call.workspace.shelf(call.state, to_save=True).save(scenario)
    return done(f"Saved “{name}”.", [(("scenario", "name"), name)])


def remove(call: Call) -> flask.Response:
    name = call.text("name")
    if not call.args.get("confirmed"):
        return done(confirm=f"Remove the saved scenario “{name}”?", yes="Remove")
    call.workspace.shelf(call.state).remove(name)
    return done(f"Removed “{name}”.")


def download_scenario(call: Call) -> flask.Response:
    scenario = call.screen.scenario
    return download(scenario_toml(scenario).encode(), f"{slug(scenario.name)}.toml")


def open_scenario(call: Call) -> flask.Response:
    name, data = next(iter(call.uploads.items()))
    scenario = parse_scenario(data, name)
    check_scenario(call.case.network, scenario)
    return done(f"Opened “{scenario.name}”.", switch_to(scenario))
