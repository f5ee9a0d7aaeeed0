"""The optional street map: web tiles laid under the traces. Only the browser fetches them."""

import math
import os
from typing import Any

from dashboard.maps.frame import EARTH_KM, Frame

TILE_CREDIT = "Street map © OpenStreetMap contributors"
_OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_WORLD_KM = 2 * math.pi * EARTH_KM
_MOST_TILES = 120


def tile_images(frame: Frame) -> list[dict[str, Any]]:
    """Plotly images that cover the frame. BUSBARN_TILES names another tile server."""
    address = os.environ.get("BUSBARN_TILES", _OPENSTREETMAP)
    zoom = min(18, max(0, round(math.log2(_WORLD_KM / 256 / frame.km_per_pixel))))
    side = _WORLD_KM / 2**zoom

    def spanned(low: float, high: float) -> range:
        first, last = (int((edge + _WORLD_KM / 2) // side) for edge in (low, high))
        return range(max(first, 0), min(last + 1, 2**zoom))

    images = [
        {
            "source": address.format(z=zoom, x=x, y=y),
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
    return images[:_MOST_TILES]
