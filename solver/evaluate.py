"""The one evaluator: it prices and checks every plan, wherever the plan came from."""

from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.costs import DEADHEAD, RELIEF, UPGRADES
from solver.demand import SLOT_LOADS
from solver.limits import Gauge
from solver.plan import Assignment, GarageUse, Plan, Status, Violation
from solver.problem.network import SLOTS
from solver.problem.problem import Problem

_SLOT_INDEX = {slot: s for s, slot in enumerate(SLOTS)}


def evaluate(problem: Problem, buses: Ints, *, unsplit: bool = False) -> Plan:
    """Price `buses`, a [route, slot, garage] array, and list all that it breaks.

    With `unsplit`, a route or group at several garages is a violation, and so is a move
    beyond `max_moves`.
    """
    cells = np.nonzero(buses)
    counts = buses[cells]
    loads = loads_of(problem, buses)
    active = loads.max(axis=2).sum(axis=1)
    sizes, fleets = problem.limits.sizes(loads), problem.limits.fleet_sizes(loads)
    kw = (fleets @ problem.fleets.kw).round(6).tolist()
    names = problem.fleets.names
    by_type = [
        {t: n for t, n in zip(names, own, strict=True) if t and n} for own in fleets.tolist()
    ]
    relief = 0 if problem.relief is None else np.nansum(counts * problem.relief[cells])
    is_open = (active > 0) | problem.forced_open
    uses = np.asarray(buses.any(axis=1))
    based = np.zeros(problem.upgrade_price.shape, dtype=bool)
    based[problem.route_type[cells[0]], cells[2]] = True
    upgrades = [
        tuple(
            bus_type
            for t, bus_type in enumerate(problem.bus_types)
            if based[t, g] and bus_type in garage.upgrades and bus_type not in garage.bus_types
        )
        for g, garage in enumerate(problem.garages)
    ]
    violations = (
        *_size_violations(problem, loads, is_open),
        *_rule_violations(problem, buses, uses),
        *(_unsplit_violations(problem, uses) if unsplit else ()),
    )

    km = counts * problem.deadhead.km[cells]
    km_by_type = np.bincount(problem.route_type[cells[0]], km, len(problem.bus_types))

    def total(per_bus: Floats) -> float | None:
        amount = float(counts @ per_bus[cells])
        return None if np.isnan(amount) else amount

    return Plan(
        status=Status.GIVEN if violations else Status.FEASIBLE,
        cost=problem.tariff.bill(
            is_open,
            sizes,
            {
                DEADHEAD: float(counts @ problem.cost[cells]),
                UPGRADES: float(np.nansum(problem.upgrade_price[based])),
                RELIEF: float(relief),
            },
        ),
        garages=tuple(
            GarageUse(
                garage.id,
                bool(is_open[g]),
                int(active[g]),
                int(sizes[g]),
                upgrades[g],
                by_type[g],
                kw[g],
            )
            for g, garage in enumerate(problem.garages)
        ),
        assignments=tuple(
            Assignment(problem.routes[r].id, SLOTS[s][0], SLOTS[s][1], problem.garages[g].id, count)
            for r, s, g, count in np.column_stack((*cells, counts)).tolist()
        ),
        split_routes=tuple(problem.routes[r].id for r in np.flatnonzero(uses.sum(axis=1) > 1)),
        violations=violations,
        deadhead_hours=total(problem.deadhead.hours),
        deadhead_km=total(problem.deadhead.km),
        km_by_type=dict(zip(problem.bus_types, km_by_type.tolist(), strict=True)),
        beyond_range=tuple(_beyond_range(problem, uses)),
    )


def _beyond_range(problem: Problem, uses: Bools) -> Iterator[str]:
    """A run has two pulls, each of the route's average length from the garage."""
    pulls = problem.network.pulls_a_year
    for r, route in enumerate(problem.routes if problem.kinds else ()):
        most, km = problem.kind(route.bus_type).range_km, route.longest_run_km
        if most is None or km is None or not uses[r].any():
            continue
        if pulls is not None and (count := problem.demand[r] @ pulls[r]):
            yearly = problem.demand[r] @ np.nan_to_num(problem.deadhead.km[r])
            km += 2 * yearly[uses[r]].max() / count
        if km > most:
            yield route.id


def loads_of(problem: Problem, buses: Ints) -> Ints:
    """[garage, fleet, load] from [route, slot, garage] buses."""
    by_fleet = np.stack([buses[own > 0].sum(axis=0).T for own in problem.in_fleet.T], axis=1)
    return np.asarray(by_fleet @ SLOT_LOADS)


def whole_routes(problem: Problem, homes: Ints) -> Ints:
    """The plan that bases each route wholly at the garage `homes[route]`."""
    buses = np.zeros(problem.cost.shape, dtype=np.int64)
    buses[np.arange(len(homes)), :, homes] = problem.demand
    return buses


def buses_of(problem: Problem, plan: Plan) -> Ints:
    """A plan's assignments as a [route, slot, garage] array."""
    buses = np.zeros(problem.cost.shape, dtype=np.int64)
    for route, day, period, garage, count in plan.assignments:
        slot = _SLOT_INDEX[day, period]
        buses[problem.route_index[route], slot, problem.garage_index[garage]] = count
    return buses


def _size_violations(problem: Problem, loads: Ints, is_open: Bools) -> Iterator[Violation]:
    for gauge in problem.limits.gauges(loads, is_open):
        if gauge.breach:
            garage, limit = problem.garages[gauge.garage], gauge.limit
            side = "over" if limit.is_upper else "under"
            by, allowed = gauge.amount(gauge.breach), gauge.amount(gauge.allowed)
            message = f"{garage.name} is {by} {side} its {gauge.noun} of {allowed}."
            yield Violation(limit.kind, garage.id, gauge.buses_over, message)


def _rule_violations(problem: Problem, buses: Ints, uses: Bools) -> Iterator[Violation]:
    wrong = np.abs(buses.sum(axis=2) - problem.demand).sum(axis=1) + (buses < 0).any(axis=(1, 2))
    for r in np.flatnonzero(wrong):
        message = f"Route {problem.routes[r].id} does not get the buses that it needs."
        yield Violation("demand", None, int(wrong[r]), message)
    for r, g in np.argwhere(uses & ~problem.allowed):
        route, garage = problem.routes[r], problem.garages[g]
        if problem.forced_closed[g]:
            kind, why = "closed", "which is closed"
        elif not problem.takes_type[r, g]:
            kind, why = "bus_type", f"which does not take {route.bus_type} buses"
        elif not problem.permitted[r, g]:
            kind, why = "rule", "against a pin or a forbid"
        else:
            kind, why = "no_cost", "for which it has no cost"
        count = int((buses[r, :, g] @ SLOT_LOADS).max())
        yield Violation(kind, garage.id, count, f"Route {route.id} is at {garage.name}, {why}.")


def _unsplit_violations(problem: Problem, uses: Bools) -> Iterator[Violation]:
    for group in problem.groups:
        if uses[list(group)].any(axis=0).sum() > 1:
            message = f"Route {problem.routes[group[0]].id} or its group has several garages."
            yield Violation("split", None, 0, message)
    limit = problem.scenario.max_moves
    away = uses & (np.arange(len(problem.garages)) != problem.current[:, None])
    moved = int((away.any(axis=1) & (problem.current >= 0)).sum())
    if limit is not None and moved > limit:
        yield Violation("max_moves", None, 0, f"{moved} routes move; {limit} may.")


def gauges_of(problem: Problem, plan: Plan) -> list[Gauge]:
    is_open = np.array([use.open for use in plan.garages], dtype=bool)
    return list(problem.limits.gauges(loads_of(problem, buses_of(problem, plan)), is_open))
