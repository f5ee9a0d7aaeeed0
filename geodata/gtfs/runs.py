"""Strings trips into runs: what one bus does between a pull-out and a pull-in."""

import numpy as np
import pandas as pd

from geodata.gtfs.progress import Progress
from geodata.positions import straight_km
from solver.network import Floats, Ints

#: In a longer gap in its block, a bus goes home.
BLOCK_GAP_SECONDS = 120 * 60
#: Without blocks, a bus rests for the longer of these two after a trip...
LAYOVER_SECONDS = 3 * 60
LAYOVER_SHARE = 0.1
#: ...and goes home if it then finds no trip within this time.
IDLE_SECONDS = 30 * 60
#: An empty bus makes no stops and takes the shortest way, so it beats the timetable by this much.
EMPTY_SPEED_FACTOR = 2
#: Stops this close together are one terminal.
_TERMINAL_KM = 0.5
#: Rounded times make consecutive trips of a block overlap by a little.
_OVERLAP_SECONDS = 5 * 60


def with_runs(
    trips: pd.DataFrame, pattern_ends: Floats, straight_kmh: float, progress: Progress
) -> pd.DataFrame:
    """One day's trips by `run` and start, with whether each was `chained` for want of a block."""
    block = _usable_blocks(trips)
    blocked = trips.assign(run=block)[block >= 0].sort_values("run", kind="stable")
    gap = blocked["start"] - blocked.groupby("run")["end"].shift()
    parts = [blocked.assign(run=(~(gap <= BLOCK_GAP_SECONDS)).cumsum() - 1, chained=False)]
    count, done = len(blocked), len(blocked)
    for _, own in trips[block < 0].groupby("route"):
        part = progress.part(done / len(trips), (done + len(own)) / len(trips))
        run = _chain(own, pattern_ends, straight_kmh, part)
        parts.append(own.assign(run=run + count, chained=True))
        count, done = count + run.max() + 1, done + len(own)
    return pd.concat(parts).sort_values("run", kind="stable", ignore_index=True)


def _usable_blocks(trips: pd.DataFrame) -> Ints:
    """Each trip's block; -1 where it has none, or one that cannot be a bus's work."""
    block = trips.groupby(["feed", "block"]).ngroup()
    overlaps = trips["end"].groupby(block).shift() - trips["start"] > _OVERLAP_SECONDS
    usable = (trips["block"] != "") & (overlaps.groupby(block).transform("mean") <= 0.2)
    # Some feeds give each trip a block of its own, or link only the trips that riders stay on.
    size = block.groupby(block).transform("size").where(usable)
    usable &= size.groupby(trips["feed"]).transform("max") > 2
    return np.where(usable, block, -1)


def _chain(trips: pd.DataFrame, ends: Floats, straight_kmh: float, progress: Progress) -> Ints:
    """Give each of a route's trips to the bus that has waited least for it, or to a new one."""
    patterns, pattern = np.unique(trips["pattern"], return_inverse=True)
    firsts, first = np.unique(ends[patterns, 0], axis=0, return_inverse=True)
    lasts, last = np.unique(ends[patterns, 1], axis=0, return_inverse=True)
    km = straight_km(firsts[:, None], lasts[None])
    drive = np.where(km > _TERMINAL_KM, km / (EMPTY_SPEED_FACTOR * straight_kmh) * 3600, 0)
    start, end = trips["start"].to_numpy(), trips["end"].to_numpy()
    rested = end + np.maximum(LAYOVER_SECONDS, LAYOVER_SHARE * (end - start))
    origin, destination = first.ravel()[pattern], last.ravel()[pattern]

    run = np.empty(len(trips), dtype=np.int64)
    ready, place = np.empty(len(trips)), np.empty(len(trips), dtype=np.int64)
    oldest = count = 0
    longest_wait = IDLE_SECONDS + drive.max()
    for trip in range(len(trips)):
        if trip % 2000 == 0:
            progress(trip / len(trips))
        while oldest < count and ready[oldest] + longest_wait < start[trip]:
            oldest += 1
        empty = drive[origin[trip], place[oldest:count]]
        wait = start[trip] - ready[oldest:count] - empty
        fits = np.flatnonzero((wait >= 0) & (wait <= IDLE_SECONDS))
        if len(fits):
            bus = oldest + int(fits[np.argmin((wait + 2 * empty)[fits])])
        else:
            bus, count = count, count + 1
        run[trip], ready[bus], place[bus] = bus, rested[trip], destination[trip]
    return run
