"""Finding room on a map, so that nothing written on it overlaps."""

from collections.abc import Iterable
from unicodedata import category, east_asian_width

import numpy as np

from dashboard.maps.frame import Frame
from solver.arrays import Floats

#: The centre of a box, in pixels.
Spot = tuple[float, float]
#: Centre, width and height.
Box = tuple[Spot, float, float]


def text_width(text: str, size: float) -> float:
    """A slight overestimate, good for the screen's font and the exports'."""
    ems = sum(
        0.33 if c in " .,:;'’|!/iIjlft" else 1.0 if c in "MWmw@%" or east_asian_width(c) in "WF"
        else 0.72 if c.isupper() or c == "&" else 0.61
        for c in text if category(c) != "Mn"  # an accent or a vowel sign sits on its letter
    )  # fmt: skip
    return ems * size


class Space:
    """The boxes already taken in a frame."""

    def __init__(self, frame: Frame, detail: Floats) -> None:
        """`detail` is points, in pixels, that are better left uncovered."""
        self._detail = detail
        self._size = np.array([frame.width, frame.height])
        self._centres = np.empty((0, 2))
        self._sizes = np.empty((0, 2))

    def take(self, spot: Spot, width: float, height: float) -> None:
        self._centres = np.vstack([self._centres, spot])
        self._sizes = np.vstack([self._sizes, (width, height)])

    def claim(
        self, spots: Iterable[Spot], width: float, height: float, *, hiding_least: bool = False
    ) -> Spot | None:
        """Take the first of `spots` where a box is free and in the frame, or the least busy."""
        centres, size = np.array(list(spots)).reshape(-1, 2), np.array([width, height])
        inside = ((centres >= size / 2 + 2) & (centres <= self._size - size / 2 - 2)).all(axis=1)
        overlap = np.abs(centres[:, None] - self._centres) < (size + self._sizes) / 2
        free = np.flatnonzero(inside & ~overlap.all(axis=2).any(axis=1))
        if not len(free):
            return None
        best = free[0]
        if hiding_least:
            near = self._detail[(np.abs(self._detail - centres[best]) < 3 * size).all(axis=1)]
            hidden = np.all(np.abs(centres[free, None] - near) < size / 2, axis=2).sum(axis=1)
            best = free[(hidden + free / 2).argmin()]
        spot = (float(centres[best, 0]), float(centres[best, 1]))
        self.take(spot, width, height)
        return spot


def spots_around(centre: Spot, clearance: float, width: float, height: float) -> list[Spot]:
    """Where a box can stand beside a point: right, left, above, below, then the corners."""
    dx, dy = clearance + width / 2, clearance + height / 2
    offsets = [(dx, 0), (-dx, 0), (0, dy), (0, -dy)]
    for across, up in ((dx, height / 2), (width / 3, dy), (dx - clearance / 2, dy)):
        offsets += [(across, up), (across, -up), (-across, up), (-across, -up)]
    return [(centre[0] + x, centre[1] + y) for x, y in offsets]
