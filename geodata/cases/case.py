"""A case: one city's garages, routes, costs and map, read from a folder, a zip or a workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

import numpy as np

from geodata.cases.coverage import refuse_unpriceable, warn_of_cost_gaps, warn_of_unmapped
from geodata.cases.nearby import GARAGE_LIST, garages_near, network_points
from geodata.cases.parts import Parts, in_memory, open_files, open_folder, open_packed
from geodata.contents.map_layers import (
    MapFeature,
    Street,
    read_basemap,
    read_route_lines,
    read_streets,
)
from geodata.contents.positions import check_positions, table_points
from geodata.contents.records import (
    read_costs,
    read_garages,
    read_routes,
    warn_of_homeless_types,
    warn_of_idle_keys,
)
from geodata.contents.settings import CaseSettings, parse_settings
from geodata.findings import Findings
from geodata.formats.features import Layer
from geodata.formats.files import read_whole
from geodata.formats.tables.columns import GARAGES, LAYOUTS
from geodata.formats.tables.table import Table, read_table
from geodata.travel.calibration import calibrated
from geodata.travel.deadhead import DeadheadModel
from geodata.travel.land import LandSurvey
from geodata.travel.pulls import read_pulls, route_ends, sketch_line
from geodata.travel.relief import ReliefPoints
from geodata.travel.roads import open_roads
from solver.arrays import Floats
from solver.errors import InputError
from solver.problem.network import DAYS, BusKind, Deadhead, Garage, Network, Route
from solver.problem.overrides import check_size
from solver.problem.scenario import Scenario

VANCOUVER = Path(__file__).parent.parent / "vancouver"


@dataclass(frozen=True, eq=False)
class Contents:
    """What the case's files held, cleaned but complete, so that a copy loses nothing."""

    tables: Mapping[str, Table]
    layers: Mapping[str, Layer]
    settings_file: bytes | None
    #: Files or sheets beside the case that are no part of it.
    unused: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Case:
    """A checked case. `network` is what the solver needs; the rest is for people."""

    network: Network = field(repr=False)
    settings: CaseSettings
    #: Ready scenarios by key, with "base" first.
    presets: dict[str, Scenario] = field(repr=False)
    warnings: tuple[str, ...]
    #: Each route's [n, 2] lon, lat lines. A route with no coordinates is absent.
    route_lines: dict[str, tuple[Floats, ...]] = field(repr=False)
    streets: tuple[Street, ...] = field(repr=False)
    basemap: tuple[MapFeature, ...] = field(repr=False)
    contents: Contents = field(repr=False)
    deadhead_model: DeadheadModel = field(repr=False)

    def deadhead_paths(
        self, route_id: str, lat: float, lon: float, bus_types: tuple[str, ...]
    ) -> list[Floats]:
        """The lon, lat paths between a site and each distinct pull point of a route."""
        return self.deadhead_model.with_types(bus_types).paths(route_id, lat, lon)


def read_case(path: str | Path) -> Case:
    """Read a folder, zip or workbook, or raise `InputError` with every problem found."""
    path = Path(path)
    try:
        is_folder, exists = path.is_dir(), path.exists()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if not exists:
        raise InputError(f"{path}: there is no such folder or file. Check the path.")
    if not is_folder:
        return parse_case(read_whole(path), path.name)
    findings = Findings()
    return _build(open_folder(path, findings), findings)


def parse_case(data: bytes, file_name: str) -> Case:
    """Read the bytes of a zip or a workbook, such as an upload, without touching the disk."""
    findings = Findings()
    return _build(open_packed(data, file_name, findings), findings)


def case_from_files(files: Mapping[str, bytes], name: str, *, draft: bool = False) -> Case:
    """Read a case folder's files by name. A `draft`, such as a fresh feed, may lack garages."""
    findings = Findings()
    return _build(open_files(in_memory(files), name, findings), findings, draft=draft)


def _build(parts: Parts, findings: Findings, *, draft: bool = False) -> Case:
    settings = CaseSettings()
    with findings.collecting():
        source = parts.found.get("case.toml", "case.toml")
        settings = parse_settings(parts.settings, source, parts.name)
        _warn_of_fractions(settings, source, findings)
    tables, layers = _read_tables(parts, findings, draft), parts.layers
    garages = read_garages(tables["garages"], findings) if "garages" in tables else ()
    routes = read_routes(tables["routes"], findings) if "routes" in tables else ()
    check_positions(tables.values(), layers, findings)
    streets: tuple[Street, ...] = ()
    if "streets" in layers:
        streets = read_streets(layers["streets"], settings, findings)
    basemap = read_basemap(layers["basemap"], findings) if "basemap" in layers else ()
    if not (garages or draft) or not routes:
        findings.raise_problems()

    check_size(len(routes), len(garages), parts.found.get("garages.csv", parts.name))
    route_table = tables["routes"]
    route_table.look_up("current_garage", [garage.id for garage in garages], "garage", findings)
    if garages:
        warn_of_homeless_types(route_table, routes, garages, findings)
    lines = {}
    if "routes" in layers:
        lines = read_route_lines(layers["routes"], [route.id for route in routes], findings)
    ends = route_ends(route_table, lines, findings)
    pulls = read_pulls(tables.get("pulls"), routes, ends, findings)
    costs = read_costs(tables.get("costs"), routes, garages, findings)
    # A part that could not be read may well hold the positions or costs that seem to be missing.
    opened = {*(f"{name}.csv" for name in tables), *(f"{name}.geojson" for name in layers)}
    if garages and opened >= set(parts.found) - {"case.toml"}:
        refuse_unpriceable(tables, garages, routes, pulls, costs, findings)
    findings.raise_problems()

    for index, route in enumerate(routes):
        if route.id not in lines:
            line = sketch_line(ends[index], pulls.points[pulls.route == index])
            if line is not None:
                lines[route.id] = (line,)
    roads = open_roads(streets, settings.speed_kmh, settings.detour, settings.minutes_per_run)
    roads = calibrated(roads, tables.get("legs"), findings)
    model = DeadheadModel(routes, pulls, streets, settings, roads)
    relief_points = table_points(route_table, "relief_")
    reliefs = ReliefPoints(relief_points, [lines.get(route.id, ()) for route in routes], roads)
    network = Network(
        name=settings.name,
        garages=garages,
        routes=routes,
        deadhead=_deadhead(model, garages, routes, costs, findings),
        spare_percent=settings.spare_percent,
        cost_per_hour=settings.cost_per_hour,
        cost_per_km=settings.cost_per_km,
        deadhead_from=model.from_site if len(pulls.route) else None,
        bus_kinds={
            name: BusKind(**facts.model_dump(exclude_none=True))
            for name, facts in settings.bus_types.items()
        },
        discount_percent=settings.discount_percent,
        life_years=settings.life_years,
        relief_cost_per_hour=settings.relief_cost_per_hour,
        days_per_year=tuple(getattr(settings.days_per_year, day) for day in DAYS),
        pulls_a_year=model.pulls_a_year,
        relief_hours_from=reliefs.hours_from,
        survey=cache(partial(LandSurvey, model, reliefs, streets, basemap))
        if len(pulls.route)
        else None,
    )
    warn_of_idle_keys(network, source, findings)
    if "costs" in tables:
        warn_of_cost_gaps(network, tables["costs"].source, findings)
    return Case(
        network=network,
        settings=settings,
        presets=settings.ready_scenarios(),
        warnings=tuple(findings.warnings),
        route_lines={route.id: lines[route.id] for route in routes if route.id in lines},
        streets=streets,
        basemap=basemap,
        contents=Contents(tables, layers, parts.settings_file, tuple(parts.unused)),
        deadhead_model=model,
    )


def _warn_of_fractions(settings: CaseSettings, source: str, findings: Findings) -> None:
    """A spreadsheet stores a typed 12% as 0.12."""
    meanings = {"spare_percent": "one spare bus in a hundred", "discount_percent": "1% a year"}
    for key, meaning in meanings.items():
        if 0 < (value := getattr(settings, key)) < 1:
            findings.warn(
                f"{source}, {key}: {value:g} is less than {meaning}. For {100 * value:g}%, write "
                f"{100 * value:g} with no % sign."
            )


def _read_tables(parts: Parts, findings: Findings, draft: bool) -> dict[str, Table]:
    tables = {}
    for name, layout in (LAYOUTS | {"garages": GARAGE_LIST}).items():
        required = name == "routes" or (name == "garages" and not draft)
        with findings.collecting():
            if name in parts.grids:
                table = read_table(parts.grids[name], layout, findings)
                if required and not len(table):
                    raise InputError(f"{table.source}: there are no {name}. Add a row for each.")
                if not len(table):
                    findings.warn(f"{table.source}: this has no rows, so it changes nothing.")
                # A case's own garages are all kept, however far, unless they are too many.
                is_list = name == "garages" and len(table) > GARAGES.max_rows
                tables[name] = table if is_list else table.with_faults_reported(findings)
            elif required and f"{name}.csv" not in parts.found:
                raise InputError(
                    f"{parts.name}: {name}.csv is missing. Add it (in a workbook, a sheet "
                    f"called '{name}'); `busbarn copy --out example` writes a case to start from."
                )
    if len(tables.get("garages", ())) > GARAGES.max_rows:
        listed = tables.pop("garages")
        in_use = {id for t in tables.values() for id in (*t["current_garage"], *t["garage"])}
        network = network_points(tables.values(), parts.layers)
        with findings.collecting():
            tables = {"garages": garages_near(listed, network, findings, keep=in_use), **tables}
    return tables


def _deadhead(
    model: DeadheadModel,
    garages: Sequence[Garage],
    routes: Sequence[Route],
    costs: Floats,
    findings: Findings,
) -> Deadhead:
    hours, km = np.full_like(costs, np.nan), np.full_like(costs, np.nan)
    unmapped = {}
    for index, garage in enumerate(garages):
        if garage.lat is not None and garage.lon is not None:
            site = model.site(garage.lat, garage.lon)
            hours[:, :, index], km[:, :, index] = site.hours, site.km
            unmapped[garage.id] = site.unmapped
    warn_of_unmapped(unmapped, routes, findings)
    return Deadhead(costs, hours, km)
