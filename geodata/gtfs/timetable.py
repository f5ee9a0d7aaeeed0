"""One feed's bus trips on its chosen dates, with their times and lines."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from geodata.earth import straight_km
from geodata.findings import some
from geodata.gtfs.frequencies import expanded
from geodata.gtfs.geometry import Stops, driven_km, read_shapes, read_stops, within_reach
from geodata.gtfs.repairs import running_seconds, stray_terminals, terminal_times
from geodata.gtfs.routes import BusRoute
from geodata.gtfs.stop_times import TripEnds, read_calls, read_ends
from geodata.gtfs.trips import FeedTrips, left_out
from geodata.progress import Progress
from solver.arrays import Bools, Floats
from solver.errors import InputError

#: A shape that passes no nearer than this to a trip's first stop belongs to some other trip.
_STRAY_SHAPE_KM = 5


@dataclass(frozen=True, eq=False)
class Pattern:
    """Trips of one route that call at the same stops."""

    route: BusRoute
    line: Floats
    #: The lon, lat of the first and the last stop, and their names.
    ends: Floats
    end_names: tuple[str, str]
    calls: int
    has_shape: bool
    #: That of its times.
    time_zone: str

    @cached_property
    def km(self) -> float:
        return driven_km(self.line, self.ends)

    def waypoints(self, count: int) -> Floats:
        """Points spread evenly along the line, from its start to its end."""
        km = np.append(0, straight_km(self.line[:-1], self.line[1:]).cumsum())
        at = np.linspace(0, km[-1], count)
        return np.column_stack([np.interp(at, km, axis) for axis in self.line.T])


@dataclass(eq=False)
class Timetable:
    name: str
    currency: str
    dates: Mapping[str, date]
    #: What was left out or guessed.
    remarks: list[str]
    #: Every bus route by its route_id, whether or not it runs on those dates.
    routes: Mapping[str, BusRoute]
    links: pd.DataFrame
    patterns: list[Pattern] = field(default_factory=list)
    #: By timetable, trips with `trip_id`, `service_id`, `block`, `pattern`, `start` and `end` in
    #: seconds, and `covered` (see `expanded`).
    days: dict[str, pd.DataFrame] = field(default_factory=dict)


def read_timetable(own: FeedTrips, dates: Mapping[str, date], progress: Progress) -> Timetable:
    feed = own.feed
    fares = feed.table("fare_attributes", "", "fare_id currency_type", progress.part(0, 0))
    currency = next(iter(fares["currency_type"]), "")
    timetable = Timetable(feed.name, currency, dates, own.remarks, own.routes.buses, own.links)
    services = {day: own.calendar.services(when) for day, when in dates.items()}
    trips = own.trips[own.trips["service_id"].isin(set().union(*services.values()))]
    trips = trips.assign(
        route=trips["route_id"].map(own.routes.buses),
        time_zone=trips["route_id"].map(own.routes.time_zones),
    )
    trips = _timed(own, trips.reset_index(drop=True), timetable, progress)
    for day, running in services.items():
        if len(found := expanded(trips[trips["service_id"].isin(running)], own.windows)):
            timetable.days[day] = found
    if not timetable.days:
        raise _no_trips(own)
    used = pd.concat(timetable.days.values())["pattern"].unique()
    every_route = {own.routes.buses[key] for key in own.trips["route_id"].unique()}
    if idle := every_route - {timetable.patterns[n].route for n in used}:
        names = some(sorted(route.short_name for route in idle))
        own.remarks.append(f"Routes left out for having no usable trip on these dates: {names}.")
    return timetable


def _no_trips(own: FeedTrips) -> InputError:
    return InputError(
        f"{own.feed.place('stop_times')}: no bus trip has a time and a known stop at both ends. "
        f"Check the feed. {' '.join(own.remarks)}".strip()
    )


def _timed(
    own: FeedTrips, trips: pd.DataFrame, timetable: Timetable, progress: Progress
) -> pd.DataFrame:
    """The usable trips, with their times and patterns."""
    feed, remarks = own.feed, own.remarks
    stops = read_stops(feed, progress.part(0, 0))
    if not stops.index:
        raise _no_trips(own)
    index = {trip: position for position, trip in enumerate(trips["trip_id"])}
    ends = read_ends(feed, index, stops.index, progress.part(0, 0.65))
    if ends.idle_calls.any() and (ends.calls < 2).all():
        remarks.append("No trip takes any riders, so pickup_type and drop_off_type are ignored.")
        ends = read_ends(feed, index, stops.index, progress.part(0.65, 0.65), every_call=True)
    shapes = read_shapes(feed, set(trips["shape_id"]), progress.part(0.65, 0.85))
    strays = stray_terminals(ends, stops.points, lambda n: shapes.get(trips["shape_id"][n]))
    for stop, point in strays.items():
        stops.points[stop] = point
    times, retimed = terminal_times(ends, stops.points)
    trips = trips.assign(
        start=times[:, 0],
        end=times[:, 1],
        first=ends.stops[:, 0],
        last=ends.stops[:, 1],
        signature=ends.signature,
        calls=ends.calls,
        second=ends.timed_stops[:, 0, 1],
    )
    usable = _usable(own, trips, ends, stops)
    if not usable.any():
        raise _no_trips(own)
    trips = trips[usable]
    key = ["route_id", "shape_id", "first", "second", "last", "signature"]
    trips = trips.assign(pattern=trips.groupby(key, sort=False).ngroup())
    timetable.patterns, skipped = _patterns(own, trips, stops, shapes, progress.part(0.85, 1))
    if strays or skipped:
        remarks.append(
            "Stops that no bus could reach in the time given, moved into line with the rest of "
            f"their trips or left out: {some([stops.label(n) for n in [*strays, *skipped][:99]])}. "
            "Check their positions."
        )

    km = np.array([pattern.km for pattern in timetable.patterns])[trips["pattern"]]
    straight = straight_km(stops.points[trips["first"]], stops.points[trips["last"]])
    given = (trips["end"] - trips["start"]).to_numpy()
    running = running_seconds(given, km, straight, trips["calls"].to_numpy(float))
    if (retimed := retimed[usable] | (running != given)).any():
        remarks.append(
            f"Trips with impossible times, mended from their other stops or the usual speed: "
            f"{retimed.sum():,}, {_on_routes(trips[retimed])}."
        )
    columns = ["trip_id", "service_id", "block", "pattern", "start"]
    return trips[columns].assign(end=trips["start"] + running)


def _usable(own: FeedTrips, trips: pd.DataFrame, ends: TripEnds, stops: Stops) -> Bools:
    """Which trips are service with a time and a place at each end. The rest are reported."""
    timed = (trips["end"] >= trips["start"]).to_numpy()
    placed = ((ends.stops >= 0) & ~np.isnan(stops.points[ends.stops, 0])).all(axis=1)
    # Booked trips count where they were asked for by their type, or are all that there is.
    booked = ends.booked & ~trips["route_id"].isin(own.routes.on_demand).to_numpy()
    booked &= (timed & placed & ~booked).any()
    remarks = own.remarks
    usable = np.ones(len(trips), dtype=bool)
    for faulty, reason in (
        ((ends.calls < 2) & (ends.idle_calls > 0), "with no pick-up or drop-off (garage runs)"),
        (~timed & ends.flexible, "of on-demand service (GTFS-Flex)"),
        (booked, "of on-demand service, booked by phone"),
        (~timed, "with no usable start or end time"),
        (~placed, "with fewer than two stops that have a position"),
    ):
        if (found := usable & faulty).any():
            remarks += left_out(found.sum(), f"{reason}, {_on_routes(trips[found])}")
        usable &= ~faulty
    if moved := (usable & ends.moved).sum():
        remarks.append(
            "Trips whose first or last stop has no usable position, so that the next one along "
            f"stands in: {moved:,}."
        )
    if idle := ends.idle_calls[usable].sum():
        remarks.append(f"Calls with no pick-up or drop-off, passed over: {idle:,}.")
    return usable


def _on_routes(trips: pd.DataFrame) -> str:
    names = sorted({route.short_name for route in trips["route"].unique()})
    return f"on route{'s' if names[1:] else ''} {some(names)}"


def _patterns(
    own: FeedTrips,
    trips: pd.DataFrame,
    stops: Stops,
    shapes: Mapping[str, Floats],
    progress: Progress,
) -> tuple[list[Pattern], list[int]]:
    """Each pattern, and the stops that its line passes over for being out of reach."""
    samples = trips.drop_duplicates("pattern")
    ends = samples[["first", "last"]].to_numpy()
    terminals = stops.points[ends]
    hours = (trips["end"] - trips["start"]).groupby(trips["pattern"]).median().to_numpy() / 3600
    lines = {}
    for n, shape in enumerate(samples["shape_id"]):
        if (line := shapes.get(shape)) is not None:
            near = within_reach(line, terminals[n], hours[n])
            # Patterns that share a shape go on sharing its array, and are drawn once.
            line = line if near.all() else line[near]
            if len(line) > 1 and straight_km(line, terminals[n, 0]).min() < _STRAY_SHAPE_KM:
                lines[n] = line
    bare = {trip: n for n, trip in enumerate(samples["trip_id"]) if n not in lines}
    calls = read_calls(own.feed, bare, stops.index, progress)
    skipped: dict[int, None] = {}
    for n, called in calls.items():
        near = within_reach(stops.points[called], terminals[n], hours[n])
        lines[n] = stops.points[called[near]]
        skipped |= dict.fromkeys(called[~near].tolist())
    return [
        Pattern(
            route=route,
            line=lines[n],
            ends=terminals[n],
            end_names=(stops.names[ends[n, 0]], stops.names[ends[n, 1]]),
            calls=count,
            has_shape=n not in calls,
            time_zone=zone,
        )
        for n, (route, count, zone) in enumerate(
            samples[["route", "calls", "time_zone"]].to_numpy()
        )
    ], list(skipped)
