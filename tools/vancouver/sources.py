"""The source tables, and the small pieces of geometry that every step shares."""

import csv
import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

TABLES = Path(__file__).parent / "tables"

#: (lon, lat), the order of GeoJSON.
Position = tuple[float, float]
Feature = tuple[Mapping[str, Any], BaseGeometry]

#: Metres in a degree of longitude and of latitude, at the middle of the network.
METRES = np.array([111_320 * math.cos(math.radians(49.2)), 111_200])


def table(name: str) -> list[dict[str, str]]:
    with (TABLES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def positions(points: str) -> list[Position]:
    """Read the tables' `lat lon; lat lon`. Any further number of a point is ignored."""
    return [(float(point.split()[1]), float(point.split()[0])) for point in points.split(";")]


def to_metres(geometry: BaseGeometry) -> BaseGeometry:
    return shapely.transform(geometry, lambda xy: xy * METRES)


def to_degrees(geometry: BaseGeometry) -> BaseGeometry:
    return shapely.transform(geometry, lambda xy: xy / METRES)


def metres_between(a: Position, b: Position) -> float:
    return math.hypot((a[0] - b[0]) * METRES[0], (a[1] - b[1]) * METRES[1])


def write_geojson(path: Path, features: Iterable[Feature]) -> None:
    """Write one feature a line, to four decimals (about 10 m), so that diffs stay readable."""
    lines = [
        json.dumps(
            {
                "type": "Feature",
                "properties": properties,
                "geometry": mapping(shapely.transform(geometry, lambda xy: xy.round(4))),
            },
            separators=(",", ":"),
        )
        for properties, geometry in features
    ]
    text = '{"type":"FeatureCollection","features":[\n' + ",\n".join(lines) + "\n]}\n"
    path.write_text(text, encoding="utf-8", newline="\n")


def read_geojson(path: Path) -> list[Feature]:
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    return [(item["properties"], shapely.geometry.shape(item["geometry"])) for item in features]
