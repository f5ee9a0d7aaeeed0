"""Where a site stands, when it is given as a shape: a point, an outline, or WKT for either."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from geodata.findings import Findings, quoted, some
from geodata.formats.tables.cells import Cell

_WKT = re.compile(
    r"\s*(?:SRID=(\d{1,9})\s*;\s*)?"
    r"((?:(?:MULTI)?(?:POINT|POLYGON|LINESTRING)|GEOMETRYCOLLECTION) ?(?:ZM|Z|M)? ?(?:\(|EMPTY))",
    re.IGNORECASE,
)
#: About 5 km, which no yard measures.
_WIDEST_SITE_DEGREES = 0.05
#: GEOS parses a collection within a collection by recursion, and has no limit of its own.
_MAX_COLLECTIONS = 10


def is_wkt(cell: Cell) -> bool:
    return isinstance(cell, str) and _WKT.match(cell) is not None


def wkt_column(rows: Sequence[Sequence[Cell]], width: int) -> int | None:
    """The column that holds WKT, under whatever heading. One of points goes before outlines."""
    found = {}
    for row in rows[:1000]:
        for position, cell in enumerate(row[:width]):
            if position not in found and is_wkt(cell):
                found[position] = "POINT" not in str(cell)[:40].upper()
    return min(found, key=lambda position: (found[position], position), default=None)


def parse_wkt(cell: Cell) -> shapely.Geometry | None:
    """None for an empty cell, or a `ValueError` that says what to write."""
    if cell == "":
        return None
    text, shape = str(cell), None
    found = _WKT.match(text)
    if found and found[1] not in (None, "4326"):
        raise ValueError(
            f"this is in the coordinate system {found[1]}. Export the table in WGS84 (SRID=4326)."
        )
    if found and text.upper().count("COLLECTION") <= _MAX_COLLECTIONS:
        try:
            with np.errstate(all="ignore"):
                shape = shapely.from_wkt(text[found.start(2) :], on_invalid="ignore")
        except NotImplementedError:  # curves
            shape = None
    if shape is None or not np.isfinite(shapely.get_coordinates(shape)).all():
        raise ValueError(
            f"{quoted(text)} is not a position in WKT. Write POINT (longitude latitude), or a "
            "POLYGON that ends where it starts."
        )
    return shape


def is_line(shape: shapely.Geometry | None) -> bool:
    """Whether the shape has only lines, like a route that was drawn on the same map."""
    return shape is not None and not shapely.is_empty(shape) and not _site_parts(shape)


def site_point(shape: shapely.Geometry | None) -> tuple[float, float] | None:
    """The lon, lat of a shape's point, or else of its outline's centre."""
    parts = _site_parts(shape)
    if not parts:
        return None
    whole = shapely.GeometryCollection(parts)
    corners = shapely.get_coordinates(whole)
    if len(wild := corners[(np.abs(corners) > 360).any(axis=1)]):
        # The table refuses this as not in degrees, and a centre might overflow.
        return float(wild[0, 0]), float(wild[0, 1])
    centre = whole.centroid
    return None if shapely.is_empty(centre) else (round(centre.x, 9), round(centre.y, 9))


def warn_of_shapes(
    shapes: Mapping[int, shapely.Geometry | None], source: str, findings: Findings
) -> None:
    """Name the rows, by number, that are left out as lines or are too wide to be one site."""
    if lines := [number for number, shape in shapes.items() if is_line(shape)]:
        findings.warn(f"{source}, row {some(lines)}: left out, as a line is not a site.")
    if wide := [number for number, shape in shapes.items() if _is_wide(shape)]:
        findings.warn(
            f"{source}, row {some(wide)}: this shape is kilometres across, and is read as one "
            "garage at its centre. Delete it if it is a district, or give each site its own row."
        )


def _is_wide(shape: shapely.Geometry | None) -> bool:
    west, south, east, north = shapely.GeometryCollection(_site_parts(shape)).bounds
    return max(east - west, north - south) > _WIDEST_SITE_DEGREES


def _site_parts(shape: shapely.Geometry | None) -> list[shapely.Geometry]:
    parts, waiting = [], [shape]
    while waiting:
        part = waiting.pop()
        if isinstance(part, shapely.geometry.base.BaseMultipartGeometry):
            waiting.extend(part.geoms)
        elif part is not None and not shapely.is_empty(part):
            parts.append(part)
    points: list[shapely.Geometry] = [part for part in parts if isinstance(part, shapely.Point)]
    return points or [part for part in parts if isinstance(part, shapely.Polygon)]
