"""A grid of the places around a network at which a garage could stand."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
import shapely

from geodata.contents.map_layers import MapFeature, Street
from geodata.earth import metres_per_degree
from geodata.travel.deadhead import DeadheadModel
from geodata.travel.relief import ReliefPoints
from solver.arrays import Bools, Floats
from solver.errors import InputError
from solver.problem.survey import Within

_CELLS = 3000
_MARGIN = 0.04
#: A place needs a street this near, in km: on a map that has every street, and on one that has few.
_STREET_KM = {True: 0.25, False: 0.8}
#: With no streets, it needs a route's end or pull point this near, unless it is in a zone.
_PULL_KM = 5
#: By `Within`, the kind of basemap feature, and how to get some.
_ZONES = {
    "industrial": ("industrial", "industrial land. Add a map from OpenStreetMap"),
    "parcels": ("parcel", "parcels. Add a layer of them"),
}


def zones_of(basemap: Sequence[MapFeature]) -> list[str]:
    """The kinds of land that a search can be kept to."""
    kinds = {feature.kind for feature in basemap}
    return [within for within, (kind, _) in _ZONES.items() if kind in kinds]


class LandSurvey:
    """Implements `solver.problem.survey.Survey`. Inside, places are in km east and north."""

    def __init__(
        self,
        model: DeadheadModel,
        reliefs: ReliefPoints,
        streets: Sequence[Street],
        basemap: Sequence[MapFeature],
        within: Within,
    ) -> None:
        self._model, self._reliefs, self._streets, self._basemap = model, reliefs, streets, basemap
        self._scale = metres_per_degree(float(np.median(model.pull_points[:, 1]))) / 1000
        self._zones = self._shapes(_ZONES[within][0]) if within in _ZONES else None
        if self._zones is not None and not len(self._zones):
            raise InputError(f"The case has no {_ZONES[within][1]}, or look anywhere.")
        # A few far ends would leave the city itself only a handful of cells.
        low, high = np.quantile(model.pull_points * self._scale, [0.005, 0.995], axis=0)
        margin = max(_MARGIN * (high - low).max(), 1)
        low, span = low - margin, high - low + 2 * margin
        self.cell_km = float(np.sqrt(span.prod() / _CELLS))
        xs, ys = (
            a + np.arange(self.cell_km / 2, b, self.cell_km) for a, b in zip(low, span, strict=True)
        )
        self.lons, self.lats = xs / self._scale[0], ys / self._scale[1]
        middles = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
        places, usable = self._settled(middles, self.cell_km / 2)
        if not usable.any():
            raise InputError(
                "No such place around the network is on land and near a street. "
                + ("Check the case’s map." if self._zones is None else "Look anywhere instead.")
            )
        self.cells = np.argwhere(usable.reshape(len(ys), len(xs)))
        self.places = places[usable]
        self._runs = lru_cache(maxsize=2)(lambda types: model.with_types(types).rough(self.places))

    def deadhead(self, bus_types: tuple[str, ...], per_hour: Floats, per_km: Floats) -> Floats:
        return self._runs(bus_types).bills(per_hour, per_km)

    def relief_hours(self) -> Floats:
        return self._reliefs.rough_hours(self.places)

    def around(self, place: Floats, km: float) -> Floats:
        turns = np.arange(8) * np.pi / 4
        ring = place * self._scale + km * np.column_stack([np.cos(turns), np.sin(turns)])
        places, usable = self._settled(ring, km / 2)
        return np.unique(places[usable], axis=0)

    def _settled(self, points: Floats, reach: float) -> tuple[Floats, Bools]:
        """For each point, the best usable place within `reach` east and north, if there is one."""
        options = [points]
        if self._zones is not None:
            shapes = shapely.points(points)
            nearest = self._zones.geometries[self._zones.nearest(shapes)]
            edge = shapely.get_coordinates(shapely.shortest_line(nearest, shapes))[::2]
            inside = shapely.get_coordinates(shapely.point_on_surface(nearest))
            options += [edge + 0.02 * (inside - edge), inside]
        if graph := self._model.roads.whole:  # a garage on a street has no way to make to it
            options.append(graph.vertices[graph.nearest(points / self._scale)[0]] * self._scale)
        places, usable = points / self._scale, np.zeros(len(points), dtype=bool)
        for option in options:
            degrees = (option / self._scale).round(5)
            good = np.abs(option - points).max(axis=1) <= reach
            good[good] = self._usable(degrees[good] * self._scale)
            places[good], usable[good] = degrees[good], True
        return places, usable

    def _usable(self, points: Floats) -> Bools:
        def touch(tree: shapely.STRtree, km: float = 0) -> Bools:
            found = np.zeros(len(points), dtype=bool)
            shapes = np.asarray(shapely.points(points))
            found[tree.query_nearest(shapes, max(km, 1e-9), all_matches=False)[0]] = True
            return found

        usable = touch(*self._ways) & ~touch(self._barred)
        for tree in (self._land or None, self._zones):
            usable &= True if tree is None else touch(tree)
        return usable

    def _shapes(self, *kinds: str) -> shapely.STRtree:
        parts = shapely.get_parts([f.geometry for f in self._basemap if f.kind in kinds])
        return shapely.STRtree(shapely.transform(parts, lambda xy: xy * self._scale))

    @cached_property
    def _barred(self) -> shapely.STRtree:
        """A planner's own parcel may well be a park."""
        return self._shapes("water", "park") if self._zones is None else self._shapes("water")

    @cached_property
    def _land(self) -> shapely.STRtree:
        return self._shapes("land")

    @cached_property
    def _ways(self) -> tuple[shapely.STRtree, float]:
        """What a place must be near, and how near."""
        paths = [street.points for street in self._streets if not street.highway]
        if not paths:
            ends = np.asarray(shapely.points(self._model.pull_points * self._scale))
            return shapely.STRtree(ends), _PULL_KM if self._zones is None else 1e5
        owner = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
        lines = shapely.linestrings(np.concatenate(paths) * self._scale, indices=owner)
        is_whole = any(feature.kind == "extent" for feature in self._basemap)
        return shapely.STRtree(np.asarray(lines)), _STREET_KM[is_whole]
