"""Where each route's buses enter and leave service, and how often."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from geodata.contents.map_layers import line_ends
from geodata.contents.positions import table_points
from geodata.contents.records import slot_indices
from geodata.earth import straight_km
from geodata.findings import Findings, some
from geodata.formats.tables.table import Table
from solver.arrays import Floats, Ints
from solver.problem.network import SLOTS, Route


@dataclass(frozen=True, eq=False)
class Pulls:
    """Parallel arrays: a bus of `route` in `slot` runs `per_bus` times a day to or from a point."""

    route: Ints
    slot: Ints
    points: Floats
    per_bus: Floats
    #: The share of those runs that are pull-ins.
    inbound: Floats


def route_ends(table: Table, lines: Mapping[str, Sequence[Floats]], findings: Findings) -> Floats:
    """[route, start or end, lon or lat] from the table, else from the route's line, else NaN."""
    ends = np.stack([table_points(table, "start_"), table_points(table, "end_")], axis=1)
    for index, route_id in enumerate(table["id"]):
        absent = np.isnan(ends[index]).all(axis=1)
        if absent.all() and route_id in lines:
            ends[index] = line_ends(lines[route_id])
        elif absent.sum() == 1 and index not in table.faulty:
            table.faulty.add(index)
            findings.problem(
                f"{table.place(index, 'start_lat' if absent[0] else 'end_lat')}: this is empty. "
                "Give both ends of the route; for a loop, give the same point twice."
            )
    return ends


def read_pulls(
    table: Table | None, routes: Sequence[Route], ends: Floats, findings: Findings
) -> Pulls:
    """The table's pulls and, for each day and period that it leaves out, one at each end."""
    route = slot = np.empty(0, dtype=np.int64)
    points, per_bus, inbound = np.empty((0, 2)), np.empty(0), np.empty(0)
    if table is not None and len(table):
        route = np.array(table.look_up("route", [one.id for one in routes], "route", findings))
        slot, points = slot_indices(table), table_points(table)
        per_bus = np.array(table["per_bus"], dtype=float)
        _warn_of_one_way_pulls(table, findings)
        good = (route >= 0) & (slot >= 0) & ~np.isnan(points.sum(axis=1) + per_bus)
        route, slot, points, per_bus = route[good], slot[good], points[good], per_bus[good]
        inbound = np.array([kind == "in" for kind in table["kind"]], dtype=float)[good]

    # A bus is as likely to start at either end, so each end's run is half out and half in.
    unlisted = np.repeat(~np.isnan(ends.sum(axis=(1, 2)))[:, None], len(SLOTS), axis=1)
    unlisted[route, slot] = False
    more_routes, more_slots = np.nonzero(unlisted)
    return Pulls(
        np.concatenate([route, more_routes, more_routes]),
        np.concatenate([slot, more_slots, more_slots]),
        np.concatenate([points, ends[more_routes, 0], ends[more_routes, 1]]),
        np.concatenate([per_bus, np.ones(2 * len(more_routes))]),
        np.concatenate([inbound, np.full(2 * len(more_routes), 0.5)]),
    )


def sketch_line(ends: Floats, pull_points: Floats) -> Floats | None:
    """A stand-in for a route's line: between its ends, or else through its pull points."""
    if not np.isnan(ends).any():
        return ends
    if not len(pull_points):
        return None
    points = np.unique(pull_points, axis=0)
    outermost = points[np.argmax(straight_km(points, points.mean(axis=0)))]
    line = points[np.argsort(straight_km(points, outermost))]
    return line if len(line) > 1 else np.repeat(line, 2, axis=0)


def _warn_of_one_way_pulls(table: Table, findings: Findings) -> None:
    kinds: dict[tuple[str, ...], set[str]] = {}
    for *key, kind in zip(
        table["route"], table["day"], table["period"], table["kind"], strict=True
    ):
        kinds.setdefault(tuple(key), set()).add(kind)
    if lone := [" ".join(map(str, key)) for key, found in kinds.items() if len(found) == 1]:
        findings.warn(
            f"{table.source}: only pull-outs or only pull-ins are listed, so only they are "
            f"costed, for route {some(lone, 3)}."
        )
