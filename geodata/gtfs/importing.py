"""Turns GTFS feeds into the files of a case that lacks only its garages."""

import csv
import io
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np
import tomli_w

from geodata.contents.settings import CASE_FORMAT, CaseSettings
from geodata.earth import KM_PER_MILE, straight_km
from geodata.formats.geojson_writing import lines_geojson
from geodata.gtfs import region, reporting
from geodata.gtfs.choices import Choices
from geodata.gtfs.demand import DayDemand, day_demand
from geodata.gtfs.feeds import FeedSource
from geodata.gtfs.lines import Lines, find_lines
from geodata.gtfs.reading import read_feeds
from geodata.gtfs.record import STEP_MINUTES, Day, ImportRecord, Topic
from geodata.gtfs.scheduling.fitting import Targets, schedule
from geodata.gtfs.scheduling.interlining import interlined
from geodata.gtfs.scheduling.runs import Scheduler
from geodata.gtfs.service import Service, combine, quiet_speed_kmh
from geodata.gtfs.streets import street_map
from geodata.gtfs.terminals import terminals_geojson
from geodata.gtfs.timetable import Timetable
from geodata.gtfs.week import Week
from geodata.progress import Progress
from solver.errors import InputError
from solver.problem.network import DAYS, PERIODS, SLOTS

_DEFAULTS = CaseSettings()
_NO_CHOICES = Choices()
#: A pull makes no stops, so it beats the timetable; but each loses time in the yard and the bay.
_PULL_SPEED_FACTOR = 1.5
_MINUTES_PER_RUN = 6


@dataclass(frozen=True)
class Imported:
    name: str
    #: A case folder's files by name, all but garages.csv.
    files: dict[str, bytes]
    #: The fleet found; then dates used, and what was left out or guessed.
    report: list[str]
    warnings: list[str]
    week: Week
    demand: dict[str, DayDemand]
    record: ImportRecord


def import_feeds(
    feeds: Sequence[FeedSource],
    choices: Choices = _NO_CHOICES,
    *,
    on_progress: Callable[[str, float], None] | None = None,
) -> Imported:
    """Each feed is a path, or a zip's name and bytes.

    `on_progress(words, share done)` is called often; whatever it raises ends the import.
    """
    progress = Progress(on_progress)
    timetables, week = read_feeds(feeds, choices, progress.part(0, 0.45))
    service = combine(timetables, choices.skip_routes)
    targets = Targets(choices.peak_buses, choices.pull_outs)
    if targets and "weekday" not in service.days:
        raise InputError(
            f"{timetables[0].name}: there are no weekday trips to fit to your buses or pull-outs. "
            "Leave those figures out."
        )
    lines = find_lines(service, choices.routes)
    speed = quiet_speed_kmh(service)
    homes = np.array([choices.garages.get(key, (np.nan, np.nan)) for key in lines.current_garage])
    km_home = straight_km(service.pattern_ends, homes[service.pattern_route, None])
    scheduler = Scheduler(
        service.pattern_ends,
        lines.line,
        lines.pool,
        speed or _DEFAULTS.speed_kmh,
        np.nan_to_num(km_home),
    )
    scheduling = progress.part(0.45, 0.7, "Scheduling the buses")
    runs, method = schedule(scheduler, service.days, targets, scheduling)
    km = np.array([pattern.km for pattern in service.patterns])
    demand = {
        day: day_demand(own, service.pattern_ends, km, len(service.ids))
        for day, own in runs.items()
    }
    groups = interlined(next(iter(runs.values())), lines.line)
    drawn = street_map(service, progress.part(0.7, 0.97, "Joining the streets"))

    writing = progress.part(0.97, 1, "Writing the case")
    writing(0)
    settings, guesses = _settings(timetables, service, week, speed)
    remarks: dict[Topic, list[str]] = {
        "buses": list(reporting.schedule_sentences(service, demand, method, targets)),
        "dates": list(reporting.feed_sentences(timetables, service, week)),
        "routes": list(reporting.route_sentences(service, lines, demand, sum(map(len, groups)))),
        "travel": guesses[:1],
    }
    fleet = reporting.fleet_sentence(len(service.ids), demand, week)
    report = [fleet, *(line for lines in remarks.values() for line in lines), *guesses[1:]]
    settings["notes"] = "\n".join(report[:-1])  # the rates are meant to be replaced
    if groups:
        ids = service.ids
        routes = {ids[r]: {"group": f"with {ids[group[0]]}"} for group in groups for r in group}
        settings["presets"] = {
            "interlined": {"name": "Interlined routes together", "routes": routes}
        }
    files = {
        "case.toml": tomli_w.dumps(settings, multiline_strings=True).encode(),
        "routes.csv": _routes_csv(service, lines, demand),
        "pulls.csv": _pulls_csv(service.ids, demand),
    }
    writing(0.5)
    if drawn.streets:
        own_lines = drawn.route_lines.items()
        files["routes.geojson"] = lines_geojson(
            ({"id": service.ids[r]}, own) for r, own in own_lines
        )
        files["streets.geojson"] = lines_geojson([({"class": "street"}, drawn.streets)])
    if terminals := terminals_geojson(service):
        files["basemap.geojson"] = terminals
    writing(1)
    record = ImportRecord(
        feeds=[PurePath(timetable.name).name for timetable in timetables],
        dates=[day.isoformat() for day in choices.dates],
        peak_buses=choices.peak_buses,
        pull_outs=choices.pull_outs,
        days={day: _day(day, own, timetables, week) for day, own in demand.items()},
        remarks=remarks,
    )
    return Imported(settings["name"], files, report, lines.warnings, week, demand, record)


def _day(day: str, demand: DayDemand, timetables: Sequence[Timetable], week: Week) -> Day:
    out = demand.out
    steps = (np.maximum(out.moments, 0) // (60 * STEP_MINUTES)).astype(int)
    times = 60 * STEP_MINUTES * np.arange(steps[-1] + 1)
    # The most in each step, so that the peak is on the chart however brief it is.
    buses = out.buses[np.searchsorted(out.moments, times, "right") - 1]
    np.maximum.at(buses, steps, out.buses)
    return Day(
        name=week.name(day),
        dates=sorted({str(own.dates[day]) for own in timetables if day in own.days}),
        peak=demand.peak,
        pull_outs=int(demand.pull_outs),
        buses_out=buses.tolist(),
    )


def _csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def _settings(
    timetables: Sequence[Timetable], service: Service, week: Week, quiet_kmh: float | None
) -> tuple[dict[str, Any], list[str]]:
    """The values of case.toml, and a sentence for each that is a guess."""
    first = timetables[0]
    agencies = [name for name, _ in Counter(r.agency for r in service.routes).most_common() if name]
    name = " and ".join(agencies) if len(agencies) < 3 else f"{agencies[0]} and others"
    name = " ".join(name.split())[:150] or PurePath(first.name).stem[:150] or "Case"
    country = region.country_of(service.time_zone, np.median(service.pattern_ends, axis=(0, 1)))
    currency = region.currency(first.currency, country)
    speed_kmh = round(_PULL_SPEED_FACTOR * quiet_kmh, 1) if quiet_kmh else _DEFAULTS.speed_kmh
    miles = region.distance_unit(country) == "miles"
    speed = f"{speed_kmh / KM_PER_MILE:.1f} mph" if miles else f"{speed_kmh:g} km/h"
    per_km = _DEFAULTS.cost_per_km
    distance = f"{per_km * KM_PER_MILE:.2f} a mile" if miles else f"{per_km:g} a km"
    guesses = [
        f"Deadhead is estimated at {_MINUTES_PER_RUN} minutes a run plus {speed}"
        + (", from the timetable's speeds." if quiet_kmh else "; the trips give no usable speed."),
        f"The rates ({_DEFAULTS.cost_per_hour:g} an hour and {distance}"
        + (f", in {currency}) are" if currency else ") and the currency are")
        + " placeholders: replace them with your own.",
    ]
    return {
        "format": CASE_FORMAT,
        "name": name,
        "currency": currency or _DEFAULTS.currency,
        "distance_unit": region.distance_unit(country),
        "spare_percent": _DEFAULTS.spare_percent,
        "cost_per_hour": _DEFAULTS.cost_per_hour,
        "cost_per_km": _DEFAULTS.cost_per_km,
        "speed_kmh": speed_kmh,
        "minutes_per_run": _MINUTES_PER_RUN,
        "sources": [f"GTFS feed {PurePath(timetable.name).name}" for timetable in timetables],
        "attribution": f"Routes and streets: {name} (GTFS)",
        "days_per_year": week.days_per_year,
        "inputs": {"rates": "placeholder", "buses": "estimated", "travel": "estimated"},
    }, guesses


def _routes_csv(service: Service, lines: Lines, demand: Mapping[str, DayDemand]) -> bytes:
    none = np.zeros((len(service.ids), len(PERIODS)), dtype=int)
    buses = np.hstack([demand[day].buses if day in demand else none for day in DAYS])
    # The commonest pattern's ends price any buses that are typed in later.
    main = {service.pattern_route[index]: index for index in np.argsort(service.pattern_trips)}
    ends = service.pattern_ends[[main[route] for route in range(len(service.ids))], :, ::-1]
    facts = {"current_garage": lines.current_garage, "group": lines.group}
    positions = ("start_lat", "start_lon", "end_lat", "end_lon")
    columns: dict[str, Iterable[object]] = {
        "id": service.ids,
        "name": [r.long_name or key for key, r in zip(service.ids, service.routes, strict=True)],
        "bus_type": lines.bus_type,
        **{name: values for name, values in facts.items() if any(values)},
        **dict(zip(positions, ends.reshape(-1, 4).round(6).T, strict=True)),
        **{f"{day}_{period}": buses[:, slot] for slot, (day, period) in enumerate(SLOTS)},
        **{f"{day}_reliefs": own.reliefs.round(2) for day, own in demand.items()},
        "longest_run_km": np.max([own.longest_run_km for own in demand.values()], axis=0).round(1),
    }
    return _csv_bytes([list(columns), *zip(*columns.values(), strict=True)])


def _pulls_csv(ids: Sequence[str], demand: Mapping[str, DayDemand]) -> bytes:
    rows = [
        # Fixed decimals, since a reader could take 1.125 for a thousand and more.
        [ids[route], day, PERIODS[period], kind, f"{lat:.6f}", f"{lon:.6f}", f"{per_bus:.6f}"]
        for day, own in demand.items()
        for route, period, kind, lat, lon, per_bus in own.pulls.itertuples(index=False)
    ]
    return _csv_bytes([["route", "day", "period", "kind", "lat", "lon", "per_bus"], *rows])
