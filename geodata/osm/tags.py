"""Which of OpenStreetMap's features Busbarn uses, and what their tags mean to a bus."""

import re
from collections.abc import Mapping
from typing import NamedTuple

Tags = Mapping[str, str]

#: In proportion to each other: each case scales them to its own speed.
ROAD_KMH = {
    "motorway": 80,
    "motorway_link": 40,
    "trunk": 62,
    "trunk_link": 35,
    "busway": 45,
    "bus_guideway": 55,
    "primary": 50,
    "primary_link": 28,
    "secondary": 43,
    "secondary_link": 25,
    "tertiary": 34,
    "tertiary_link": 20,
    "unclassified": 24,
    "residential": 22,
    "living_street": 10,
}
#: Ways that a bus may use only where they say so.
_IF_SIGNED_KMH = {"service": 15, "pedestrian": 10}
HIGHWAYS = (*ROAD_KMH, *_IF_SIGNED_KMH)
#: For drawing: 1 shows at every zoom.
ROAD_RANKS = {"motorway": 1, "trunk": 1, "primary": 2, "secondary": 3}
MINOR_ROADS = ("residential", "living_street")
PLACE_RANKS = {
    "city": 1,
    "town": 2,
    "borough": 2,
    "suburb": 3,
    "village": 4,
    "quarter": 5,
    "neighbourhood": 6,
    "hamlet": 7,
}

#: By kind, the values of each key that make a way or a relation one. The first that fits wins.
SHAPES: dict[str, dict[str, tuple[str, ...]]] = {
    "coast": {"natural": ("coastline",)},
    "water": {
        "natural": ("water",),
        "waterway": ("riverbank", "dock"),
        "landuse": ("reservoir",),
    },
    "park": {
        "leisure": ("park", "golf_course"),
        "landuse": ("forest", "cemetery", "recreation_ground"),
        "natural": ("wood",),
    },
    "industrial": {"landuse": ("industrial", "railway", "depot", "brownfield", "port")},
    "river": {"waterway": ("river", "canal")},
    "rail": {"railway": ("rail", "light_rail", "subway", "narrow_gauge")},
}
AREAS = ("water", "park", "industrial")
POINTS = {"place": (*PLACE_RANKS, "sea"), "natural": ("bay", "strait")}
#: Mappers have not settled on one way to tag a bus depot.
DEPOTS = {
    "amenity": ("bus_depot", "bus_garage"),
    "industrial": ("bus_depot",),
    "landuse": ("bus_depot",),
    "building": ("bus_depot", "bus_garage"),
    "depot": ("bus", "buses", "trolleybus"),
}
_DEPOT_NAME = re.compile(
    r"\bbus (depot|garage|yard|facility)|transit cent(re|er)|busdepot|busbetriebshof|omnibus", re.I
)
_ALLOWED = ("yes", "designated", "permissive", "destination", "official")
_BUS_METRES_HIGH = 3


class Road(NamedTuple):
    kind: str
    kmh: int
    #: 1 along the way, -1 against it, 0 both.
    direction: int


def shape_kind(tags: Tags) -> str | None:
    if tags.get("tunnel", "no") != "no" or (tags.get("railway") and tags.get("service")):
        return None
    return next((kind for kind, keys in SHAPES.items() if has_any(tags, keys)), None)


def has_any(tags: Tags, keys: Mapping[str, tuple[str, ...]]) -> bool:
    return any(tags.get(key) in values for key, values in keys.items())


def is_depot(tags: Tags) -> bool:
    is_yard = tags.get("landuse") in ("industrial", "depot")
    is_marked = tags.get("bus") == "yes" or _DEPOT_NAME.search(tags.get("name", ""))
    return has_any(tags, DEPOTS) or bool(is_yard and is_marked)


def road_of(tags: Tags) -> Road | None:
    """None unless a bus may drive there."""
    kind = tags.get("highway", "")
    for_buses = tags.get("bus") or tags.get("psv")
    kmh = ROAD_KMH.get(kind) or (for_buses in _ALLOWED and _IF_SIGNED_KMH.get(kind))
    if not kmh or tags.get("area") == "yes":
        return None
    # The most exact of the access tags decides.
    general = tags.get("motor_vehicle") or tags.get("vehicle") or tags.get("access")
    access = for_buses or ("yes" if kind in ("busway", "bus_guideway") else general)
    height = re.fullmatch(r"(\d+\.?\d*) ?m?", tags.get("maxheight", ""))
    if access in ("no", "private", "agricultural", "forestry", "emergency"):
        return None
    if height and float(height[1]) < _BUS_METRES_HIGH:
        return None
    return Road(kind, kmh, _direction(tags))


def _direction(tags: Tags) -> int:
    lanes = (tags.get(key, "") for key in ("busway", "busway:left", "busway:right"))
    if any(lane.startswith("opposite") for lane in lanes):
        return 0
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    said = tags.get("oneway:bus") or tags.get("oneway:psv") or tags.get("oneway")
    return (
        {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}.get(said, 0)
        if said
        else int(implied)
    )


def overpass_filters() -> tuple[list[str], list[str], list[str]]:
    """Those of nodes, of ways and of relations."""

    def filters(*tables: Mapping[str, tuple[str, ...]]) -> list[str]:
        return [f'["{k}"~"^({"|".join(v)})$"]' for table in tables for k, v in table.items()]

    signed = filters({"highway": tuple(_IF_SIGNED_KMH)})[0]
    roads = [*filters({"highway": tuple(ROAD_KMH)}), f'{signed}["bus"]', f'{signed}["psv"]']
    return (
        filters(POINTS, DEPOTS),
        [*roads, *filters(*SHAPES.values(), DEPOTS)],
        filters(*(SHAPES[kind] for kind in AREAS), DEPOTS),
    )
