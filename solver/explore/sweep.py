"""The best plan along a range of one assumption."""

from itertools import pairwise

import numpy as np

from solver.costs import PRICES
from solver.errors import InputError, suggestion
from solver.explore.question import Exploration, Point, Question
from solver.explore.run import Run
from solver.limits import LIMITS
from solver.problem.network import Network
from solver.problem.problem import Problem, build_problem
from solver.problem.scenario import Scenario

#: Raises both deadhead rates by a percentage.
RATES = "rates_percent"
GENERAL = (
    "growth_percent",
    RATES,
    "cost_per_hour",
    "cost_per_km",
    "spare_percent",
    "candidate_min_buses",
)
OF_A_GARAGE = (
    *(limit.key for limit in LIMITS if limit.is_upper),
    *(price.key for price in PRICES if price.in_case),
)
#: Further points, spent on narrowing down where the sites change.
_NARROWING_POINTS = 8


def garage_and_key(assumption: str) -> tuple[str, str]:
    """("E4", "max_buses") of "garages.E4.max_buses"; the garage is empty for a general one."""
    garage, _, key = assumption.removeprefix("garages.").rpartition(".")
    return garage, key


def at_value(problem: Problem, assumption: str, value: float) -> Scenario:
    garage, key = garage_and_key(assumption)
    values: dict[str, float] = {key: round(value) if key.endswith("_buses") else value}
    if key == RATES:
        rates = (round(rate * (1 + value / 100), 6) for rate in problem.rates)
        values = dict(zip(("cost_per_hour", "cost_per_km"), rates, strict=True))
    if garage:
        return problem.scenario.changed("garages", {garage: values}, f"The sweep at {value:g}")
    return Scenario.parse(problem.scenario.model_dump() | values, f"The sweep at {value:g}")


def check_sweep(network: Network, question: Question) -> None:
    problem, assumption = build_problem(network, question.scenario), question.assumption
    known = [*GENERAL, *(f"garages.{g.id}.{key}" for g in problem.garages for key in OF_A_GARAGE)]
    if assumption not in known:
        raise InputError(f"'{assumption}' cannot be swept. {suggestion(assumption, known)}")
    if assumption in (RATES, "cost_per_hour", "cost_per_km") and not problem.uses_rates:
        raise InputError("This case gives its deadhead costs, so rates do not change them.")
    if not question.low < question.high:
        raise InputError(
            f"The sweep runs from {question.low:g} to {question.high:g}. "
            "Make the end larger than the start."
        )
    for value in (question.low, question.high):
        build_problem(network, at_value(problem, assumption, value))


def flips(exploration: Exploration) -> list[tuple[Point, Point]]:
    """Neighbouring points with different sites, or of which only one has a plan."""
    return [(a, b) for a, b in pairwise(exploration.points) if a.sites != b.sites]


def sweep(run: Run) -> None:
    question = run.exploration.question
    problem, span = build_problem(run.network, run.scenario), question.high - question.low
    digits = max(0, 2 - int(np.floor(np.log10(span))))
    digits = 0 if question.assumption.endswith("_buses") else digits
    tried: set[float] = set()

    def solve_at(value: float, start: Point | None) -> None:
        tried.add(value)
        scenario = at_value(problem, question.assumption, value)
        run.add(Point(value, scenario, run.best(scenario, start=start.plan if start else None)))

    for value in np.unique(
        np.linspace(question.low, question.high, question.steps).round(digits)
    ).tolist():
        solve_at(value, run.exploration.points[-1] if run.exploration.points else None)
    for _ in range(_NARROWING_POINTS):
        gaps = [
            (b.value - a.value, middle, a)
            for a, b in flips(run.exploration)
            if b.value - a.value > span / 50
            and (middle := round((a.value + b.value) / 2, digits)) not in tried
        ]
        if gaps:
            solve_at(*max(gaps, key=lambda gap: gap[0])[1:])
