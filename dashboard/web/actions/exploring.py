"""Commands of the Explore tab, and of a route's rules."""

import re
from datetime import date

import flask

from dashboard.reporting import words
from dashboard.reporting.changes import rules_naming
from dashboard.web.actions import editing
from dashboard.web.actions.call import Call, done
from dashboard.web.actions.staging import staged_scenario, without
from dashboard.web.page.land import SITE_FIELDS
from dashboard.web.page.markup import Edit, edits_between, scenario_data, view
from geodata.cases.editing import unused_id
from geodata.cases.parcels import with_parcels
from geodata.cases.parts import in_memory
from solver.errors import InputError, suggestion
from solver.explore.answer import check_question
from solver.explore.land import typical_site
from solver.explore.question import Question
from solver.problem.electrifying import routes_for_share
from solver.problem.overrides import check_scenario
from solver.problem.problem import Problem, build_problem
from solver.problem.scenario import Scenario


def _problem(call: Call) -> Problem:
    return build_problem(call.case.network, call.state.scenario)


def _adopt(call: Call, scenario: Scenario, notice: str = "") -> flask.Response:
    check_scenario(call.case.network, scenario)
    return done(notice, edits_between(call.state.scenario, scenario))


def ask(call: Call) -> flask.Response:
    asked: dict[str, object] = {
        "kind": call.text("kind"),
        "scenario": scenario_data(staged_scenario(call)),
    }
    if asked["kind"] == "sweep":
        asked |= {
            "assumption": call.text("assumption"),
            "low": call.number("low"),
            "high": call.number("high"),
        }
    elif asked["kind"] == "land":
        site = {key: call.number(key) for key in SITE_FIELDS if call.has(key)}
        site = {key: 0.0 for key in SITE_FIELDS if key != "max_buses"} | site
        whole = {key: int(n) if n.is_integer() else n for key, n in site.items()}
        asked |= {"site": whole, "within": call.args.get("within", "anywhere")}
    elif asked["kind"] == "years":
        asked["first_year"] = date.today().year
        asked |= (
            {"yearly_growth": call.number("yearly_growth")} if call.has("yearly_growth") else {}
        )
    question = Question.parse(asked, "The question")
    check_question(call.case.network, question)
    call.workspace.explorations.forget_stopped(call.request.tab)
    # Rules are priced unasked, so they need no place in the view.
    return done(
        edits=[] if question.kind == "rules" else [(("view", "questions", question.kind), asked)]
    )


def stop(call: Call) -> flask.Response:
    call.workspace.explorations.stop(call.request.tab, call.text("kind"))
    return done()


def add_site(call: Call) -> flask.Response:
    problem = _problem(call)
    id, site, model = typical_site(problem)
    site |= {"lat": call.number("lat"), "lon": call.number("lon")}
    notice = "It costs nothing to build until you give it a cost under Assumptions."
    if model:
        notice = f"It starts with the limits and costs of {model}."
    return _adopt(
        call, problem.scenario.changed("garages", {id: site}), f"Added {site['name']}. {notice}"
    )


def remove_site(call: Call) -> flask.Response:
    id = call.text("id")
    paths = [("garages", id), *rules_naming(call.state.scenario, id)]
    edits: list[Edit] = [(("scenario", *path), None) for path in paths]
    if stages := [without(stage.data(), ["garages", id]) for stage in call.state.scenario.stages]:
        edits.append((("scenario", "stages"), stages))
    return done(edits=edits)


def add_parcels(call: Call) -> flask.Response:
    names = editing.main_files(list(call.uploads))
    if len(names) != 1:
        raise InputError("Choose one layer of parcels: GeoJSON, a GeoPackage or a shapefile.")
    files, count = with_parcels(editing.current_files(call), in_memory(call.uploads), names[0])
    notice = f"Read {words.count(count, 'parcel')}. Choose “In my parcels” to look only there."
    return editing.changed(call, files, notice, view(tab="explore", topic="land"))


def _route(problem: Problem, text: str) -> int:
    if text not in problem.route_index:
        raise InputError(f"There is no route '{text}'. {suggestion(text, problem.route_index)}")
    return problem.route_index[text]


def tie(call: Call) -> flask.Response:
    """Both routes, and whatever either is already tied to, become one group."""
    problem = _problem(call)
    pair = [problem.routes[_route(problem, call.text(key))] for key in ("route", "other")]
    if pair[0] is pair[1]:
        raise InputError("That is the same route. Name another one to share its garage.")
    groups = [route.group for route in pair if route.group]
    name = (
        groups[0] if groups else unused_id("tied-", [route.group or "" for route in problem.routes])
    )
    joining = [r for r in problem.routes if (r in pair or r.group in groups) and r.group != name]
    return _adopt(
        call, problem.scenario.changed("routes", {r.id: {"group": name} for r in joining})
    )


def change_type(call: Call) -> flask.Response:
    problem, kind = _problem(call), call.text("type").lower()
    if call.has("share"):  # it replaces an earlier share
        earlier = [id for id, own in problem.scenario.routes.items() if own.bus_type == kind]
        undone = problem.scenario.changed("routes", {id: {"bus_type": None} for id in earlier})
        problem = build_problem(problem.network, undone)
    ids = _routes_to_change(call, problem, kind)
    scenario = problem.scenario.changed("routes", {id: {"bus_type": kind} for id in ids})
    facts = {key: call.number(key) for key in ("kw", "range_km") if call.has(key)}
    if facts := {k: v for k, v in facts.items() if v != getattr(problem.kind(kind), k)}:
        scenario = scenario.changed("bus_types", {kind: facts})
    if call.has("price"):
        price = {kind: call.number("price")}
        lacking = [garage for garage in problem.garages if kind not in garage.bus_types]
        scenario = scenario.changed(
            "garages", {g.id: {"upgrades": {**g.upgrades, **price}} for g in lacking}
        )
    elif all(garage.upgrade_price(kind) is None for garage in problem.garages):
        raise InputError(f"No garage takes {kind} buses. Give the cost of equipping one.")
    return _adopt(call, scenario)


def _routes_to_change(call: Call, problem: Problem, kind: str) -> list[str]:
    if call.has("share") == call.has("routes"):
        raise InputError(
            "Give a share of the fleet or a list of routes, and leave the other empty."
        )
    if call.has("routes"):
        return [
            problem.routes[_route(problem, id)].id
            for part in map(str.strip, re.split(r"[,;]", call.text("routes")))
            for id in ([part] if part in problem.route_index else part.split())
        ]
    return routes_for_share(problem, kind, call.number("share"))
