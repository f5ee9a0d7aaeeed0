"""Finds the routes that are two directions of one line."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from geodata.earth import EARTH_RADIUS_KM, straight_km
from geodata.gtfs.service import Service

#: Where one direction ends, the other starts within this distance.
_SAME_END_KM = 0.6
#: A route is one-way if fewer of its trips than this end where one of its own starts.
_RETURNING_SHARE = 0.25
#: Under different names, two directions follow each other this closely on average.
_SAME_ROAD_KM = 0.4
_SAMPLES = 200


def opposite_routes(service: Service) -> Iterator[tuple[int, int]]:
    """Each one-way route, with the route of its agency and bus type that best brings it back."""
    ends, trips = service.pattern_ends, service.pattern_trips
    main = {}
    for route in range(len(service.routes)):
        own = np.flatnonzero((service.pattern_route == route) & (trips > 0))
        gaps = straight_km(ends[own, None, 1], ends[None, own, 0]).min(axis=1, initial=np.inf)
        if trips[own][gaps < _SAME_END_KM].sum() < _RETURNING_SHARE * trips[own].sum():
            main[route] = int(own[trips[own].argmax()])
    routes, patterns = list(main), list(main.values())
    scale = np.radians(EARTH_RADIUS_KM) * np.array([np.cos(np.radians(ends[0, 0, 1])), 1])
    roads = [service.patterns[pattern].waypoints(_SAMPLES) * scale for pattern in patterns]
    for one, route in enumerate(routes):
        meets = straight_km(ends[patterns[one]], ends[patterns, ::-1]) < _SAME_END_KM
        ranked = []
        for other in np.flatnonzero(meets.any(axis=1)).tolist():
            a, b = service.routes[route], service.routes[routes[other]]
            if other == one or (a.agency, a.bus_type) != (b.agency, b.bus_type):
                continue
            named = a.short_name == b.short_name or a.long_name == b.long_name != ""
            apart = float(np.mean(KDTree(roads[other]).query(roads[one])[0]))
            if named or (meets[other].all() and apart < _SAME_ROAD_KM):
                ranked.append((not meets[other].all(), not named, apart, routes[other]))
        if ranked:
            yield route, min(ranked)[-1]
