"""The placemarks of a KML or KMZ file. Read here and not by GDAL, so that no link is followed."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder

import shapely

from geodata.findings import Findings, quoted, some
from geodata.formats.archives import Archive
from geodata.formats.files import too_large
from geodata.formats.plain_xml import walk_xml, xml_text
from geodata.formats.site_grids import records_grid
from geodata.formats.tables.columns import GARAGES, plain
from geodata.formats.tables.grid import Grid
from geodata.formats.tables.shapes import is_line, site_point, warn_of_shapes
from geodata.limits import MAX_KML_ELEMENTS, MAX_LIST_BYTES
from solver.errors import InputError


def read_kml(data: bytes, source: str, findings: Findings) -> Grid:
    """A row for each placemark. That of a line is empty, so that the others keep their numbers."""
    root = _tree(_document(data, source, findings), source, findings)
    placemarks = list(_placemarks(root, ""))
    rows_source = f"{source} (placemark 1 is row 2)"
    records: list[dict[str, object]] = []
    shapes = {}
    for number, (placemark, folder) in enumerate(placemarks, 2):
        shapes[number] = shape = _shape(placemark, f"{rows_source}, row {number}")
        records.append({} if is_line(shape) else _record(placemark, folder, shape))
    if root.find(".//NetworkLink") is not None:
        link = (
            f"{source}: a network link to another file is not followed. To read its places, save "
            "them in the file itself (in My Maps, export without 'Keep data up to date')."
        )
        if not any(records):
            raise InputError(link)
        findings.warn(link)
    if not any(records):
        raise InputError(
            f"{source}: no placemark is a point or an outline. Export the layer of garages as KML."
        )
    warn_of_shapes(shapes, rows_source, findings)
    if hidden := [
        number
        for number, (placemark, _) in enumerate(placemarks, 2)
        if _text(placemark, "visibility") in ("0", "false") and records[number - 2]
    ]:
        findings.warn(
            f"{rows_source}, row {some(hidden)}: switched off on the map, but read like the rest. "
            "Delete any placemark that should not count."
        )
    return records_grid(records, rows_source)


def _document(data: bytes, source: str, findings: Findings) -> bytes:
    if data.startswith(b"PK"):
        archive = Archive(data, source)
        paths = [path for path in archive.paths if path.lower().endswith(".kml")]
        if not paths:
            raise InputError(f"{source}: this holds no .kml file. Export the map again.")
        main = min(paths, key=lambda path: (path.count("/"), path.lower() != "doc.kml"))
        # GDAL and others keep each layer in a file of its own, and only link to it from the first.
        data = archive.read(main, MAX_LIST_BYTES)
        others = [path for path in paths if path != main]
        if len(others) == 1 and b"Placemark" not in data:
            return archive.read(others[0], MAX_LIST_BYTES)
        if others:
            findings.warn(f"{source}: only {main} is read, and not {some(others)}.")
    if len(data) > MAX_LIST_BYTES:
        raise too_large(source, MAX_LIST_BYTES)
    return data


def _tree(data: bytes, source: str, findings: Findings) -> Element:
    if data.count(b"<") - data.count(b"</") > MAX_KML_ELEMENTS:
        raise InputError(
            f"{source}: this holds more than the {MAX_KML_ELEMENTS:,} elements that Busbarn "
            "reads. Export the layer of garages alone."
        )
    builder = TreeBuilder()
    builder.start("file", {})
    walk_xml(xml_text(data, source, findings), source, builder.start, builder.end, builder.data)
    return builder.end("file")


def _placemarks(element: Element, folder: str) -> Iterator[tuple[Element, str]]:
    for child in element:
        if child.tag == "Placemark":
            yield child, folder
        else:
            name = _text(child, "name")[:200] if child.tag == "Folder" else folder
            yield from _placemarks(child, name)


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _record(placemark: Element, folder: str, shape: shapely.Geometry | None) -> dict[str, object]:
    fields = {
        **{field.get("name", ""): _text(field, "value") for field in placemark.iter("Data")},
        **{field.get("name", ""): _text(field, ".") for field in placemark.iter("SimpleData")},
    }
    own = {tag: _text(placemark, tag) for tag in ("name", "description", "address")}
    record: dict[str, object] = {k: text for k, text in (own | {"folder": folder}).items() if text}
    point = site_point(shape)
    for name, text in fields.items():
        column, _ = GARAGES.headings.get(plain(name), (None, None))
        if column and column.kind in ("lat", "lon"):
            record[column.name] = text
        elif text:
            record[name.lower() if name.lower() in own else GARAGES.unclipped(name)] = text
    if point:
        record["lon"], record["lat"] = point
    return record


def _shape(placemark: Element, place: str) -> shapely.Geometry | None:
    parts: list[shapely.Geometry] = []
    for element in placemark.iter():
        if element.tag == "Point":
            parts.extend(map(shapely.Point, _points(element, "coordinates", 1, place)[:1]))
        elif element.tag == "Polygon":
            ring = _points(element, "outerBoundaryIs/LinearRing/coordinates", 3, place)
            parts.append(shapely.Polygon(ring))
        elif element.tag in ("LineString", "Track"):
            parts.append(shapely.LineString([(0, 0), (0, 1)]))  # its course is never used
    if not parts and placemark.find("LinearRing") is not None:
        parts.append(shapely.Polygon(_points(placemark, "LinearRing/coordinates", 3, place)))
    return shapely.GeometryCollection(parts) if parts else None


def _points(element: Element, path: str, fewest: int, place: str) -> list[tuple[float, float]]:
    text = _text(element, path)
    tuples = ",".join(piece.strip() for piece in text.split(",")).split()
    try:
        points = [(float(x), float(y)) for x, y, *_ in (one.split(",") for one in tuples)]
    except ValueError:
        points = []
    if text and (len(points) < fewest or re.search("nan|inf", text, re.IGNORECASE)):
        raise InputError(
            f"{place}: the coordinates {quoted(text)} cannot be read. Write longitude,latitude "
            "for each point, and give an outline three or more."
        )
    return points
