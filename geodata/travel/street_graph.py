"""Quickest paths over a set of streets."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from geodata.contents.map_layers import Street
from geodata.earth import straight_km
from solver.arrays import Floats, Ints

#: Points that agree to six decimals of a degree (0.1 m) are one vertex.
_GRID = 1_000_000
#: Among one-way streets, a smaller piece than this is a dead end or a scrap at the map's edge.
_LEAST_VERTICES = 300


@dataclass(frozen=True, eq=False)
class PathTree:
    """The quickest paths between one vertex and all the others."""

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
        back = link & ~np.array([street.one_way for street in streets])[owner[:-1]]
        #: Whether a run can differ from the run back.
        self.directed = bool((link != back).any())
        tail = np.concatenate([vertex[:-1][link], vertex[1:][back]])
        head = np.concatenate([vertex[1:][link], vertex[:-1][back]])
        speeds = np.array([street.speed_kmh for street in streets])[owner[:-1]]
        speeds = np.concatenate([speeds[link], speeds[back]])
        hours = straight_km(self.vertices[tail], self.vertices[head]) / speeds
        # A sparse matrix would add parallel links together; only the quickest may count.
        order = np.argsort(hours)
        count = len(self.vertices)
        kept = order[np.unique((tail * count + head)[order], return_index=True)[1]]
        ends = (tail[kept].astype(np.int32), head[kept].astype(np.int32))
        self._hours = csr_array((hours[kept], ends), shape=(count, count))

        self._entries = np.arange(count)
        if self.directed:
            piece = connected_components(self._hours, connection="strong")[1]
            sizes = np.bincount(piece)
            usable = sizes[piece] >= min(sizes.max(), _LEAST_VERTICES)
            on_street = np.zeros(count, dtype=bool)
            on_street[vertex[~np.array([street.highway for street in streets])[owner]]] = True
            self._entries = np.flatnonzero(
                usable & on_street if on_street[usable].any() else usable
            )
        self._flatten = np.array([np.cos(np.radians(np.median(self.vertices[:, 1]))), 1])
        self._index = shapely.STRtree(np.asarray(shapely.points(self.joinable * self._flatten)))

    @property
    def joinable(self) -> Floats:
        """The vertices at which a bus may join or leave the streets."""
        return self.vertices[self._entries]

    @cached_property
    def _hours_back(self) -> "csr_array[np.float64]":
        return self._hours.T.tocsr()

    def nearest(self, points: Floats) -> tuple[Ints, Floats]:
        """The vertex nearest to each of [n, 2] points, and the straight distance to it in km."""
        flat = np.asarray(shapely.points(points * self._flatten))
        vertex = self._entries[self._index.nearest(flat)]
        return vertex, straight_km(points, self.vertices[vertex])

    def paths(self, vertex: int, *, inbound: bool = False) -> PathTree:
        """From the vertex, or to it."""
        links = self._hours_back if inbound and self.directed else self._hours
        hours, previous = dijkstra(links, indices=[vertex], return_predecessors=True)
        own = np.arange(len(self.vertices))
        return PathTree(self.vertices, hours[0], np.where(previous[0] < 0, own, previous[0]))
