"""Commands that edit a scenario's stages. Each then asks for them to be solved."""

from typing import Any

import flask

from dashboard.web.actions.call import Call, done
from dashboard.web.page.markup import Edit, scenario_data
from solver.errors import InputError
from solver.problem.electrifying import USUAL_KW, routes_for_share
from solver.problem.overrides import check_scenario
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario

Data = dict[str, Any]
_STATES = ("works", "auto", "open", "closed")


def staged_scenario(call: Call) -> Scenario:
    """The scenario that was asked about, if the page says that one of its years is showing."""
    question = call.state.view.questions.get("years")
    return question.scenario if question and call.args.get("staged") else call.state.scenario


def add_to_stage(call: Call) -> flask.Response:
    scenario, year = staged_scenario(call), _whole(call.number("year"))
    stages: dict[float, Data] = {stage.year: stage.data() for stage in scenario.stages}
    stage = stages.setdefault(year, {"year": year})
    key, _, garage = call.text("what").partition(" ")
    if garage:
        values = {"state": key} if key in _STATES else {key: _whole(call.number("value"))}
        stage.setdefault("garages", {}).setdefault(garage, {}).update(values)
    elif key == "electric_percent":
        _electrify(call, scenario, stage)
    else:
        stage[key] = _whole(call.number("value"))
    return _adopt(call, scenario, [stages[year] for year in sorted(stages)])


def take_from_stage(call: Call) -> flask.Response:
    scenario, paths = staged_scenario(call), call.args.get("paths")
    if not isinstance(paths, list) or not all(isinstance(path, list) for path in paths):
        raise InputError("The request was damaged. Reload the page and try again.")
    stages = []
    for stage in scenario.stages:
        data, is_meant = stage.data(), stage.year == call.number("year")
        for path in paths if is_meant else ():
            data = without(data, list(map(str, path)))
        if data.keys() - {"year"} or not is_meant:
            stages.append(data)
    return _adopt(call, scenario, stages)


def without(data: Any, path: list[str]) -> Any:
    """A copy with one place removed, and any table that this empties."""
    if isinstance(data, list):
        return [member for member in data if [member] != path]
    if not (isinstance(data, dict) and path and path[0] in data):
        return data
    inner = without(data[path[0]], path[1:]) if path[1:] else None
    return {**data, path[0]: inner} if inner else {k: v for k, v in data.items() if k != path[0]}


def _electrify(call: Call, scenario: Scenario, stage: Data) -> None:
    for earlier in (earlier for earlier in scenario.stages if earlier.year < stage["year"]):
        scenario = scenario.after(earlier)
    problem = build_problem(call.case.network, scenario)
    if all(garage.upgrade_price("electric") is None for garage in problem.garages):
        raise InputError(
            "No garage takes electric buses. First give the cost of equipping one, under “Which "
            "garages for electric buses?”, with a share of 0."
        )
    routes = stage.setdefault("routes", {})
    for own in (own for own in routes.values() if own.get("bus_type") == "electric"):
        del own["bus_type"]
    for id in routes_for_share(problem, "electric", call.number("value")):
        routes.setdefault(id, {})["bus_type"] = "electric"
    if "electric" not in problem.kinds:
        stage.setdefault("bus_types", {}).setdefault("electric", {"kw": USUAL_KW})


def _whole(number: float) -> float:
    return int(number) if number.is_integer() else number


def _adopt(call: Call, scenario: Scenario, stages: list[Data]) -> flask.Response:
    scenario = Scenario.parse(scenario.model_dump() | {"stages": stages}, "The change")
    check_scenario(call.case.network, scenario)
    data = scenario_data(scenario)
    question = {"kind": "years", "scenario": data} if stages else None
    edits: list[Edit] = [(("scenario",), data), (("view", "questions", "years"), question)]
    return done(edits=edits)
