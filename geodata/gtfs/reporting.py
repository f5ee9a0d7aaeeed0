"""What an import used, found, left out and guessed, in short sentences."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath

import numpy as np
import pandas as pd

from geodata.findings import some
from geodata.gtfs.demand import DayDemand
from geodata.gtfs.lines import Lines
from geodata.gtfs.scheduling.fitting import TOLERANCE, Method, Targets
from geodata.gtfs.service import Service
from geodata.gtfs.timetable import Timetable
from geodata.gtfs.week import Week
from solver.problem.network import DAYS

#: From the table of accuracy in docs/gtfs.md, which tests/geodata/test_gtfs_accuracy.py holds.
SCHEDULE_RECORD = (
    "Against six agencies' own blocks, such estimates were off by -7% to +6% in the fleet, "
    "-18% to +7% in pull-outs and -12% to +6% in the yearly bill."
)
PULL_HOURS_RECORD = "In New York, such estimates of pull hours were off by -16% to +16%."


def fleet_sentence(routes: int, demand: Mapping[str, DayDemand], week: Week) -> str:
    peaks = ", ".join(f"{week.name(day)} {own.peak:,}" for day, own in demand.items())
    pulls = ", ".join(f"{week.name(day)} {own.pull_outs:,}" for day, own in demand.items())
    return (
        f"Bus routes: {routes:,}. Buses out at the peak, without spares: {peaks}. "
        f"Pull-outs: {pulls}."
    )


def pull_hours_sentence(hours: Mapping[str, float], *, today: bool, calibrated: bool) -> str:
    """`hours` is by the name of the day, and empty for want of garages."""
    if not hours:
        return "Pull hours are not known until the case has garages."
    where = "today's garages" if today else "each route's nearest garage"
    listed = ", ".join(f"{day} {own:,.{0 if own >= 100 else 1}f}" for day, own in hours.items())
    return f"Pull hours, out and in, from {where}: {listed}." + (
        "" if calibrated else f" {PULL_HOURS_RECORD}"
    )


def feed_sentences(timetables: Sequence[Timetable], service: Service, week: Week) -> Iterator[str]:
    names = [PurePath(timetable.name).name for timetable in timetables]
    if len(set(names)) < len(names):
        names = ["/".join(PurePath(timetable.name).parts[-2:]) for timetable in timetables]
    for name, timetable in zip(names, timetables, strict=True):
        prefix = f"{name}: " if len(timetables) > 1 else ""
        dates = [
            f"{week.name(day)} {timetable.dates[day]} ({len(timetable.days[day]):,} trips)"
            for day in DAYS
            if day in timetable.days
        ]
        yield f"{prefix}Dates used: {', '.join(dates)}."
        if idle := [week.name(day) for day in DAYS if day not in timetable.days]:
            yield f"{prefix}The feed has no {' or '.join(idle)} buses."
        yield from (prefix + remark for remark in timetable.remarks)
    yield from filter(None, [week.sentence(), *service.remarks])


def schedule_sentences(
    service: Service, demand: Mapping[str, DayDemand], method: Method, targets: Targets
) -> Iterator[str]:
    trips = pd.concat(service.days.values())
    loose = int((~trips["whole"]).sum())
    if not method.with_blocks:
        yield (
            "The feed's blocks do not give your figures, so they are set aside and the buses are "
            "scheduled from the trips."
        )
    elif not loose:
        yield "Buses are counted from the feed's blocks."
    else:
        linked = any(
            own["chain"][~own["whole"]].duplicated().any() for own in service.days.values()
        )
        yield (
            "The feed has no blocks of a whole day's work, so its buses are an estimate, scheduled "
            "from the trips."
            if loose == len(trips)
            else f"Buses are counted from blocks, and scheduled for the {loose:,} of "
            f"{len(trips):,} trips that have no usable block."
        ) + (" Trips that the feed links stay on one bus." if linked else "")
    if not targets:
        if loose:
            yield f"{SCHEDULE_RECORD} If you know the real peak buses or pull-outs, give them."
        return
    weekday = demand["weekday"]
    for wanted, found, what in (
        (targets.peak_buses, weekday.peak, "buses at the weekday peak"),
        (targets.pull_outs, weekday.pull_outs, "weekday pull-outs"),
    ):
        if wanted is not None and abs(found / wanted - 1) <= TOLERANCE:
            yield f"Fitted to your {wanted:,} {what}: the schedule has {found:,}."
        elif wanted is not None:
            yield (
                f"Your {wanted:,} {what} cannot be reached: the nearest schedule has {found:,}. "
                "Check that the figure leaves out spares, and is for these routes and dates."
            )
    if np.isfinite(method.longest_run):
        yield (
            "To make up the pull-outs, a bus that would be out for "
            f"{method.longest_run / 3600:.1f} hours or more goes home on the way, "
            "as if to change drivers."
        )


def route_sentences(
    service: Service, lines: Lines, demand: Mapping[str, DayDemand], interlined: int
) -> Iterator[str]:
    ids = service.ids
    buses = sum(own.buses.sum(axis=1) for own in demand.values())
    if busless := [ids[route] for route in np.flatnonzero(buses == 0)]:
        yield f"Routes whose buses are all counted under other routes: {some(busless)}."
    pairs = zip(ids, service.routes, strict=True)
    if renamed := [key for key, route in pairs if key != route.short_name]:
        yield f"Routes that share a short name are told apart: {some(renamed, 4)}."
    if lines.one_way:
        yield (
            "Routes that are one direction of a line are grouped with the other, and share its "
            f"garage: {some([ids[route] for route in lines.one_way], 4)}."
        )
    if interlined:
        yield (
            f"Heavily interlined routes: {interlined}. The ready scenario 'interlined' keeps those "
            "that share buses in one garage."
        )
    bare = sum(not pattern.has_shape for pattern in service.patterns)
    if bare == len(service.patterns):
        yield "There are no shapes, so the streets are straight lines from stop to stop."
    elif bare:
        yield f"Stop patterns with no usable shape, drawn from stop to stop: {bare:,}."
