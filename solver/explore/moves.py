"""What is saved for each number of routes moved."""

from dataclasses import replace

import numpy as np

from solver.explore.question import Point
from solver.explore.run import Run
from solver.mip.bundles import unsplit_bundles
from solver.mip.model import Model
from solver.plan import Plan, Status
from solver.problem.problem import Problem, build_problem
from solver.problem.scenario import Scenario
from solver.search.best import judged
from solver.search.optimum import is_small

#: Longer curves are sampled; large cases more thinly, since each point takes its whole time.
_MOST_POINTS = {True: 40, False: 10}


def moves_in(problem: Problem, plan: Plan) -> int:
    current = {route.id: route.current_garage for route in problem.routes}
    return sum(current[route] not in (None, homes[0]) for route, homes in plan.homes.items())


def move_curve(run: Run) -> None:
    def limited(moves: int | None) -> Scenario:
        return run.scenario.model_copy(update={"max_moves": moves})

    problem = build_problem(run.network, limited(None))
    optimum = run.best(problem.scenario)
    most = moves_in(problem, optimum)
    run.add(Point(most, limited(most if optimum.cost else None), optimum))
    if optimum.cost is None:
        return
    fewest = min(_fewest_moves(run, problem), most)
    if fewest:  # proved impossible, as is every smaller number
        run.add(Point(fewest - 1, limited(fewest - 1), Plan(Status.INFEASIBLE)))
    count = min(most - fewest + 1, _MOST_POINTS[is_small(problem)])
    # Early moves save most, so a sample is denser there.
    share = np.linspace(0, 1, count) ** (1 if count > most - fewest else 1.6)
    previous = None
    for moves in sorted({fewest + round(s * (most - fewest)) for s in share.tolist()} - {most}):
        plan = run.best(limited(moves), start=previous)
        run.add(Point(moves, limited(moves), plan))
        previous = plan if plan.cost else previous
    if previous and previous.cost and previous.cost.total < optimum.cost.total:
        # A search cut short can be beaten by a narrower one, whose plan then serves for it too.
        bound = -np.inf if optimum.bound is None else optimum.bound
        run.add(replace(run.exploration.points[-1], plan=judged(previous, bound)))


def _fewest_moves(run: Run, problem: Problem) -> int:
    """No plan moves fewer routes than this."""
    bundles = unsplit_bundles(problem)
    model = Model(bundles, bundles.allowed)
    model.add_limits()
    model.charge(model.total(bundles.moves))
    return int(np.ceil(np.clip(model.solve(run.budget()).bound, 0, len(problem.routes)) - 1e-6))
