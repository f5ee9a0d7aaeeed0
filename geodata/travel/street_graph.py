"""Quickest paths over a set of streets."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from geodata.contents.map_layers import Street
from geodata.earth import straight_km
from solver.arrays import Floats, Ints

#: Points that agree to six decimals of a degree (0.1 m) are one vertex.
_GRID = 1_000_000


@dataclass(frozen=True, eq=False)
class PathTree:
    """The quickest paths from one vertex to all the others."""

    vertices: Floats
    #: Infinite where a vertex cannot be reached.
    hours: Floats
    #: The vertex before each; the root and unreached vertices are their own.
    previous: Ints

    @cached_property
    def km(self) -> Floats:
        km = straight_km(self.vertices, self.vertices[self.previous])
        # Each pass doubles the stretch of path summed, so a city takes about ten.
        ancestor = self.previous
        while not np.array_equal(further := ancestor[ancestor], ancestor):
            km = km + km[ancestor]
            ancestor = further
        return km

    def path_to(self, vertex: int) -> Floats:
        path = [vertex]
        while self.previous[path[-1]] != path[-1]:
            path.append(int(self.previous[path[-1]]))
        return self.vertices[path[::-1]]


class StreetGraph:
    """At least one street, joined to the others wherever they share a point."""

    def __init__(self, streets: Sequence[Street]) -> None:
        points = np.concatenate([street.points for street in streets])
        owner = np.repeat(np.arange(len(streets)), [len(street.points) for street in streets])
        cells = np.rint(points * _GRID).astype(np.int64)
        _, first, vertex = np.unique(
            cells[:, 0] * 1000 * _GRID + cells[:, 1], return_index=True, return_inverse=True
        )
        self.vertices: Floats = points[first]

        link = (owner[:-1] == owner[1:]) & (vertex[:-1] != vertex[1:])
        tail = np.concatenate([vertex[:-1][link], vertex[1:][link]])
        head = np.concatenate([vertex[1:][link], vertex[:-1][link]])
        speeds = np.tile(np.array([street.speed_kmh for street in streets])[owner[:-1][link]], 2)
        hours = straight_km(self.vertices[tail], self.vertices[head]) / speeds
        # A sparse matrix would add parallel links together; only the quickest may count.
        order = np.argsort(hours)
        count = len(self.vertices)
        kept = order[np.unique((tail * count + head)[order], return_index=True)[1]]
        ends = (tail[kept].astype(np.int32), head[kept].astype(np.int32))
        self._hours = csr_array((hours[kept], ends), shape=(count, count))

        self._flatten = np.array([np.cos(np.radians(np.median(self.vertices[:, 1]))), 1])
        self._index = shapely.STRtree(np.asarray(shapely.points(self.vertices * self._flatten)))

    def nearest(self, points: Floats) -> tuple[Ints, Floats]:
        """The vertex nearest to each of [n, 2] points, and the straight distance to it in km."""
        flat = np.asarray(shapely.points(points * self._flatten))
        vertex = np.asarray(self._index.nearest(flat), dtype=np.int64)
        return vertex, straight_km(points, self.vertices[vertex])

    def paths_from(self, vertex: int) -> PathTree:
        hours, previous = dijkstra(self._hours, indices=[vertex], return_predecessors=True)
        own = np.arange(len(self.vertices))
        return PathTree(self.vertices, hours[0], np.where(previous[0] < 0, own, previous[0]))
