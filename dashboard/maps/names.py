"""The names of places, waters and terminals: a few from afar, and more on zooming."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from dashboard.maps.frame import Frame, project
from dashboard.maps.scene import Label
from dashboard.maps.space import Space, text_width
from dashboard.reporting import words
from geodata.cases.case import Case
from geodata.contents.map_layers import WIDEST_WATER_KM, MapFeature
from solver.arrays import Floats

#: Square pixels of map for each ranked name, and the least distance between two.
_ROOM, _APART = 42_000, 75
_NARROWEST_WATER_PIXELS = 9
#: Terminals are named only where the view has fewer places than this.
_FEW_PLACES = 4


@dataclass(frozen=True, eq=False)
class _Names:
    """In the order in which they get room."""

    features: list[MapFeature]
    points: Floats


@lru_cache(maxsize=4)
def _names(case: Case) -> _Names:
    order = {"water_name": 0, "place": 1, "terminal": 2}
    features = [feature for feature in case.basemap if feature.kind in order and feature.name]
    features.sort(
        key=lambda feature: (order[feature.kind], feature.rank) if feature.rank else (0, 0)
    )
    return _Names(features, project([shapely.get_coordinates(f.geometry)[0] for f in features]))


def place_names(case: Case, frame: Frame, space: Space, scale: float) -> Iterator[Label]:
    names = _names(case)
    most = frame.width * frame.height / _ROOM / scale**2
    written: dict[str, tuple[float, float]] = {}
    places = 0
    for n in np.flatnonzero(frame.holds(names.points)).tolist():
        feature, (x, y) = names.features[n], frame.pixels(names.points[n]).tolist()
        water = feature.kind == "water_name"
        if feature.rank:
            if len(written) >= most or (feature.kind == "terminal" and places >= _FEW_PLACES):
                return
            wide = WIDEST_WATER_KM / 2 ** min(feature.rank, 30) / frame.ground_km_per_pixel
            near = any(
                np.hypot((a - x) / 1.5, b - y) < _APART * scale / 1.5 for a, b in written.values()
            )
            if near or feature.name in written or (water and wide < _NARROWEST_WATER_PIXELS):
                continue
        text = words.shortened(feature.name, 28)
        text, size = (text.upper(), 9.5) if feature.kind == "place" else (text, 11 if water else 10)
        size *= scale
        spots = [(x, y)] if water else [(x, y), (x, y + 12), (x, y - 12)]
        if spot := space.claim(spots, text_width(text, size) + 4, size + 4):
            written[feature.name] = spot
            places += feature.kind == "place"
            colour = "#4f7590" if water else "#56626e" if feature.rank else "#6f7880"
            yield Label(
                *frame.point(*spot), text, size, colour, italic=water, halo=not water, place=True
            )
