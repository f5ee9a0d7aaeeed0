"""What a plan is measured from, where that takes a solve of its own."""

from enum import StrEnum

from solver.plan import Result
from solver.problem.problem import Problem
from solver.problem.scenario import Scenario


class Reference(StrEnum):
    #: The case with no changes.
    BASE = "base"
    #: The scenario with every candidate closed.
    EXISTING = "existing"
    #: The scenario without the candidates that have no cost, which says what they are worth.
    COSTED = "costed"


def changes_plans(scenario: Scenario) -> bool:
    changes = scenario.changes()
    renames_only = all(set(own) == {"name"} for own in changes.pop("garages", {}).values())
    return not renames_only or bool(changes.keys() - {"fuel_litres_per_100km", "stages"})


def baseline_of(problem: Problem) -> tuple[Reference, Scenario] | None:
    """None where the plan is measured from today's, or from nothing."""
    if changes_plans(problem.scenario):
        return Reference.BASE, Scenario()
    candidates = [garage.id for garage in problem.garages if garage.status == "candidate"]
    if problem.knows_today or not 0 < len(candidates) < len(problem.garages):
        return None
    return Reference.EXISTING, _without(problem, candidates)


def needed_references(result: Result, name: str) -> dict[Reference, Scenario]:
    """The further scenarios that a finding on the named plan draws on. Two may be the same.

    There are none until that plan has been found, so that they never hold it up.
    """
    problem, plan = result.problem, result.plans.get(name)
    if plan is None or plan.cost is None:
        return {}
    references = dict(filter(None, [baseline_of(problem)]))
    opened = {use.id for use in plan.garages if use.open}
    if not any(g.id in opened for g in problem.garages if g.status == "candidate"):
        references.pop(Reference.EXISTING, None)
    free = [garage.id for garage in problem.uncosted_sites]
    if name in ("split", "unsplit") and opened.intersection(free) and problem.garages[len(free) :]:
        references[Reference.COSTED] = _without(problem, free)
    return references


def _without(problem: Problem, garages: list[str]) -> Scenario:
    return problem.scenario.changed("garages", {id: {"state": "closed"} for id in garages})
