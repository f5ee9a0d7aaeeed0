"""Where a feed's stops are, and the line that each pattern of trips follows."""

import math

import numpy as np
import pandas as pd

from geodata.gtfs.feeds import Feed, converted
from geodata.gtfs.limits import MAX_SHAPE_POINTS
from geodata.gtfs.progress import Progress
from geodata.gtfs.stop_times import in_order
from geodata.positions import straight_km
from solver.errors import InputError
from solver.network import Floats


def read_stops(feed: Feed, progress: Progress) -> tuple[dict[str, int], Floats]:
    """The stops that have a position: their indices by id, and their lon, lat."""
    table = feed.table("stops", "stop_id stop_lat stop_lon", "parent_station", progress)
    table = table.drop_duplicates("stop_id")
    points = _points(feed, "stops", table["stop_lon"], table["stop_lat"])
    parent = pd.Index(table["stop_id"]).get_indexer(pd.Index(table["parent_station"]))
    inherits = np.isnan(points[:, 0]) & (parent >= 0)
    points[inherits] = points[parent[inherits]]
    placed = ~np.isnan(points[:, 0])
    return {stop: index for index, stop in enumerate(table["stop_id"][placed])}, points[placed]


def read_shapes(feed: Feed, wanted: set[str], progress: Progress) -> dict[str, Floats]:
    """The lon, lat lines of those of the wanted shapes that have at least two points."""
    names = sorted(wanted - {""})
    if not names:
        return {}
    index = {name: position for position, name in enumerate(names)}
    found, count = [], 0
    columns = "shape_id shape_pt_lat shape_pt_lon shape_pt_sequence"
    for piece in feed.pieces("shapes", columns, "", progress):
        shape = converted(piece["shape_id"], lambda text: index.get(text, -1), int)
        piece, shape = piece[shape >= 0], shape[shape >= 0]
        order = feed.parsed("shapes", piece["shape_pt_sequence"], float, "Write a whole number.")
        points = _points(feed, "shapes", piece["shape_pt_lon"], piece["shape_pt_lat"])
        found.append(np.column_stack([shape, order, points])[~np.isnan(points[:, 0])])
        count += len(points)
        if count > MAX_SHAPE_POINTS:
            raise InputError(
                f"{feed.place('shapes')}: this has more than the {MAX_SHAPE_POINTS:,} points that "
                "Busbarn reads. Simplify the shapes, or remove the file."
            )
    return {names[key]: line for key, line in in_order(found).items() if len(line) > 1}


def length_km(line: Floats) -> float:
    return float(straight_km(line[:-1], line[1:]).sum())


def _points(feed: Feed, table: str, lon: "pd.Series[str]", lat: "pd.Series[str]") -> Floats:
    """NaN where a position is blank or (0, 0), which is how feeds say "unknown"."""
    fix = "Write WGS84 degrees, such as 49.25; check that latitude and longitude are not swapped."
    points = np.column_stack(
        [
            feed.parsed(table, lon, lambda text: _degrees(text, 180), fix),
            feed.parsed(table, lat, lambda text: _degrees(text, 90), fix),
        ]
    )
    points[np.isnan(points).any(axis=1) | (points == 0).all(axis=1)] = np.nan
    return points


def _degrees(text: str, limit: float) -> float:
    value = float(text.replace(",", ".")) if text else math.nan
    if abs(value) > limit:
        raise ValueError(text)
    return value
