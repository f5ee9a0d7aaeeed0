"""Does the choice of sites hold as one assumption varies?"""

from dashboard.reporting import words
from dashboard.reporting.answers.answer import Answer
from solver.costs import PRICES
from solver.explore.question import Point
from solver.explore.sweep import RATES, Knob, flips, knobs
from solver.limits import LIMITS, POWER
from solver.problem.problem import Problem

_ASSUMPTIONS = {
    "growth_percent": "Growth (%)",
    RATES: "Deadhead rates (% change)",
    "cost_per_hour": "Cost per hour",
    "cost_per_km": "Cost per km",
    "spare_percent": "Spare buses (%)",
    "candidate_min_buses": "Minimum for new sites",
    "relief_cost_per_hour": "Relief cost per hour",
    "discount_percent": "Discount rate (%)",
    "life_years": "Life of a garage (years)",
    "spaces": "Spaces for each bus",
    "kw": "Power for each bus (kW)",
    **{limit.key: limit.noun for limit in LIMITS},
    POWER.key: f"{POWER.noun} (kW)",
    **{price.key: price.label[0].lower() + price.label[1:] for price in PRICES},
}
_CHANGES_TOLD = 2


def knob_title(problem: Problem, knob: Knob) -> str:
    title = _ASSUMPTIONS[knob.key]
    if knob.garage:
        name = problem.garages[problem.garage_index[knob.garage]].name
        return f"{name}: {f'{knob.bus_type} {title}'.lstrip()}"
    return (
        f"{knob.bus_type.capitalize()}: {title[0].lower()}{title[1:]}" if knob.bus_type else title
    )


class Sweep(Answer):
    @property
    def title(self) -> str:
        return f"Does it hold? {self.value_title}"

    @property
    def value_title(self) -> str:
        return knob_title(self._problem, knobs(self._problem)[self.exploration.question.assumption])

    @property
    def bands(self) -> list[tuple[float, float]]:
        return [(a.value, b.value) for a, b in flips(self.exploration)]

    def _conclude(self, found: list[Point]) -> str:
        changes = [
            f"Between {self.label(a)} and {self.label(b)}: {self._change(a, b)}."
            for a, b in flips(self.exploration)
        ]
        if not changes:
            return (
                f"{self.value_title}: the same sites are best "
                f"from {self.label(found[0])} to {self.label(found[-1])}."
            )
        if (more := len(changes) - _CHANGES_TOLD) > 0:
            changes[_CHANGES_TOLD:] = [f"They change {words.count(more, 'more time')}."]
        return f"{self.value_title}. {' '.join(changes)}"

    def _change(self, before: Point, after: Point) -> str:
        possible = "a plan becomes possible" if after.plan.cost else "no plan"
        return self.difference(before, after, opening=False) or possible
