"""The driving between a site and the place on each route where drivers change."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.earth import metres_per_degree
from geodata.travel.roads import Roads
from solver.arrays import Floats
from solver.problem.scenario import MAX_GARAGES


class ReliefPoints:
    """Drivers go by car, so no street is barred to them, and no time in the yard is added."""

    def __init__(self, given: Floats, lines: Sequence[Sequence[Floats]], roads: Roads) -> None:
        """`given` is [route, lon or lat]; where it is NaN, the nearest point of `lines` serves."""
        self._given, self._lines, self._roads = given, lines, roads
        self._free = [r for r, own in enumerate(lines) if own and np.isnan(given[r, 0])]
        self.hours_from = lru_cache(maxsize=MAX_GARAGES)(self._hours_from)

    @cached_property
    def _scale(self) -> Floats:
        return metres_per_degree(float(self._lines[self._free[0]][0][0, 1]))

    @cached_property
    def _shapes(self) -> NDArray[Any]:
        own = ([line * self._scale for line in self._lines[r]] for r in self._free)
        return np.array([shapely.MultiLineString(lines) for lines in own], dtype=object)

    def rough_hours(self, places: Floats) -> Floats:
        """[place, route] the same by straight lines, and 0 where a route has no place."""
        from scipy.spatial import KDTree  # slow to load

        scale = metres_per_degree(float(places[0, 1])) / 1000
        km = np.zeros((len(places), len(self._given)))
        for r, (given, lines) in enumerate(zip(self._given, self._lines, strict=True)):
            if not np.isnan(given[0]):
                km[:, r] = np.hypot(*((places - given) * scale).T)
            elif lines:
                shape = shapely.MultiLineString([line * scale for line in lines])
                points = shapely.get_coordinates(shapely.segmentize(shape.simplify(0.1), 0.5))
                km[:, r] = KDTree(points).query(places * scale)[0]
        roads = self._roads
        return 2 * km * roads.detour / roads.speed_kmh * roads.correction.hours_factor

    def _hours_from(self, lat: float, lon: float) -> Floats:
        """[route] there and back; NaN for a route with no place."""
        points = self._given.copy()
        if self._free:
            links = shapely.shortest_line(self._shapes, shapely.Point(self._scale * (lon, lat)))
            points[self._free] = shapely.get_coordinates(links)[::2] / self._scale
        hours, known = np.full(len(points), np.nan), ~np.isnan(points[:, 0])
        if known.any():
            stops = self._roads.stops(points[known])
            ways = (self._roads.legs(lat, lon, stops, inbound=back) for back in (False, True))
            hours[known] = sum(legs.hours - legs.fixed_hours for legs in ways)
        return hours
