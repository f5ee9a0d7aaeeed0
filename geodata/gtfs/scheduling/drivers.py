"""Cuts long runs in two, as agencies do that bring a bus home to change its driver."""

import heapq
import math

import numpy as np
import pandas as pd

from geodata.gtfs.demand import PULL_SECONDS
from solver.arrays import Floats


def with_cuts(
    trips: pd.DataFrame, km_home: Floats, *, runs_wanted: float = math.inf, longest: float = 0
) -> tuple[pd.DataFrame, float]:
    """Cut the longest run until there are enough, or none is `longest` seconds or more.

    Two buses are out while they change over, so a run is cut in its middle half off the peak, and
    nearest its garage. `trips` are in order of run and start, and `km_home` is as in `Scheduler`.
    Also gives the length of the last run that was cut.
    """
    start, end = trips["start"].to_numpy(), trips["end"].to_numpy()
    begins = ~trips["run"].duplicated().to_numpy()
    firsts = np.flatnonzero(begins)
    stops = np.append(firsts[1:], len(trips))
    # The minute at which a bus would leave its garage for each trip, and be back after it.
    leaves = ((start - start.min()) // 60).astype(int)
    back = ((end - start.min() + 2 * PULL_SECONDS) // 60).astype(int)
    minutes = back.max() + 1
    out = (
        np.bincount(leaves[firsts], None, minutes) - np.bincount(back[stops - 1], None, minutes)
    ).cumsum()
    km_out, km_in = km_home[trips["pattern"]].T
    heap: list[tuple[float, int, int]] = []

    def offer(first: int, stop: int) -> None:
        if stop - first > 1:
            heapq.heappush(heap, (start[first] - end[stop - 1], first, stop))

    def drawbacks(cut: int, first: int, seconds: float) -> tuple[bool, bool, int, float]:
        off_centre = abs((start[cut] - start[first]) / max(seconds, 1) - 0.5)
        at_peak = out[leaves[cut] : back[cut - 1]].max(initial=0) >= out.max()
        return off_centre > 0.25, at_peak, round(km_out[cut] + km_in[cut - 1]), off_centre

    for first, stop in zip(firsts.tolist(), stops.tolist(), strict=True):
        offer(first, stop)
    runs, last_cut = len(firsts), math.inf
    while heap and runs < runs_wanted and -heap[0][0] >= longest:
        negative, first, stop = heapq.heappop(heap)
        runs, last_cut = runs + 1, -negative
        _, cut = min((drawbacks(cut, first, last_cut), cut) for cut in range(first + 1, stop))
        begins[cut] = True
        out[leaves[cut] : back[cut - 1]] += 1
        offer(first, cut)
        offer(cut, stop)
    return trips.assign(run=begins.cumsum() - 1), last_cut
