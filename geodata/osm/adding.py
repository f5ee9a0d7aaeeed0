"""Gives a case a basemap and roads from an OpenStreetMap extract."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from geodata.cases.case import Case, case_from_files
from geodata.cases.editing import CaseFiles, with_settings
from geodata.contents.map_layers import MapFeature, Street
from geodata.findings import some
from geodata.formats.geojson_writing import lines_geojson, shapes_geojson
from geodata.osm import overpass, roads
from geodata.osm.basemap import basemap_of
from geodata.osm.coverage import (
    CREDIT,
    WHERE_TO_GET,
    depots_on_offer,
    map_box,
    network_points,
    road_box,
)
from geodata.osm.extract import Box, read_extract
from geodata.progress import Progress
from geodata.travel.street_graph import StreetGraph
from solver.errors import InputError

_SOURCE = (
    "OpenStreetMap contributors, under the Open Database Licence (openstreetmap.org/copyright)"
)
_COVERED_KM = 0.3


@dataclass(frozen=True, eq=False)
class MappedCase:
    case: Case
    files: CaseFiles
    report: list[str]


def add_map(case: Case, files: CaseFiles, path: Path, name: str, progress: Progress) -> MappedCase:
    """`files` are the case's own, and `name` is what to call the extract at `path`."""
    box = Box(*map_box(case))
    extract = read_extract(path, name, box, progress.part(0, 0.6, f"Reading {name}"))
    features = basemap_of(extract, progress.part(0.6, 0.7, "Drawing the map"))
    joining = progress.part(0.7, 0.9, "Joining the roads")
    joining(0)
    streets, whole = roads.road_streets(extract.roads, Box(*road_box(case)))
    if not streets and len(features) == 1:
        raise InputError(
            f"{name}: this has no roads, water or places near the network. {WHERE_TO_GET}"
        )
    features += [feature for feature in case.basemap if feature.kind in ("terminal", "parcel")]
    files = files | {"basemap.geojson": _basemap_geojson(features)}
    own = case.settings
    settings: dict[str, object] = {"sources": list(dict.fromkeys([*own.sources, _SOURCE]))}
    if "OpenStreetMap" not in own.attribution:
        credit = own.attribution.replace("Routes and streets:", "Routes:")
        settings["attribution"] = " · ".join(filter(None, [credit, CREDIT]))
    report = [_map_sentence(features)]
    if any(street.barred for street in case.streets):
        report.append("The case keeps its own streets, since they say where some buses cannot go.")
    elif not streets:
        report.append(f"{name} has no roads near the network, so travel times are unchanged.")
    else:
        lines = [line for route in case.route_lines.values() for line in route]
        streets = roads.scaled(streets, lines, own.speed_kmh)
        joining(0.5)
        water = shapely.union_all([f.geometry for f in features if f.kind == "water"])
        older = list(roads.beyond(case.streets, streets, water))
        files["streets.geojson"] = _streets_geojson([*streets, *older])
        settings["one_way_streets"] = True
        report += _road_sentences(case, streets, whole=whole)
    progress.part(0.9, 1, "Timing the deadhead")(0)
    files = with_settings(files, settings)
    mapped = case_from_files(files, own.name, draft=True)
    if depots := depots_on_offer(mapped):
        places = [f"{depot.name} ({depot.lat}, {depot.lon})" for depot in depots]
        report.append(f"Bus depots on the map that are not in the case: {some(places, 12)}.")
    return MappedCase(mapped, files, report)


def download_map(case: Case, files: CaseFiles, progress: Progress) -> MappedCase:
    with overpass.downloaded(case, progress.part(0, 0.5)) as path:
        return add_map(case, files, path, "the downloaded map", progress.part(0.5, 1))


def _basemap_geojson(features: Sequence[MapFeature]) -> bytes:
    def properties(feature: MapFeature) -> dict[str, object]:
        own = {"kind": feature.kind, "name": feature.name, "rank": feature.rank}
        return {key: value for key, value in own.items() if value}

    return shapes_geojson((properties(feature), feature.geometry) for feature in features)


def _streets_geojson(streets: Sequence[Street]) -> bytes:
    alike: dict[tuple[bool, float, bool], list[Street]] = {}
    for street in streets:
        alike.setdefault((street.highway, street.speed_kmh, street.one_way), []).append(street)
    return lines_geojson(
        (
            {"class": "highway" if highway else "street", "speed_kmh": kmh, "oneway": one_way},
            [street.points for street in own],
        )
        for (highway, kmh, one_way), own in alike.items()
    )


def _map_sentence(features: Sequence[MapFeature]) -> str:
    words = {
        "water": "water",
        "river": "rivers",
        "park": "parks",
        "industrial": "industrial land",
        "road": "main roads",
        "rail": "rail",
        "place": "place names",
    }
    kinds = {feature.kind for feature in features}
    return f"The map has {', '.join(w for k, w in words.items() if k in kinds) or 'only streets'}."


def _road_sentences(case: Case, streets: Sequence[Street], *, whole: bool) -> Iterator[str]:
    yield f"Deadhead now runs on {len(streets):,} stretches of road, with their one-way rules."
    if not whole:
        yield "The area is large, so residential streets are left out."
    ends = np.unique(network_points(case), axis=0)
    share = (StreetGraph(streets).nearest(ends)[1] < _COVERED_KM).mean()
    if share < 0.97:
        rest = "its earlier streets" if case.streets else "straight lines"
        yield f"The roads reach {share:.0%} of the network. Beyond them, the case uses {rest}."
