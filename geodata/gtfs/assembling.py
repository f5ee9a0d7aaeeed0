"""Joins an import to the planner's own tables, as one checked case."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from zlib import crc32

import numpy as np

from geodata.cases.case import Case, case_from_files
from geodata.cases.copying import table_csv
from geodata.cases.editing import CaseFiles, with_column
from geodata.cases.nearby import GARAGE_LIST, check_if_local, garages_near, network_points
from geodata.cases.parts import Files, in_memory
from geodata.cases.side_tables import table_among
from geodata.cases.table_kinds import table_kind
from geodata.contents.positions import check_positions, table_points
from geodata.contents.records import read_garages
from geodata.earth import straight_km
from geodata.findings import Findings
from geodata.formats.tables.columns import LEGS, PULLS, ROUTES, Layout
from geodata.formats.tables.table import Table
from geodata.gtfs.choices import Choices, RouteFacts
from geodata.gtfs.feeds import FeedSource
from geodata.gtfs.importing import Imported, import_feeds
from geodata.gtfs.record import ImportRecord
from geodata.gtfs.reporting import pull_hours_sentence
from geodata.gtfs.route_tables import CURRENT, ROUTE_LIST, listed_facts, listed_garages
from geodata.progress import Progress
from solver.errors import InputError
from solver.problem.network import DAYS, PERIODS, Garage

#: What a feed leaves out, by the name of its option.
OWN_TABLES = {"garages": GARAGE_LIST, "routes": ROUTE_LIST, "current": CURRENT, "legs": LEGS}
#: Runs that start or end this near a garage are at its gate. This many, and this share of all
#: the pulls, are more than a terminus next door would explain.
_GATE_KM = 0.4
_MANY_PULLS, _MANY_SHARE = 4, 0.03

TableReader = Callable[[Layout, Findings], Table]


@dataclass(frozen=True, eq=False)
class ImportedCase:
    #: With the warnings of the planner's tables and of the whole. It may lack garages.
    case: Case
    files: CaseFiles
    report: list[str]
    record: ImportRecord
    #: Those that reading `files` again would not give.
    own_warnings: tuple[str, ...] = ()


def import_case(
    feeds: Sequence[FeedSource],
    tables: Mapping[str, TableReader],
    choices: Choices,
    on_progress: Callable[[str, float], None] | None = None,
) -> ImportedCase:
    """`tables` reads some of `OWN_TABLES`. They go first, so that a slip costs no whole import."""
    findings = Findings()
    own: dict[str, Table] = {}
    for name, read in tables.items():
        with findings.collecting():
            own[name] = read(OWN_TABLES[name], findings)
    if "garages" in own:
        check_if_local(own["garages"], findings)
    facts = dict(choices.routes)
    if ("garages" in own) == ("garages" in tables):
        with findings.collecting():
            facts |= _route_facts(own, findings)
    findings.raise_problems()

    places = {}
    if "garages" in own:
        points = map(tuple, table_points(own["garages"]).tolist())
        places = dict(zip(own["garages"]["id"], points, strict=True))
    choices = replace(choices, routes=facts, garages=places)
    imported = import_feeds(feeds, choices, on_progress=on_progress)
    findings.warnings += imported.warnings
    files = _with_own_tables(imported, own, facts, findings)
    case = case_from_files(files, imported.name, draft=True)
    report = [imported.report[0], _pull_hours(case, imported.record), *imported.report[1:]]
    if "legs" in own:
        report.append(case.deadhead_model.roads.correction.sentence())
    # The clean copies draw the same warnings as the planner's files, under other names.
    said = {warning.partition(": ")[2] for warning in findings.warnings}
    new = [warning for warning in case.warnings if warning.partition(": ")[2] not in said]
    case = replace(
        case,
        warnings=(*findings.warnings, *new, *_gate_warnings(case.network.garages, imported)),
    )
    # Today's garages have a line of their own in the set-up, which does not go out of date.
    gaps = tuple(f"{source.source}: no garage is given" for source in facts.values())
    own_warnings = tuple(warning for warning in case.warnings if warning not in new)
    remarks = {
        **imported.record.remarks,
        "warnings": [w for w in own_warnings if not w.startswith(gaps)],
    }
    record = imported.record.model_copy(update={"remarks": remarks, "made": checksums(case, files)})
    return ImportedCase(case, files, report, record, own_warnings)


def with_map(
    imported: ImportedCase, path: Path, name: str, on_progress: Callable[[str, float], None] | None
) -> ImportedCase:
    """With an OpenStreetMap extract added."""
    from geodata.osm.adding import add_map  # osmium is slow to load

    mapped = add_map(imported.case, imported.files, path, name, Progress(on_progress))
    warnings = (*imported.own_warnings, *mapped.case.warnings)
    report = [*imported.report, *mapped.report]
    report[1] = _pull_hours(mapped.case, imported.record)
    case = replace(mapped.case, warnings=tuple(dict.fromkeys(warnings)))
    return ImportedCase(case, mapped.files, report, imported.record)


def checksums(case: Case, files: CaseFiles) -> dict[str, int]:
    """Of what an import makes and a planner may replace."""
    buses = repr([(route.id, route.buses) for route in case.network.routes]).encode()
    return {"buses": crc32(buses), "streets": crc32(files.get("streets.geojson", b""))}


def own_tables_among(files: Files, names: Sequence[str]) -> dict[str, TableReader]:
    """For files that come with a feed, and say only by their headings which table each is."""
    named: dict[str, str] = {}
    for name in names:
        kind = table_kind(files, name, ("garages", "routes", "legs"))
        if kind == "routes":
            columns = table_among(files, name, ROUTE_LIST, Findings()).columns
            if "current_garage" in columns and not {"bus_type", "group"} & set(columns):
                kind = "current"  # which may list a route at several garages
        if named.setdefault(kind, name) != name:
            raise InputError(f"{name}: {named[kind]} is the same kind of table. Give only one.")
    return {kind: partial(table_among, files, name) for kind, name in named.items()}


def _route_facts(own: Mapping[str, Table], findings: Findings) -> dict[str, RouteFacts]:
    facts = listed_facts(own["routes"], own.get("garages"), findings) if "routes" in own else {}
    if "current" in own:
        if "current_garage" in facts:
            raise InputError(
                f"{own['current'].source}: {own['routes'].source} gives today's garages too. "
                "Keep them in one of the two."
            )
        facts["current_garage"] = listed_garages(own["current"], own.get("garages"), findings)
    return facts


def _with_own_tables(
    imported: Imported,
    own: Mapping[str, Table],
    facts: Mapping[str, RouteFacts],
    findings: Findings,
) -> CaseFiles:
    files = dict(imported.files)
    routes, pulls = (
        table_among(in_memory(files), f"{layout.name}.csv", layout, Findings())
        for layout in (ROUTES, PULLS)
    )
    tables = [own["legs"]] if "legs" in own else []
    if "garages" in own:
        network = network_points([routes, pulls])
        in_use = set(routes["current_garage"])
        tables.append(garages_near(own["garages"], network, findings, keep=in_use))
        existing = [g.id for g in read_garages(tables[-1], findings) if g.status == "existing"]
        findings.raise_problems()
        if len(existing) == 1:
            homes = [home or existing[0] for home in routes["current_garage"]]
            files = with_column(files, "routes", "current_garage", homes)
            if "current_garage" in facts:
                gap = f"{facts['current_garage'].source}: no garage is given"
                findings.warnings[:] = [w for w in findings.warnings if not w.startswith(gap)]
    # Checked here too, so that a swapped position is reported by the planner's own file and row.
    slips = Findings()
    check_positions([*tables, routes, pulls], {}, slips)
    slips.raise_problems()
    return files | {f"{table.layout.name}.csv": table_csv(table) for table in tables}


def _pull_hours(case: Case, record: ImportRecord) -> str:
    network = case.network
    homes = {garage.id: g for g, garage in enumerate(network.garages)}
    today = np.array([homes.get(route.current_garage or "", -1) for route in network.routes])
    buses = np.array([route.buses for route in network.routes])
    known = bool((today[buses.any(axis=1)] >= 0).all())
    hours = {}
    if network.garages:
        yearly = np.nan_to_num(network.deadhead.hours) * buses[:, :, None]
        home = today if known else yearly.sum(axis=1).argmin(axis=1)
        by_day = yearly[np.arange(len(home)), :, home].reshape(-1, len(DAYS), len(PERIODS))
        for day, total in zip(DAYS, by_day.sum(axis=(0, 2)), strict=True):
            if day in record.days:
                hours[record.days[day].name] = total / getattr(case.settings.days_per_year, day)
    return pull_hours_sentence(hours, today=known, calibrated="legs" in case.contents.tables)


def _gate_warnings(garages: Sequence[Garage], imported: Imported) -> Iterator[str]:
    demand = next(iter(imported.demand.values()))
    pulls = demand.pulls
    counts = pulls["per_bus"].to_numpy() * demand.buses[pulls["route"], pulls["period"]]
    for garage in garages:
        km = straight_km(pulls[["lon", "lat"]].to_numpy(), np.array([garage.lon, garage.lat]))
        near = round(counts[km < _GATE_KM].sum())
        if garage.status == "existing" and near >= max(_MANY_PULLS, _MANY_SHARE * counts.sum()):
            yield (
                f"{garage.name}: {near:,} of a day's {counts.sum():,.0f} pull-outs and pull-ins "
                f"are at its gate (within {1000 * _GATE_KM:.0f} m). If the feed has garage runs as "
                "ordinary trips, that favours this garage over every other site: mark them with "
                "pickup_type and drop_off_type 1, or remove them."
            )
