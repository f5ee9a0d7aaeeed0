"""Choosing the routes that give a bus type its share of the fleet."""

import math
import re

from solver.errors import InputError
from solver.problem.problem import Problem

#: An overnight charger's draw, for the page to start from.
USUAL_KW = 60


def burns_fuel(bus_type: str) -> bool:
    """By its name. A hybrid does, unless its other half is wires or hydrogen."""
    if re.search("diesel|gas|petrol|cng|lng|lpg|non.?electric", bus_type):
        return True
    clean = "trolley|hydrogen|fuel.?cell" + ("" if "hybrid" in bus_type else "|electric|battery")
    return not re.search(clean, bus_type)


def routes_for_share(problem: Problem, bus_type: str, percent: float) -> list[str]:
    """The further routes to change: those with the shortest runs, or else the fewest buses.

    Only buses that burn fuel and take the same room are replaced.
    """
    buses = problem.route_loads[:, problem.route_loads.sum(axis=0).argmax()].tolist()
    pairs, spaces = list(zip(problem.routes, buses, strict=True)), problem.kind(bus_type).spaces
    have = sum(count for route, count in pairs if route.bus_type == bus_type)
    able = [
        (route.longest_run_km or math.inf, count, route.id)
        for route, count in pairs
        if count and route.bus_type != bus_type and burns_fuel(route.bus_type)
        if problem.kind(route.bus_type).spaces == spaces
    ]
    wanted, chosen = sum(buses) * percent / 100, []
    for _, count, id in sorted(able):
        if have < wanted:
            have += count
            chosen.append(id)
    if have < wanted - 1e-9:
        raise InputError(
            f"At most {math.floor(100 * have / sum(buses))}% of the fleet can become {bus_type}: "
            "the rest burns no fuel, or is of another length. Give a smaller share, or name routes."
        )
    return chosen
