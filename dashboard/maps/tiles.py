"""The optional street map: web tiles laid under the traces. Only the browser fetches them."""

import math
import os
import re
from typing import Any

from dashboard.maps.frame import EARTH_KM, Frame

#: In Plotly's markup.
TILE_CREDIT = (
    'Street map © <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
)
_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_WORLD_KM = 2 * math.pi * EARTH_KM
_MOST_TILES = 250


def tile_images(frame: Frame) -> list[dict[str, Any]]:
    """Plotly images that cover the frame. BUSBARN_TILES names another tile server."""
    address = os.environ.get("BUSBARN_TILES", _OPENSTREETMAP)
    zoom = min(18, max(0, round(math.log2(_WORLD_KM / 256 / frame.km_per_pixel))))
    extent = (frame.east - frame.west, frame.north - frame.south)
    # A very large window gets fewer, larger tiles.
    while zoom and math.prod(km / _WORLD_KM * 2**zoom + 2 for km in extent) > _MOST_TILES:
        zoom -= 1
    side = _WORLD_KM / 2**zoom

    def spanned(low: float, high: float) -> range:
        first, last = (int((edge + _WORLD_KM / 2) // side) for edge in (low, high))
        return range(max(first, 0), min(last + 1, 2**zoom))

    return [
        {
            "source": _filled(address, zoom, x, y),
            "x": x * side - _WORLD_KM / 2,
            "y": _WORLD_KM / 2 - y * side,
            "sizex": side,
            "sizey": side,
            "xref": "x",
            "yref": "y",
            "sizing": "stretch",
            "layer": "below",
            "opacity": 0.55,
        }
        for x in spanned(frame.west, frame.east)
        for y in spanned(-frame.north, -frame.south)
    ]


def _filled(address: str, zoom: int, x: int, y: int) -> str:
    """With the places that Leaflet's addresses have. Any other is left as it is."""
    values = {"z": zoom, "x": x, "y": y, "-y": 2**zoom - 1 - y, "s": "a", "r": ""}
    return re.sub(r"\{(-?\w+)\}", lambda found: str(values.get(found[1], found[0])), address)
