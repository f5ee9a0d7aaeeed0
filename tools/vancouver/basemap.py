"""Land, rivers, parks, rail and labels."""

from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from tools.vancouver.sources import (
    METRES,
    TABLES,
    Feature,
    positions,
    read_geojson,
    table,
    to_degrees,
    to_metres,
)


def basemap() -> list[Feature]:
    """The features of `basemap.geojson`, in drawing order."""
    islands = [island for _, island in read_geojson(TABLES / "coastline.geojson")]
    landmarks = table("landmarks")
    causeways = [_causeway(row["points"]) for row in landmarks if row["kind"] == "causeway"]
    land = shapely.union_all(islands + causeways)
    rivers = shapely.union_all([_river(row["points"]) for row in table("rivers")])
    # Cut from the land, not laid over it, so that no shoreline is drawn across a river's mouth.
    land = land.difference(to_degrees(rivers.simplify(12)))
    shores = _polygons(land)
    features: list[Feature] = [({"kind": "land"}, shapely.Polygon(s.exterior)) for s in shores]
    features += [({"kind": "water"}, shapely.Polygon(lake)) for s in shores for lake in s.interiors]
    for row in landmarks:
        properties = {"kind": row["kind"], "name": row["name"]}
        points = positions(row["points"])
        if row["kind"] == "park":
            park = shapely.Polygon(points).intersection(land)
            features += [(properties, part) for part in _polygons(park)]
        elif row["kind"] in ("rail", "ferry"):
            features.append((properties, shapely.LineString(points)))
        elif row["kind"] in ("place", "water_name"):
            features.append((properties, shapely.Point(points[0])))
    return features


def _polygons(area: BaseGeometry) -> list[shapely.Polygon]:
    """Valid on the file's grid, without slivers, largest first."""
    parts = shapely.get_parts(shapely.set_precision(area, 1e-4))
    kept = [part.normalize() for part in parts if part.area * METRES.prod() > 50_000]
    return [shapely.orient_polygons(part) for part in sorted(kept, key=lambda part: -part.area)]


def _causeway(points: str) -> BaseGeometry:
    """A strip of land too narrow for the simplified coastline to have kept."""
    return to_degrees(to_metres(shapely.LineString(positions(points))).buffer(90, quad_segs=3))


def _river(points: str) -> BaseGeometry:
    """The water, in metres, along a centre line of `lat lon width` points."""
    widths = [float(point.split()[2]) for point in points.split(";")]
    course = np.column_stack([np.array(positions(points)) * METRES, widths])
    for _ in range(3):
        course = _round_corners(course)
    pools = [shapely.Point(x, y).buffer(width / 2) for x, y, width in course]
    return shapely.union_all([a.union(b).convex_hull for a, b in pairwise(pools)])


def _round_corners(course: NDArray[np.float64]) -> NDArray[np.float64]:
    """One pass of Chaikin's corner cutting, keeping both ends."""
    a, b = course[:-1], course[1:]
    cuts = np.stack([0.75 * a + 0.25 * b, 0.25 * a + 0.75 * b], axis=1).reshape(-1, 3)
    return np.vstack([course[:1], cuts, course[-1:]])
