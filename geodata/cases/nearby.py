"""Keeps, of a regional or national list of garages, those that are near the network."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import numpy as np
import shapely

from geodata.contents.positions import table_points
from geodata.contents.records import read_garages
from geodata.earth import EARTH_RADIUS_KM, straight_km
from geodata.findings import Findings, some
from geodata.formats.features import Layer
from geodata.formats.tables.columns import GARAGES
from geodata.formats.tables.table import Table, too_many_rows
from geodata.limits import MAX_LISTED_GARAGES
from solver.arrays import Bools, Floats
from solver.errors import InputError

#: Read with this layout, a table must go through `garages_near`, which reports its faulty cells.
GARAGE_LIST = replace(GARAGES, max_rows=MAX_LISTED_GARAGES, holds_faults=True)
#: In a straight line from the nearest end of a route: an hour's deadhead or more.
NEAR_KM = 50
#: So few far garages are slips or the planner's own choice, and no sign of a wider list.
_MAX_STRAYS = 2
#: In a longer list, a real garage elsewhere may well mirror a place in the network.
_SHORT_LIST_ROWS = 20


def network_points(tables: Iterable[Table], layers: Mapping[str, Layer] | None = None) -> Floats:
    """The [n, 2] lon, lat of the routes' ends, pull points and lines among a case's parts."""
    prefixes = {"routes": ("start_", "end_"), "pulls": ("",)}
    points = [table_points(t, prefix) for t in tables for prefix in prefixes.get(t.layout.name, ())]
    if layers and "routes" in layers:
        points.append(shapely.get_coordinates(layers["routes"].geometries))
    return _known(np.concatenate([np.empty((0, 2)), *points]))


def check_if_local(table: Table, findings: Findings) -> None:
    """Report the faults of a list that covers one city, which need not wait for the network."""
    points = _known(table_points(table))
    spread = straight_km(points, np.median(points, axis=0)) if len(points) else np.empty(0)
    if (spread > NEAR_KM).sum() <= _MAX_STRAYS and len(table) <= GARAGES.max_rows:
        read_garages(table.with_faults_reported(findings), findings)


def garages_near(
    table: Table, network: Floats, findings: Findings, *, keep: Collection[str | None] = ()
) -> Table:
    """The table without its far rows, if it is a wider list; `network` is [n, 2] lon, lat.

    A stray position in a short list is left in for `check_positions`, as are the ids and names in
    `keep`. The faulty cells of the remaining rows go to `findings`. Duplicates are not checked.
    """
    network = _known(network)
    if len(network) and len(table):
        table = _without_far_rows(table, network, set(keep) - {None}, findings)
    if len(table) > GARAGES.max_rows:
        raise too_many_rows(table.source, len(table), GARAGES)
    return replace(table.with_faults_reported(findings), layout=GARAGES)


def _without_far_rows(
    table: Table, network: Floats, keep: set[str | None], findings: Findings
) -> Table:
    points = table_points(table)
    km = _km_to_nearest(points, network)
    near, far = km <= NEAR_KM, km > NEAR_KM
    mirrored = far & _near_once_repaired(points, network)
    slips = mirrored | (far & ~points.any(axis=1))
    short = len(table) <= _SHORT_LIST_ROWS
    strays = _MAX_STRAYS if len(table) <= GARAGES.max_rows else 0
    if (far & ~slips).sum() <= strays or (short and not near.any()):
        return table
    if not near.any():
        nearest = int(np.nanargmin(km))
        raise InputError(
            f"{table.source}: none of the {len(table):,} garages is within {NEAR_KM} km of the "
            f"routes; the nearest, in row {table.row_numbers[nearest]}, is {km[nearest]:,.0f} km "
            "away. Check that the list covers this city, and that latitude and longitude are "
            "not swapped."
        )
    unplaced = np.isnan(km)
    named = [not keep.isdisjoint(pair) for pair in zip(table["id"], table["name"], strict=True)]
    kept = near | np.array(named) | ((slips | unplaced) & short)
    if left_out := int((far & ~kept).sum()):
        others = int((kept & ~near).sum())
        findings.warn(
            f"{table.source}: kept the {near.sum():,} of {len(table):,} garages within {NEAR_KM} "
            f"km of the routes{f' and {others:,} more' if others else ''}, and left out "
            f"{left_out:,} farther away."
        )
    for doubtful, reason in (
        (unplaced, "there is no usable position"),
        (slips, "the position is far away, but looks swapped, of the wrong sign or zero"),
    ):
        if rows := [
            table.row_numbers[index] for index in np.flatnonzero(doubtful & ~kept).tolist()
        ]:
            findings.warn(
                f"{table.source}, row {some(rows)}: left out, as {reason}. Correct any garage "
                "that belongs to this network."
            )
    return table.only(np.flatnonzero(kept).tolist())


def _near_once_repaired(points: Floats, network: Floats) -> Bools:
    repairs = np.stack([points[:, ::-1], points * (-1, 1), points * (1, -1)])
    km = _km_to_nearest(repairs.reshape(-1, 2), network).reshape(len(repairs), -1)
    return np.asarray((km <= NEAR_KM).any(axis=0))


def _km_to_nearest(points: Floats, network: Floats) -> Floats:
    """NaN for a point that has no position."""
    from scipy.spatial import KDTree

    km = np.full(len(points), np.nan)
    placed = ~np.isnan(points).any(axis=1)
    chords, _ = KDTree(_on_sphere(np.unique(network, axis=0))).query(_on_sphere(points[placed]))
    km[placed] = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
    return km


def _on_sphere(points: Floats) -> Floats:
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _known(points: Floats) -> Floats:
    return np.asarray(points[~np.isnan(points).any(axis=1)])
