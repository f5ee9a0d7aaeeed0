"""The figures of docs/maps.md: `BUSBARN_DATA=folder python -m benchmarks.osm`."""

import multiprocessing
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

import numpy as np
import osmium
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from benchmarks.cases import data_folder
from benchmarks.gtfs import peak_megabytes
from geodata.cases.case import Case, case_from_files
from geodata.cases.editing import CaseFiles
from geodata.gtfs.choices import Choices
from geodata.gtfs.importing import import_feeds
from geodata.osm.adding import add_map
from geodata.progress import Progress
from solver.solve import solve

#: Each city's feed and extract.
CITIES = {
    "Ioannina": ("osm/ioannina/gtfs.zip", "osm/ioannina/ioannina.osm.pbf"),
    "Midtown": ("new_york/mta_manhattan_2016/gtfs.zip", "osm/manhattan_midtown.osm.pbf"),
    "Porto Alegre": ("osm/porto_alegre/gtfs.zip", "osm/porto_alegre/poa.osm.pbf"),
    "Addison": ("osm/addison/gtfs.zip", "osm/addison/addison.osm.gz"),
    "Porto": ("osm/porto/gtfs.zip", "osm/porto/porto.osm.pbf"),
}


def imported(data: Path, city: str) -> CaseFiles:
    """With three garages among the routes' ends. Ioannina's feed calls its buses trams."""
    choices = Choices(route_types=(0, 3) if city == "Ioannina" else ())
    files = import_feeds([data / CITIES[city][0]], choices).files
    lines = case_from_files(files, city, draft=True).route_lines.values()
    ends = np.concatenate([own[0][[0, -1]] for own in lines])
    ends = ends[np.argsort(ends.sum(axis=1))][[len(ends) * n // 6 for n in (1, 3, 5)]]
    rows = "".join(f"G{n},{lon},{lat}\n" for n, (lon, lat) in enumerate(ends))
    return files | {"garages.csv": f"id,lon,lat\n{rows}".encode()}


def mapped(data: Path, city: str, files: CaseFiles | None = None) -> Case:
    files = files or imported(data, city)
    return add_map(
        case_from_files(files, city), files, data / CITIES[city][1], city, Progress()
    ).case


def water_of(case: Case) -> BaseGeometry:
    return shapely.union_all([f.geometry for f in case.basemap if f.kind == "water"])


def share_of_stops_in_water(case: Case, data: Path, city: str) -> float:
    """Of those that the map covers."""
    with zipfile.ZipFile(data / CITIES[city][0]) as feed, feed.open("stops.txt") as file:
        stops = pd.read_csv(file)
    points = stops[["stop_lon", "stop_lat"]].dropna().to_numpy().T
    (extent,) = (feature.geometry for feature in case.basemap if feature.kind == "extent")
    covered = shapely.contains_xy(extent, *points)
    return float(np.mean(shapely.contains_xy(water_of(case), *points[:, covered])))


def router_errors(case: Case, data: Path) -> list[float]:
    """The median and the ninth decile, against OSRM's minutes after one fitted line."""
    pairs = pd.read_csv(data / "osm/porto_alegre/osrm.csv").query("minutes > 0")
    ends = (pairs[[f"{end}_lon", f"{end}_lat"]].to_numpy() for end in ("from", "to"))
    hours, minutes = case.deadhead_model.roads.between(*ends).hours, pairs["minutes"].to_numpy()
    errors = np.abs(np.polyval(np.polyfit(hours, minutes, 1), hours) / minutes - 1)
    return list(np.quantile(errors, [0.5, 0.9]))


def _adding(files: CaseFiles, extract: Path) -> str:
    started = time.perf_counter()
    made = add_map(case_from_files(files, "Case"), files, extract, "extract", Progress()).files
    size = sum(map(len, made.values())) / 1e6
    return f"{time.perf_counter() - started:.1f} s, {peak_megabytes():.0f} MB; {size:.1f} MB stored"


def _with_a_province(extract: Path, out: Path) -> None:
    """The extract, and five million nodes on half a million roads far away."""
    first = 20_000_000_000
    with osmium.SimpleWriter(out) as writer:
        for node in osmium.FileProcessor(extract, osmium.osm.NODE):
            writer.add(node)
        for n in range(5_000_000):
            place = (n % 2000 / 1000, 45 + n // 2000 / 1000)
            writer.add_node(osmium.osm.mutable.Node(id=first + n, location=place))
        for way in osmium.FileProcessor(extract, osmium.osm.WAY):
            writer.add(way)
        for n in range(first, first + 5_000_000, 10):
            nodes, tags = range(n, n + 10), {"highway": "residential"}
            writer.add_way(osmium.osm.mutable.Way(id=n, nodes=list(nodes), tags=tags))


def _on_the_page(case: Case) -> str:
    from dashboard.web.service.workspace import Workspace
    from tools import chromium
    from tools.planner import Planner, serving

    garage = case.network.garages[1]
    acts = {
        "click": "busbarn.edit([[['scenario','garages','G0','max_buses'], 90 + arguments[0]]])",
        "pan": "busbarn.moveMap({x: 0.15 * (arguments[0] % 4 < 2 ? 1 : -1)})",
        "added site": "busbarn.edit([[['scenario','garages'], {N: "
        f"{{lat: {garage.lat} + arguments[0] / 500, lon: {garage.lon}}}}}]])",
    }
    with (
        tempfile.TemporaryDirectory() as home,
        serving(Workspace(case, Path(home))) as address,
        chromium.start() as driver,
    ):
        page, found = Planner(driver), []
        for name, act in acts.items():
            page.visit(address)
            seconds = []
            for n in range(9):
                started = time.perf_counter()
                page.script(act, n)
                page.settle()
                seconds.append(time.perf_counter() - started)
            found.append(f"{name} {median(seconds):.2f} s")
    return ", ".join(found)


def main() -> None:
    data = data_folder()
    for city in CITIES:
        files = imported(data, city)
        bare, case = case_from_files(files, city), mapped(data, city, files)
        bills = [solve(own.network, plans=["unsplit"]).unsplit.cost for own in (bare, case)]
        assert bills[0] and bills[1]
        print(f"{city}: bill {bills[1].total / bills[0].total - 1:+.0%};", end=" ")
        print(f"{share_of_stops_in_water(case, data, city):.2%} of stops in water")
        if city == "Porto Alegre":
            for own in (bare, case):
                print("  against OSRM: {:.1%}, {:.1%}".format(*router_errors(own, data)))
    print(f"Porto, without its map: {_on_the_page(bare)}\nwith: {_on_the_page(case)}")
    with tempfile.TemporaryDirectory() as folder:
        extract, large = data / CITIES["Porto"][1], Path(folder) / "large.osm.pbf"
        _with_a_province(extract, large)
        for path in (extract, large):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                print(f"{path.name}: {pool.submit(_adding, files, path).result()}")


if __name__ == "__main__":
    main()
