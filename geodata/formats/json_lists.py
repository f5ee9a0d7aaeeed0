"""A JSON list of objects, as open-data portals and web services give it, as a grid."""

import json
from collections.abc import Iterator
from typing import Any

import shapely

from geodata.findings import Findings, quoted, some
from geodata.formats.files import too_large
from geodata.formats.site_grids import records_grid
from geodata.formats.tables.columns import GARAGES, Layout, plain
from geodata.formats.tables.grid import Grid, known_headings
from geodata.formats.text import decode
from geodata.limits import MAX_LIST_BYTES
from solver.errors import InputError

#: Objects that only wrap a record's own fields.
_WRAPPERS = ("attributes", "properties", "fields", "tags")
_PAIRS = ("coordinates", "coords", "position", "location", "point")
_LATITUDE_FIRST = ("latlon", "latlng", "latlong", "geopoint2d")
_LONGITUDE_FIRST = ("lonlat", "lnglat", "longlat")
_MAX_DEPTH = 5

Record = dict[str, Any]


def read_json_list(data: bytes, source: str, layout: Layout, findings: Findings) -> Grid | None:
    """A list of objects, or an object that holds one such list. None if the file is GeoJSON."""
    if len(data) > MAX_LIST_BYTES:
        if b"Feature" in data[:10_000] + data[-10_000:]:
            return None
        raise too_large(source, MAX_LIST_BYTES)
    decoding = Findings()
    document = _parse(decode(data, source, decoding), source)
    kind = document.get("type") if isinstance(document, dict) else None
    if kind == "Feature" or (kind is not None and "features" in document):
        return None
    findings.warnings += decoding.warnings
    items = _only_list(document, source, layout)
    if strays := [n for n, item in enumerate(items, 1) if not isinstance(item, dict)]:
        raise InputError(
            f"{source}, item {some(strays)}: this is not an object. Write each as "
            '{"id": "North", "lat": 49.3, "lon": -123.1}.'
        )
    records = [_flat(item, "", 0) for item in items]
    if "lat" in layout.headings:
        guessed = {key for record in records if (key := _lift_position(record))}
        if guessed:
            findings.warn(
                f"{source}: {some([quoted(key) for key in sorted(guessed)])} is read as "
                "[longitude, latitude]. If it is the other way round, call it 'lat_lon'."
            )
    return records_grid(records, f"{source} (item 1 is row 2)")


def _parse(text: str, source: str) -> Any:
    try:
        document = json.loads(text, parse_constant=str)
        json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({error.msg}). Export it again."
        ) from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{source}: this holds half a character, an endless number, or lists nested too deep. "
            "Export it again."
        ) from None
    return document


def _only_list(document: object, source: str, layout: Layout) -> list[Any]:
    """Services send lists of links or of fields too, so the fullest set of headings decides."""
    lists = list(_lists(document, "", 0))
    if not lists:
        raise InputError(
            f"{source}: this is neither GeoJSON nor a list of objects. Write it as "
            '[{"id": "North", "lat": 49.3, "lon": -123.1}, ...].'
        )
    if len(lists) > 1:
        tables = [(key, items) for key, items in lists if _is_table(items[0], layout)]
        if len(tables) != 1:
            keys = some([quoted(key) for key, _ in tables or lists])
            raise InputError(f"{source}: which list is the table ({keys})? Keep only that one.")
        lists = tables
    return lists[0][1]


def _is_table(first: object, layout: Layout) -> bool:
    record = _flat(first, "", 0) if isinstance(first, dict) else {}
    _lift_position(record)
    return known_headings(list(record), layout) > (2 if "lat" not in record else 1)


def _lists(value: object, key: str, depth: int) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        yield key, value
    elif isinstance(value, dict) and depth < _MAX_DEPTH:
        for name, inner in value.items():
            yield from _lists(inner, name, depth + 1)


def _flat(item: Record, prefix: str, depth: int) -> Record:
    """Nested objects under dotted names, and a GeoJSON geometry as WKT."""
    record: Record = {}
    for key, value in item.items():
        name = f"{prefix}{key}"[:200]
        if not isinstance(value, dict) or depth >= _MAX_DEPTH:
            record[name] = value
        elif shape := _wkt(value):
            record[name] = shape
        else:
            record |= _flat(value, prefix if key in _WRAPPERS else f"{name}.", depth + 1)
    return record


def _wkt(value: Record) -> str | None:
    if "rings" in value:  # ArcGIS
        value = {"type": "Polygon", "coordinates": value["rings"]}
    if "type" not in value or "coordinates" not in value:
        return None
    text = json.dumps({"type": value["type"], "coordinates": value["coordinates"]})
    shape = shapely.from_geojson(text, on_invalid="ignore") if "[" * 6 not in text else None
    return None if shape is None else str(shape.wkt)


def _lift_position(record: Record) -> str | None:
    """Move a nested position to `lat` and `lon`. Gives the key of a pair whose order is assumed."""
    holders: dict[str, dict[str, str]] = {}
    for key in record:
        holder, _, leaf = key.rpartition(".")
        column, _ = GARAGES.headings.get(plain(leaf), (None, None))
        if column and column.kind in ("lat", "lon"):
            holders.setdefault(holder, {}).setdefault(column.kind, key)
    whole = [keys for keys in holders.values() if len(keys) == 2]
    if "" in holders or len(whole) > 1:
        return None
    if whole:
        record["lat"], record["lon"] = record.pop(whole[0]["lat"]), record.pop(whole[0]["lon"])
        return None
    for key, value in record.items():
        leaf = plain(key.rpartition(".")[2])
        is_pair = isinstance(value, list) and len(value) in (2, 3)
        if is_pair and leaf in (*_PAIRS, *_LATITUDE_FIRST, *_LONGITUDE_FIRST):
            order = ("lat", "lon") if leaf in _LATITUDE_FIRST else ("lon", "lat")
            record.update(zip(order, record.pop(key), strict=False))
            return key if leaf in _PAIRS else None
    return None
