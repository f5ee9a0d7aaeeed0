"""Checks that every route and garage can be priced, and says how."""

from collections.abc import Mapping, Sequence

import numpy as np

from geodata.findings import Findings, quoted, some
from geodata.formats.tables.table import Table
from geodata.travel.pulls import Pulls
from geodata.travel.roads import MAX_KM_FROM_STREETS
from solver.arrays import Bools, Floats
from solver.problem.network import SLOTS, Garage, Network, Route


def refuse_unpriceable(
    tables: Mapping[str, Table],
    garages: Sequence[Garage],
    routes: Sequence[Route],
    pulls: Pulls,
    costs: Floats,
    findings: Findings,
) -> None:
    """Report the garages and routes that have neither a position nor given costs."""
    given = ~np.isnan(costs)
    table = tables["garages"]
    if not tables.get("costs"):
        lost = [n for n, garage in enumerate(garages) if garage.lat is None and garage.lon is None]
        fix = "Give lat and lon, or give the deadhead costs in costs.csv."
        if "lat" not in table.columns and "lon" not in table.columns:
            findings.problem(f"{table.source}: the columns 'lat' and 'lon' are missing. {fix}")
        else:
            for index in sorted(set(lost) - table.faulty):
                findings.problem(f"{table.place(index, 'lat')}: this garage has no position. {fix}")

    # A faulty row of costs or pulls may be the very one that is missing here.
    if any(tables[name].faulty for name in ("costs", "pulls") if name in tables):
        return
    table = tables["routes"]
    needed = np.array([route.buses for route in routes]) > 0
    unknown = needed.copy()
    unknown[pulls.route, pulls.slot] = False
    lost = np.flatnonzero(unknown.any(axis=1) & ~given.any(axis=(1, 2))).tolist()
    fix = (
        "Give start_lat, start_lon, end_lat and end_lon, a line in routes.geojson, or rows in "
        "pulls.csv or costs.csv."
    )
    if len(lost) > 1 and len(lost) == needed.any(axis=1).sum() and not table.faulty:
        findings.problem(f"{table.source}: nothing says where the routes run. {fix}")
        return
    for index in sorted(set(lost) - table.faulty):
        day, period = SLOTS[int(np.argmax(unknown[index]))]
        findings.problem(
            f"{table.place(index, 'start_lat')}: nothing says where the {day} {period} buses of "
            f"route {quoted(routes[index].id)} run. {fix}"
        )


def warn_of_cost_gaps(network: Network, source: str, findings: Findings) -> None:
    """Say where `source`, the costs table, is filled in by computed costs, or by nothing."""
    needed = (np.array([route.buses for route in network.routes]) > 0)[:, :, None]
    given = needed & ~np.isnan(network.deadhead.given_cost)
    computed = needed & ~given & ~np.isnan(network.deadhead.hours)
    # Nobody gives costs for a garage that cannot take the route's buses.
    types = {route.bus_type for route in network.routes}
    takes = {t: [garage.upgrade_price(t) is not None for garage in network.garages] for t in types}
    possible = np.array([takes[route.bus_type] for route in network.routes])[:, None, :]
    computed &= possible
    if given.any() and computed.any():
        route, slot, garage = np.argwhere(computed)[0]
        findings.warn(
            f"{source}: given and computed costs are mixed. {given.sum():,} are given and "
            f"{computed.sum():,} come from positions and rates, such as route "
            f"{network.routes[route].id}, {' '.join(SLOTS[slot])}, from garage "
            f"{network.garages[garage].id}. Check that the two are on the same scale."
        )
    barred = (needed & ~given & ~computed & possible).any(axis=1)
    if barred.any():
        pairs = [
            f"{network.routes[r].id} at {network.garages[g].id}" for r, g in np.argwhere(barred)
        ]
        findings.warn(
            f"{source}: a route cannot use a garage for which it lacks a cost: {some(pairs)}."
        )


def warn_of_unmapped(
    unmapped: Mapping[str, Bools], routes: Sequence[Route], findings: Findings
) -> None:
    """`unmapped` says, by garage, to which routes some run is a straight line.

    A garage that reaches under half of the routes is to blame; for the rest, the routes are.
    """
    running = np.array([any(route.buses) for route in routes])
    cut_off = [key for key, own in unmapped.items() if 2 * own.sum() > running.sum()]
    if cut_off:
        findings.warn(
            f"Deadhead from {some(cut_off)} is mostly a straight-line estimate: the streets there "
            f"do not connect to the routes, or are over {MAX_KM_FROM_STREETS} km away."
        )
    others = [own for key, own in unmapped.items() if key not in cut_off]
    if lost := [routes[r].id for r in np.flatnonzero(np.any(others, axis=0)).tolist()]:
        findings.warn(
            f"Some deadhead to route {some(lost, 12)} is a straight-line estimate: no street from "
            f"the garages reaches within {MAX_KM_FROM_STREETS} km of where its buses start or end."
        )
