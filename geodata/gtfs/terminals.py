"""The main terminals by name, so that a city with no map is not nameless."""

import re
from collections import Counter

import numpy as np
import shapely

from geodata.earth import straight_km
from geodata.formats.geojson_writing import shapes_geojson
from geodata.gtfs.service import Service

_MOST = 150
#: Ends this close together are one terminal.
_SAME_KM = 0.45
_BAY = re.compile(
    r"^(north|south|east|west)bound\s+|\s+[NSEW]B$|\s*[(\[][^()\[\]]*[)\]]$"
    r"|[\s@,/–-]+(at\s+)?(bay|platform|stand|stance|stop|gate|quai)\s+#?(\w{1,2}|\d+\w?)$"
    r"|\s*[@,/–-]\s*(layover|unload|arriv).*$",
    re.IGNORECASE,
)


def terminal_name(stop: str) -> str:
    """A stop's name without its bay or its direction."""
    name = " ".join(stop.split())[:200]
    name = _BAY.sub("", _BAY.sub("", name)) or name
    return name.title() if name.isupper() and len(name) > 4 else name


def terminals_geojson(service: Service) -> bytes | None:
    """A basemap of points, ranked by the trips that start or end at each."""
    trips: Counter[tuple[str, float, float]] = Counter()
    for pattern, count in zip(service.patterns, service.pattern_trips.tolist(), strict=True):
        for stop, (lon, lat) in zip(pattern.end_names, pattern.ends.round(5).tolist(), strict=True):
            if name := terminal_name(stop):
                trips[name, lon, lat] += count
    places = np.empty((0, 2))
    names: list[Counter[str]] = []
    for (name, *place), count in trips.most_common(10 * _MOST):
        near = np.flatnonzero(straight_km(places, np.array(place)) < _SAME_KM)
        if not len(near):
            places = np.vstack([places, place])
            names.append(Counter())
        names[near[0] if len(near) else -1][name] += count
    busiest = sorted(range(len(names)), key=lambda n: -names[n].total())[:_MOST]
    features = [
        (
            {"kind": "terminal", "name": names[n].most_common(1)[0][0], "rank": rank},
            shapely.Point(places[n]),
        )
        for rank, n in enumerate(busiest, start=1)
    ]
    return shapes_geojson(features) if features else None
