"""Each imported route's bus type, garage and group, and which routes may share buses."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geodata.findings import some
from geodata.gtfs.choices import RouteFacts
from geodata.gtfs.scheduling.directions import opposite_routes
from geodata.gtfs.scheduling.interlining import joined
from geodata.gtfs.service import Service
from solver.arrays import Ints


@dataclass(frozen=True, eq=False)
class Lines:
    """By route. Text is empty where there is none."""

    bus_type: list[str]
    current_garage: list[str]
    group: list[str]
    #: The first route of its group, or itself.
    line: Ints
    #: Equal for the routes of one agency, bus type and garage.
    pool: Ints
    #: The routes that are one direction of a line.
    one_way: list[int]
    warnings: list[str]


def find_lines(service: Service, listed: Mapping[str, RouteFacts]) -> Lines:
    warnings: list[str] = []
    count = len(service.ids)
    facts = [
        _by_route(service, listed[name], warnings) if name in listed else [""] * count
        for name in ("bus_type", "current_garage", "group")
    ]
    bus_type, garage, group = facts
    # What is said of one direction holds for the other, and a planner who parts them is right.
    pairs: list[tuple[int, int]] = []
    for pair in opposite_routes(service):
        line = joined(count, [*pairs, pair]) if any(map(any, facts)) else np.arange(count)
        mates = np.flatnonzero(line == line[pair[0]]).tolist()
        said = [{values[route] for route in mates} - {""} for values in facts]
        if all(len(own) < 2 for own in said):
            pairs.append(pair)
            for values, own in zip(facts, said, strict=True):
                for route in mates if own else ():
                    values[route] = min(own)
    one_way = sorted({route for pair in pairs for route in pair})
    line = joined(count, pairs)
    for route in one_way:
        group[route] = group[route] or f"line {service.ids[line[route]]}"
    firsts: dict[str, int] = {}
    line = np.array([firsts.setdefault(g, n) if g else n for n, g in enumerate(group)])

    bus_type = [given or own.bus_type for given, own in zip(bus_type, service.routes, strict=True)]
    owners = zip([route.agency for route in service.routes], bus_type, garage, strict=True)
    pool = pd.factorize(pd.Series(list(owners)))[0]
    homeless = [key for key, home in zip(service.ids, garage, strict=True) if not home]
    if homeless and "current_garage" in listed:
        warnings.append(
            f"{listed['current_garage'].source}: no garage is given for route {some(homeless)}. "
            "There is no plan for today until every route has a current_garage."
        )
    return Lines(bus_type, garage, group, line, pool, one_way, list(dict.fromkeys(warnings)))


def _by_route(service: Service, facts: RouteFacts, warnings: list[str]) -> list[str]:
    values = [""] * len(service.ids)
    found = {name: service.names.find(name) for name in facts.values}
    # A row that names fewer routes wins, and so does one that has a route's very id.
    for name in sorted(found, key=lambda name: (-len(found[name]), name in service.ids)):
        for route in found[name]:
            values[route] = facts.values[name]
    if strangers := [name for name, routes in found.items() if not routes]:
        warnings.append(
            f"{facts.source}: left out, as no imported route has the id: {some(strangers)}."
        )
    return values
