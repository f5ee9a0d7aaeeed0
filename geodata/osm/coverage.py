"""What a case needs a map of, and what its map has to offer. None of this loads osmium."""

from typing import NamedTuple

import numpy as np
import shapely

from geodata.cases.case import Case
from geodata.earth import metres_per_degree, straight_km
from solver.arrays import Floats
from solver.errors import InputError

CREDIT = "Map © OpenStreetMap contributors (ODbL)"
WHERE_TO_GET = "Extracts can be had from download.geofabrik.de and extract.bbbike.org."
SUFFIXES = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml")
#: Around the network: for roads, and at most for the rest, which must fill a wide screen.
_ROAD_MARGIN_KM, _MAP_MARGIN_KM = 4, 15
#: A depot this near a garage, or another depot, is the same one.
_SAME_KM = 0.3

Edges = tuple[float, float, float, float]


class Depot(NamedTuple):
    name: str
    lat: float
    lon: float


def is_extract(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def has_map(case: Case) -> bool:
    return any(feature.kind != "terminal" for feature in case.basemap)


def network_points(case: Case) -> Floats:
    lines = (line for route in case.route_lines.values() for line in route)
    return np.concatenate([_garage_points(case), *lines])


def road_box(case: Case) -> Edges:
    """West, south, east and north."""
    return _box(case, 0)


def map_box(case: Case) -> Edges:
    return _box(case, 0.6)


def _box(case: Case, share: float) -> Edges:
    points = network_points(case)
    if not len(points):
        raise InputError(
            f"{case.network.name}: this case has no coordinates, so it cannot have a map. Give its "
            "garages a lat and a lon, and its routes their ends."
        )
    low, high = points.min(axis=0), points.max(axis=0)
    km = metres_per_degree(float(low[1] + high[1]) / 2) / 1000
    margin = np.clip(share * ((high - low) * km).max(), _ROAD_MARGIN_KM, _MAP_MARGIN_KM) / km
    west, south = np.maximum(low - margin, (-180, -85)).round(3).tolist()
    east, north = np.minimum(high + margin, (180, 85)).round(3).tolist()
    return west, south, east, north


def _garage_points(case: Case) -> Floats:
    places = [(g.lon, g.lat) for g in case.network.garages if g.lat is not None]
    return np.array(places, dtype=float).reshape(-1, 2)


def depots_on_offer(case: Case) -> list[Depot]:
    """The map's bus depots that the case does not have, the named ones first."""
    taken, depots = _garage_points(case), []
    for feature in sorted((f for f in case.basemap if f.kind == "depot"), key=lambda f: not f.name):
        place = shapely.get_coordinates(feature.geometry)[0]
        if not (straight_km(taken, place) < _SAME_KM).any():
            taken = np.vstack([taken, place])
            depots.append(Depot(feature.name or "Bus depot", float(place[1]), float(place[0])))
    return depots
