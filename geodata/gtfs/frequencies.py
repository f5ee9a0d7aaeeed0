"""frequencies.txt: trips that are templates for many departures."""

import numpy as np
import pandas as pd

from geodata.gtfs.feeds import Feed
from geodata.gtfs.stop_times import TIME_FIX, seconds, whole_number
from geodata.progress import Progress
from solver.arrays import Bools

_DAY = 24 * 3600
#: Frequencies that end before they start, and by this time, end on the next morning.
_NIGHT_ENDS = 6 * 3600


def read_frequencies(
    feed: Feed, trips: pd.DataFrame, remarks: list[str], progress: Progress
) -> pd.DataFrame:
    """Each window's `first` departure, `last` moment, `headway` and `count`; 0 if unusable."""
    name = "frequencies"
    rows = feed.table(name, "trip_id start_time end_time headway_secs", "", progress)
    rows = rows[rows["trip_id"].isin(trips["trip_id"])].drop_duplicates()
    first, last = (
        feed.parsed(name, rows[c], seconds, TIME_FIX) for c in ("start_time", "end_time")
    )
    fix = "Write a number of seconds."
    headway = feed.parsed(name, rows["headway_secs"], lambda text: whole_number(text or "0"), fix)
    last = np.where((last < first) & (last <= _NIGHT_ENDS), last + _DAY, last)
    usable = (headway > 0) & (last >= first)
    if not usable.all():
        remarks.append(
            "Rows of frequencies.txt left out for a headway of 0 or unusable times: "
            f"{(~usable).sum():,}."
        )
    count = np.where(usable, np.maximum(np.ceil((last - first) / np.maximum(headway, 1)), 1), 0)
    count = np.minimum(count, 2**40).astype(int)
    return rows[["trip_id"]].assign(first=first, last=last, headway=headway, count=count)


def expanded(trips: pd.DataFrame, windows: pd.DataFrame) -> pd.DataFrame:
    """Each template's departures in its place. Those that a busier window covers are `covered`."""
    templates = trips["trip_id"].isin(windows["trip_id"])
    rows = trips.merge(windows, on="trip_id")
    windows = rows[rows["count"] > 0]
    rows = rows.loc[rows.index.repeat(rows["count"])]
    start = rows["first"] + rows["headway"] * rows.groupby(level=0).cumcount()
    rows = rows.assign(start=start, end=start + rows["end"] - rows["start"], block="")
    rows = rows.assign(covered=_covered(rows, windows))
    every = pd.concat([trips[~templates].assign(covered=False), rows], ignore_index=True)
    return every[[*trips.columns, "covered"]]


def _covered(departures: pd.DataFrame, windows: pd.DataFrame) -> Bools:
    """Where two windows of one trip overlap, the shorter headway is the whole service.

    Equal headways are left alone: out of step, they are how feeds write uneven intervals.
    """
    covered = np.zeros(len(departures), dtype=bool)
    windows = windows.sort_values("first")
    by_trip = windows.groupby("trip_id")
    latest = by_trip["last"].cummax().groupby(windows["trip_id"]).shift()
    start, headway = departures["start"].to_numpy(), departures["headway"].to_numpy()
    rows_of = departures.groupby("trip_id").indices
    for trip in windows["trip_id"][windows["first"] < latest].unique():
        rows = rows_of[trip]
        for first, last, busier in by_trip.get_group(trip)[["first", "last", "headway"]].to_numpy():
            covered[rows] |= (
                (first <= start[rows]) & (start[rows] < last) & (busier < headway[rows])
            )
    return covered
