"""A year's empty running between any site and every route."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from geodata.contents.map_layers import Street
from geodata.contents.settings import CaseSettings
from geodata.travel.pulls import Pulls
from geodata.travel.roads import Roads, Stops, roads_by_type
from geodata.travel.rough_runs import RoughRuns, hubs_among
from solver.arrays import Bools, Floats, Ints
from solver.problem.network import SLOTS, Route
from solver.problem.scenario import MAX_GARAGES

#: The searches of a rough estimate: how many, and how many vertices they may visit in all.
_FEWEST_HUBS, _MOST_HUBS, _VERTICES_SEARCHED = 40, 600, 4_000_000


@dataclass(frozen=True, eq=False)
class SiteDeadhead:
    """One bus's annual hours and km as [route, slot]; NaN where it has no pull points."""

    hours: Floats
    km: Floats
    #: [route] whether some run had to be a straight line although the case has streets.
    unmapped: Bools


@dataclass(frozen=True, eq=False)
class _Fleet:
    """The pulls of the routes that share one set of roads."""

    roads: Roads
    stops: Stops
    #: Indices into the case's pulls, and each one's index in `stops`.
    pulls: Ints
    stop: Ints


class DeadheadModel:
    """Prices sites with a street search or two each, and remembers them by position."""

    def __init__(
        self,
        routes: Sequence[Route],
        pulls: Pulls,
        streets: Sequence[Street],
        settings: CaseSettings,
        roads: Roads,
    ) -> None:
        #: Travel for a bus that may use every street.
        self.roads = roads
        self._pulls = pulls
        self._positions = {route.id: position for position, route in enumerate(routes)}
        self._needed = np.array([route.buses for route in routes])[pulls.route, pulls.slot] > 0
        days = np.array([getattr(settings.days_per_year, day) for day, _ in SLOTS])
        self._runs_a_year = pulls.per_bus * days[pulls.slot]
        self._speed_factors = np.array(
            [settings.speed_factors.get(route.bus_type, 1) for route in routes]
        )
        self._known = np.zeros((len(routes), len(SLOTS)), dtype=bool)
        self._known[pulls.route, pulls.slot] = True

        types = [route.bus_type for route in routes]
        by_type = roads_by_type(roads, streets, types)
        self._route_roads = [by_type[bus_type] for bus_type in types]
        self._fleets = []
        for shared in dict.fromkeys(self._route_roads):
            shares = np.array([own is shared for own in self._route_roads])
            members = np.flatnonzero(shares[pulls.route])
            if len(members):
                points, stop = np.unique(pulls.points[members], axis=0, return_inverse=True)
                self._fleets.append(_Fleet(shared, shared.stops(points), members, stop.ravel()))
        self.site = lru_cache(maxsize=MAX_GARAGES)(self._site)

        @lru_cache(maxsize=4)
        def with_types(new: tuple[str, ...]) -> DeadheadModel:
            retyped = [replace(r, bus_type=kind) for r, kind in zip(routes, new, strict=True)]
            return (
                self
                if list(new) == types
                else DeadheadModel(retyped, pulls, streets, settings, roads)
            )

        #: The same routes with these bus types, which have their own roads and speeds.
        self.with_types = with_types

    @property
    def pulls_a_year(self) -> Floats:
        """[route, slot] for one bus."""
        return np.nan_to_num(self._annual(np.ones(len(self._runs_a_year))))

    @property
    def pull_points(self) -> Floats:
        return self._pulls.points

    def rough(self, places: Floats) -> RoughRuns:
        """With one street search, outwards, for each of a limited number of pull points."""
        hub, runs = np.zeros(len(self._runs_a_year), dtype=np.int64), list[Floats]()
        for fleet in self._fleets:
            graph, stops = fleet.roads.usable, fleet.roads.stops(places)
            most = _VERTICES_SEARCHED // len(graph.vertices) if graph else _MOST_HUBS
            uses = np.bincount(fleet.stop, (self._runs_a_year * self._needed)[fleet.pulls]).astype(
                float
            )
            hubs, own = hubs_among(
                fleet.stops.points, uses, min(max(most, _FEWEST_HUBS), _MOST_HUBS)
            )
            hub[fleet.pulls] = len(runs) + own[fleet.stop]
            for lon, lat in hubs.tolist():
                legs = fleet.roads.legs(lat, lon, stops)
                fixed = np.broadcast_to(legs.fixed_hours, legs.km.shape)
                runs.append(np.array([legs.hours - fixed, fixed, legs.km]))
        driving, fixed, km = np.stack(runs, axis=1)
        factors = self._speed_factors[self._pulls.route]
        return RoughRuns(driving, fixed, km, self._pulls, hub, self._runs_a_year, factors)

    def from_site(
        self, lat: float, lon: float, bus_types: tuple[str, ...]
    ) -> tuple[Floats, Floats]:
        """Annual (hours, km), each [route, slot]. The arrays are shared, and so read-only."""
        site = self.with_types(bus_types).site(lat, lon)
        return site.hours, site.km

    def paths(self, route_id: str, lat: float, lon: float) -> list[Floats]:
        """The lon, lat path from a site to each distinct pull point that the route's buses use."""
        position = self._positions[route_id]
        own, roads = (self._pulls.route == position) & self._needed, self._route_roads[position]
        paths = []
        for inbound, share in self._directions(roads):
            points = np.unique(self._pulls.points[own & (share > 0)], axis=0)
            if len(points):
                legs = roads.legs(lat, lon, roads.stops(points), inbound=inbound)
                paths += [legs.path(index) for index in range(len(points))]
        return paths

    def _directions(self, roads: Roads) -> list[tuple[bool, Floats]]:
        """Whether a search is inbound, and the share of each pull that it is for."""
        inbound = self._pulls.inbound
        return (
            [(False, 1 - inbound), (True, inbound)]
            if roads.directed
            else [(False, np.ones_like(inbound))]
        )

    def _site(self, lat: float, lon: float) -> SiteDeadhead:
        hours, fixed, km = np.zeros((3, len(self._runs_a_year)))
        unmapped = np.zeros(len(self._positions), dtype=bool)
        for fleet in self._fleets:
            for inbound, share in self._directions(fleet.roads):
                legs = fleet.roads.legs(lat, lon, fleet.stops, inbound=inbound)
                for total, each in ((hours, legs.hours), (km, legs.km), (fixed, legs.fixed_hours)):
                    each = np.broadcast_to(each, legs.km.shape)
                    total[fleet.pulls] += share[fleet.pulls] * each[fleet.stop]
                off = legs.unmapped[fleet.stop] & self._needed[fleet.pulls]
                unmapped[self._pulls.route[fleet.pulls[off]]] = True
        # A slow bus type is slow on the road, and no slower in the yard.
        hours = fixed + (hours - fixed) / self._speed_factors[self._pulls.route]
        return SiteDeadhead(self._annual(hours), self._annual(km), unmapped)

    def _annual(self, per_run: Floats) -> Floats:
        cells = self._pulls.route * len(SLOTS) + self._pulls.slot
        sums = np.bincount(cells, per_run * self._runs_a_year, minlength=self._known.size)
        annual = np.where(self._known, sums.reshape(self._known.shape), np.nan)
        annual.flags.writeable = False
        return annual
