"""What is needed of stop_times.txt, gathered piece by piece so that its size does not matter."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from geodata.gtfs.feeds import Feed, converted
from geodata.gtfs.progress import Progress
from solver.network import Bools, Floats, Ints

TIME_FIX = "Write a time as HH:MM:SS."
_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d|60)(?:\.\d*)?)?")
_TIMES = ("departure_time", "arrival_time")
#: GTFS-Flex gives a zone or a stop this in place of a time.
_WINDOW = "start_pickup_drop_off_window"


@dataclass(frozen=True, eq=False)
class TripEnds:
    """By trip: [trip, first or last] seconds and stops; NaN and -1 where they are unknown."""

    seconds: Floats
    #: The first and the last of the stops that have a position.
    stops: Ints
    #: Whether those are not the trip's own ends.
    moved: Bools
    #: Whether some of its calls are on demand. They count for nothing else.
    on_demand: Bools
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
    times, places = np.full((len(trips), 2), np.nan), np.full((len(trips), 2), -1)
    on_demand, signature = np.zeros(len(trips), dtype=bool), np.zeros(len(trips), dtype=np.int64)
    # The least sequence, and the least of its negative: of all the calls, and of the placed ones.
    outermost, placed = np.full((2, len(trips), 2), np.inf)
    for piece, trip, order, stop in _calls(feed, trips, stops, [*_TIMES, _WINDOW], progress):
        flexible = converted(piece[_WINDOW], bool, bool)
        on_demand[trip[flexible]] = True
        fixed = np.flatnonzero(~flexible)
        known = np.flatnonzero(~flexible & (stop >= 0))
        np.add.at(signature, trip, (stop + 2) ** 3)
        for side, rank in enumerate((order, -order)):
            rows = _least(outermost[:, side], trip, rank, fixed)
            own, other = (
                feed.parsed("stop_times", piece[name].iloc[rows], seconds, TIME_FIX)
                for name in (_TIMES[side], _TIMES[1 - side])
            )
            times[trip[rows], side] = np.where(np.isnan(own), other, own)
            rows = _least(placed[:, side], trip, rank, known)
            places[trip[rows], side] = stop[rows]
    # One stop is no trip.
    times[outermost[:, 0] == -outermost[:, 1]] = np.nan
    places[placed[:, 0] == -placed[:, 1]] = -1
    return TripEnds(times, places, (placed != outermost).any(axis=1), on_demand, signature)


def read_calls(
    feed: Feed, trips: Mapping[str, int], stops: Mapping[str, int], progress: Progress
) -> dict[int, Ints]:
    """The known stops of each of a few trips, in order."""
    if not trips:
        return {}
    found = [
        np.column_stack([trip, order, stop])[stop >= 0]
        for _, trip, order, stop in _calls(feed, trips, stops, [], progress)
    ]
    return {key: rows[:, 0].astype(np.int64) for key, rows in in_order(found).items()}


def in_order(pieces: list[Floats]) -> dict[int, Floats]:
    """Rows of (key, sequence, values...) as each key's values in sequence."""
    if not sum(map(len, pieces)):
        return {}
    rows = np.concatenate(pieces)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    groups = np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1)
    return {int(group[0, 0]): group[np.argsort(group[:, 1], kind="stable"), 2:] for group in groups}


def whole_number(text: str) -> float:
    return int(float(text))


def _calls(
    feed: Feed,
    trips: Mapping[str, int],
    stops: Mapping[str, int],
    columns: list[str],
    progress: Progress,
) -> Iterator[tuple[pd.DataFrame, Ints, Floats, Ints]]:
    """Pieces of the rows of `trips`, with each row's trip, sequence and stop (-1 if unknown)."""
    optional = " ".join(["stop_id", *columns])
    for piece in feed.pieces("stop_times", "trip_id stop_sequence", optional, progress):
        trip = converted(piece["trip_id"], lambda text: trips.get(text, -1), int)
        piece, trip = piece[trip >= 0], trip[trip >= 0]
        fix = "Write a whole number."
        order = feed.parsed("stop_times", piece["stop_sequence"], whole_number, fix)
        yield piece, trip, order, converted(piece["stop_id"], lambda text: stops.get(text, -1), int)


def _least(least: Floats, trip: Ints, rank: Floats, rows: Ints) -> Ints:
    """Lower each trip's `least` to the ranks of `rows`, and give the rows that now hold it."""
    np.minimum.at(least, trip[rows], rank[rows])
    return np.compress(rank[rows] == least[trip[rows]], rows)
