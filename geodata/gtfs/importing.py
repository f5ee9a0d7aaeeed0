"""Turns GTFS feeds into the files of a case that lacks only its garages."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import PurePath
from typing import Any

import numpy as np
import tomli_w

from geodata.gtfs import region, reporting
from geodata.gtfs.calendar import by_day_type, parse_dates
from geodata.gtfs.demand import DayDemand, day_demand
from geodata.gtfs.feeds import FeedSource, open_feed
from geodata.gtfs.interlining import interlined
from geodata.gtfs.progress import Progress
from geodata.gtfs.routes import route_ids
from geodata.gtfs.runs import with_runs
from geodata.gtfs.service import Service, combine, quiet_speed_kmh
from geodata.gtfs.streets import geojson, street_map
from geodata.gtfs.timetable import Timetable, read_timetable
from geodata.settings import CASE_FORMAT, CaseSettings
from solver.errors import InputError
from solver.network import DAYS, PERIODS, SLOTS

__all__ = ["Imported", "csv_bytes", "import_feeds", "parse_dates"]

_DEFAULTS = CaseSettings()
#: A pull makes no stops, so it beats the timetable; but each loses time in the yard and the bay.
_PULL_SPEED_FACTOR = 1.5
_MINUTES_PER_RUN = 6


@dataclass(frozen=True)
class Imported:
    name: str
    #: A case folder's files by name, all but garages.csv.
    files: dict[str, bytes]
    #: Dates used, fleet found, and what was left out or guessed. Also the case's `notes`.
    report: list[str]


def import_feeds(
    feeds: Sequence[FeedSource],
    *,
    dates: Sequence[date] = (),
    on_progress: Callable[[str, float], None] | None = None,
) -> Imported:
    """Each feed is a path, or a zip's name and bytes. `dates` replace their day types' usual ones.

    `on_progress(words, share done)` is called often; whatever it raises ends the import.
    """
    progress = Progress(on_progress)
    timetables = _read(feeds, by_day_type(dates), progress.part(0, 0.55))
    service = combine(timetables)
    ids = route_ids(service.routes)
    speed = quiet_speed_kmh(service)
    straight_kmh = (speed or _DEFAULTS.speed_kmh) / _DEFAULTS.detour
    runs, demand = {}, {}
    for index, (day, trips) in enumerate(service.days.items()):
        counting = progress.part(0.55 + 0.05 * index, 0.6 + 0.05 * index, "Counting buses")
        counting(0)
        runs[day] = with_runs(trips, service.pattern_ends, straight_kmh, counting)
        demand[day] = day_demand(runs[day], service.pattern_ends, len(ids))
    drawn = street_map(service, progress.part(0.7, 0.97, "Joining the streets"))

    writing = progress.part(0.97, 1, "Writing the case")
    writing(0)
    busless = np.flatnonzero(sum(own.buses.sum(axis=1) for own in demand.values()) == 0)
    report = [
        reporting.fleet_sentence(len(ids), demand),
        *reporting.feed_sentences(timetables),
        *reporting.method_sentences(service, runs, ids, [ids[route] for route in busless]),
    ]
    groups = [[ids[route] for route in group] for group in interlined(next(iter(runs.values())))]
    settings = _settings(timetables, service, speed, groups, report)
    files = {
        "case.toml": tomli_w.dumps(settings, multiline_strings=True).encode(),
        "routes.csv": _routes_csv(service, ids, demand),
        "pulls.csv": _pulls_csv(ids, demand),
    }
    writing(0.5)
    if drawn.streets:
        lines = drawn.route_lines.items()
        files["routes.geojson"] = geojson(({"id": ids[route]}, own) for route, own in lines)
        files["streets.geojson"] = geojson([({"class": "street"}, drawn.streets)])
    writing(1)
    return Imported(settings["name"], files, report)


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _read(
    feeds: Sequence[FeedSource], wanted: Mapping[str, date], progress: Progress
) -> list[Timetable]:
    if not feeds:
        raise InputError("There is no feed to import. Give at least one GTFS zip or folder.")
    timetables = []
    for index, source in enumerate(feeds):
        with open_feed(source) as feed:
            words = f"Reading {PurePath(feed.name).name or 'the feed'}"
            part = progress.part(index / len(feeds), (index + 1) / len(feeds), words)
            timetables.append(read_timetable(feed, wanted, part))
    for day, when in wanted.items():
        if not any(day in timetable.days for timetable in timetables):
            raise InputError(f"{timetables[0].name}: no buses run on {when}. Leave that date out.")
    return timetables


def _settings(
    timetables: Sequence[Timetable],
    service: Service,
    quiet_kmh: float | None,
    groups: Sequence[Sequence[str]],
    report: list[str],
) -> dict[str, Any]:
    """The values of case.toml. Those that are guesses are added to `report`."""
    first = timetables[0]
    agencies = [name for name, _ in Counter(r.agency for r in service.routes).most_common() if name]
    name = " and ".join(agencies) if len(agencies) < 3 else f"{agencies[0]} and others"
    name = " ".join(name.split())[:150] or PurePath(first.name).stem[:150] or "Case"
    currency = region.currency(first.currency, first.time_zone)
    speed_kmh = round(_PULL_SPEED_FACTOR * quiet_kmh, 1) if quiet_kmh else _DEFAULTS.speed_kmh
    if groups:
        report.append(
            f"Heavily interlined routes: {sum(map(len, groups))}. The ready scenario 'interlined' "
            "keeps those that share buses in one garage."
        )
    report.append(
        f"Deadhead is estimated at {_MINUTES_PER_RUN} minutes a run plus {speed_kmh:g} km/h"
        + (", from the timetable's speeds." if quiet_kmh else "; the trips give no usable speed.")
    )
    report.append(
        f"The rates ({_DEFAULTS.cost_per_hour:g} an hour and {_DEFAULTS.cost_per_km:g} a km"
        + (f", in {currency}) are" if currency else ") and the currency are")
        + " placeholders: replace them with your own."
    )
    settings = {
        "format": CASE_FORMAT,
        "name": name,
        "currency": currency or _DEFAULTS.currency,
        "distance_unit": region.distance_unit(first.time_zone),
        "spare_percent": _DEFAULTS.spare_percent,
        "cost_per_hour": _DEFAULTS.cost_per_hour,
        "cost_per_km": _DEFAULTS.cost_per_km,
        "speed_kmh": speed_kmh,
        "minutes_per_run": _MINUTES_PER_RUN,
        "sources": [f"GTFS feed {PurePath(timetable.name).name}" for timetable in timetables],
        "attribution": f"Routes and streets: {name} (GTFS)",
        "notes": "\n".join(report),
    }
    if groups:
        routes = {key: {"group": f"with {group[0]}"} for group in groups for key in group}
        preset = {"name": "Interlined routes together", "routes": routes}
        settings["presets"] = {"interlined": preset}
    return settings


def _routes_csv(service: Service, ids: Sequence[str], demand: Mapping[str, DayDemand]) -> bytes:
    none = np.zeros((len(ids), len(PERIODS)), dtype=int)
    buses = np.hstack([demand[day].buses if day in demand else none for day in DAYS])
    # The commonest pattern's ends price any buses that are typed in later.
    main = {service.pattern_route[index]: index for index in np.argsort(service.pattern_trips)}
    ends = service.pattern_ends[:, :, ::-1].reshape(-1, 4).round(6)
    header = ["id", "name", "bus_type", "start_lat", "start_lon", "end_lat", "end_lon"]
    rows = [
        [key, route.long_name or key, route.bus_type, *ends[main[index]], *buses[index]]
        for index, (key, route) in enumerate(zip(ids, service.routes, strict=True))
    ]
    return csv_bytes([[*header, *(f"{day}_{period}" for day, period in SLOTS)], *rows])


def _pulls_csv(ids: Sequence[str], demand: Mapping[str, DayDemand]) -> bytes:
    rows = [
        # Fixed decimals, since a reader could take 1.125 for a thousand and more.
        [ids[route], day, PERIODS[period], kind, f"{lat:.6f}", f"{lon:.6f}", f"{per_bus:.6f}"]
        for day, own in demand.items()
        for route, period, kind, lat, lon, per_bus in own.pulls.itertuples(index=False)
    ]
    return csv_bytes([["route", "day", "period", "kind", "lat", "lon", "per_bus"], *rows])
