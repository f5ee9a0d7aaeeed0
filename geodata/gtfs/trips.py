"""One feed's bus trips and the dates that they run on, before their times are read."""

from collections import Counter
from dataclasses import dataclass
from datetime import date

import pandas as pd

from geodata.findings import some
from geodata.gtfs.calendar import Calendar
from geodata.gtfs.choices import Choices
from geodata.gtfs.feeds import Feed
from geodata.gtfs.frequencies import read_frequencies
from geodata.gtfs.routes import OTHER_AGENCY, FeedRoutes
from geodata.progress import Progress
from solver.errors import InputError

#: In transfers.txt, these say that one bus works both trips.
_SAME_BUS = ("4", "5")


@dataclass(frozen=True, eq=False)
class FeedTrips:
    feed: Feed
    routes: FeedRoutes
    #: `trip_id`, `route_id`, `service_id`, `block`, `shape_id`, and its `departures` in a day.
    trips: pd.DataFrame
    windows: pd.DataFrame
    #: `from_trip_id` and `to_trip_id`.
    links: pd.DataFrame
    calendar: Calendar
    #: What was left out or guessed.
    remarks: list[str]

    def on(self, day: date | None) -> pd.DataFrame:
        return self.trips[self.trips["service_id"].isin(self.calendar.services(day) if day else ())]


def read_trips(feed: Feed, routes: FeedRoutes, choices: Choices, progress: Progress) -> FeedTrips:
    remarks = []
    modes = Counter(routes.others.values())
    if strangers := modes.pop(OTHER_AGENCY, 0):
        remarks.append(f"Routes of other agencies, left out: {strangers:,}.")
    if modes:
        listed = some([f"{mode}: {count}" for mode, count in modes.items()])
        remarks.append(f"Routes left out for their type: {listed}.")

    trips = feed.table("trips", "trip_id route_id service_id", "block_id shape_id", progress)
    known = trips["route_id"].isin([*routes.buses, *routes.others])
    repeated = trips["trip_id"].duplicated()
    remarks += left_out(repeated.sum(), "with a repeated trip_id")
    remarks += left_out((~known & ~repeated).sum(), "of a route that is not in routes.txt")
    trips = trips[~repeated & trips["route_id"].isin(routes.buses)]
    if trips.empty:
        raise InputError(
            f"{feed.place('trips')}: there are no bus trips of type "
            f"{some(choices.route_types) or '3, 11, 200 to 299 or 700 to 800'}. "
            + "".join(f"{remark} " for remark in remarks)
            + "If some of those are buses, give their route types (--route-types)."
        )
    windows = read_frequencies(feed, trips, remarks, progress)
    departures = trips["trip_id"].map(windows.groupby("trip_id")["count"].sum()).fillna(1)
    trips = trips.rename(columns={"block_id": "block"}).assign(departures=departures)
    totals = trips.groupby("service_id")["departures"].sum()
    calendar = Calendar(feed, dict(zip(totals.index, totals, strict=True)), progress)
    if not calendar.trips:
        raise InputError(
            f"{feed.name}: no bus trip runs on any date. Check that calendar.txt or "
            "calendar_dates.txt has the service_id values of trips.txt."
        )
    return FeedTrips(feed, routes, trips, windows, _links(feed, progress), calendar, remarks)


def left_out(trips: int, reason: str) -> list[str]:
    return [f"Left out {trips:,} trip{'s' if trips > 1 else ''} {reason}."] if trips else []


def _links(feed: Feed, progress: Progress) -> pd.DataFrame:
    ends = ["from_trip_id", "to_trip_id"]
    found = [pd.DataFrame(columns=ends, dtype=object)]
    for piece in feed.pieces("transfers", "", f"{' '.join(ends)} transfer_type", progress):
        rows = piece[piece["transfer_type"].str.strip().isin(_SAME_BUS)]
        found.append(rows[ends].map(str.strip))
    return pd.concat(found).drop_duplicates()
