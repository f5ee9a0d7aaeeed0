"""How far and how long a bus drives between two points, on the streets or off them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geodata.map_layers import Street
from geodata.positions import straight_km
from solver.network import Bools, Floats, Ints

if TYPE_CHECKING:
    from geodata.street_graph import PathTree, StreetGraph

#: A point further than this from every street is outside the mapped area.
MAX_KM_FROM_STREETS = 5


@dataclass(frozen=True, eq=False)
class Stops:
    """Points, each tied to its nearest vertex. They are tied once and serve every garage."""

    points: Floats
    vertex: Ints
    km_to_vertex: Floats
    mapped: Bools


@dataclass(frozen=True, eq=False)
class Legs:
    """The runs from one site to each of some stops. Each takes as long in either direction."""

    site: Floats
    stops: Stops
    hours: Floats
    km: Floats
    on_streets: Bools
    #: Straight lines taken because the streets are too far away or do not connect.
    unmapped: Bools
    tree: "PathTree | None" = None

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

    def stops(self, points: Floats) -> Stops:
        if self.usable is None or self.whole is None:
            nothing = np.zeros(len(points))
            return Stops(points, nothing.astype(np.int64), nothing, nothing.astype(bool))
        vertex, km = self.usable.nearest(points)
        km_to_any = km if self.whole is self.usable else self.whole.nearest(points)[1]
        return Stops(points, vertex, km, km_to_any <= MAX_KM_FROM_STREETS)

    def legs(self, lat: float, lon: float, stops: Stops) -> Legs:
        site = np.array([lon, lat], dtype=float)
        straight = straight_km(site, stops.points)
        km = straight * self.detour
        start = self.stops(site[None])
        never = np.zeros(len(km), dtype=bool)
        if self.usable is None or not start.mapped[0]:
            unmapped = never if self.usable is None else ~never
            return Legs(site, stops, km / self.speed_kmh, km, never, unmapped)
        tree = self.usable.paths_from(int(start.vertex[0]))
        access = start.km_to_vertex[0] + stops.km_to_vertex
        joined = stops.mapped & np.isfinite(tree.hours[stops.vertex])
        # Where reaching the streets is as far as the trip itself, the bus drives straight there.
        on_streets = joined & (access < straight)
        off_km = np.where(on_streets, access * self.detour, km)
        hours = off_km / self.speed_kmh + np.where(on_streets, tree.hours[stops.vertex], 0)
        km = off_km + np.where(on_streets, tree.km[stops.vertex], 0)
        return Legs(site, stops, hours, km, on_streets, ~joined, tree)


def roads_by_type(
    streets: Sequence[Street], bus_types: Sequence[str], speed_kmh: float, detour: float
) -> dict[str, Roads]:
    """Each type's roads. Types that no street bars share one object, and so one search."""
    if not streets:
        return dict.fromkeys(bus_types, Roads(speed_kmh, detour))
    # Imported here so that a case with no streets does not wait for scipy.
    from geodata.street_graph import StreetGraph

    whole = StreetGraph(streets)
    roads = dict.fromkeys(bus_types, Roads(speed_kmh, detour, whole, whole))
    for bus_type in roads:
        usable = [street for street in streets if bus_type not in street.barred]
        if len(usable) < len(streets):
            graph = StreetGraph(usable) if usable else None
            roads[bus_type] = Roads(speed_kmh, detour, graph, whole)
    return roads
