"""What an import used, found, left out and guessed, in short sentences."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath

import pandas as pd

from geodata.findings import some
from geodata.gtfs.calendar import DAY_NAMES
from geodata.gtfs.demand import DayDemand
from geodata.gtfs.service import Service
from geodata.gtfs.timetable import Timetable
from solver.network import DAYS


def feed_sentences(timetables: Sequence[Timetable]) -> Iterator[str]:
    names = [PurePath(timetable.name).name for timetable in timetables]
    if len(set(names)) < len(names):
        names = ["/".join(PurePath(timetable.name).parts[-2:]) for timetable in timetables]
    for name, timetable in zip(names, timetables, strict=True):
        prefix = f"{name}: " if len(timetables) > 1 else ""
        dates = [
            f"{DAY_NAMES[day]} {timetable.dates[day]} ({len(timetable.days[day]):,} trips)"
            for day in DAYS
            if day in timetable.days
        ]
        yield f"{prefix}Dates used: {', '.join(dates)}."
        if idle := [DAY_NAMES[day] for day in DAYS if day not in timetable.days]:
            yield f"{prefix}The feed has no {' or '.join(idle)} buses."
        yield from (prefix + remark for remark in timetable.remarks)


def fleet_sentence(routes: int, demand: Mapping[str, DayDemand]) -> str:
    peaks = ", ".join(f"{DAY_NAMES[day]} {own.peak:,}" for day, own in demand.items())
    return f"Bus routes: {routes:,}. Buses out at the peak, without spares: {peaks}."


def method_sentences(
    service: Service, runs: Mapping[str, pd.DataFrame], ids: Sequence[str], busless: Sequence[str]
) -> Iterator[str]:
    if service.duplicates:
        yield f"Trips that are in more than one feed are counted once: {service.duplicates:,}."
    chained = pd.concat([trips["chained"] for trips in runs.values()])
    if not chained.any():
        yield "Buses are counted from the feed's blocks."
    elif chained.all():
        yield "There are no usable blocks, so buses are estimated by chaining each route's trips."
    else:
        yield (
            f"Buses are counted from blocks, and estimated by chaining for the {chained.sum():,} "
            f"of {len(chained):,} trips that have no usable block."
        )
    if busless:
        yield f"Routes whose buses are all counted under other routes: {some(busless)}."
    pairs = zip(ids, service.routes, strict=True)
    if renamed := [key for key, route in pairs if key != route.short_name]:
        yield f"Routes that share a short name are told apart: {some(renamed, 4)}."
    bare = sum(not pattern.has_shape for pattern in service.patterns)
    if bare == len(service.patterns):
        yield "There are no shapes, so the streets are straight lines from stop to stop."
    elif bare:
        yield f"Stop patterns with no usable shape, drawn from stop to stop: {bare:,}."
