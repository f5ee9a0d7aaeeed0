"""Where a feed's stops are, and the line that each pattern of trips follows."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import shapely

from geodata.contents.positions import misplaced
from geodata.earth import straight_km
from geodata.findings import quoted
from geodata.gtfs.feeds import Feed, converted
from geodata.gtfs.limits import MAX_SHAPE_POINTS
from geodata.gtfs.stop_times import in_order
from geodata.progress import Progress
from solver.arrays import Bools, Floats
from solver.errors import InputError

#: No bus keeps up this speed, or follows a shape that is this much longer than its trip.
FASTEST_KMH = 130
_SPARE_KM = 40
#: A shape that ends further than this from a terminal runs on past it.
_OFF_END_KM = 2


@dataclass(frozen=True, eq=False)
class Stops:
    """The stops that have a position."""

    index: dict[str, int]
    #: [stop, lon or lat]
    points: Floats
    names: list[str]

    def label(self, stop: int) -> str:
        key, name = list(self.index)[stop], self.names[stop]
        return quoted(key) if name in ("", key) else f"{quoted(name)} (stop_id {key[:40]})"


def read_stops(feed: Feed, progress: Progress) -> Stops:
    table = feed.table("stops", "stop_id stop_lat stop_lon", "parent_station stop_name", progress)
    table = table.drop_duplicates("stop_id")
    points = _points(table["stop_lon"], table["stop_lat"])
    given = (table["stop_lon"] != "") & (table["stop_lat"] != "")
    # A few bad positions are slips. Where most are bad, the rest cannot be trusted either.
    if 2 * np.isnan(points[given, 0]).sum() > given.sum():
        fix = (
            "Write WGS84 degrees, such as 49.25; check that latitude and longitude are not swapped."
        )
        feed.parsed("stops", table["stop_lon"], partial(_number, 180), fix)
        feed.parsed("stops", table["stop_lat"], partial(_number, 85), fix)
    points[misplaced(points)] = np.nan
    parent = pd.Index(table["stop_id"]).get_indexer(pd.Index(table["parent_station"]))
    inherits = np.isnan(points[:, 0]) & (parent >= 0)
    points[inherits] = points[parent[inherits]]
    placed = ~np.isnan(points[:, 0])
    index = {stop: position for position, stop in enumerate(table["stop_id"][placed])}
    return Stops(index, points[placed], list(table["stop_name"][placed]))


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
        order = converted(piece["shape_pt_sequence"], partial(_or_nan, math.inf), float)
        points = _points(piece["shape_pt_lon"], piece["shape_pt_lat"])
        found.append(np.column_stack([shape, order, points])[~np.isnan(points[:, 0] + order)])
        count += len(points)
        if count > MAX_SHAPE_POINTS:
            raise InputError(
                f"{feed.place('shapes')}: this has more than the {MAX_SHAPE_POINTS:,} points that "
                "Busbarn reads. Simplify the shapes, or remove the file."
            )
    return {names[key]: line for key, line in in_order(found).items() if len(line) > 1}


def driven_km(line: Floats, ends: Floats) -> float:
    """The length of `line` between `ends`: short turns often borrow the whole route's shape."""
    km = float(straight_km(line[:-1], line[1:]).sum())
    if not km or straight_km(line[[0, -1]], ends).max() < _OFF_END_KM:
        return km
    flatten = np.array([np.cos(np.radians(ends[0, 1])), 1])
    road, stops = shapely.linestrings(line * flatten), shapely.points(ends * flatten)
    return km * float(np.ptp(shapely.line_locate_point(road, stops, normalized=True)))


def within_reach(line: Floats, ends: Floats, hours: float) -> Bools:
    """Which points of `line` a bus could pass between `ends`."""
    km = straight_km(line, ends[0]) + straight_km(line, ends[1])
    return km <= max(FASTEST_KMH * hours, float(straight_km(ends[0], ends[1]))) + _SPARE_KM


def _points(lon: "pd.Series[str]", lat: "pd.Series[str]") -> Floats:
    """NaN where a position is blank, unreadable or (0, 0), which is how feeds say "unknown"."""
    points = np.column_stack(
        [converted(lon, partial(_or_nan, 180), float), converted(lat, partial(_or_nan, 85), float)]
    )
    points[np.isnan(points).any(axis=1) | (points == 0).all(axis=1)] = np.nan
    return points


def _or_nan(limit: float, text: str) -> float:
    try:
        return _number(limit, text)
    except ValueError:
        return math.nan


def _number(limit: float, text: str) -> float:
    value = float(text.replace(",", ".")) if text else math.nan
    if abs(value) > limit:
        raise ValueError(text)
    return value
