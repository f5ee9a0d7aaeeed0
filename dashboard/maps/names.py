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
_ROOM, _APART = 42_000, 50
_NARROWEST_WATER_PIXELS = 9
#: The share of a name's box that routes may cross.
_MOST_HIDDEN = 0.22
#: Where a name may stand, in half widths and in heights.
_BESIDE = np.array([(0, 0), (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_GREEK = str.maketrans("άέήίόύώΆΈΉΊΌΎΏ", "αεηιουωΑΕΗΙΟΥΩ")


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
    for n in np.flatnonzero(frame.holds(names.points)).tolist():
        feature, (x, y) = names.features[n], frame.pixels(names.points[n]).tolist()
        if feature.rank and len(written) >= most:
            return
        gap = min((np.hypot((a - x) / 1.5, b - y) for a, b in written.values()), default=np.inf)
        if feature.rank and (feature.name in written or not _has_room(feature, frame, gap / scale)):
            continue
        water, text = feature.kind == "water_name", words.shortened(feature.name, 26)
        size = scale * {"place": 9.5, "water_name": 11, "terminal": 10}[feature.kind]
        text = _capitals(text) if feature.kind == "place" else text
        width, height = text_width(text, size) + 4, size + 4
        spots = (x, y) + _BESIDE[: 1 if water else None if feature.rank else 3] * (
            width / 2 + 4,
            height,
        )
        # A city is named whatever it hides.
        busiest = np.inf if feature.rank < 2 and feature.kind != "terminal" else _MOST_HIDDEN
        if spot := space.claim(
            space.clearest(spots, width, height, busiest).tolist(), width, height
        ):
            written[feature.name] = spot
            colour = "#4f7590" if water else "#6f7880"
            yield Label(
                *frame.point(*spot), text, size, colour, italic=water, halo=not water, place=True
            )


def _has_room(feature: MapFeature, frame: Frame, gap: float) -> bool:
    """`gap` is the pixels to the nearest name so far."""
    if feature.kind == "water_name":
        wide = WIDEST_WATER_KM / 2 ** min(feature.rank, 30) / frame.ground_km_per_pixel
        return gap > _APART and wide > _NARROWEST_WATER_PIXELS
    return gap > _APART * (1.2 if feature.kind == "terminal" else 0.5 if feature.rank < 2 else 1)


def _capitals(text: str) -> str:
    """Greek capitals take no accents."""
    return text.translate(_GREEK).upper()
