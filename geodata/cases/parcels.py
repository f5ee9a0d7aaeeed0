"""A planner's layer of parcels, which a case keeps in its basemap."""

import json

import shapely

from geodata.cases.editing import CaseFiles
from geodata.cases.parts import Files, open_layer
from geodata.findings import Findings
from geodata.formats.features import read_geojson
from geodata.limits import MAX_PARCELS
from solver.errors import InputError


def with_parcels(files: CaseFiles, source: Files, name: str) -> tuple[CaseFiles, int]:
    """With the polygons of the layer `name` in place of any earlier parcels, and how many."""
    findings = Findings()
    layer = open_layer(source, name, "parcels", findings)
    findings.raise_problems()
    shapes = shapely.force_2d(shapely.get_parts(layer.geometries))
    shapes = shapes[(shapely.get_dimensions(shapes) == 2) & (shapely.area(shapes) > 0)]
    if not len(shapes):
        raise InputError(f"{name}: this has no polygons. Give a layer of parcels’ outlines.")
    if len(shapes) > MAX_PARCELS:
        raise InputError(
            f"{name}: this has {len(shapes):,} parcels, and Busbarn takes {MAX_PARCELS:,}. Keep "
            "those that are large enough for a garage."
        )
    features = []
    if "basemap.geojson" in files:
        old = read_geojson(files["basemap.geojson"], "basemap.geojson", Findings())
        pairs = zip(old.properties, shapely.to_geojson(old.geometries), strict=True)
        features = [pair for pair in pairs if pair[0].get("kind") != "parcel"]
    features += [({"kind": "parcel"}, shape) for shape in shapely.to_geojson(shapes)]
    listed = [
        {"type": "Feature", "properties": properties, "geometry": json.loads(shape or "null")}
        for properties, shape in features
    ]
    text = json.dumps({"type": "FeatureCollection", "features": listed}, separators=(",", ":"))
    return files | {"basemap.geojson": text.encode()}, len(shapes)
