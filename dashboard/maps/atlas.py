"""A case's geography, projected once and kept ready for drawing."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np
import shapely

from dashboard.maps.frame import Frame, project
from dashboard.maps.patches import Patches, patches_around
from geodata.cases.case import Case
from solver.arrays import Floats, Ints

#: Lines from a timetable stray by up to this many km from their street, where others cross it.
_WOBBLE_KM = 0.04
#: With so many routes, nearly all of them drawn as a chord between their ends, chords say nothing.
_MANY_CHORDS = 40


@dataclass(frozen=True, eq=False)
class Segments:
    """Every straight piece of every route line, in order along the lines."""

    route: Ints
    start: Floats
    end: Floats
    #: The same number wherever routes share a piece of street, in either direction.
    street: Ints
    #: The unit vector across the street, the same for all that share it.
    across: Floats


@dataclass(frozen=True, eq=False)
class Atlas:
    #: Each route's paths, by its position in the case.
    paths: tuple[tuple[Floats, ...], ...]
    segments: Segments
    #: (west, south, east, north) of the routes and garages; None without coordinates.
    box: tuple[float, float, float, float] | None
    #: Only where routes are shown as patches and not as lines.
    patches: Patches | None

    @cached_property
    def street_spacing(self) -> float:
        """The km between the routes' streets, where they are densest."""
        own = self.segments
        first = np.unique(own.street, return_index=True)[1]
        if self.box is None or len(first) < _MANY_CHORDS:
            return np.inf
        cell = max(self.box[2] - self.box[0], self.box[3] - self.box[1]) / 15
        _, owner = np.unique(
            (own.start + own.end)[first] // (2 * cell), axis=0, return_inverse=True
        )
        km = np.bincount(owner, np.hypot(*(own.end - own.start)[first].T))
        return float(cell**2 / np.quantile(km, 0.9))

    def targets(self, frame: Frame, spacing: float) -> tuple[Floats, Ints]:
        """As `along`, but of whatever stands for the routes."""
        if self.patches is None:
            return self.along(frame, spacing)
        seen = frame.holds(self.patches.middles)
        return self.patches.middles[seen], self.patches.route[seen]

    def along(self, frame: Frame, spacing: float) -> tuple[Floats, Ints]:
        """Points about `spacing` pixels apart on the routes in view, and the route of each."""
        segments = self.segments
        step = segments.end - segments.start
        reach = np.concatenate([[0], np.cumsum(np.hypot(*step.T))])
        gap = max(spacing * frame.km_per_pixel, reach[-1] / 200_000)
        marks = np.arange(gap / 2, reach[-1], gap)
        on = np.searchsorted(reach, marks, side="right") - 1
        share = (marks - reach[on]) / (reach[on + 1] - reach[on])
        points = segments.start[on] + step[on] * share[:, None]
        seen = frame.holds(points)
        return points[seen], segments.route[on][seen]


@lru_cache(maxsize=4)
def atlas_of(case: Case) -> Atlas:
    lines = [case.route_lines.get(route.id, ()) for route in case.network.routes]
    drawn = iter(_straightened([project(line) for own in lines for line in own]))
    paths = tuple(tuple(islice(drawn, len(own))) for own in lines)
    sites = [
        (g.lon, g.lat) for g in case.network.garages if g.lat is not None and g.lon is not None
    ]
    points = np.concatenate([project(sites), *(path for route in paths for path in route)])
    box = None
    if len(points):
        (west, south), (east, north) = points.min(axis=0) - 0.5, points.max(axis=0) + 0.5
        box = (float(west), float(south), float(east), float(north))
    chords = sum(len(own) == 1 and len(own[0]) == 2 for own in paths)
    is_sketch = chords >= max(_MANY_CHORDS, 0.8 * sum(map(bool, paths)))
    return Atlas(paths, _segments(paths), box, patches_around(paths) if is_sketch else None)


def _straightened(paths: list[Floats]) -> list[Floats]:
    """Each point moves onto the straight runs of the paths through it. Shared ones stay so."""
    if not paths:
        return []
    points = np.concatenate(paths)
    owner = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    _, node = np.unique(points @ (1, 1j), return_inverse=True)
    reach = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()]) + owner
    for _ in range(2):
        # The third coordinate carries each point's number through the simplification.
        lines = shapely.linestrings(np.column_stack([points, range(len(points))]), indices=owner)
        simple = shapely.simplify(lines, _WOBBLE_KM, preserve_topology=False)
        corners = shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int)
        ends = np.flatnonzero(np.diff(owner, prepend=-1) | np.diff(owner, append=-1))
        corners = np.union1d(corners, ends)
        moved = np.column_stack(
            [np.interp(reach, reach[corners], axis) for axis in points[corners].T]
        )
        moved = np.where(np.hypot(*(moved - points).T)[:, None] < 2 * _WOBBLE_KM, moved, points)
        points = np.column_stack([np.bincount(node, axis) / np.bincount(node) for axis in moved.T])[
            node
        ]
    return np.split(points, np.flatnonzero(np.diff(owner)) + 1)


def _segments(paths: tuple[tuple[Floats, ...], ...]) -> Segments:
    rows = [
        np.column_stack([path[:-1], path[1:], np.full(len(path) - 1, r)])
        for r, route in enumerate(paths)
        for path in route
    ]
    table = np.concatenate([np.empty((0, 5)), *rows])
    table = table[(table[:, :2] != table[:, 2:4]).any(axis=1)]
    start, end = table[:, :2], table[:, 2:4]
    ends = np.sort(np.column_stack([start @ (1, 1j), end @ (1, 1j)]).round(3), axis=1)
    _, first, street = np.unique(ends.view(float), axis=0, return_index=True, return_inverse=True)
    step = (end - start)[first][street]
    # Lanes change sides at one heading, so that is the heading which the fewest streets have.
    headings = np.arctan2(step[:, 1], step[:, 0]) % np.pi
    rarest = (
        (np.histogram(headings, 12, (0, np.pi), weights=np.hypot(*step.T))[0].argmin() + 0.5)
        * np.pi
        / 12
    )
    step = np.where((step @ (-np.sin(rarest), np.cos(rarest)) < 0)[:, None], -step, step)
    across = step[:, ::-1] * (-1, 1) / np.hypot(*step.T)[:, None]
    return Segments(table[:, 4].astype(np.int64), start, end, street, across)
