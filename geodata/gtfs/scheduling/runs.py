"""Strings trips into runs: what one bus does between a pull-out and a pull-in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from geodata.gtfs.blocks import first_of_chain
from geodata.gtfs.scheduling.matching import Pieces, predecessors
from geodata.gtfs.scheduling.prices import Prices
from geodata.progress import Progress
from solver.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Scheduler:
    """What scheduling needs to know of a network, on any day."""

    #: [pattern, first or last stop, lon or lat]
    pattern_ends: Floats
    #: By route. A bus changes freely between routes of one line, and never between pools.
    line: Ints
    pool: Ints
    timetable_kmh: float
    #: [pattern, first or last stop] the straight km to today's garage; 0 where that is unknown.
    km_home: Floats

    def runs(self, trips: pd.DataFrame, prices: Prices, progress: Progress) -> pd.DataFrame:
        """One day's trips, given in order of start, with their `run` and in order of it."""
        gap = trips["start"] - trips.groupby("chain")["end"].shift()
        cuts = (gap > 60 * prices.longest_gap).groupby(trips["chain"]).cumsum()
        # Numbered as they are met, so pieces are in order of start too.
        run = trips.groupby([trips["chain"], cuts], sort=False).ngroup().to_numpy().copy()
        if (loose := ~trips["whole"].to_numpy()).any():
            numbers, piece = np.unique(run[loose], return_inverse=True)
            pieces = self.pieces(trips[loose], piece, prices)
            previous = predecessors(pieces, self.timetable_kmh, prices, progress)
            run[loose] = numbers[first_of_chain(previous)][piece]
        return trips.assign(run=run).sort_values("run", kind="stable", ignore_index=True)

    def pieces(self, trips: pd.DataFrame, piece: Ints, prices: Prices) -> Pieces:
        first = np.unique(piece, return_index=True)[1]
        last = len(piece) - 1 - np.unique(piece[::-1], return_index=True)[1]
        start, end, route, pattern = (
            trips[name].to_numpy() for name in ("start", "end", "route", "pattern")
        )
        places, place = np.unique(self.pattern_ends.reshape(-1, 2), axis=0, return_inverse=True)
        place = place.reshape(-1, 2)
        return Pieces(
            start=start[first] / 60,
            end=(end + prices.least_layover_share * (end - start))[last] / 60,
            last_trip_minutes=(end - start)[last] / 60,
            place=np.column_stack([place[pattern[first], 0], place[pattern[last], 1]]),
            places=places,
            line=self.line[np.column_stack([route[first], route[last]])],
            pool=self.pool[route[first]],
        )
