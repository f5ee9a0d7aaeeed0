"""The assumptions that the page offers to sweep, each with a range worth trying."""

from collections.abc import Iterator

from dashboard.reporting.answers.sweep import knob_title
from dashboard.reporting.money import has_one_off_sums
from dashboard.web.page.controls import SweepOption
from solver.explore.sweep import RATES, Knob, knobs
from solver.problem.problem import Problem

Range = tuple[float, float]


def sweep_options(problem: Problem) -> Iterator[SweepOption]:
    general = _general(problem)
    for name, knob in knobs(problem).items():
        if knob.garage:
            low, high = _of_a_garage(problem, knob)
        elif knob.bus_type:
            now = getattr(problem.kind(knob.bus_type), knob.key) or 0
            low, high = (now / 2, now * 1.5) if knob.bus_type in problem.kinds else (0, 0)
        else:
            low, high = general.get(name, (0, 0))
        if high:
            yield {"key": name, "label": knob_title(problem, knob), "low": low, "high": high}


def _general(problem: Problem) -> dict[str, Range]:
    per_hour, per_km = problem.rates
    candidates = (garage for garage in problem.garages if garage.status == "candidate")
    sizes = [garage.max_buses or problem.peak_buses for garage in candidates]
    ranges: dict[str, Range] = {
        "growth_percent": (0, 40),
        "spare_percent": (0, 24),
        "candidate_min_buses": (0, max(sizes, default=0)),
    }
    if problem.uses_rates:
        ranges[RATES] = (-50, 100)
        ranges["cost_per_hour"] = (round(per_hour / 2), round(per_hour * 2) + 1)
        ranges["cost_per_km"] = (0, round(per_km * 4) + 1)
    if any(any(route.reliefs) for route in problem.routes):
        rate = problem.setting("relief_cost_per_hour") or per_hour
        ranges["relief_cost_per_hour"] = (0, round(rate * 2))
    if has_one_off_sums(problem):
        ranges |= {"discount_percent": (1, 9), "life_years": (20, 60)}
    return ranges


def _of_a_garage(problem: Problem, knob: Knob) -> Range:
    garage = problem.garages[problem.garage_index[knob.garage]]
    now = getattr(garage, knob.key)
    now = (now.get(knob.bus_type) if knob.bus_type else now) or 0
    if knob.key == "max_buses":
        return garage.min_buses, 2 * now or problem.peak_buses
    return 0, 2 * now or (10_000 if knob.key == "cost_per_bus" else 0)
