"""How far and how long a bus drives between two points, on the streets or off them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from geodata.contents.map_layers import Street
from geodata.earth import straight_km
from solver.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from geodata.travel.local_times import LocalTimes
    from geodata.travel.street_graph import PathTree, StreetGraph

#: A point further than this from every street is outside the mapped area.
MAX_KM_FROM_STREETS = 5


@dataclass(frozen=True)
class Correction:
    """A fixed time for each run, and factors on the driving. Known legs set them all."""

    fixed_hours: float = 0
    hours_factor: float = 1
    km_factor: float = 1
    local: "LocalTimes | None" = None

    def sentence(self) -> str:
        return (
            f"With the known legs, a run takes {60 * self.fixed_hours:.1f} minutes plus "
            f"{self.hours_factor:.2f} times the driving, over {self.km_factor:.2f} times the "
            "distance."
        ) + (" Runs near a known leg lean towards its time." if self.local else "")


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs between pairs of points."""

    hours: Floats
    km: Floats
    unmapped: Bools


@dataclass(frozen=True, eq=False)
class Stops:
    """Points, each tied to its nearest vertex. They are tied once and serve every garage."""

    points: Floats
    vertex: Ints
    km_to_vertex: Floats
    mapped: Bools


@dataclass(frozen=True, eq=False)
class Legs:
    """The runs between one site and each of some stops."""

    site: Floats
    stops: Stops
    hours: Floats
    km: Floats
    on_streets: Bools
    #: Straight lines taken because the streets are too far away or do not connect.
    unmapped: Bools
    tree: "PathTree | None" = None
    #: The part of `hours` that is not driving.
    fixed_hours: Floats | float = 0

    def path(self, index: int) -> Floats:
        """The [n, 2] lon, lat of one run."""
        middle = np.empty((0, 2))
        if self.tree is not None and self.on_streets[index]:
            middle = self.tree.path_to(int(self.stops.vertex[index]))
        return np.vstack([self.site, middle, self.stops.points[index]])


@dataclass(frozen=True, eq=False)
class Roads:
    """Travel for the bus types that may use the same streets."""

    speed_kmh: float
    detour: float
    usable: "StreetGraph | None" = None
    #: Barred streets too: being far from the wires is not being off the map.
    whole: "StreetGraph | None" = None
    correction: Correction = field(default_factory=Correction)

    def stops(self, points: Floats) -> Stops:
        if self.usable is None or self.whole is None:
            nothing = np.zeros(len(points))
            return Stops(points, nothing.astype(np.int64), nothing, nothing.astype(bool))
        vertex, km = self.usable.nearest(points)
        km_to_any = km if self.whole is self.usable else self.whole.nearest(points)[1]
        return Stops(points, vertex, km, km_to_any <= MAX_KM_FROM_STREETS)

    @property
    def directed(self) -> bool:
        return self.usable is not None and self.usable.directed

    def legs(self, lat: float, lon: float, stops: Stops, *, inbound: bool = False) -> Legs:
        """From the site, or to it."""
        legs, fit = self._estimated(lat, lon, stops, inbound), self.correction
        local = fit.local.factors(legs.site, stops.points) if fit.local else 1.0
        fixed = np.where(legs.km > 0, local * fit.fixed_hours, 0)
        hours = fixed + local * fit.hours_factor * legs.hours
        return replace(legs, hours=hours, km=fit.km_factor * legs.km, fixed_hours=fixed)

    def between(self, origins: Floats, destinations: Floats) -> Runs:
        """The run between each pair of [n, 2] lon, lat points."""
        count = len(origins)
        runs = Runs(np.zeros(count), np.zeros(count), np.zeros(count, dtype=bool))
        points, ends, uses = np.unique(
            np.vstack([origins, destinations]), axis=0, return_inverse=True, return_counts=True
        )
        # One search serves all the runs of the commoner end, which is usually a garage.
        first, last = ends.reshape(2, count)
        site, other = np.where(uses[first] >= uses[last], [first, last], [last, first])
        inbound = (site != first) & self.directed
        for index, back in np.unique(np.column_stack([site, inbound]), axis=0).tolist():
            rows = np.flatnonzero((site == index) & (inbound == back))
            stops = self.stops(points[other[rows]])
            legs = self.legs(points[index, 1], points[index, 0], stops, inbound=bool(back))
            runs.hours[rows], runs.km[rows] = legs.hours, legs.km
            runs.unmapped[rows] = legs.unmapped
        return runs

    def _estimated(self, lat: float, lon: float, stops: Stops, inbound: bool) -> Legs:
        site = np.array([lon, lat], dtype=float)
        straight = straight_km(site, stops.points)
        km = straight * self.detour
        start = self.stops(site[None])
        never = np.zeros(len(km), dtype=bool)
        if self.usable is None or not start.mapped[0]:
            unmapped = never if self.usable is None else ~never
            return Legs(site, stops, km / self.speed_kmh, km, never, unmapped)
        tree = self.usable.paths(int(start.vertex[0]), inbound=inbound)
        access = start.km_to_vertex[0] + stops.km_to_vertex
        joined = stops.mapped & np.isfinite(tree.hours[stops.vertex])
        # Where reaching the streets is as far as the trip itself, the bus drives straight there.
        on_streets = joined & (access < straight)
        off_km = np.where(on_streets, access * self.detour, km)
        hours = off_km / self.speed_kmh + np.where(on_streets, tree.hours[stops.vertex], 0)
        km = off_km + np.where(on_streets, tree.km[stops.vertex], 0)
        return Legs(site, stops, hours, km, on_streets, ~joined, tree)


def open_roads(
    streets: Sequence[Street], speed_kmh: float, detour: float, minutes_per_run: float = 0
) -> Roads:
    """Travel for a bus that may use every street."""
    whole = _graph(streets)
    return Roads(speed_kmh, detour, whole, whole, Correction(minutes_per_run / 60))


def roads_by_type(
    roads: Roads, streets: Sequence[Street], bus_types: Sequence[str]
) -> dict[str, Roads]:
    """Each type's roads. Types that no street bars share `roads`, and so one search."""
    by_type = dict.fromkeys(bus_types, roads)
    for bus_type in by_type:
        usable = [street for street in streets if bus_type not in street.barred]
        if len(usable) < len(streets):
            by_type[bus_type] = replace(roads, usable=_graph(usable))
    return by_type


def _graph(streets: Sequence[Street]) -> "StreetGraph | None":
    if not streets:
        return None
    # Imported here so that a case with no streets does not wait for scipy.
    from geodata.travel.street_graph import StreetGraph

    return StreetGraph(streets)
