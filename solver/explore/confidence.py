"""How far the answer holds when travel times are as wrong as they have been measured to be."""

from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.evaluate import buses_of, evaluate
from solver.explore.question import Point
from solver.explore.run import Run
from solver.plan import Plan
from solver.problem.network import Network
from solver.problem.problem import Problem, baseline, build_problem
from solver.problem.scenario import Scenario
from solver.references import baseline_of
from solver.search.optimum import is_small
from solver.solve import today_plan

DRAWS = 20
#: Standard deviations of the logarithm of a travel time's error: the part that all of a garage's
#: runs share, and the rest. From Boston's scheduled pulls: see docs/explore.md.
GARAGE_ERROR, LEG_ERROR = 0.19, 0.21
#: A large case's draws start from its best plan, and get this share of a point's time.
_LARGE_CASE_SHARE = 0.2


def travel_errors(draw: int, routes: int, garages: int) -> Floats:
    """[route, garage] factors that average 1. A garage's do not depend on how many there are."""
    factors = np.empty((routes, garages))
    for g in range(garages):
        random = np.random.default_rng([draw, g])
        factors[:, g] = random.normal(0, GARAGE_ERROR) + random.normal(0, LEG_ERROR, routes)
    return np.exp(factors - (GARAGE_ERROR**2 + LEG_ERROR**2) / 2)


def draws(run: Run) -> None:
    """Point 0 has the times as they are.

    A draw's saving is that of point 0's plan. The draw's own best plan would flatter, since it
    knows the errors.
    """
    problem = build_problem(run.network, run.scenario)
    chosen = run.best(run.scenario)
    kind, other = _baseline(run, problem) if chosen.cost else ("", None)
    share = 1 if is_small(problem) else _LARGE_CASE_SHARE
    for draw in range(DRAWS + 1 if chosen.cost else 1):
        errors = partial(travel_errors, draw, len(problem.routes)) if draw else None
        network, plan, saving = replace(run.network, travel_errors=errors), chosen, None
        if draw:
            plan = run.best(run.scenario, start=chosen, network=network, share=share)
        if other:
            saving = _total(network, *other) - _total(network, run.scenario, chosen)
        run.add(Point(draw, run.scenario, plan, saving=saving, baseline_kind=kind))


def _baseline(run: Run, problem: Problem) -> tuple[str, tuple[Scenario, Plan] | None]:
    if (other := baseline_of(problem)) and (plan := run.best(other[1])).cost:
        return other[0].value, (other[1], plan)
    today = today_plan(problem)
    return ("today", (baseline(problem).scenario, today)) if today else ("", None)


def _total(network: Network, scenario: Scenario, plan: Plan) -> float:
    problem = build_problem(network, scenario)
    cost = evaluate(problem, buses_of(problem, plan)).cost
    assert cost is not None
    return cost.total
