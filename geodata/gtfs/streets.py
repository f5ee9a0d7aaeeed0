"""A street network and route lines from the patterns' own lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from geodata.earth import metres_per_degree
from geodata.gtfs.service import Service
from geodata.gtfs.snapping import snap
from geodata.progress import Progress
from solver.arrays import Bools, Floats, Ints

_TOLERANCE_METRES = 8
#: Straight roads keep every so many nodes, because garages join the streets only at a vertex.
_KEEP_EVERY = 6
#: A pattern is drawn when it has this share of the trips of its route's commonest.
_MAIN_SHARE = 0.3
_MOST_DRAWN = 4


@dataclass(frozen=True, eq=False)
class StreetMap:
    """Lon, lat lines. Route lines use exactly the streets' vertices."""

    streets: list[Floats]
    route_lines: dict[int, list[Floats]]


def street_map(service: Service, progress: Progress) -> StreetMap:
    # Real shapes go first, the busiest leading, so that roads lie where they do.
    bare = np.array([not pattern.has_shape for pattern in service.patterns])
    order = np.lexsort((-service.pattern_trips, bare))
    # Patterns that share a shape share its array.
    lines = {id(service.patterns[index].line): service.patterns[index].line for index in order}
    latitude = np.median(service.pattern_ends[:, :, 1])
    scale = metres_per_degree(float(latitude))
    nodes, paths = snap([line * scale for line in lines.values()], progress.part(0, 0.85))
    roads = _roads(paths, len(nodes), progress.part(0.85, 0.95))
    kept = _simplified(roads, nodes, progress.part(0.95, 1))
    points = (nodes / scale).round(5)

    path_of = dict(zip(lines, paths, strict=True))
    trips: dict[int, dict[int, int]] = {}
    for index, pattern in enumerate(service.patterns):
        own = trips.setdefault(int(service.pattern_route[index]), {})
        own[id(pattern.line)] = own.get(id(pattern.line), 0) + service.pattern_trips[index]
    route_lines = {}
    for route, own in sorted(trips.items()):
        ranked = sorted(own, key=own.__getitem__, reverse=True)[:_MOST_DRAWN]
        main = [path_of[key] for key in ranked if own[key] >= _MAIN_SHARE * own[ranked[0]]]
        if drawn := [points[path[kept[path]]] for path in main if len(path) > 1]:
            route_lines[route] = drawn
    return StreetMap([points[road[kept[road]]] for road in roads], route_lines)


def _roads(paths: Sequence[Ints], count: int, progress: Progress) -> list[Ints]:
    """Each stretch between junctions, once. A line's ends and turning places are junctions too."""
    junction = np.zeros(count, dtype=bool)
    # A node is a junction unless every path through it has the same two neighbours.
    neighbours = np.full(count, -1)
    for path in paths:
        progress(0)
        before, node, after = path[:-2], path[1:-1], path[2:]
        pair = np.minimum(before, after) * count + np.maximum(before, after)
        neighbours[node] = np.where(neighbours[node] < 0, pair, neighbours[node])
        junction[node[(neighbours[node] != pair) | (before == after)]] = True
        junction[path[[0, -1]]] = True
    roads: dict[tuple[int, int], Ints] = {}
    for index, path in enumerate(paths):
        progress(index / len(paths))
        own = path.tolist()
        for start, end in pairwise(np.flatnonzero(junction[path]).tolist()):
            key = min((own[start], own[start + 1]), (own[end], own[end - 1]))
            if key not in roads:
                roads[key] = path[start : end + 1]
    return list(roads.values())


def _simplified(roads: Sequence[Ints], nodes: Floats, progress: Progress) -> Bools:
    """Which nodes are needed to keep the roads' shape."""
    kept = np.zeros(len(nodes), dtype=bool)
    for index, road in enumerate(roads):
        if index % 2000 == 0:
            progress(index / len(roads))
        if len(road) == 2:
            kept[road] = True
            continue
        # The third coordinate carries each node's number through the simplification.
        line = shapely.linestrings(np.column_stack([nodes[road], road]))
        simple = shapely.simplify(line, _TOLERANCE_METRES)
        kept[shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int)] = True
        kept[road[::_KEEP_EVERY]] = kept[road[-1]] = True
    return kept
