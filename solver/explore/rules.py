"""What each pin, forbid and group costs: the saving if it alone were lifted."""

from dataclasses import replace

from solver.explore.question import Point
from solver.explore.run import Run
from solver.mip.bundles import unsplit_bundles
from solver.plan import Status
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.search.optimum import fractional_optimum

Rule = tuple[tuple[str, ...], ...]
_MOST_RULES = 12


def rules_of(scenario: Scenario) -> list[Rule]:
    """Each rule, as its keys in the scenario."""
    rules: list[Rule] = []
    groups: dict[str, list[tuple[str, ...]]] = {}
    for route, change in scenario.routes.items():
        if change.pin:
            rules.append((("routes", route, "pin"),))
        rules += [(("routes", route, "forbid", garage),) for garage in change.forbid]
        if change.group:
            groups.setdefault(change.group, []).append(("routes", route, "group"))
    return rules + [tuple(keys) for keys in groups.values()]


def _without(scenario: Scenario, rule: Rule) -> Scenario:
    for _, route, key, *garage in rule:
        rest = [other for other in scenario.routes[route].forbid if [other] != garage]
        scenario = scenario.changed("routes", {route: {key: rest if key == "forbid" else None}})
    return scenario


def rule_costs(run: Run) -> None:
    """Point 0 keeps every rule. With several rules, the last point lifts them all."""
    kept = run.best(run.scenario)
    run.add(Point(0, run.scenario, kept))
    # Two searches that are cut short differ by far more than most rules cost, so an unproved
    # plan's rules are priced in the fractional model, which is solved exactly.
    bound = _fractional_cost(run, run.scenario) if kept.status == Status.FEASIBLE else None
    rules = rules_of(run.scenario)
    together = [tuple(key for rule in rules for key in rule)] if len(rules) > 1 else []
    for number, rule in enumerate([*rules[:_MOST_RULES], *together], start=1):
        scenario = _without(run.scenario, rule)
        if bound is None or (lifted := _fractional_cost(run, scenario)) is None:
            run.add(Point(number, scenario, run.best(scenario, start=kept), rule))
        else:
            plan = replace(kept, bound=lifted)
            saving = float(f"{max(0, round(bound - lifted)):.2g}")
            run.add(Point(number, scenario, plan, rule, estimated_saving=saving))


def _fractional_cost(run: Run, scenario: Scenario) -> float | None:
    bundles = unsplit_bundles(build_problem(run.network, scenario))
    answer = fractional_optimum(bundles, run.budget())
    run.check_stop()
    return answer.bound if answer.finished and answer.pieces is not None else None
