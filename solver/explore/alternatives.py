"""The best few different sets of open garages."""

import numpy as np

from solver.explore.question import Point
from solver.explore.run import Run
from solver.plan import Plan, Status
from solver.problem.problem import Problem, build_problem
from solver.problem.scenario import Scenario

ALTERNATIVES = 5


def best_sets_of_sites(run: Run) -> None:
    problem = build_problem(run.network, run.scenario)
    plans: list[Plan] = []
    for rank in range(1, ALTERNATIVES + 1):
        taken = tuple(np.array([use.open for use in plan.garages]) for plan in plans)
        plan = run.best(run.scenario, other_than=taken)
        if plan.cost is None:
            if not plans or plan.status == Status.UNKNOWN:
                run.add(Point(rank, run.scenario, plan))
            return
        # Searches that are cut short can come out of order.
        plans = sorted([*plans, plan], key=lambda plan: plan.cost.total if plan.cost else 0)
        run.show([Point(n + 1, _forcing(problem, p, plans[:n]), p) for n, p in enumerate(plans)])


def _forcing(problem: Problem, plan: Plan, better: list[Plan]) -> Scenario:
    """The scenario with just enough garages forced, as the plan has them, to rule out `better`."""
    changes: dict[str, dict[str, object]] = {}
    for g, (garage, use) in enumerate(zip(problem.garages, plan.garages, strict=True)):
        if any(other.garages[g].open != use.open for other in better):
            changes[garage.id] = {"state": "open" if use.open else "closed"}
            if use.open and not garage.min_buses:  # or it could stand empty, and be another set
                changes[garage.id]["min_buses"] = 1
    return problem.scenario.changed("garages", changes)
