"""Geographic files in any declared coordinate system, as features in WGS84."""

import io
import json
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geodata.findings import Findings, quoted, some
from geodata.formats.archives import zip_bytes
from geodata.formats.gdal_guard import plain_geopackage, refuse_linked_crs
from geodata.formats.tables.columns import GARAGES, ROUTES
from geodata.formats.text import decode
from solver.errors import InputError

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


class _Json(str):
    """A value that is already written as JSON."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A file's shapely geometries in lon/lat (None where absent), and their properties."""

    source: str
    geometries: NDArray[np.object_]
    properties: list[dict[str, Any]]
    #: The file itself, where it already was GeoJSON in WGS84.
    original: str | None = None

    def place(self, index: int) -> str:
        return f"{self.source}, feature {index + 1}"

    def geojson(self) -> str:
        if self.original is not None:
            return self.original
        features = [
            {"type": "Feature", "properties": properties, "geometry": json.loads(shape or "null")}
            for properties, shape in zip(
                self.properties, shapely.to_geojson(self.geometries), strict=True
            )
        ]
        return json.dumps({"type": "FeatureCollection", "features": features}, default=str)


def read_geojson(data: bytes, source: str, findings: Findings) -> Layer:
    """Parsed here and not by GDAL, which would follow a file's links to other files and hosts."""
    text = decode(data, source, findings)
    try:
        document = json.loads(text, object_hook=_with_geometry_as_text)
        features = [document] if document["type"] == "Feature" else list(document["features"])
        shapes = [feature.get("geometry") for feature in features]
        properties = [
            ({"id": feature["id"]} if "id" in feature and not _has_id(feature) else {})
            | (feature.get("properties") or {})
            for feature in features
        ]
        texts = np.array([_as_text(shape) for shape in shapes], dtype=object)
        json.dumps(properties, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise InputError(
            f"{source}: a property holds half a character. Retype it, or export the layer again."
        ) from None
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: this is not valid JSON "
            f"({error.msg}). Export the layer again as GeoJSON."
        ) from None
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError(
            f"{source}: this is not a GeoJSON FeatureCollection. Export the layer as GeoJSON."
        ) from None
    with np.errstate(over="ignore"):
        geometries = np.asarray(shapely.from_geojson(texts, on_invalid="ignore"), dtype=object)
        for n in np.flatnonzero(shapely.is_missing(geometries)):
            geometries[n] = shapely.from_geojson(_without_measures(texts[n]), on_invalid="ignore")
    broken = [n + 1 for n, shape in enumerate(shapes) if shape and geometries[n] is None]
    if broken:
        raise InputError(
            f"{source}, feature {some(broken)}: the geometry is not valid. Give a line two or "
            "more [lon, lat] points, and end a polygon where it starts."
        )
    crs = _declared_crs(document.get("crs"), source)
    if crs is None:
        return _checked(Layer(source, geometries, properties, text))
    return _checked(Layer(source, _to_wgs84(geometries, crs, source), properties))


def read_geopackage(data: bytes, source: str, name: str) -> Layer:
    """The file's only layer, or the one called `name`."""
    if not data.startswith(b"SQLite format 3\0") or data[68:70] != b"GP":
        raise InputError(f"{source}: this is not a GeoPackage. Export the layer again.")
    return _read_with_gdal(plain_geopackage(data, source), source, name)


def read_shapefile(parts: Mapping[str, bytes], source: str) -> Layer:
    """`parts` holds the bytes of the .shp file and its companions, by suffix."""
    if missing := [suffix for suffix in SHAPEFILE_PARTS[:4] if suffix not in parts]:
        raise InputError(
            f"{source}: the shapefile lacks its {some(missing)} file. Keep all its parts together."
        )
    if not parts[".shp"].startswith(b"\0\0\x27\x0a"):
        raise InputError(f"{source}: this is not a shapefile. Export the layer again.")
    refuse_linked_crs(parts[".prj"].decode("latin-1"), source)
    packed = zip_bytes({f"layer{suffix}": data for suffix, data in parts.items()})
    return _read_with_gdal(packed, source, "layer")


def _with_geometry_as_text(member: dict[str, Any]) -> dict[str, Any]:
    """Done while parsing: a city's points, all held as lists, keep the garbage collector busy."""
    if member.get("type") == "Feature" and member.get("geometry"):
        member["geometry"] = _as_text(member["geometry"])
    return member


def _as_text(geometry: object) -> str:
    return geometry if isinstance(geometry, _Json) else _Json(json.dumps(geometry))


def _without_measures(geometry: str) -> str:
    """A position's fourth number, such as a distance along the route, is more than GEOS reads."""
    number = r"[-+.\deE]+"
    return re.sub(rf"\[({number}, {number})(?:, (?:{number}|null|NaN))+\]", r"[\1]", geometry)


def _has_id(feature: Mapping[str, Any]) -> bool:
    """GIS programs number their features; such a number yields to any id among the properties."""
    return any(_names_an_id(str(key)) for key in feature.get("properties") or {})


@lru_cache(maxsize=1000)
def _names_an_id(name: str) -> bool:
    return any(layout.id_rank(name) is not None for layout in (GARAGES, ROUTES))


def _read_with_gdal(data: bytes, source: str, name: str) -> Layer:
    import geopandas

    try:
        with warnings.catch_warnings():
            # GDAL remarks on the suffix of its own in-memory file.
            warnings.simplefilter("ignore", RuntimeWarning)
            layers = list(geopandas.list_layers(io.BytesIO(data)).dropna()["name"])
            chosen = layers if len(layers) == 1 else [one for one in layers if one.lower() == name]
            frame = geopandas.read_file(io.BytesIO(data), layer=chosen[0]) if chosen else None
    except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError):
        raise InputError(f"{source}: this file is damaged. Export the layer again.") from None
    if frame is None:
        raise InputError(f"{source}: no layer is called '{name}'. Rename one, or export it alone.")
    table = frame.drop(columns=frame.geometry.name).astype(object)
    properties = table.where(table.notna(), None).to_dict("records") or [{} for _ in frame.index]
    geometries = frame.geometry.to_numpy()
    if frame.crs is not None:
        geometries = _to_wgs84(geometries, frame.crs, source)
    return _checked(Layer(source, geometries, properties))


def _declared_crs(member: object, source: str) -> str | None:
    """The code in a GeoJSON `crs` member; None for WGS84."""
    text = json.dumps(member)
    if member is None or "CRS84" in text:
        return None
    found = re.search(r"(EPSG|ESRI)\W+(?:[\d.]+[:/]|properties\W+code\W+)?(\d{4,6})\b", text, re.I)
    if not found:
        raise InputError(
            f"{source}, crs: {quoted(text)} names no EPSG code. Export the layer in WGS84."
        )
    return None if found[2] == "4326" else f"{found[1]}:{found[2]}"


def _to_wgs84(geometries: NDArray[np.object_], crs: object, source: str) -> NDArray[np.object_]:
    import geopandas

    try:
        return np.asarray(geopandas.GeoSeries(geometries, crs=crs).to_crs(4326).to_numpy())
    except (RuntimeError, ValueError):
        raise InputError(
            f"{source}: the coordinate system {quoted(crs)} is unknown. Export the layer in WGS84."
        ) from None


def _checked(layer: Layer) -> Layer:
    points, owners = shapely.get_coordinates(layer.geometries, return_index=True)
    outside = np.flatnonzero(~(np.abs(points) <= (180, 90)).all(axis=1))
    if not len(outside):
        return layer
    x, y = points[outside[0]]
    cause = (
        "latitude and longitude look swapped. Write longitude first."
        if abs(x) <= 90 and abs(y) <= 180
        else "these look like projected coordinates, with no or the wrong system declared. "
        "Export the layer in WGS84 (EPSG:4326)."
    )
    raise InputError(f"{layer.place(owners[outside[0]])}: at [{x:.8g}, {y:.8g}], {cause}")
