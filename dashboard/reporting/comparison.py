"""What differs between two plans: the routes that moved, and the buses that flow."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from dashboard.reporting.study import Pane
from solver.demand import SLOT_LOADS
from solver.evaluate import buses_of
from solver.problem.network import Route


@dataclass(frozen=True)
class RouteUse:
    """A route in one plan."""

    #: The buses at each of its garages, at the route's own peak.
    peak: dict[str, int]
    #: Its buses at each garage in each slot.
    buses: dict[str, tuple[int, ...]]
    deadhead: float


@dataclass(frozen=True)
class Moved:
    route: Route
    sources: tuple[str, ...]
    targets: tuple[str, ...]
    #: The buses that change garage, at the route's own peak.
    buses: int
    deadhead_change: float


def route_uses(pane: Pane) -> dict[str, RouteUse]:
    """By route id, for the routes that have buses. Empty with no plan."""
    if pane.plan is None:
        return {}
    problem = pane.problem
    buses = buses_of(problem, pane.plan)
    at_peak = np.einsum("rsg,sr->rg", buses, SLOT_LOADS[:, problem.route_loads.argmax(axis=1)])
    deadhead = np.einsum("rsg,rsg->r", buses, problem.cost).tolist()
    uses = {}
    for route, homes in pane.plan.homes.items():
        r = problem.route_index[route]
        at = {home: problem.garage_index[home] for home in homes}
        uses[route] = RouteUse(
            peak={home: int(at_peak[r, g]) for home, g in at.items()},
            buses={home: tuple(buses[r, :, g].tolist()) for home, g in at.items()},
            deadhead=deadhead[r],
        )
    return uses


def moved_routes(before: Pane, after: Pane) -> list[Moved]:
    """The routes whose garages differ, the largest saving first."""
    if before.plan is None or after.plan is None:
        return []
    old, new = route_uses(before), route_uses(after)
    ids = after.plan.moved_from(before.plan)
    moved = [
        Moved(
            route=route,
            sources=tuple(was.peak),
            targets=tuple(now.peak),
            buses=sum(n for (a, b), n in _flows(was, now).items() if a != b),
            deadhead_change=now.deadhead - was.deadhead,
        )
        for route in after.problem.routes
        if route.id in ids
        for was, now in [(old[route.id], new[route.id])]
    ]
    return sorted(moved, key=lambda move: move.deadhead_change)


def bus_flows(before: Pane, after: Pane) -> Counter[tuple[str, str]]:
    """Buses from each garage to each garage, counting every route at its own peak."""
    old, new = route_uses(before), route_uses(after)
    flows: Counter[tuple[str, str]] = Counter()
    for route in (route for route in new if route in old):
        flows.update(_flows(old[route], new[route]))
    return +flows


def _flows(was: RouteUse, now: RouteUse) -> Counter[tuple[str, str]]:
    """Buses stay where they can; the rest pair off in order."""
    leaving, arriving = Counter(was.peak), Counter(now.peak)
    flows: Counter[tuple[str, str]] = Counter()
    pairs = [(source, target) for source in leaving for target in arriving]
    for source, target in sorted(pairs, key=lambda pair: pair[0] != pair[1]):
        flows[source, target] = buses = min(leaving[source], arriving[target])
        leaving[source] -= buses
        arriving[target] -= buses
    return flows
