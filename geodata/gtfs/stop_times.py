"""What is needed of stop_times.txt, gathered piece by piece so that its size does not matter."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geodata.gtfs.feeds import Feed, converted
from geodata.gtfs.progress import Progress
from solver.network import Floats, Ints

TIME_FIX = "Write a time as HH:MM:SS."
_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d|60)(?:\.\d*)?)?")
_ORDER_FIX = "Write a whole number."
_OTHERS = "stop_id arrival_time departure_time"


@dataclass(frozen=True, eq=False)
class TripEnds:
    """By trip: [trip, first or last] seconds and stops; NaN and -1 where they are unknown."""

    seconds: Floats
    stops: Ints
    #: Equal for trips that call at the same stops.
    signature: Ints


@lru_cache(maxsize=200_000)
def seconds(text: str) -> float:
    """Since the start of the service date, so 25:00:00 stays on it. A blank is NaN."""
    if not text:
        return math.nan
    found = _TIME.fullmatch(text)
    if not found:
        raise ValueError(text)
    return int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3] or 0)


def read_ends(
    feed: Feed, trips: Mapping[str, int], stops: Mapping[str, int], progress: Progress
) -> TripEnds:
    ends = TripEnds(
        np.full((len(trips), 2), np.nan),
        np.full((len(trips), 2), -1),
        np.zeros(len(trips), dtype=np.int64),
    )
    best = np.full((len(trips), 2), np.inf)
    times = ("departure_time", "arrival_time")
    for piece in feed.pieces("stop_times", "trip_id stop_sequence", _OTHERS, progress):
        trip = converted(piece["trip_id"], lambda text: trips.get(text, -1), int)
        piece, trip = piece[trip >= 0], trip[trip >= 0]
        order = feed.parsed("stop_times", piece["stop_sequence"], _whole, _ORDER_FIX)
        stop = converted(piece["stop_id"], lambda text: stops.get(text, -1), int)
        np.add.at(ends.signature, trip, (stop + 2) ** 3)
        for side, rank in enumerate((order, -order)):
            np.minimum.at(best[:, side], trip, rank)
            rows = np.flatnonzero(rank == best[trip, side])
            own, other = (
                feed.parsed("stop_times", piece[name].iloc[rows], seconds, TIME_FIX)
                for name in (times[side], times[1 - side])
            )
            ends.seconds[trip[rows], side] = np.where(np.isnan(own), other, own)
            ends.stops[trip[rows], side] = stop[rows]
    # One stop is no trip.
    ends.seconds[best[:, 0] == -best[:, 1]] = np.nan
    return ends


def read_calls(
    feed: Feed, trips: Mapping[str, int], stops: Mapping[str, int], progress: Progress
) -> dict[int, Ints]:
    """The known stops of each of a few trips, in order."""
    if not trips:
        return {}
    found = []
    for piece in feed.pieces("stop_times", "trip_id stop_sequence stop_id", "", progress):
        trip = converted(piece["trip_id"], lambda text: trips.get(text, -1), int)
        piece, trip = piece[trip >= 0], trip[trip >= 0]
        order = feed.parsed("stop_times", piece["stop_sequence"], _whole, _ORDER_FIX)
        stop = converted(piece["stop_id"], lambda text: stops.get(text, -1), int)
        found.append(np.column_stack([trip, order, stop])[stop >= 0])
    return {key: rows[:, 0].astype(np.int64) for key, rows in in_order(found).items()}


def in_order(pieces: list[Floats]) -> dict[int, Floats]:
    """Rows of (key, sequence, values...) as each key's values in sequence."""
    if not sum(map(len, pieces)):
        return {}
    rows = np.concatenate(pieces)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    groups = np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1)
    return {int(group[0, 0]): group[np.argsort(group[:, 1], kind="stable"), 2:] for group in groups}


def _whole(text: str) -> float:
    return int(float(text))
