"""The features of basemap.geojson, from an extract."""

import math
import re
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geodata.contents.map_layers import WIDEST_WATER_KM, MapFeature
from geodata.earth import metres_per_degree
from geodata.osm import areas, tags
from geodata.osm.extract import Extract
from geodata.progress import Progress
from solver.arrays import Floats

_TOLERANCE_METRES = 4
#: Smaller areas are left out.
_LEAST_HECTARES = {"water": 1, "park": 3, "industrial": 0.5}
_LEAST_NAMED_HECTARES = 20
_LONGEST_NAME = 80


def basemap_of(extract: Extract, progress: Progress) -> list[MapFeature]:
    scale = metres_per_degree((extract.covered.south + extract.covered.north) / 2)
    frame = shapely.box(*(np.array(extract.covered) * np.tile(scale, 2)))

    def in_degrees(shape: BaseGeometry) -> BaseGeometry:
        shape = shapely.transform(shape.simplify(_TOLERANCE_METRES), lambda xy: xy / scale)
        return shapely.transform(shape, lambda xy: xy.round(5))

    features = [MapFeature("extent", "", in_degrees(frame))]
    for kind, name, shape in _areas(extract, scale, frame, progress):
        for part in areas.polygons(shape):
            if part.area >= 1e4 * _LEAST_HECTARES[kind]:
                rounded = shapely.make_valid(in_degrees(part))
                features += [MapFeature(kind, "", whole) for whole in areas.polygons(rounded)]
        if kind == "water" and name and shape.area >= 1e4 * _LEAST_NAMED_HECTARES:
            radius = shapely.maximum_inscribed_circle(max(areas.polygons(shape), key=shapely.area))
            rank = max(1, math.ceil(math.log2(1000 * WIDEST_WATER_KM / max(2 * radius.length, 1))))
            middle = in_degrees(shapely.get_point(radius, 0))
            features.append(MapFeature("water_name", _tidy(name), middle, rank))
    for (kind, rank), paths in _lines(extract).items():
        merged = shapely.line_merge(shapely.MultiLineString([path * scale for path in paths]))
        lines = shapely.clip_by_rect(merged, *frame.bounds)
        if lines.length:
            features.append(MapFeature(kind, "", in_degrees(lines), rank))
    return [*features, *_names(extract), *_depots(extract)]


def _areas(
    extract: Extract, scale: Floats, frame: shapely.Polygon, progress: Progress
) -> Iterator[tuple[str, str, BaseGeometry]]:
    on_land = np.concatenate([np.empty((0, 2)), *(way.points[:1] for _, way in extract.roads)])
    roads = shapely.STRtree(np.asarray(shapely.points(on_land * scale)))
    coast = [p.points * scale for s in extract.shapes if s.kind == "coast" for p in s.parts]
    yield "water", "", areas.sea(coast, frame, roads)
    for n, shape in enumerate(extract.shapes):
        if shape.kind not in tags.AREAS:
            continue
        progress(n / len(extract.shapes))
        outline = [part.points * scale for part in shape.parts]
        # By its longer side, since a shore that the box has cut may be a straight line.
        if np.ptp(np.concatenate(outline), axis=0).max() ** 2 < 1e4 * _LEAST_HECTARES[shape.kind]:
            continue
        if shape.kind == "water":
            area = areas.water_area(outline, frame, roads)
        else:
            area = areas.land_area(outline)
        yield shape.kind, shape.name, shapely.MultiPolygon(areas.polygons(area.intersection(frame)))


def _lines(extract: Extract) -> dict[tuple[str, int], list[Floats]]:
    lines: dict[tuple[str, int], list[Floats]] = {}
    for shape in extract.shapes:
        if shape.kind in ("river", "rail"):
            lines.setdefault((shape.kind, 0), []).extend(part.points for part in shape.parts)
    for road, way in extract.roads:
        if rank := tags.ROAD_RANKS.get(road.kind):
            lines.setdefault(("road", rank), []).append(way.points)
    return lines


def _names(extract: Extract) -> Iterator[MapFeature]:
    """The larger first, within each rank."""

    def people(own: dict[str, str]) -> int:
        return int(re.sub(r"[^0-9]", "", own.get("population", ""))[:9] or 0)

    for own, place in sorted(extract.points, key=lambda point: -people(point[0])):
        if tags.has_any(own, tags.POINTS) and (name := _tidy(own.get("name", ""))):
            point = shapely.Point(np.round(place, 5))
            if rank := tags.PLACE_RANKS.get(own.get("place", "")):
                yield MapFeature("place", name, point, rank)
            else:
                yield MapFeature("water_name", name, point, 3 if "place" in own else 7)


def _depots(extract: Extract) -> Iterator[MapFeature]:
    for shape in extract.shapes:
        if shape.kind == "depot":
            points = np.concatenate([part.points for part in shape.parts])
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            yield MapFeature("depot", _tidy(shape.name), shapely.Point(middle.round(5)))
    for own, place in extract.points:
        if tags.is_depot(own):
            yield MapFeature("depot", _tidy(own.get("name", "")), shapely.Point(np.round(place, 5)))


def _tidy(name: str) -> str:
    return " ".join(name.split())[:_LONGEST_NAME]
