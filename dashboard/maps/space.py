"""Finding room on a map, so that nothing written on it overlaps."""

from collections.abc import Iterable
from unicodedata import category, east_asian_width

import numpy as np

from dashboard.maps.frame import Frame
from solver.arrays import Bools, Floats, Ints

#: The centre of a box, in pixels.
Spot = tuple[float, float]
#: Centre, width and height.
Box = tuple[Spot, float, float]

_CELL = 4
#: Where a label can stand, the best first: the point of its edge that faces away, from -1 to 1.
_AROUND = np.array(
    [(1, 0), (-1, 0), (0, 1), (0, -1)]
    + [(a * x, b * y) for x, y in ((1, 0.6), (0.6, 1), (1, 1)) for a in (1, -1) for b in (1, -1)]
)
_GAPS = (0, 14, 26, 40, 56, 74, 95)
#: A leader is worth hiding this many cells of route, and this many more for each pixel of it.
_LEADER_COST, _PIXEL_COST = 6, 0.3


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
        self._size = np.array([frame.width, frame.height])
        self._centres = np.empty((0, 2))
        self._sizes = np.empty((0, 2))
        busy = np.zeros((self._size // _CELL).astype(int) + 2)
        busy[*(self._cells(detail) + 1).T] = 1
        #: The busy cells below and to the left of each corner.
        self._busy_before = busy.cumsum(axis=0).cumsum(axis=1)

    def _cells(self, points: Floats) -> Ints:
        return np.asarray(np.clip(points, 0, self._size) // _CELL).astype(np.int64)

    def take(self, spot: Spot, width: float, height: float) -> None:
        self._centres = np.vstack([self._centres, spot])
        self._sizes = np.vstack([self._sizes, (width, height)])

    def _free(self, centres: Floats, size: Floats) -> Bools:
        inside = ((centres >= size / 2 + 2) & (centres <= self._size - size / 2 - 2)).all(axis=1)
        overlap = np.abs(centres[:, None] - self._centres) < (size + self._sizes) / 2
        return np.asarray(inside & ~np.any(overlap.all(axis=2), axis=1))

    def hidden(self, centres: Floats, size: Floats) -> Floats:
        """The busy cells under a box at each centre."""
        (left, low), (right, high) = (self._cells(centres + s * size / 2).T for s in (-1, 1))
        sums = self._busy_before
        return np.asarray(sums[right, high] - sums[left, high] - sums[right, low] + sums[left, low])

    def clearest(self, spots: Floats, width: float, height: float, most_share: float) -> Floats:
        """The spots from the least busy, without those busier than a share. Ties keep order."""
        shares = self.hidden(spots, np.array([width, height])) * _CELL**2 / (width * height)
        order = np.argsort(shares + 0.02 * np.arange(len(spots)))
        return spots[order[shares[order] <= most_share]]

    def claim(self, spots: Iterable[Spot], width: float, height: float) -> Spot | None:
        """Take the first of `spots` where a box is free and in the frame."""
        centres = np.array(list(spots)).reshape(-1, 2)
        for x, y in centres[self._free(centres, np.array([width, height]))].tolist():
            self.take((x, y), width, height)
            return x, y
        return None

    def claim_beside(
        self, point: Spot, clearance: float, width: float, height: float, reach: float
    ) -> tuple[Spot, Spot | None] | None:
        """Take the place near `point` that hides least, up to `reach` pixels off.

        Gives its centre, and where a leader from `point` meets it if it has to stand off.
        """
        size = np.array([width, height])
        gaps = np.repeat([gap for gap in _GAPS if gap <= reach], len(_AROUND))
        ways = np.resize(_AROUND, (len(gaps), 2))
        ends = point + ways / np.hypot(*ways.T)[:, None] * (clearance + gaps)[:, None]
        ends[gaps == 0] = point + ways[gaps == 0] * clearance
        centres = ends + ways * size / 2
        cost = self.hidden(centres, size) + np.where(gaps, _LEADER_COST + gaps * _PIXEL_COST, 0)
        cost += np.resize(np.linspace(0, 2, len(_AROUND)), len(gaps))
        free = np.flatnonzero(self._free(centres, size))
        for n in free[np.argsort(cost[free])]:
            start = point + (ends[n] - point) * min(1, 1.45 * clearance / (clearance + gaps[n]))
            leader = np.linspace(start, ends[n], int(gaps[n] // 6) + 1 if gaps[n] else 0)
            if self._free(leader, np.ones(2)).all():
                for x, y in leader.tolist():
                    self.take((x, y), 3, 3)
                (x, y), (end_x, end_y) = centres[n].tolist(), ends[n].tolist()
                self.take((x, y), width, height)
                return (x, y), (end_x, end_y) if gaps[n] else None
        return None
