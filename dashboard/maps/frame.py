"""Web Mercator, and the part of it that a map of some size shows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from solver.arrays import Bools, Floats

EARTH_KM = 6378.137


def project(lon_lat: Floats | Sequence[Sequence[float]]) -> Floats:
    """(n, 2) degrees to Web Mercator kilometres."""
    lon, lat = np.radians(np.asarray(lon_lat, dtype=float).reshape(-1, 2)).T
    return np.column_stack([EARTH_KM * lon, EARTH_KM * np.arcsinh(np.tan(lat))])


@dataclass(frozen=True)
class Frame:
    """A map of `width` by `height` pixels, with its south-west corner at (west, south)."""

    west: float
    south: float
    km_per_pixel: float
    width: float
    height: float

    @classmethod
    def around(cls, box: Sequence[float], width: float, height: float, margin: float = 0) -> Self:
        """The closest view that holds all of (west, south, east, north), with a pixel margin."""
        west, south, east, north = box
        room = [max(side - 2 * margin, side / 2) for side in (width, height)]
        scale = max((east - west) / room[0], (north - south) / room[1])
        corner = (west + east - scale * width) / 2, (south + north - scale * height) / 2
        return cls(*corner, scale, width, height)

    @property
    def east(self) -> float:
        return self.west + self.width * self.km_per_pixel

    @property
    def north(self) -> float:
        return self.south + self.height * self.km_per_pixel

    @property
    def ground_km_per_pixel(self) -> float:
        """Mercator stretches distances away from the equator; this undoes that."""
        return self.km_per_pixel / math.cosh((self.south + self.north) / 2 / EARTH_KM)

    def pixels(self, points: Floats) -> Floats:
        """Measured from the bottom left."""
        return np.asarray((points - (self.west, self.south)) / self.km_per_pixel)

    def point(self, x: float, y: float) -> tuple[float, float]:
        return self.west + x * self.km_per_pixel, self.south + y * self.km_per_pixel

    def holds(self, points: Floats, margin: float = 0) -> Bools:
        x, y = self.pixels(points).T
        inside_x = (x >= -margin) & (x <= self.width + margin)
        return np.asarray(inside_x & (y >= -margin) & (y <= self.height + margin))
