"""From a question to its exploration."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace

from solver.errors import InputError
from solver.explore.alternatives import best_sets_of_sites
from solver.explore.confidence import draws
from solver.explore.land import best_land, check_land
from solver.explore.moves import move_curve
from solver.explore.question import Exploration, Question
from solver.explore.rules import rule_costs, rules_of
from solver.explore.run import Run, StoppedError
from solver.explore.sweep import check_sweep, sweep
from solver.explore.worth import break_evens
from solver.explore.years import through_the_years
from solver.plan import Homes
from solver.problem.network import Network
from solver.problem.overrides import changed_garages, check_scenario
from solver.problem.problem import build_problem
from solver.solve import today_plan

POINT_SECONDS = 15.0
_ANSWERS = {
    "moves": move_curve,
    "sites": best_sets_of_sites,
    "sweep": sweep,
    "rules": rule_costs,
    "confidence": draws,
    "worth": break_evens,
    "land": best_land,
    "years": through_the_years,
}


def check_question(network: Network, question: Question) -> None:
    """Raise `InputError` unless the case can answer it."""
    check_scenario(network, question.scenario)
    if question.kind == "moves" and not any(route.current_garage for route in network.routes):
        raise InputError(
            "Moves cannot be counted: the case does not say which garage runs each route today. "
            "Fill in the routes’ current garage."
        )
    if question.kind == "rules" and not rules_of(question.scenario):
        raise InputError("The scenario has no pin, forbid or group to price. Add one first.")
    garages = changed_garages(network, question.scenario)
    if question.kind == "worth" and all(garage.status == "existing" for garage in garages):
        raise InputError("There is no candidate site to value. Add one first.")
    if question.kind == "land":
        check_land(network, question)
    if question.kind == "sweep":
        check_sweep(network, question)


def explore(
    network: Network,
    question: Question,
    *,
    time_limit: float = POINT_SECONDS,
    stop: threading.Event | None = None,
    on_update: Callable[[Exploration], None] | None = None,
    warm_starts: Callable[[], Iterable[Homes]] = tuple,
) -> Exploration:
    """Give each point up to `time_limit` seconds. Setting `stop` returns the points so far.

    `warm_starts` gives plans found elsewhere, which a point's search starts from where they fit.
    """
    check_question(network, question)
    today = today_plan(build_problem(network, question.scenario))
    start = Exploration(question, today=today.cost.total if today and today.cost else None)
    run = Run(network, start, time_limit, stop or threading.Event(), on_update, warm_starts)
    try:
        _ANSWERS[question.kind](run)
    except StoppedError:
        return replace(run.exploration, done=True, stopped=True)
    return replace(run.exploration, done=True)
