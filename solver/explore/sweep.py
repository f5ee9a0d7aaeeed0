"""The best plan along a range of one assumption."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.costs import PRICES
from solver.errors import InputError, suggestion
from solver.explore.question import Exploration, Point, Question
from solver.explore.run import Run
from solver.limits import MAXIMUM, OF_A_TYPE, POWER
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
    "relief_cost_per_hour",
    "discount_percent",
    "life_years",
)
OF_A_GARAGE = (
    MAXIMUM.key,
    POWER.key,
    *(price.key for price in PRICES if price.in_case),
)
OF_A_KIND = ("spaces", "kw", "cost_per_km")
#: Further points, spent on narrowing down where the sites change.
_NARROWING_POINTS = 8


class Knob(NamedTuple):
    """A number that can be swept: a general one, a garage's, a bus type's, or a type's limit."""

    key: str
    garage: str = ""
    bus_type: str = ""

    @property
    def digits(self) -> int | None:
        """The most decimals that it takes."""
        is_whole = self.key.endswith("_buses") or self.key == OF_A_TYPE.key
        return 0 if is_whole else 2 if self.key == "spaces" else None


def knobs(problem: Problem) -> dict[str, Knob]:
    """By the name that a question gives, such as "garages.E4.max_buses"."""
    found = {key: Knob(key) for key in GENERAL}
    for kind in problem.bus_types:
        found |= {f"bus_types.{kind}.{key}": Knob(key, bus_type=kind) for key in OF_A_KIND}
    for id in problem.garage_index:
        found |= {f"garages.{id}.{key}": Knob(key, id) for key in OF_A_GARAGE}
        for kind in problem.bus_types:
            found[f"garages.{id}.{OF_A_TYPE.key}.{kind}"] = Knob(OF_A_TYPE.key, id, kind)
    return found


def at_value(problem: Problem, knob: Knob, value: float) -> Scenario:
    scenario, source = problem.scenario, f"The sweep at {value:g}"
    number = value if knob.digits is None else round(value, knob.digits or None)
    values: dict[str, object] = {knob.key: number}
    if knob.key == OF_A_TYPE.key:
        others = problem.garages[problem.garage_index[knob.garage]].type_limits
        values = {knob.key: {**others, knob.bus_type: number}}
    if knob.garage:
        return scenario.changed("garages", {knob.garage: values}, source)
    if knob.bus_type:
        return scenario.changed("bus_types", {knob.bus_type: values}, source)
    if knob.key == RATES:
        factor = 1 + value / 100
        rates = (round(rate * factor, 6) for rate in problem.rates)
        values = dict(zip(("cost_per_hour", "cost_per_km"), rates, strict=True))
        for name, kind in problem.kinds.items():
            if kind.cost_per_km is not None:
                own = {name: {"cost_per_km": round(kind.cost_per_km * factor, 6)}}
                scenario = scenario.changed("bus_types", own, source)
    return Scenario.parse(scenario.model_dump() | values, source)


def check_sweep(network: Network, question: Question) -> None:
    problem, assumption = build_problem(network, question.scenario), question.assumption
    known = knobs(problem)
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
        build_problem(network, at_value(problem, known[assumption], value))


def flips(exploration: Exploration) -> list[tuple[Point, Point]]:
    """Neighbouring points with different sites, or of which only one has a plan."""
    return [(a, b) for a, b in pairwise(exploration.points) if a.sites != b.sites]


def sweep(run: Run) -> None:
    question = run.exploration.question
    problem, span = build_problem(run.network, run.scenario), question.high - question.low
    digits = max(0, 2 - int(np.floor(np.log10(span))))
    knob = knobs(problem)[question.assumption]
    digits = digits if knob.digits is None else min(digits, knob.digits)
    tried: set[float] = set()

    def solve_at(value: float, start: Point | None) -> None:
        tried.add(value)
        scenario = at_value(problem, knob, value)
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
