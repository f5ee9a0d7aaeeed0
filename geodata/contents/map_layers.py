"""Route lines, streets and the basemap, from their geographic files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geodata.contents.records import bus_type_list
from geodata.contents.settings import CaseSettings
from geodata.findings import Findings, quoted, some
from geodata.formats.features import Layer
from geodata.formats.tables.cells import id_text, parse_cell, tidy_cell
from geodata.formats.tables.columns import ROUTES, Column
from geodata.formats.tables.numbers import Style
from solver.arrays import Floats
from solver.errors import suggestion

#: Each kind of basemap feature, and the dimension of its geometry.
BASEMAP_KINDS = {
    "land": 2,
    "water": 2,
    "park": 2,
    "rail": 1,
    "ferry": 1,
    "place": 0,
    "water_name": 0,
    "industrial": 2,
    "parcel": 2,
    "extent": 2,
    "road": 1,
    "river": 1,
    "terminal": 0,
    "depot": 0,
}
#: A `water_name` of rank 0 is for water this wide, and each rank halves it.
WIDEST_WATER_KM = 64
_DIRECTIONS = {
    **dict.fromkeys(("true", "yes", "y", "1", "1.0"), 1),
    **dict.fromkeys(("-1", "-1.0", "reverse"), -1),
    **dict.fromkeys(("false", "no", "n", "0", "0.0", "none", ""), 0),
}
_SHAPES = ("point", "line", "polygon")
_SPEED = Column("speed_kmh", "measure")


@dataclass(frozen=True, eq=False)
class Street:
    """A road. Streets connect wherever they share a point."""

    #: [n, 2] lon, lat.
    points: Floats
    speed_kmh: float
    highway: bool = False
    #: The bus types that may not use it.
    barred: tuple[str, ...] = ()
    #: Whether it may be driven only in the order of its points.
    one_way: bool = False


@dataclass(frozen=True, eq=False)
class MapFeature:
    """Context for the map: one of `BASEMAP_KINDS`, in lon/lat."""

    kind: str
    name: str
    geometry: BaseGeometry
    #: Names and roads of a lower rank show from further away. With 0, they always show.
    rank: int = 0


def read_route_lines(
    layer: Layer, route_ids: Sequence[str], findings: Findings
) -> dict[str, tuple[Floats, ...]]:
    known = set(route_ids)
    lines: dict[str, tuple[Floats, ...]] = {}
    strangers, nameless = [], []
    for index, points in _lines(layer, findings):
        route_id = line_id(layer.properties[index])
        if route_id is None:
            nameless.append(index + 1)
        elif route_id in known:
            lines[route_id] = (*lines.get(route_id, ()), points)
        else:
            strangers.append(quoted(route_id))
    if nameless:
        findings.problem(
            f"{layer.source}, feature {some(nameless)}: the property 'id' is missing. "
            "Give each line its route's id."
        )
    if strangers:
        findings.warn(
            f"{layer.source}: lines left out because the routes table lacks their id: "
            f"{some(list(dict.fromkeys(strangers)))}."
        )
    return lines


def line_ends(lines: Sequence[Floats]) -> Floats:
    """[start, end] of a route drawn in pieces: the ends of its longest continuous run."""
    pieces = shapely.MultiLineString(list(lines))
    runs = shapely.get_parts(shapely.line_merge(pieces, directed=True))
    # The two directions of a route join into a ring, which would hide its far end.
    candidates = [run for run in runs if not run.is_closed] or list(pieces.geoms)
    return shapely.get_coordinates(max(candidates, key=lambda line: line.length))[[0, -1]]


def read_streets(layer: Layer, settings: CaseSettings, findings: Findings) -> tuple[Street, ...]:
    streets: list[Street] = []
    ignored = []
    for index, lines in groupby(_lines(layer, findings), key=lambda line: line[0]):
        properties = _lower_keys(layer.properties[index])
        speed = _speed(properties.get("speed_kmh"), settings.speed_kmh)
        if speed is None:
            findings.problem(
                f"{layer.place(index)}, speed_kmh: {quoted(properties['speed_kmh'])} is not a "
                "speed. Write a number from 1 to 200."
            )
            continue
        direction = _DIRECTIONS.get(str(properties.get("oneway")).strip().lower())
        if direction != 0 and not settings.one_way_streets:
            ignored.append(index + 1)
            direction = 0
        if direction is None:
            findings.problem(
                f"{layer.place(index)}, oneway: {quoted(properties['oneway'])} is not a direction. "
                "Write true, false, or -1 for against the line."
            )
            continue
        barred = properties.get("barred") or ""
        types = ";".join(map(str, barred)) if isinstance(barred, list) else str(barred)
        highway = str(properties.get("class")).strip().lower() == "highway"
        facts = (speed, highway, bus_type_list(types) if types else (), bool(direction))
        streets += (Street(points[:: direction or 1], *facts) for _, points in lines)
    if ignored:
        findings.warn(
            f"{layer.source}, feature {some(ignored)}: 'oneway' is not used, so buses drive both "
            "ways. To use it, set one_way_streets = true in case.toml."
        )
    return tuple(streets)


def read_basemap(layer: Layer, findings: Findings) -> tuple[MapFeature, ...]:
    """The basemap is decoration, so a feature that cannot be drawn is only warned of."""
    features = []
    left_out: dict[str, list[int]] = {}
    for index, geometry in enumerate(layer.geometries):
        properties = _lower_keys(layer.properties[index])
        kind = str(properties.get("kind") or "").strip().lower()
        if not geometry or shapely.get_dimensions(geometry) != BASEMAP_KINDS.get(kind):
            left_out.setdefault(kind, []).append(index + 1)
        else:
            name = str(properties.get("name") or "")
            features.append(MapFeature(kind, name, shapely.force_2d(geometry), _rank(properties)))
    for kind, numbers in list(left_out.items())[:10]:
        cause = (
            f"a {kind} feature must be a {_SHAPES[BASEMAP_KINDS[kind]]}."
            if kind in BASEMAP_KINDS
            else f"{quoted(kind)} is not a kind. {suggestion(kind, BASEMAP_KINDS)}"
        )
        findings.warn(f"{layer.source}, feature {some(numbers)}: not drawn, because {cause}")
    return tuple(features)


def _lines(layer: Layer, findings: Findings) -> Iterator[tuple[int, Floats]]:
    """Each line's points, with the index of the feature that it is part of."""
    parts, owners = shapely.get_parts(layer.geometries, return_index=True)
    is_line = (shapely.get_type_id(parts) == shapely.GeometryType.LINESTRING) & (
        shapely.get_num_points(parts) > 1
    )
    parts, owners = parts[is_line], owners[is_line]
    others = np.setdiff1d(np.arange(len(layer.geometries)), owners) + 1
    if len(others):
        findings.warn(f"{layer.source}, feature {some(others.tolist())}: not a line, so left out.")
    points = shapely.get_coordinates(parts)
    ends = np.cumsum(shapely.get_num_points(parts)).tolist()
    for owner, start, end in zip(owners.tolist(), [0, *ends], ends, strict=False):
        yield owner, points[start:end]


def line_id(properties: Mapping[str, Any]) -> str | None:
    """The id of the route that a feature draws, under whichever name is likeliest."""
    candidates = [
        (rank, id_text(tidy_cell(str(value))))
        for name, value in properties.items()
        if (rank := ROUTES.id_rank(name)) is not None and value not in (None, "")
    ]
    return min(candidates)[1] if candidates else None


def _rank(properties: Mapping[str, Any]) -> int:
    rank = properties.get("rank")
    return int(rank) if isinstance(rank, int | float) and 0 <= rank < 1e6 else 0


def _speed(value: object, default: float) -> float | None:
    if value is None or value == "":
        return default
    try:
        speed = value if isinstance(value, int | float) else parse_cell(str(value), _SPEED, Style())
    except ValueError:
        return None
    return float(speed) if isinstance(speed, int | float) and 1 <= speed <= 200 else None


def _lower_keys(properties: Mapping[str, Any]) -> dict[str, Any]:
    return {name.lower(): value for name, value in properties.items()}
