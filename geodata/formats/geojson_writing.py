"""Compact GeoJSON, for the layers that Busbarn makes."""

import json
from collections.abc import Iterable, Mapping, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from solver.arrays import Floats

_json = json.JSONEncoder(separators=(",", ":")).encode

Properties = Mapping[str, object]


def lines_geojson(features: Iterable[tuple[Properties, Sequence[Floats]]]) -> bytes:
    """A feature for each pair of properties and lines."""

    def geometry(lines: Sequence[Floats]) -> str:
        # A line at a time: a city's points, all held as lists, keep the garbage collector busy.
        listed = ",".join(_json(line.tolist()) for line in lines)
        return f'{{"type":"MultiLineString","coordinates":[{listed}]}}'

    return _collection((properties, geometry(lines)) for properties, lines in features)


def shapes_geojson(features: Iterable[tuple[Properties, BaseGeometry]]) -> bytes:
    return _collection((properties, shapely.to_geojson(shape)) for properties, shape in features)


def _collection(features: Iterable[tuple[Properties, str]]) -> bytes:
    listed = ",".join(
        f'{{"type":"Feature","properties":{_json(properties)},"geometry":{geometry}}}'
        for properties, geometry in features
    )
    return f'{{"type":"FeatureCollection","features":[{listed}]}}'.encode()
