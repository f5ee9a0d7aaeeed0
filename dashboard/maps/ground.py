"""The basemap, with only as much in it as a view can show."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from dashboard.maps.frame import Frame, project
from dashboard.maps.scene import Area, Ground, Line, joined
from geodata.cases.case import Case
from solver.arrays import Floats

Shapes = NDArray[Any]
Window = tuple[float, float, float, float]

_LAND, _WATER, _BEYOND = "#f7f6f2", "#d5e4ee", "#eef0f1"
#: In drawing order: each area's colour, and the square pixels below which one is left out.
_AREAS = {
    "land": (_LAND, 4),
    "park": ("#e4eddc", 60),
    "industrial": ("#eeeaec", 40),
    "parcel": ("#e6dfd0", 0),
    "water": (_WATER, 14),
}
#: Each line's colour, width and dashes, and the km a pixel beyond which it is left out.
_LINES: dict[str, tuple[str, float, tuple[float, ...], float]] = {
    "river": (_WATER, 1.4, (), math.inf),
    "street": ("#e0ded7", 1, (), math.inf),
    "side street": ("#e9e7e1", 0.9, (), 0.009),
    "road 3": ("#e4e2db", 1, (), 0.05),
    "road 2": ("#e0ded7", 1.2, (), 0.25),
    "highway": ("#d6d2c6", 1.8, (), math.inf),
    "rail": ("#9aa3ad", 1, (5, 2), math.inf),
    "ferry": ("#7fa1b8", 1, (2, 2), math.inf),
}
#: A basemap of fewer points is drawn whole, and so is sent to a page only once.
_FEW_POINTS = 12_000
_STEP_PIXELS = 256


def ground_of(case: Case, frame: Frame) -> Ground:
    """The same object for views that are much alike, with room around them to pan."""
    if _point_count(case) < _FEW_POINTS:
        return _ground(case, 0, None)
    scale = 2.0 ** (round(2 * math.log2(frame.km_per_pixel)) / 2)
    step = _STEP_PIXELS * scale
    west, south = (math.floor(edge / step - 0.5) * step for edge in (frame.west, frame.south))
    east, north = (math.ceil(edge / step + 0.5) * step for edge in (frame.east, frame.north))
    return _ground(case, scale, (west, south, east, north))


@lru_cache(maxsize=4)
def _layers(case: Case) -> dict[str, Shapes]:
    """By key of `_AREAS` and `_LINES`, and "extent": single shapes, projected."""
    found: dict[str, list[Any]] = {}
    for feature in case.basemap:
        kind = feature.kind
        if kind == "road":
            kind = "highway" if feature.rank < 2 else f"road {min(feature.rank, 3)}"
        found.setdefault(kind, []).append(feature.geometry)
    layers = {
        kind: shapely.transform(shapely.get_parts(own), project) for kind, own in found.items()
    }
    # A map from OpenStreetMap has its own main roads, and far too many streets to show at once.
    for kind, highway in (
        [("side street", False)] if "extent" in found else [("street", False), ("highway", True)]
    ):
        if paths := [street.points for street in case.streets if street.highway == highway]:
            owner = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
            lines = shapely.linestrings(project(np.concatenate(paths)), indices=owner)
            layers[kind] = np.concatenate([layers.get(kind, np.empty(0, object)), lines])
    return layers


@lru_cache(maxsize=4)
def _point_count(case: Case) -> int:
    return sum(int(shapely.get_num_coordinates(own).sum()) for own in _layers(case).values())


@lru_cache(maxsize=24)
def _ground(case: Case, km_per_pixel: float, window: Window | None) -> Ground:
    layers = _layers(case)

    def seen(shapes: Shapes) -> Shapes:
        if window is None:
            return shapes
        shapes = shapes[shapely.intersects(shapely.envelope(shapes), shapely.box(*window))]
        shapes = shapely.simplify(shapes, 0.6 * km_per_pixel)
        return shapely.get_parts(shapely.clip_by_rect(shapes, *window))

    areas, lines = [], []
    for kind, (colour, least) in _AREAS.items():
        if kind in layers:
            large = layers[kind][shapely.area(layers[kind]) >= least * km_per_pixel**2]
            pieces = (piece for part in seen(large) for piece in _without_holes(part, km_per_pixel))
            areas.append(Area(_outlines(pieces), colour))
    # Past the basemap's edge, blue would pass for sea, and the land's colour for land.
    if (mapped := layers.get("extent", layers.get("land"))) is not None:
        inside = shapely.box(*shapely.total_bounds(mapped))
        beyond = inside.buffer(2000, join_style="mitre").difference(inside)
        areas.append(Area(_outlines(_without_holes(beyond, 0)), _BEYOND))
    for kind, (colour, width, dash, furthest) in _LINES.items():
        if kind in layers and km_per_pixel <= furthest:
            long = layers[kind][shapely.length(layers[kind]) >= 2 * km_per_pixel]
            pale = kind == "rail" and "extent" in layers  # all its tracks, not one drawn line
            lines.append(
                Line(
                    _outlines(seen(long)),
                    "#c9ced3" if pale else colour,
                    width,
                    () if pale else dash,
                )
            )
    return Ground(
        _WATER if "land" in layers else _LAND,
        tuple(area for area in areas if len(area.points)),
        tuple(line for line in lines if len(line.points)),
    )


def area_of(shape: shapely.Geometry, colour: str) -> Area:
    pieces = (piece for part in shapely.get_parts(shape) for piece in _without_holes(part, 0))
    return Area(_outlines(pieces), colour, "shading", is_edged=False)


def _outlines(shapes: Iterable[shapely.Geometry]) -> Floats:
    points, owner = shapely.get_coordinates(np.array(list(shapes), object), return_index=True)
    return joined(np.split(points, np.flatnonzero(np.diff(owner)) + 1) if len(points) else [])


def _without_holes(shape: shapely.Geometry, km_per_pixel: float) -> Iterator[shapely.Polygon]:
    """Plotly cannot fill around a hole, so a polygon is cut through each that can be seen."""
    if not isinstance(shape, shapely.Polygon) or shape.is_empty:
        return
    holes = [ring for ring in shape.interiors if shapely.Polygon(ring).area > 6 * km_per_pixel**2]
    west, south, east, north = shape.bounds
    cut = shapely.Polygon(holes[len(holes) // 2]).centroid.x if holes else west
    if not west < cut < east:
        yield shapely.Polygon(shape.exterior)
        return
    shape = shapely.make_valid(shapely.Polygon(shape.exterior, holes), method="structure")
    for side in (shapely.box(west, south, cut, north), shapely.box(cut, south, east, north)):
        for piece in shapely.get_parts(shape.intersection(side)):
            yield from _without_holes(piece, km_per_pixel)
