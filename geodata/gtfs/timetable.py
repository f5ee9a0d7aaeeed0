"""One feed's bus trips on one date of each day type."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from geodata.findings import some
from geodata.gtfs.calendar import Calendar
from geodata.gtfs.feeds import Feed
from geodata.gtfs.geometry import read_shapes, read_stops, within_reach
from geodata.gtfs.limits import MAX_TRIPS_A_DAY
from geodata.gtfs.progress import Progress
from geodata.gtfs.routes import BusRoute, read_routes
from geodata.gtfs.stop_times import TIME_FIX, read_calls, read_ends, seconds, whole_number
from geodata.positions import straight_km
from solver.errors import InputError
from solver.network import Floats

#: A shape that passes no nearer than this to a trip's first stop belongs to some other trip.
_STRAY_SHAPE_KM = 5
_DAY = 24 * 3600
#: Frequencies that end before they start, and by this time, end on the next morning.
_NIGHT_ENDS = 6 * 3600


@dataclass(frozen=True, eq=False)
class Pattern:
    """Trips of one route that call at the same stops."""

    route: BusRoute
    line: Floats
    #: The lon, lat of the first and the last stop.
    ends: Floats
    has_shape: bool


@dataclass(eq=False)
class Timetable:
    name: str
    time_zone: str
    currency: str
    dates: dict[str, date]
    patterns: list[Pattern] = field(default_factory=list)
    #: By day type, trips with `pattern`, `block` (text), and `start` and `end` in seconds.
    days: dict[str, pd.DataFrame] = field(default_factory=dict)
    #: What was left out or guessed.
    remarks: list[str] = field(default_factory=list)


def read_timetable(feed: Feed, wanted: Mapping[str, date], progress: Progress) -> Timetable:
    """A day type that is not in `wanted` takes the feed's usual date."""
    opening = progress.part(0, 0)
    routes = read_routes(feed, opening)
    fares = feed.table("fare_attributes", "", "fare_id currency_type", opening)
    currency = next(iter(fares["currency_type"]), "")
    timetable = Timetable(feed.name, routes.time_zone, currency, {})
    remarks = timetable.remarks
    modes = [f"{mode}: {count}" for mode, count in Counter(routes.others.values()).items()]
    if modes:
        remarks.append(f"Routes left out as not buses: {some(modes)}.")

    trips = feed.table("trips", "trip_id route_id service_id", "block_id shape_id", opening)
    _count(remarks, trips["trip_id"].duplicated().sum(), "with a repeated trip_id")
    trips = trips.drop_duplicates("trip_id")
    known = trips["route_id"].isin([*routes.buses, *routes.others])
    _count(remarks, (~known).sum(), "of a route that is not in routes.txt")
    trips = trips[trips["route_id"].isin(routes.buses)]
    if trips.empty:
        raise InputError(
            f"{feed.place('trips')}: there are no bus trips. Give a feed with routes of type 3, "
            f"11, 200 to 299 or 700 to 800. {' '.join(remarks)}".strip()
        )
    repeats = _frequencies(feed, trips, remarks, opening)
    counts = trips["trip_id"].map(repeats.groupby("trip_id")["count"].sum()).fillna(1)
    totals = counts.groupby(trips["service_id"]).sum()
    by_service = dict(zip(totals.index, totals, strict=True))
    calendar = Calendar(feed, by_service, progress.part(0, 0.05))
    services = _choose_dates(feed, calendar, wanted, timetable)
    for day, running in services.items():
        if sum(by_service[service] for service in running) > MAX_TRIPS_A_DAY:
            raise InputError(
                f"{feed.name}: {timetable.dates[day]} has more than the {MAX_TRIPS_A_DAY:,} trips "
                "that Busbarn reads. Check headway_secs in frequencies.txt, or cut the feed down."
            )

    every_route = {routes.buses[key] for key in trips["route_id"].unique()}
    trips = trips[trips["service_id"].isin(set().union(*services.values()))]
    trips = trips.assign(route=trips["route_id"].map(routes.buses))
    trips = _timed(feed, trips.reset_index(drop=True), timetable, progress.part(0.05, 1))
    for day, running in services.items():
        if len(own := _expanded(trips[trips["service_id"].isin(running)], repeats)):
            timetable.days[day] = own
    if not timetable.days:
        raise InputError(
            f"{feed.place('stop_times')}: no bus trip has a time and a known stop at both ends. "
            f"Check the feed. {' '.join(remarks)}".strip()
        )
    used = {
        timetable.patterns[n].route for n in pd.concat(timetable.days.values())["pattern"].unique()
    }
    if idle := sorted(route.short_name for route in every_route - used):
        remarks.append(f"Routes left out for having no usable trip on these dates: {some(idle)}.")
    return timetable


def _choose_dates(
    feed: Feed, calendar: Calendar, wanted: Mapping[str, date], timetable: Timetable
) -> dict[str, set[str]]:
    usual = calendar.usual_dates()
    if not usual:
        raise InputError(
            f"{feed.name}: no bus trip runs on any date. Check that calendar.txt or "
            "calendar_dates.txt has the service_id values of trips.txt."
        )
    timetable.dates = {**usual, **wanted}
    services = {day: calendar.services(when) for day, when in timetable.dates.items()}
    for day, when in wanted.items():
        if not services[day] and day in usual:
            raise InputError(
                f"{feed.name}: no buses run on {when}. Choose another date, such as {usual[day]}."
            )
    timetable.remarks.extend(
        calendar.doubts({day: usual[day] for day in usual if day not in wanted})
    )
    return services


def _frequencies(
    feed: Feed, trips: pd.DataFrame, remarks: list[str], progress: Progress
) -> pd.DataFrame:
    """Each row's `first` departure, `headway` and `count` of trips; 0 where it is unusable."""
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
    return rows[["trip_id"]].assign(first=first, headway=headway, count=count.astype(int))


def _timed(
    feed: Feed, trips: pd.DataFrame, timetable: Timetable, progress: Progress
) -> pd.DataFrame:
    """The usable trips, with their times and patterns."""
    stops, points = read_stops(feed, progress.part(0, 0))
    index = {trip: position for position, trip in enumerate(trips["trip_id"])}
    ends = read_ends(feed, index, stops, progress.part(0, 0.65))
    start, end = ends.seconds.T
    # Some feeds write 00:10 for 24:10.
    end = np.where(start - end > 12 * 3600, end + _DAY, end)
    timed, placed = end >= start, (ends.stops >= 0).all(axis=1)
    remarks = timetable.remarks
    _count(remarks, (~timed & ends.on_demand).sum(), "of on-demand service (GTFS-Flex)")
    _count(remarks, (~timed & ~ends.on_demand).sum(), "with no usable start or end time")
    _count(remarks, (timed & ~placed).sum(), "with fewer than two stops that have a position")
    if moved := (timed & placed & ends.moved).sum():
        remarks.append(
            "Trips whose first or last stop has no usable position, so that the next one along "
            f"stands in: {moved:,}."
        )
    trips = trips.assign(
        start=start, end=end, first=ends.stops[:, 0], last=ends.stops[:, 1], calls=ends.signature
    )[timed & placed]
    key = ["route_id", "shape_id", "first", "last", "calls"]
    trips = trips.assign(pattern=trips.groupby(key, sort=False).ngroup())

    samples = trips.drop_duplicates("pattern")
    terminals = points[samples[["first", "last"]].to_numpy()]
    shapes = read_shapes(feed, set(samples["shape_id"]), progress.part(0.65, 0.85))
    hours = (samples["end"] - samples["start"]).to_numpy() / 3600
    lines = {}
    for n, shape in enumerate(samples["shape_id"]):
        if shape in shapes:
            line = within_reach(shapes[shape], terminals[n], hours[n])
            if len(line) > 1 and straight_km(line, terminals[n, 0]).min() < _STRAY_SHAPE_KM:
                lines[n] = line
    bare = {trip: n for n, trip in enumerate(samples["trip_id"]) if n not in lines}
    calls = read_calls(feed, bare, stops, progress.part(0.85, 1))
    lines |= {n: within_reach(points[own], terminals[n], hours[n]) for n, own in calls.items()}
    timetable.patterns = [
        Pattern(route, lines[n], terminals[n], n not in calls)
        for n, route in enumerate(samples["route"])
    ]
    return pd.DataFrame(trips[["trip_id", "service_id", "block_id", "pattern", "start", "end"]])


def _expanded(trips: pd.DataFrame, repeats: pd.DataFrame) -> pd.DataFrame:
    """A trip in frequencies.txt is only a template: its repeats take its place."""
    rows = trips.merge(repeats, on="trip_id")
    rows = rows.loc[rows.index.repeat(rows["count"])]
    start = rows["first"] + rows["headway"] * rows.groupby(level=0).cumcount()
    rows = rows.assign(start=start, end=start + rows["end"] - rows["start"], block_id="")
    every = pd.concat([trips[~trips["trip_id"].isin(repeats["trip_id"])], rows], ignore_index=True)
    return every.rename(columns={"block_id": "block"})[["pattern", "block", "start", "end"]]


def _count(remarks: list[str], trips: int, reason: str) -> None:
    if trips:
        remarks.append(f"Left out {trips:,} trip{'s' if trips > 1 else ''} {reason}.")
