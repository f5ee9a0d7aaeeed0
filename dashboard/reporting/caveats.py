"""How far a result can be trusted, stated once for the terminal and every export."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dashboard.reporting import words
from geodata.cases.case import Case
from solver.errors import listed
from solver.plan import PLANS, Result, Status


@dataclass(frozen=True)
class Caveat:
    #: A sentence that is true when quoted alone.
    text: str
    #: For someone who has the files at hand, which the reader of a slide has not.
    remedy: str = ""


def caveats(case: Case, result: Result, other: Result | None = None) -> list[Caveat]:
    """`other` is a scenario that `result` is compared with. Its caveats name it."""
    found = list(_of_result(case, result, ""))
    if other is not None:
        found += _of_result(case, other, f" of {other.problem.scenario.name}")
    if case.settings.reconstruction:
        found.append(Caveat("This case is a reconstruction: parts of it are estimates."))
    return found


def _of_result(case: Case, result: Result, which: str) -> Iterator[Caveat]:
    scenario = result.problem.scenario
    for name in ("split", "unsplit"):
        plan = result.plans.get(name)
        if plan and plan.status == Status.FEASIBLE:
            yield Caveat(f"{words.PLAN_TITLES[name]}{which} is {words.status_words(plan)}.")
    if scenario.stages:
        yield Caveat(
            f"The four plans{which} are from before the scenario’s stages.",
            "To solve those, ask `busbarn explore --years`.",
        )
    if scenario.max_moves is not None:
        limit = words.count(scenario.max_moves, "move")
        yield Caveat(f"The limit of {limit} binds only {words.PLAN_TITLES['unsplit']}{which}.")
    if grown := [garage.name for garage in result.problem.uncosted_expansions]:
        yield Caveat(
            f"The expansion of {listed(grown)}{which} is not costed.",
            "To price it, set expansion_cost_per_bus in the scenario.",
        )
    opened = {use.id for plan in result.plans.values() for use in plan.garages if use.open}
    if free := [garage.name for garage in result.problem.uncosted_sites if garage.id in opened]:
        yield Caveat(
            f"{listed(free)}{which} {'are' if free[1:] else 'is'} not costed.",
            "To price a site, give it a build_cost, an opening_cost or a cost_per_bus.",
        )
    yield from _of_types_and_reliefs(result, which)
    new_rates = scenario.cost_per_hour is not None or scenario.cost_per_km is not None
    if new_rates and result.problem.uses_given_costs:
        yield Caveat(
            f"The new rates{which} do not change the deadhead costs that the case gives.",
            "To have those computed, remove them from costs.csv.",
        )


def _of_types_and_reliefs(result: Result, which: str) -> Iterator[Caveat]:
    name = next((name for name in reversed(PLANS) if name in result.plans), "")
    if far := list(result.plans[name].beyond_range if name else ()):
        routes = f"route {far[0]} has" if len(far) == 1 else f"routes {listed(far, most=5)} have"
        yield Caveat(
            f"In {words.PLAN_NOUNS[name]}{which}, {routes} a run beyond the buses’ range.",
            "It needs shorter runs, or charging on the way.",
        )
    problem = result.problem
    scenario = problem.scenario
    limited = (name for own in scenario.garages.values() for name in own.type_limits or ())
    named = dict.fromkeys([*scenario.bus_types, *limited])
    if any(g.max_kw is not None for g in problem.garages) and not problem.fleets.kw.any():
        yield Caveat(
            f"The power limits{which} have no effect, since no route’s buses draw power.",
            "Give a type its kw under [bus_types].",
        )
    if idle := [name for name in named if name not in problem.bus_types]:
        yield Caveat(f"No route{which} has {listed(idle)} buses.", "Check the type's spelling.")
    if problem.relief is not None and (unknown := np.isnan(problem.relief)).any():
        routes = words.count(int(unknown.any(axis=(1, 2)).sum()), "route")
        yield Caveat(
            f"Reliefs{which} are not fully costed for {routes}, for want of a position.",
            "Give each garage lat and lon, and each route its ends or relief_lat and relief_lon.",
        )
