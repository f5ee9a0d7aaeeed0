"""The trips of all the feeds together, by day type."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geodata.gtfs.geometry import driven_km
from geodata.gtfs.routes import BusRoute
from geodata.gtfs.timetable import Pattern, Timetable
from solver.errors import InputError
from solver.network import DAYS, Floats, Ints
from solver.scenario import MAX_ROUTES

#: Trips that start before the first of these hours, or after the second, meet little traffic.
_QUIET_HOURS = (6, 21)
_FEWEST_QUIET_TRIPS = 10


@dataclass(frozen=True, eq=False)
class Service:
    routes: list[BusRoute]
    patterns: list[Pattern]
    #: Trips in order of `start`, with `end`, `feed`, `block`, `pattern` and `route`.
    days: dict[str, pd.DataFrame]
    #: Each pattern's route, its [first or last stop, lon or lat], and its trips on all the days.
    pattern_route: Ints
    pattern_ends: Floats
    pattern_trips: Ints
    #: Trips left out because an earlier feed has them too.
    duplicates: int


def combine(timetables: Sequence[Timetable]) -> Service:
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
            days[day] = pd.concat(parts).sort_values(["start", "end"], ignore_index=True)
    used = np.unique(np.concatenate([trips["pattern"] for trips in days.values()]))
    patterns = [patterns[index] for index in used]
    routes = sorted({pattern.route for pattern in patterns}, key=_natural)
    if len(routes) > MAX_ROUTES:
        raise InputError(
            f"{timetables[0].name}: {len(routes):,} bus routes is more than the {MAX_ROUTES:,} "
            "that a case may have. Cut the feed down to one agency or region."
        )
    position = {route: index for index, route in enumerate(routes)}
    pattern_route = np.array([position[pattern.route] for pattern in patterns])
    ends = np.array([pattern.ends for pattern in patterns])
    duplicates = 0
    for day, trips in days.items():
        pattern = np.searchsorted(used, trips["pattern"])
        trips = trips.assign(pattern=pattern, route=pattern_route[pattern])
        same = [trips["route"], trips["start"], trips["end"], *ends[pattern, 0].T]
        days[day] = trips[trips["feed"] == trips["feed"].groupby(same).transform("min")]
        duplicates += len(trips) - len(days[day])
    every = np.concatenate([trips["pattern"] for trips in days.values()])
    counts = np.bincount(every, minlength=len(patterns))
    return Service(routes, patterns, days, pattern_route, ends, counts, duplicates)


def quiet_speed_kmh(service: Service) -> float | None:
    """The speed of the early and late trips, or of all where those are few."""
    trips = pd.concat(service.days.values())
    km = np.array([driven_km(own.line, own.ends) for own in service.patterns])[trips["pattern"]]
    hours = (trips["end"] - trips["start"]).to_numpy() / 3600
    hour = trips["start"].to_numpy() / 3600 % 24
    plausible = (km > 3 * hours) & (km < 120 * hours)
    quiet = plausible & ((hour < _QUIET_HOURS[0]) | (hour >= _QUIET_HOURS[1]))
    chosen = quiet if quiet.sum() >= _FEWEST_QUIET_TRIPS else plausible
    return round(float(km[chosen].sum() / hours[chosen].sum()), 1) if chosen.any() else None


def _natural(route: BusRoute) -> tuple[str, BusRoute]:
    """Route 9 comes before route 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), route.short_name), route
