"""A case's geography, projected once and kept ready for drawing."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from dashboard.maps.frame import Frame, project
from dashboard.maps.scene import Area, Ground, Line
from geodata.cases.case import Case
from solver.arrays import Floats, Ints

_LAND, _WATER, _PARK, _BEYOND = "#f7f6f2", "#d5e4ee", "#e4eddc", "#eef0f1"
_GAP = np.full((1, 2), np.nan)


def joined(paths: Iterable[Floats]) -> Floats:
    """Paths as one array, parted by rows of NaN."""
    return np.concatenate([part for path in paths for part in (path, _GAP)] or [np.empty((0, 2))])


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
    ground: Ground
    #: (kind, name, place) of municipalities and waters.
    names: tuple[tuple[str, str, Floats], ...]
    #: Each route's paths, by its position in the case.
    paths: tuple[tuple[Floats, ...], ...]
    segments: Segments
    #: (west, south, east, north) of the routes and garages; None without coordinates.
    box: tuple[float, float, float, float] | None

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
    paths = tuple(
        tuple(project(line) for line in case.route_lines.get(route.id, ()))
        for route in case.network.routes
    )
    sites = [
        (g.lon, g.lat) for g in case.network.garages if g.lat is not None and g.lon is not None
    ]
    points = np.concatenate([project(sites), *(path for route in paths for path in route)])
    box = None
    if len(points):
        (west, south), (east, north) = points.min(axis=0) - 0.5, points.max(axis=0) + 0.5
        box = (float(west), float(south), float(east), float(north))
    names = tuple(
        (feature.kind, feature.name, project(shapely.get_coordinates(feature.geometry))[0])
        for feature in case.basemap
        if feature.kind in ("place", "water_name") and feature.name
    )
    return Atlas(_ground(case), names, paths, _segments(paths), box)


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
    across = step[:, ::-1] * (-1, 1) / np.hypot(*step.T)[:, None]
    return Segments(table[:, 4].astype(np.int64), start, end, street, across)


def _ground(case: Case) -> Ground:
    def parts(kind: str) -> list[shapely.Geometry]:
        shapes = [feature.geometry for feature in case.basemap if feature.kind == kind]
        return list(shapely.get_parts(shapes)) if shapes else []

    def outlines(shapes: Iterable[shapely.Geometry]) -> Floats:
        return joined(project(shapely.get_coordinates(shape)) for shape in shapes)

    areas = [
        Area(outlines(piece for part in parts(kind) for piece in _without_holes(part)), colour)
        for kind, colour in (("land", _LAND), ("park", _PARK), ("water", _WATER))
    ]
    if land := parts("land"):  # past the basemap's edge, blue would pass for sea
        west, south, east, north = shapely.total_bounds(land)
        world = shapely.box(west - 20, max(south - 10, -85), east + 20, min(north + 10, 85))
        beyond = world.difference(shapely.box(west, south, east, north))
        areas.append(Area(outlines(_without_holes(beyond)), _BEYOND))
    lines = [
        Line(joined(project(s.points) for s in case.streets if not s.highway), "#e0ded7", 1),
        Line(joined(project(s.points) for s in case.streets if s.highway), "#d6d2c6", 1.8),
        Line(outlines(parts("rail")), "#9aa3ad", 1, (5, 2)),
        Line(outlines(parts("ferry")), "#7fa1b8", 1, (2, 2)),
    ]
    return Ground(
        _WATER if parts("land") else _LAND,
        tuple(area for area in areas if len(area.points)),
        tuple(line for line in lines if len(line.points)),
    )


def _without_holes(shape: shapely.Geometry) -> Iterator[shapely.Polygon]:
    """Plotly cannot fill around a hole, so a polygon is cut through each of its holes."""
    if not isinstance(shape, shapely.Polygon) or shape.is_empty:
        return
    if not shape.interiors:
        yield shape
        return
    west, south, east, north = shape.bounds
    cut = shapely.Polygon(shape.interiors[0]).centroid.x
    if not shape.is_valid or not west < cut < east:
        yield shapely.Polygon(shape.exterior)
        return
    for side in (shapely.box(west, south, cut, north), shapely.box(cut, south, east, north)):
        for piece in shapely.get_parts(shape.intersection(side)):
            yield from _without_holes(piece)
