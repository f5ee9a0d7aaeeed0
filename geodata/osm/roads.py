"""The streets of a case, from an extract's roads and, beyond them, the streets that it had."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from geodata.contents.map_layers import Street
from geodata.earth import metres_per_degree
from geodata.osm.extract import Box, Way
from geodata.osm.tags import MINOR_ROADS, ROAD_KMH, Road
from geodata.travel.street_graph import StreetGraph
from solver.arrays import Floats

_TOLERANCE_METRES = 5
#: Garages and stops join the streets only at a vertex, so there is one at least this often.
_VERTEX_METRES = 150
#: With more ways than this, a search would be slow, and the minor roads are left out.
MOST_WAYS = 120_000
#: An old street is replaced where it is this near a road.
_NEAR_METRES = 200


def road_streets(roads: Sequence[tuple[Road, Way]], box: Box) -> tuple[list[Street], bool]:
    """The roads that reach into `box`, at their classes' speeds; and whether minor ones are in."""
    roads = [
        (road, way)
        for road, way in roads
        if ((way.points >= box[:2]) & (way.points <= box[2:])).all(axis=1).any()
    ]
    whole = len(roads) <= MOST_WAYS
    roads = [(road, way) for road, way in roads if whole or road.kind not in MINOR_ROADS]
    if not roads:
        return [], whole
    nodes = np.concatenate([way.nodes for _, way in roads])
    points = np.concatenate([way.points for _, way in roads])
    owner = np.repeat(np.arange(len(roads)), [len(way.nodes) for _, way in roads])
    _, node, uses = np.unique(nodes, return_inverse=True, return_counts=True)
    kept = uses[node] > 1

    # The third coordinate carries each point's number through the simplification.
    scale = metres_per_degree((box.south + box.north) / 2)
    lines = shapely.linestrings(np.column_stack([points * scale, range(len(nodes))]), indices=owner)
    simple = shapely.simplify(lines, _TOLERANCE_METRES, preserve_topology=False)
    kept[shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int)] = True
    kept[np.flatnonzero(np.diff(owner, prepend=-1))] = True
    kept[np.flatnonzero(np.diff(owner, append=-1))] = True
    lines = shapely.linestrings(points[kept] * scale, indices=owner[kept])
    metres, owner = shapely.get_coordinates(
        shapely.segmentize(lines, _VERTEX_METRES), return_index=True
    )
    # Rounded twice, so that a point which ways share cannot fall to either side of a half.
    paths = np.split((metres / scale).round(7).round(5), np.flatnonzero(np.diff(owner)) + 1)
    streets = [
        Street(
            path[:: road.direction or 1],
            road.kmh,
            highway=road.kind.startswith("motorway"),
            one_way=bool(road.direction),
        )
        for (road, _), path in zip(roads, paths, strict=True)
    ]
    return streets, whole


def scaled(streets: Sequence[Street], routes: Sequence[Floats], kmh: float) -> list[Street]:
    """So that the roads on which the `routes` run average `kmh`."""
    points = np.concatenate([street.points for street in streets])
    speeds = np.repeat([s.speed_kmh for s in streets], [len(s.points) for s in streets])
    scale = metres_per_degree(float(points[0, 1]))
    # A line of two points is a sketch between a route's ends, and follows no road.
    lines = [shapely.LineString(line * scale) for line in routes if len(line) > 2]
    usual: float = ROAD_KMH["secondary"]
    if lines:
        along, owner = shapely.get_coordinates(shapely.segmentize(lines, 100), return_index=True)
        metres = np.hypot(*np.diff(along, axis=0).T) * (np.diff(owner) == 0)
        gap, nearest = KDTree(points * scale).query((along[1:] + along[:-1]) / 2)
        metres *= np.asarray(gap) < _VERTEX_METRES / 2
        if metres.sum() > 1000:
            usual = metres.sum() / (metres / speeds[nearest]).sum()
    factor = kmh / usual
    return [replace(s, speed_kmh=min(max(round(s.speed_kmh * factor, 1), 1), 110)) for s in streets]


def beyond(old: Sequence[Street], roads: Sequence[Street], water: BaseGeometry) -> Iterator[Street]:
    """The stretches of the old streets that the roads do not reach, and links that join the two."""
    joinable = StreetGraph(roads).joinable
    scale = metres_per_degree(float(joinable[0, 1]))
    tree = KDTree(joinable * scale)
    shapely.prepare(water)
    for street in old:
        gap, nearest = (np.asarray(found) for found in tree.query(street.points * scale))
        far = gap > _NEAR_METRES
        # The roads have every bridge, so a line over water was only drawn from stop to stop.
        kept = far[:-1] | far[1:]
        pairs = np.stack([street.points[:-1], street.points[1:]], axis=1)
        kept[kept] = ~shapely.intersects(water, shapely.linestrings(pairs[kept]))
        for first, last in np.flatnonzero(np.diff([0, *kept, 0])).reshape(-1, 2).tolist():
            yield replace(street, points=street.points[first : last + 1])
            for n in first + np.flatnonzero(~far[first : last + 1] & (gap[first : last + 1] > 0)):
                link = np.array([street.points[n], joinable[nearest[n]]])
                yield Street(link, street.speed_kmh)
