"""The best few different sets of open garages."""

from dataclasses import replace

import numpy as np

from solver.explore.question import Point
from solver.explore.run import Run
from solver.plan import Plan, Status
from solver.problem import Problem, build_problem
from solver.scenario import Scenario

ALTERNATIVES = 5


def best_sets_of_sites(run: Run) -> None:
    problem = build_problem(run.network, run.scenario)
    points: list[Point] = []
    for rank in range(1, ALTERNATIVES + 1):
        taken = tuple(np.array([use.open for use in point.plan.garages]) for point in points)
        plan = run.best(run.scenario, other_than=taken)
        if plan.cost is None:
            if not points or plan.status == Status.UNKNOWN:
                run.add(Point(rank, run.scenario, plan))
            return
        # Searches that are cut short can come out of order.
        points = sorted(
            [*points, Point(rank, _fixed_to(problem, plan), plan)], key=lambda p: p.total or 0
        )
        run.show([replace(point, value=n) for n, point in enumerate(points, start=1)])


def _fixed_to(problem: Problem, plan: Plan) -> Scenario:
    """The scenario with every garage forced as the plan has it."""
    changes: dict[str, dict[str, object]] = {}
    for garage, state, use in zip(problem.garages, problem.states, plan.garages, strict=True):
        if state == "auto":
            changes[garage.id] = {"state": "open" if use.open else "closed"}
            if use.open and not garage.min_buses:  # or it could stand empty, and be another set
                changes[garage.id]["min_buses"] = 1
    return problem.scenario.changed("garages", changes)
