"""Cheap counting checks. Each reason that they give proves that no plan exists."""

import math
from collections.abc import Iterator

import numpy as np

from solver.arrays import Bools
from solver.errors import listed
from solver.limits import POWER
from solver.problem.problem import Problem


def reasons_against_any_plan(problem: Problem) -> list[str]:
    if not problem.garages:
        return ["The case has no garages. Add one."]
    return list(_homeless_routes(problem)) or [*_too_little_room(problem), *_too_few(problem)]


def reasons_against_unsplit(problem: Problem) -> list[str]:
    reasons = []
    for group in map(list, problem.groups):
        options = np.asarray(problem.allowed[group].all(axis=0))
        peak = int(problem.route_loads[group].sum(axis=0).max())
        ids = listed([problem.routes[r].id for r in group])
        who = f"Route {ids} needs" if len(group) == 1 else f"Routes {ids}, as a group, need"
        if not options.any():
            reasons.append(f"{who} one garage, and none can take them all.")
        elif problem.fleets.typed:
            loads, garages = problem.fleet_loads[group].sum(axis=0), np.flatnonzero(options)
            if problem.limits.excess(loads, garages).all():
                broken = problem.limits.gauges(np.stack([loads] * len(options)), options)
                nouns = dict.fromkeys(g.noun for g in broken if g.breach and g.limit.is_upper)
                reasons.append(
                    f"{who} {peak} active buses at one garage, which is over the "
                    f"{' or the '.join(nouns)} of each that could take them."
                )
        elif peak > (room := int(problem.limits.max_active[options].max())):
            reasons.append(f"{who} {peak} active buses at one garage; the most room is {room}.")
    return reasons[:3]


def _homeless_routes(problem: Problem) -> Iterator[str]:
    causes: dict[str, list[int]] = {}
    for r in np.flatnonzero(problem.demand.any(axis=1) & ~problem.allowed.any(axis=1)).tolist():
        causes.setdefault(_why_homeless(problem, r), []).append(r)
    for cause, routes in causes.items():
        buses = int(problem.route_loads[routes].sum(axis=0).max())
        ids = listed([problem.routes[r].id for r in routes])
        who = f"route {ids}" if len(routes) == 1 else f"routes {ids}"
        yield f"The {buses} active buses of {who} have no home: {cause}."


def _why_homeless(problem: Problem, r: int) -> str:
    options = problem.takes_type[r] & problem.permitted[r] & problem.priced[r]
    if options.any():
        verb = "is" if options.sum() == 1 else "are"
        return f"only {_names(problem, options)} could take them, and {verb} closed"
    if not problem.takes_type[r].any():
        return f"no garage takes {problem.routes[r].bus_type} buses"
    if not (problem.takes_type[r] & problem.priced[r]).any():
        return "no garage that takes their type has a deadhead cost for them"
    return "a pin or a forbid rules out every garage that could take them"


def _too_little_room(problem: Problem) -> Iterator[str]:
    """Routes that are confined to a set of garages must fit in it."""
    running = problem.demand.any(axis=1)
    everywhere = np.asarray(problem.allowed[running].any(axis=0))
    distinct = np.unique(problem.allowed[running], axis=0)
    for garages in [*sorted(distinct, key=np.count_nonzero)[:200], everywhere]:
        confined = np.asarray(running & ~problem.allowed[:, ~garages].any(axis=1))
        lack = (_lack_of_a_cap if problem.fleets.typed else _lack)(problem, confined, garages)
        if not lack:
            continue
        usable = problem.takes_type & problem.permitted & problem.priced
        closed = problem.forced_closed & usable[confined].any(axis=0)
        where = "" if (confined == running).all() else f" at {_names(problem, garages)}"
        lead = f"Closing {_names(problem, closed)} leaves" if closed.any() else "There is"
        yield f"{lead} {lack[0]}{where}; {lack[1]}."
        return


def _lack(problem: Problem, routes: Bools, garages: Bools) -> tuple[str, str] | None:
    """What there is, and what is needed, if that is more."""
    need = int(problem.route_loads[routes].sum(axis=0).max())
    room = int(problem.limits.max_active[garages].sum())
    types = {problem.routes[r].bus_type for r in np.flatnonzero(routes)}
    kind = f"{types.pop()} " if len(types) == 1 and len(problem.bus_types) > 1 else ""
    return (f"room for {room} active {kind}buses", f"{need} need a home") if need > room else None


def _lack_of_a_cap(problem: Problem, routes: Bools, garages: Bools) -> tuple[str, str] | None:
    fleets = problem.limits.fleet_sizes(problem.fleet_loads[routes].sum(axis=0))
    for cap in problem.limits.caps:
        counted = routes & (problem.in_fleet @ cap.per_bus > 0)
        room = cap.allowed[garages & problem.allowed[counted].any(axis=0)].sum()
        if (need := round(float(fleets @ cap.per_bus), 6)) <= room:
            continue
        if cap.limit == POWER:
            return f"a power limit of {room:,.10g} kW in all", f"the buses need {need:,.10g} kW"
        what = f"{cap.bus_type} buses, by their limits" if cap.bus_type else "standard buses"
        return f"room for {room:,.0f} {what}", f"with spares, {math.ceil(need):,} need a home"
    return None


def _too_few(problem: Problem) -> Iterator[str]:
    fleets = problem.fleets
    busiest = fleets.spaces @ problem.fleet_loads[..., problem.limits.minimum_loads]
    for g in np.flatnonzero(problem.forced_open):
        garage = problem.garages[g]
        reach = min(busiest[problem.allowed[:, g]].sum(axis=0).max(), problem.limits.max_active[g])
        if reach < problem.limits.min_active[g]:
            yield (
                f"{garage.name} must be open with at least {garage.min_buses} buses, but can "
                f"have no more than {-(-problem.spares.size(int(reach)) // fleets.unit)}."
            )


def _names(problem: Problem, garages: Bools) -> str:
    return listed([problem.garages[g].name for g in np.flatnonzero(garages)])
