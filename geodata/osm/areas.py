"""Areas from their outlines, which the edge of an extract has often cut. All is in metres."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import polygonize

from solver.arrays import Floats

#: A "sea" with this share of the land's density of roads is land, behind a broken coastline.
_TOO_MANY_ROADS = 0.25


def polygons(shape: BaseGeometry) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def land_area(outline: Sequence[Floats]) -> BaseGeometry:
    """A cut outline is closed with a straight line, which is near enough for a park."""
    return _inside([line for line in _merged(outline) if len(line.coords) > 2])


def water_area(outline: Sequence[Floats], frame: Polygon, roads: shapely.STRtree) -> BaseGeometry:
    """Where the outline is cut, the water is on the side that has fewer `roads` points."""
    lines = _merged(outline)
    cut = [line for line in lines if not line.is_closed]
    rings = _inside([line for line in lines if line.is_closed and len(line.coords) > 3])
    if not cut:
        return rings
    shores = [_to_the_edge(piece, frame) for piece in _within(cut, frame)]
    faces = _faces(shores, frame)
    # Each shore between two faces puts them on opposite sides.
    start, noded = faces[0].representative_point(), shapely.union_all(shores)
    sides: tuple[list[Polygon], list[Polygon]] = ([], [])
    for face in faces:
        crossings = LineString([start, face.representative_point()]).intersection(noded)
        sides[0 if face is faces[0] else shapely.get_num_coordinates(crossings) % 2].append(face)
    halves = [shapely.union_all(side).symmetric_difference(rings) for side in sides]
    water = min(halves, key=lambda half: (len(roads.query(half, "contains")), half.area))
    return rings if _has_roads(water, frame, roads) else water


def sea(coast: Sequence[Floats], frame: Polygon, roads: shapely.STRtree) -> BaseGeometry:
    """A coastline runs with the land on its left."""
    shores = _within(_merged(coast, directed=True), frame)
    if not shores:
        return Polygon()
    faces = _faces([_to_the_edge(shore, frame) for shore in shores], frame)
    points = [shapely.get_coordinates(shore) for shore in shores]
    starts = np.concatenate([line[:-1] for line in points])
    steps = np.concatenate([np.diff(line, axis=0) for line in points])
    lengths = np.maximum(np.hypot(*steps.T), 1e-9)
    right = 0.05 * steps[:, ::-1] * (1, -1) / lengths[:, None]
    votes = np.zeros(len(faces))
    for side in (1, -1):
        beside = shapely.STRtree(np.asarray(shapely.points(starts + steps / 2 + side * right)))
        face, step = beside.query(faces, "contains")
        np.add.at(votes, face, side * lengths[step])
    wet = [face for face, vote in zip(faces, votes, strict=True) if vote > 0]
    return shapely.union_all([face for face in wet if not _has_roads(face, frame, roads)])


def _has_roads(water: BaseGeometry, frame: Polygon, roads: shapely.STRtree) -> bool:
    inside, every = len(roads.query(water, "contains")), len(roads.geometries)
    land_density = (every - inside) / max(frame.area - water.area, 1)
    return inside > 200 and inside / water.area > _TOO_MANY_ROADS * land_density


def _merged(paths: Sequence[Floats], *, directed: bool = False) -> list[LineString]:
    if len(paths) < 2:
        return [LineString(path) for path in paths]
    rings = [LineString(path) for path in paths if (path[0] == path[-1]).all()]
    rest = shapely.MultiLineString([path for path in paths if (path[0] != path[-1]).any()])
    return [*rings, *shapely.get_parts(shapely.line_merge(rest, directed=directed))]


def _inside(rings: Sequence[LineString]) -> BaseGeometry:
    """What is within an odd number of the rings, so that an island is not part of its lake."""
    area: BaseGeometry = Polygon()
    for ring in rings:
        filled = shapely.make_valid(Polygon(ring.coords), method="structure", keep_collapsed=False)
        area = filled if area.is_empty else area.symmetric_difference(filled)
    return area


def _within(lines: Sequence[LineString], frame: Polygon) -> list[LineString]:
    """In their own direction."""
    pieces = shapely.get_parts(shapely.clip_by_rect(lines, *frame.bounds))
    paths = [shapely.get_coordinates(piece) for piece in pieces if piece.length]
    return _merged(paths, directed=True)


def _to_the_edge(line: LineString, frame: Polygon) -> LineString:
    """Each loose end goes on to the nearest side of the frame, and just past it."""
    if line.is_closed:
        return line
    west, south, east, north = frame.buffer(1, join_style="mitre").bounds
    points = shapely.get_coordinates(line)
    ends = []
    for x, y in points[[0, -1]].tolist():
        beyond = np.array([(west, y), (east, y), (x, south), (x, north)])
        ends.append(beyond[np.abs(beyond - (x, y)).sum(axis=1).argmin()])
    return LineString([ends[0], *points, ends[1]])


def _faces(lines: Sequence[LineString], frame: Polygon) -> list[Polygon]:
    noded = shapely.get_parts(shapely.union_all([frame.exterior, *lines]))
    faces = polygonize(list(noded))
    return [face for face in faces if frame.contains(face.representative_point())]
