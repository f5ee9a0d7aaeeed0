"""The trips of all the feeds together, by timetable, each counted once."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from geodata.findings import quoted, some
from geodata.gtfs.blocks import courses, without_repeats
from geodata.gtfs.choices import Names
from geodata.gtfs.routes import BusRoute, route_ids
from geodata.gtfs.timetable import Pattern, Timetable
from solver.arrays import Floats, Ints
from solver.errors import InputError, suggestion
from solver.problem.network import DAYS
from solver.problem.scenario import MAX_ROUTES

#: Trips that start before the first of these hours, or after the second, meet little traffic.
_QUIET_HOURS = (6, 21)
_FEWEST_QUIET_TRIPS = 10


@dataclass(frozen=True, eq=False)
class Service:
    routes: list[BusRoute]
    ids: list[str]
    #: Finds routes by id, short name or route_id.
    names: Names[int]
    patterns: list[Pattern]
    #: Trips in order of `start`, with `end`, `pattern` and `route`, and see `without_repeats`.
    days: dict[str, pd.DataFrame]
    #: Each pattern's route, its [first or last stop, lon or lat], and its trips on all the days.
    pattern_route: Ints
    pattern_ends: Floats
    pattern_trips: Ints
    time_zone: str
    remarks: list[str]


def combine(timetables: Sequence[Timetable], skip: Sequence[str] = ()) -> Service:
    patterns = [pattern for timetable in timetables for pattern in timetable.patterns]
    offsets = np.cumsum([0, *(len(timetable.patterns) for timetable in timetables)])
    days = {}
    for day in DAYS:
        parts = [
            trips.assign(feed=feed, pattern=trips["pattern"] + offsets[feed])
            for feed, timetable in enumerate(timetables)
            if (trips := timetable.days.get(day)) is not None
        ]
        if parts:
            days[day] = pd.concat(parts)
    used = np.unique(np.concatenate([trips["pattern"] for trips in days.values()]))
    remarks: list[str] = []
    known_as = _chosen_routes({patterns[n].route for n in used}, timetables, skip, remarks)
    routes = list(known_as)
    position = {route: index for index, route in enumerate(routes)}
    used = used[[patterns[n].route in position for n in used]]
    patterns = [patterns[n] for n in used]
    pattern_route = np.array([position[pattern.route] for pattern in patterns])
    ends = np.array([pattern.ends for pattern in patterns])
    time_zone, shifts = _one_time_zone(patterns, min(timetables[0].dates.values()), remarks)
    agency = pd.factorize(np.array([route.agency for route in routes], dtype=object))[0]
    links = pd.concat(own.links.assign(feed=feed) for feed, own in enumerate(timetables))

    course_of = courses(patterns)
    repeats = np.zeros(len(routes), dtype=int)
    for day, trips in list(days.items()):
        trips = trips[trips["pattern"].isin(used)]
        pattern = np.searchsorted(used, trips["pattern"])
        route, shift = pattern_route[pattern], shifts[pattern]
        trips = trips.assign(pattern=pattern, route=route, agency=agency[route])
        trips = trips.assign(start=trips["start"] + shift, end=trips["end"] + shift)
        if trips.empty:
            del days[day]
            continue
        trips = trips.sort_values(["start", "end"], ignore_index=True)
        days[day] = without_repeats(trips, course_of, links)
        repeats += np.bincount(route, minlength=len(routes))
        repeats -= np.bincount(days[day]["route"], minlength=len(routes))
    ids = [own[0] for own in known_as.values()]
    if repeats.any():
        remarks.append(
            "Left out as duplicates, which repeat another trip or overlap in frequencies.txt: "
            f"{repeats.sum():,} trips on the dates used, on route "
            f"{some([ids[route] for route in np.flatnonzero(repeats)])}."
        )
    every = np.concatenate([trips["pattern"] for trips in days.values()])
    counts = np.bincount(every, minlength=len(patterns))
    names = Names(dict(enumerate(known_as.values())))
    return Service(
        routes, ids, names, patterns, days, pattern_route, ends, counts, time_zone, remarks
    )


def quiet_speed_kmh(service: Service) -> float | None:
    """The speed of the early and late trips, or of all where those are few."""
    trips = pd.concat(own[["pattern", "start", "end"]] for own in service.days.values())
    km = np.array([own.km for own in service.patterns])[trips["pattern"]]
    hours = (trips["end"] - trips["start"]).to_numpy() / 3600
    hour = trips["start"].to_numpy() / 3600 % 24
    plausible = (km > 3 * hours) & (km < 120 * hours)
    quiet = plausible & ((hour < _QUIET_HOURS[0]) | (hour >= _QUIET_HOURS[1]))
    chosen = quiet if quiet.sum() >= _FEWEST_QUIET_TRIPS else plausible
    return round(float(km[chosen].sum() / hours[chosen].sum()), 1) if chosen.any() else None


def _chosen_routes(
    running: set[BusRoute], timetables: Sequence[Timetable], skip: Sequence[str], remarks: list[str]
) -> dict[BusRoute, list[str]]:
    """The routes that are not skipped, in order, each with its id and then its other names."""
    routes = sorted(running, key=_natural)
    # Ids are given before skipping, so that a route's id is the same whatever else is chosen.
    names = {r: [key, r.short_name] for r, key in zip(routes, route_ids(routes), strict=True)}
    for timetable in timetables:
        for key, route in timetable.routes.items():
            names.setdefault(route, [route.short_name] * 2).append(key)
    known = Names(names)
    skipped = {route for name in skip for route in known.find(name)}
    strangers = [
        f"Routes to skip: there is no bus route {quoted(name)}. "
        + suggestion(name, [own[0] for own in names.values()])
        for name in skip
        if not known.find(name)
    ]
    if strangers:
        raise InputError(strangers)
    kept = {route: names[route] for route in routes if route not in skipped}
    if not kept:
        raise InputError("Routes to skip: that leaves no route to import. Skip fewer.")
    if len(kept) > MAX_ROUTES:
        raise InputError(
            f"{timetables[0].name}: {len(kept):,} bus routes is more than the {MAX_ROUTES:,} "
            "that a case may have. Choose one agency (--agency), or cut the feed down."
        )
    if gone := [names[route][0] for route in routes if route not in kept]:
        remarks.append(f"Routes skipped as asked: {some(gone, 12)}.")
    return kept


def _one_time_zone(
    patterns: Sequence[Pattern], day: date, remarks: list[str]
) -> tuple[str, Floats]:
    """The case's time zone, and the seconds that bring each pattern's times into it."""
    uses = Counter(pattern.time_zone for pattern in patterns)
    offsets = {}
    for zone in uses:
        try:
            offset = ZoneInfo(zone).utcoffset(datetime.combine(day, time(12)))
        except (LookupError, ValueError, OSError):
            continue
        offsets[zone] = offset.total_seconds() if offset else 0.0
    # A zone that names a place is the city's own, unlike UTC.
    main = max(uses, key=lambda z: (z in offsets, "/" in z and not z.startswith("Etc/"), uses[z]))
    shifts = {zone: offsets[main] - offset for zone, offset in offsets.items()}
    if moved := [zone for zone, shift in shifts.items() if shift]:
        remarks.append(f"Times in {some(moved)} are converted to {main}.")
    return main, np.array([shifts.get(pattern.time_zone, 0) for pattern in patterns])


def _natural(route: BusRoute) -> tuple[str, BusRoute]:
    """Route 9 comes before route 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), route.short_name), route
