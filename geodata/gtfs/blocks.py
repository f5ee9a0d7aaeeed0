"""What a feed says of which trips one bus works, and how far to believe it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from geodata.earth import straight_km
from geodata.gtfs.routes import BusRoute
from geodata.gtfs.timetable import Pattern
from solver.arrays import Bools, Ints

#: Rounded times make consecutive trips of one bus overlap by a little.
_OVERLAP_SECONDS = 5 * 60
#: A block in which more of the trips than this overlap is not one bus's work.
_OVERLAPPING_SHARE = 0.2
#: An agency whose typical trip is in a block no larger than either of these has only marked the
#: trips that riders stay on for.
_FRAGMENT_TRIPS = 3
_FRAGMENT_SECONDS = 2 * 3600
_SAME_END_KM = 0.1
_SAME_WAY_KM = 1
#: An express on the same road makes far fewer calls.
_SAME_CALLS_SHARE = 0.2


def courses(patterns: Sequence[Pattern]) -> Ints:
    """A number for each pattern, shared by those of one route that go the same way.

    A repeated trip often differs by a stop or two, or comes from another feed with its own stops.
    """
    found = np.arange(len(patterns))
    seen: dict[BusRoute, list[int]] = {}
    marks = np.array([[*own.ends, *own.waypoints(5)[1:-1]] for own in patterns])
    calls = np.array([pattern.calls for pattern in patterns])
    reach = np.array([_SAME_END_KM] * 2 + [_SAME_WAY_KM] * 3)
    for index, pattern in enumerate(patterns):
        others = seen.setdefault(pattern.route, [])
        alike = (straight_km(marks[others], marks[index]) <= reach).all(axis=1)
        alike &= abs(calls[others] - calls[index]) <= _SAME_CALLS_SHARE * calls[index]
        if alike.any():
            found[index] = others[int(alike.argmax())]
        else:
            others.append(index)
    return found


def without_repeats(trips: pd.DataFrame, course_of: Ints, links: pd.DataFrame) -> pd.DataFrame:
    """One day's trips, given and returned in order of start, each counted once.

    Trips that one bus is known to work share a `chain`. It is `whole` if it is all of that bus's
    work, and otherwise more may come before and after.
    """
    trips = trips[~trips["covered"]]
    course = pd.Series(course_of[trips["pattern"]], trips.index)
    later = trips["end"].groupby([course, trips["start"]]).diff() > _OVERLAP_SECONDS
    slower = later.groupby([course, trips["start"]]).cumsum()
    trips = trips.assign(same=trips.groupby([course, "start", slower]).ngroup())
    trips = trips[trips["feed"] == trips.groupby("same")["feed"].transform("min")]
    trips = trips[~trips.duplicated(["same", "block"])]

    block = _usable_blocks(trips)
    trips = trips.assign(block=block, whole=_in_whole_blocks(trips, block))
    # Two trips in different whole blocks are two buses, as on a school run.
    surest = trips.sort_values(["whole", "block"], ascending=False, kind="stable")
    trips = trips[trips["whole"] | ~surest.duplicated("same").reindex(trips.index)]
    trips = trips.reset_index(drop=True)
    chain = _chains(trips, links)
    return trips[["pattern", "route", "start", "end", "whole"]].assign(chain=chain)


def _usable_blocks(trips: pd.DataFrame) -> Ints:
    """Each trip's block; -1 where it has none, or one that cannot be a bus's work."""
    found = np.full(len(trips), -1)
    # Two services that run on one day may each have a block of the same name.
    for key in (["feed", "block"], ["feed", "block", "service_id"]):
        block = trips.groupby(key).ngroup()
        overlaps = trips["end"].groupby(block).shift() - trips["start"] > _OVERLAP_SECONDS
        usable = overlaps.groupby(block).transform("mean") <= _OVERLAPPING_SHARE
        found = np.where(
            usable & (trips["block"] != "") & (found < 0), block + found.max() + 1, found
        )
    return found


def _in_whole_blocks(trips: pd.DataFrame, block: Ints) -> Bools:
    blocks = trips.groupby(block)
    span = blocks["end"].transform("max") - blocks["start"].transform("min")
    owner = [trips["feed"], trips["agency"]]
    size, seconds = (
        values.where(block >= 0).groupby(owner).transform("median").to_numpy()
        for values in (blocks["start"].transform("size"), span)
    )
    return np.asarray((block >= 0) & (size > _FRAGMENT_TRIPS) & (seconds > _FRAGMENT_SECONDS))


def _chains(trips: pd.DataFrame, links: pd.DataFrame) -> Ints:
    """Blocks, joined end to start wherever transfers.txt keeps the bus."""
    block, start, end = (trips[name].to_numpy() for name in ("block", "start", "end"))
    rows = np.arange(len(trips))
    order = np.argsort(block, kind="stable")
    follows = (block[order[1:]] == block[order[:-1]]) & (block[order[1:]] >= 0)
    previous = rows.copy()
    previous[order[1:][follows]] = order[:-1][follows]
    has_next = np.zeros(len(trips), dtype=bool)
    has_next[order[:-1][follows]] = True

    loose = trips[["feed", "trip_id"]].assign(row=rows)[~trips["whole"]]
    loose = loose.drop_duplicates(["feed", "trip_id"], keep=False)
    for side in ("from", "to"):
        own = loose.rename(columns={"trip_id": f"{side}_trip_id", "row": side})
        links = links.merge(own, on=["feed", f"{side}_trip_id"])
    for one, other in links.sort_values(["to", "from"])[["from", "to"]].to_numpy().tolist():
        free = not has_next[one] and previous[other] == other
        if free and one < other and start[other] >= end[one] - _OVERLAP_SECONDS:
            previous[other], has_next[one] = one, True
    return first_of_chain(previous)


def first_of_chain(previous: Ints) -> Ints:
    """Where following `previous` leads from each item. The first of a chain is its own previous."""
    while not np.array_equal(further := previous[previous], previous):
        previous = further
    return previous
