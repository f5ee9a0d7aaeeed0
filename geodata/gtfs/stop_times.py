"""What is needed of stop_times.txt, gathered piece by piece so that its size does not matter."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from geodata.gtfs.feeds import Feed, converted
from geodata.progress import Progress
from solver.arrays import Bools, Floats, Ints

TIME_FIX = "Write a time as HH:MM:SS."
_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d|60)(?:\.\d*)?)?")
_TIMES = ("departure_time", "arrival_time")
#: GTFS-Flex gives a zone or a stop this in place of a time.
_WINDOW = "start_pickup_drop_off_window"
_BOARDING = ("pickup_type", "drop_off_type")
_NOBODY, _BY_PHONE = "1", "2"
#: A terminal is judged against this many calls, counting its own.
OUTER_CALLS = 3
_PIECES_HELD = 20


@dataclass(frozen=True, eq=False)
class TripEnds:
    """By trip and side (first or last). NaN and -1 stand for what is unknown."""

    #: [trip, side]
    seconds: Floats
    #: [trip, side] the outermost of the stops that have a position.
    stops: Ints
    #: [trip, side, call] the outermost calls that have a position and a time, going inwards.
    timed_stops: Ints
    timed_seconds: Floats
    #: Whether `stops` are not the trip's own ends.
    moved: Bools
    #: Whether some of its calls have a window for a time. They count for nothing else.
    flexible: Bools
    #: Whether riders must book wherever they board.
    booked: Bools
    #: How many of its calls take or set down riders, and how many do neither.
    calls: Ints
    idle_calls: Ints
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
    feed: Feed,
    trips: Mapping[str, int],
    stops: Mapping[str, int],
    progress: Progress,
    *,
    every_call: bool = False,
) -> TripEnds:
    """Calls where nobody may board or alight are no part of a trip, unless `every_call`."""
    count = len(trips)
    flexible, walk_up, phoned = np.zeros((3, count), dtype=bool)
    calls, idle_calls, signature = np.zeros((3, count), dtype=np.int64)
    held = [pd.DataFrame({"trip": [], "order": [], "stop": [], **dict.fromkeys(_TIMES, ())})]
    columns = [*_TIMES, _WINDOW, *_BOARDING]
    for piece, trip, order, stop in _calls(feed, trips, stops, columns, progress):
        windowed = converted(piece[_WINDOW], bool, bool)
        pickup, drop_off = (converted(piece[name], str, "U1") for name in _BOARDING)
        idle = (pickup == _NOBODY) & (drop_off == _NOBODY) & (not every_call)
        flexible[trip[windowed]] = True
        phoned[trip[pickup == _BY_PHONE]] = True
        walk_up[trip[(pickup != _BY_PHONE) & (pickup != _NOBODY)]] = True
        idle_calls += np.bincount(trip[idle], minlength=count)
        served = ~windowed & ~idle
        trip, order, stop = trip[served], order[served], stop[served]
        calls += np.bincount(trip, minlength=count)
        np.add.at(signature, trip, (stop + 2) ** 3)
        rows = piece.loc[served, list(_TIMES)].assign(trip=trip, order=order, stop=stop)
        held.append(_outermost(rows))
        if len(held) > _PIECES_HELD:
            held = [_outermost(pd.concat(held))]
    rows = _outermost(pd.concat(held))

    trip, order, stop = (rows[name].to_numpy(np.int64) for name in ("trip", "order", "stop"))
    times, orders = np.full((2, count, 2), np.nan)
    places, place_orders = np.full((2, count, 2), -1)
    timed_stops = np.full((count, 2, OUTER_CALLS), -1)
    timed_seconds = np.full(timed_stops.shape, np.nan)
    both = [converted(rows[name], _seconds_or_nan, float) for name in _TIMES]
    for side in range(2):
        at = np.where(np.isnan(both[side]), both[1 - side], both[side])
        end = _ranks(trip, np.ones(len(trip), dtype=bool))[side] == 0
        for name in (_TIMES[side], _TIMES[1 - side]):
            feed.parsed("stop_times", rows[name][end], seconds, TIME_FIX)
        times[trip[end], side], orders[trip[end], side] = at[end], order[end]
        end = _ranks(trip, stop >= 0)[side] == 0
        places[trip[end], side], place_orders[trip[end], side] = stop[end], order[end]
        rank = _ranks(trip, (stop >= 0) & ~np.isnan(at))[side]
        near = rank < OUTER_CALLS
        timed_stops[trip[near], side, rank[near]] = stop[near]
        timed_seconds[trip[near], side, rank[near]] = at[near]
    # One stop is no trip.
    times[orders[:, 0] == orders[:, 1]] = np.nan
    places[place_orders[:, 0] == place_orders[:, 1]] = -1
    return TripEnds(
        seconds=times,
        stops=places,
        timed_stops=timed_stops,
        timed_seconds=timed_seconds,
        moved=(place_orders != orders).any(axis=1),
        flexible=flexible,
        booked=phoned & ~walk_up,
        calls=calls,
        idle_calls=idle_calls,
        signature=signature,
    )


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
        order = order.clip(-(2**40), 2**40)
        yield piece, trip, order, converted(piece["stop_id"], lambda text: stops.get(text, -1), int)


def _outermost(rows: pd.DataFrame) -> pd.DataFrame:
    """The calls that could be among their trip's outermost of each kind, by trip and sequence."""
    trip, order = rows["trip"].to_numpy(np.int64), rows["order"].to_numpy(np.int64)
    by_call = np.lexsort((order, trip))
    repeated = np.zeros(len(rows), dtype=bool)
    repeated[1:] = (np.diff(trip[by_call]) == 0) & (np.diff(order[by_call]) == 0)
    by_call = by_call[~repeated]
    trip, placed = trip[by_call], rows["stop"].to_numpy()[by_call] >= 0
    timed = (rows[_TIMES[0]].to_numpy() != "") | (rows[_TIMES[1]].to_numpy() != "")
    kept = np.minimum(*_ranks(trip, placed & timed[by_call])) < OUTER_CALLS
    for among in (placed, np.ones(len(trip), dtype=bool)):
        kept |= np.minimum(*_ranks(trip, among)) == 0
    return rows.iloc[by_call[kept]]


def _ranks(trip: Ints, among: Bools) -> tuple[Ints, Ints]:
    """How many rows of its trip `among` come before each row, and after; large for the others."""
    own = trip[among]
    before, after = np.full((2, len(trip)), len(trip) + OUTER_CALLS)
    sizes = np.bincount(own)
    before[among] = np.arange(len(own)) - (sizes.cumsum() - sizes)[own]
    after[among] = sizes[own] - 1 - before[among]
    return before, after


def _seconds_or_nan(text: str) -> float:
    return seconds(text) if _TIME.fullmatch(text) else math.nan
