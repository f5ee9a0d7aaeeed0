"""Write the case folder."""

import csv
import shutil
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import shapely

from geodata.cases.case import read_case
from solver.problem.network import SLOTS
from tools.vancouver.basemap import basemap
from tools.vancouver.routes import Route, routes
from tools.vancouver.sources import TABLES, table, write_geojson
from tools.vancouver.streets import Link, StreetGraph

PUBLISHED_DEADHEAD = 14_885_587
#: Estimated early-1990s rates before scaling: a driver's hour; fuel, tyres and upkeep.
COST_PER_HOUR = 35
COST_PER_KM = 0.6


def build(folder: Path) -> float:
    """Write the whole case into `folder`, and return the scale factor on its rates."""
    folder.mkdir(parents=True, exist_ok=True)
    graph = StreetGraph()
    lines = routes(graph)
    shutil.copyfile(TABLES / "garages.csv", folder / "garages.csv")
    _write_routes(folder, lines)
    write_geojson(folder / "streets.geojson", graph.features(_wires(graph, lines)))
    write_geojson(folder / "basemap.geojson", basemap())
    _write_settings(folder, scale=1)
    scale = PUBLISHED_DEADHEAD / _deadhead_today(folder)
    _write_settings(folder, scale)
    return scale


def _wires(graph: StreetGraph, lines: Sequence[Route]) -> set[Link]:
    """The trolley routes, and the wires that lead to the garages."""
    paths = [route.line for route in lines if route.bus_type == "trolley"]
    paths += [graph.path(row["corners"].split(" > ")) for row in table("wires")]
    return {Link(ends) for path in paths for ends in pairwise(path)}


def _write_routes(folder: Path, lines: Sequence[Route]) -> None:
    used = [slot for slot in range(len(SLOTS)) if any(route.buses[slot] for route in lines)]
    _write_csv(
        folder / "routes.csv",
        "id,name,bus_type,current_garage,start_lat,start_lon,end_lat,end_lon,"
        + ",".join("_".join(SLOTS[slot]) for slot in used),
        (
            [r.id, r.name, r.bus_type, r.garage, *r.line[0][::-1], *r.line[-1][::-1]]
            + [r.buses[slot] for slot in used]
            for r in lines
        ),
    )
    _write_csv(
        folder / "pulls.csv",
        "route,day,period,kind,lat,lon,per_bus",
        (
            [route.id, day, period, kind, lat, lon, f"{per_bus:g}"]
            for route in lines
            for day, period, kind, (lon, lat), per_bus in route.pulls()
        ),
    )
    write_geojson(
        folder / "routes.geojson", (({"id": r.id}, shapely.LineString(r.line)) for r in lines)
    )


def _write_csv(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(header + "\n")
        csv.writer(file, lineterminator="\n").writerows(rows)


def _write_settings(folder: Path, scale: float) -> None:
    template = (TABLES / "case.toml.in").read_text(encoding="utf-8")
    text = template.format(
        cost_per_hour=f"{COST_PER_HOUR * scale:.7f}", cost_per_km=f"{COST_PER_KM * scale:.9f}"
    )
    (folder / "case.toml").write_text(text, encoding="utf-8", newline="\n")


def _deadhead_today(folder: Path) -> float:
    network = read_case(folder).network
    cost = (
        network.deadhead.hours * network.cost_per_hour + network.deadhead.km * network.cost_per_km
    )
    column = {garage.id: index for index, garage in enumerate(network.garages)}
    return sum(
        buses * float(cost[row, slot, column[str(route.current_garage)]])
        for row, route in enumerate(network.routes)
        for slot, buses in enumerate(route.buses)
        if buses
    )
