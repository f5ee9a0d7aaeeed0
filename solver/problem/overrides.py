"""Laying a scenario's changes over a case's garages and routes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from solver.demand import scaled
from solver.errors import InputError, suggestion
from solver.problem.network import BusKind, Deadhead, Garage, Network, Route
from solver.problem.scenario import MAX_GARAGES, MAX_PAIRS, GarageChange, Scenario

#: Each fault looks for a near name among all the case's, so thousands would take minutes.
_MOST_FAULTS = 30


def check_size(routes: int, garages: int, source: str) -> None:
    """Raise `InputError` if so many would not fit in an ordinary computer's memory."""
    most = min(MAX_GARAGES, MAX_PAIRS // max(routes, 1))
    if garages > most:
        raise InputError(
            f"{source}: {garages:,} garages is more than the {most:,} that Busbarn takes with "
            f"{routes:,} routes. Remove some sites, or plan one part of the network at a time."
        )


def check_scenario(network: Network, scenario: Scenario) -> None:
    """Raise `InputError` unless the scenario fits the case, as it stands and at each stage."""
    _check_changes(network, scenario, f"Scenario '{scenario.name}'", counts_from_today=True)
    current = scenario
    for n, stage in enumerate(scenario.stages):
        current = current.after(stage)
        source = f"Scenario '{scenario.name}', the stage of {stage.year}"
        _check_changes(network, current, source, counts_from_today=n == 0)


def _check_changes(
    network: Network, scenario: Scenario, source: str, *, counts_from_today: bool
) -> None:
    own = {garage.id for garage in network.garages}
    if added := scenario.garages.keys() - own:
        check_size(len(network.routes), len(own) + len(added), source)
    found = chain(_garage_faults(network, scenario), _route_faults(network, scenario))
    faults = list(islice(found, _MOST_FAULTS))
    if next(found, None):
        faults.append("and more after these. Check that it was made for this case.")
    if (
        scenario.max_moves is not None
        and counts_from_today
        and not can_count_moves(network, scenario)
    ):
        faults.append(
            "max_moves: no route has a current_garage, so moves cannot be counted. "
            "Fill that column in, or remove max_moves."
        )
    if faults:
        raise InputError(f"{source}, {fault}" for fault in faults)


def can_count_moves(network: Network, scenario: Scenario) -> bool:
    earlier = (change.previous_garage for change in scenario.routes.values())
    return any(route.current_garage for route in network.routes) or any(earlier)


def _garage_faults(network: Network, scenario: Scenario) -> Iterator[str]:
    own = {garage.id: garage for garage in network.garages}
    for garage in changed_garages(network, scenario):
        change = scenario.garages.get(garage.id)
        if change is None:
            continue
        place = f"garages.{garage.id}"
        if garage.id not in own and (garage.lat is None or garage.lon is None):
            yield (
                f"{place}: the case has no such garage, and a new site needs lat and lon. "
                + suggestion(garage.id, own)
            )
        elif (garage.lat is None) != (garage.lon is None):
            yield f"{place}: give both lat and lon."
        elif garage.id not in own and network.deadhead_from is None:
            yield (
                f"{place}: the routes have no coordinates, so a new site cannot be priced. "
                "Add it to the case's garages and costs instead."
            )
        limits_changed = change.min_buses is not None or change.max_buses is not None
        if limits_changed and garage.max_buses is not None and garage.min_buses > garage.max_buses:
            yield (
                f"{place}: min_buses ({garage.min_buses}) is above max_buses "
                f"({garage.max_buses}). Lower the minimum or raise the maximum."
            )


def _route_faults(network: Network, scenario: Scenario) -> Iterator[str]:
    routes = {route.id: route for route in network.routes}
    garages = dict.fromkeys(garage.id for garage in changed_garages(network, scenario))
    for route_id, change in scenario.routes.items():
        place = f"routes.{route_id}"
        if route_id not in routes:
            yield f"{place}: the case has no such route. {suggestion(route_id, routes)}"
        named = [("pin", change.pin), ("previous_garage", change.previous_garage)]
        for key, name in (*named, *(("forbid", name) for name in change.forbid)):
            if name and name not in garages:
                yield f"{place}.{key}: there is no garage '{name}'. {suggestion(name, garages)}"
        if change.pin in change.forbid:
            yield f"{place}: '{change.pin}' is both pinned and forbidden. Remove one of the two."


def changed_garages(network: Network, scenario: Scenario) -> tuple[Garage, ...]:
    """The case's garages with their overrides, then the sites that the scenario adds."""
    own = {garage.id for garage in network.garages}
    added = [Garage(id, id, status="candidate") for id in scenario.garages if id not in own]
    return tuple(_changed_garage(garage, scenario) for garage in (*network.garages, *added))


def _changed_garage(garage: Garage, scenario: Scenario) -> Garage:
    if garage.id not in scenario.garages and scenario.candidate_min_buses is None:
        return garage
    change = scenario.garages.get(garage.id, GarageChange())
    values = change.model_dump(exclude_none=True, exclude={"state"})
    if "bus_types" in values:
        values["bus_types"] = tuple(values["bus_types"])
    if (change.status or garage.status) == "candidate" and scenario.candidate_min_buses is not None:
        values.setdefault("min_buses", scenario.candidate_min_buses)
    return replace(garage, **values)


def changed_kinds(network: Network, scenario: Scenario) -> dict[str, BusKind]:
    """The bus types that the case or the scenario declares."""
    kinds = dict(network.bus_kinds)
    for name, change in scenario.bus_types.items():
        kinds[name] = replace(kinds.get(name, BusKind()), **change.model_dump(exclude_none=True))
    return kinds


def changed_routes(network: Network, scenario: Scenario) -> tuple[Route, ...]:
    def changed(route: Route) -> Route:
        change = scenario.routes.get(route.id)
        if change is None:
            return route
        group = route.group if change.group is None else change.group or None
        return replace(
            route,
            bus_type=change.bus_type or route.bus_type,
            group=group,
            buses=scaled(route.buses, change.growth_percent),
            current_garage=change.previous_garage or route.current_garage,
        )

    return tuple(changed(route) for route in network.routes)


def changed_deadhead(
    network: Network, garages: tuple[Garage, ...], routes: tuple[Route, ...]
) -> Deadhead:
    """The case's deadhead, priced afresh where a site is new or moved, or a bus type changes."""
    types = tuple(route.bus_type for route in routes)
    retyped = types != tuple(route.bus_type for route in network.routes)
    places = {garage.id: (garage.lat, garage.lon) for garage in network.garages}
    fresh = [
        (g, garage.lat, garage.lon)
        for g, garage in enumerate(garages)
        if garage.lat is not None
        and garage.lon is not None
        and (retyped or places.get(garage.id) != (garage.lat, garage.lon))
    ]
    own = network.deadhead
    if not fresh or network.deadhead_from is None:
        return own
    padding = ((0, 0), (0, 0), (0, len(garages) - len(network.garages)))
    given, hours, km = (
        np.pad(table, padding, constant_values=np.nan)
        for table in (own.given_cost, own.hours, own.km)
    )
    for g, lat, lon in fresh:
        hours[:, :, g], km[:, :, g] = network.deadhead_from(lat, lon, types)
    return Deadhead(given, hours, km)
