"""How far the answer holds when travel times are as wrong as they have been measured to be."""

from dataclasses import replace
from functools import partial

import numpy as np

from solver.arrays import Floats
from solver.explore.question import Point
from solver.explore.run import Run
from solver.problem.problem import build_problem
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
    """Point 0 has the times as they are. Each plan is measured from its own draw's baseline."""
    problem = build_problem(run.network, run.scenario)
    baseline = baseline_of(problem)
    share = 1 if is_small(problem) else _LARGE_CASE_SHARE
    first = first_baseline = None
    for draw in range(DRAWS + 1):
        errors = partial(travel_errors, draw, len(problem.routes)) if draw else None
        network = replace(run.network, travel_errors=errors)
        plan = run.best(run.scenario, start=first, network=network, share=share if draw else 1)
        other = None
        if baseline and plan.cost:
            other = run.best(baseline[1], start=first_baseline, network=network, share=share)
            if not draw and other.cost is None:
                baseline = other = None
        if baseline is None:
            other = today_plan(build_problem(network, run.scenario))
        kind = baseline[0].value if baseline else "today" if other else ""
        run.add(Point(draw, run.scenario, plan, baseline=other, baseline_kind=kind))
        if not draw:
            first, first_baseline = plan, other
            if plan.cost is None:
                return
