"""What is told about one route: its buses at each garage, and its cost from the others."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from dashboard.reporting import words
from dashboard.reporting.comparison import RouteUse, route_uses
from dashboard.reporting.study import Pane, Study
from solver.problem.network import DAYS, PERIODS

_INDENT = "\N{EM SPACE}"
_OTHERS_IN_A_TIP = 3


def garages_for(pane: Pane, r: int) -> Iterator[tuple[int, str]]:
    """Each garage that could take the route, cheapest first, and whether it is closed or full."""
    problem, plan = pane.problem, pane.plan
    homes = plan.homes.get(problem.routes[r].id, ()) if plan else ()
    able = np.flatnonzero(problem.takes_type[r] & problem.priced[r])
    for g in able[problem.route_bill[r, able].argsort(kind="stable")].tolist():
        note = ""
        if plan and problem.garages[g].id not in homes:
            note = "closed" if not plan.garages[g].open else "full" if pane.too_full[r, g] else ""
        yield g, note


def route_tips(study: Study, pane: Pane) -> Iterator[list[str]]:
    """The lines of each route's tooltip."""
    uses = route_uses(pane)
    for r, route in enumerate(pane.problem.routes):
        use = uses.get(route.id)
        yield [words.route_title(route), *(_facts(study, pane, r, use) if use else ())]


def _facts(study: Study, pane: Pane, r: int, use: RouteUse) -> Iterator[str]:
    problem = pane.problem
    day = int(problem.route_loads[r].argmax()) // 2
    yield f"{DAYS[day].capitalize()} buses"
    for home, buses in use.buses.items():
        that_day = zip(PERIODS, buses[len(PERIODS) * day :], strict=False)
        counts = ", ".join(f"{n} {period.replace('_', ' ')}" for period, n in that_day if n)
        yield f"{_INDENT}{study.garage_names[home]}: {counts or 'other days only'}"
    yield f"Deadhead {study.rounded(use.deadhead)} a year"
    others = (
        f"{_INDENT}from {problem.garages[g].name}{note and f' ({note})'}: "
        + study.rounded(float(problem.route_cost[r, g]))
        for g, note in garages_for(pane, r)
        if [problem.garages[g].id] != list(use.buses) and problem.permitted[r, g]
    )
    yield from islice(others, _OTHERS_IN_A_TIP)
