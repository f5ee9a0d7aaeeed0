"""How near the scheduler comes to agencies' own blocks, in the fleet and in the bill."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.cluster.vq import kmeans2

from geodata.cases.case import Case
from geodata.cases.side_tables import read_side_table
from geodata.gtfs.assembling import import_case
from geodata.gtfs.choices import Choices
from geodata.gtfs.importing import import_feeds
from solver.problem.network import PERIODS
from solver.solve import solve

WITH_BLOCKS = {
    "Halifax": "gtfs/halifax_2025.zip",
    "Riga": "gtfs/riga_2019.zip",
    "Barrie": "gtfs/barrie.zip",
    "Durham": "gtfs/durham.zip",
    "TransLink": "translink/gtfs.zip",
    "MTA Bus": "new_york/mta_busco_2016/gtfs.zip",
}
NEW_YORK = ("mta_busco_2016", "mta_manhattan_2016")
_NO_CHOICES = Choices()
Edit = Callable[[str, pd.DataFrame], pd.DataFrame]


@dataclass(frozen=True)
class Figures:
    """A weekday's buses and pull-outs, and either the yearly bill or a weekday's pull hours."""

    fleet: int
    pull_outs: int
    amount: float
    unit: str

    def errors(self, truth: "Figures") -> list[float]:
        names = ("fleet", "pull_outs", "amount")
        return [getattr(self, name) / getattr(truth, name) - 1 for name in names]

    def __str__(self) -> str:
        return f"{self.fleet:,} buses, {self.pull_outs:,} pull-outs, {self.amount:,.0f} {self.unit}"


def with_and_without_blocks(path: Path) -> tuple[Figures, Figures]:
    sites = three_garages(path)
    return (
        three_garage_figures(path.read_bytes(), sites),
        three_garage_figures(without_blocks(path), sites),
    )


def three_garages(path: Path) -> pd.DataFrame:
    """At the centres of three clusters of the routes' ends, and of any size."""
    routes = pd.read_csv(io.BytesIO(import_feeds([path]).files["routes.csv"]))
    ends = routes[["start_lat", "start_lon", "end_lat", "end_lon"]].to_numpy().reshape(-1, 2)
    ends = ends[np.argsort(ends[:, 1])]
    centres, _ = kmeans2(ends, ends[len(ends) * np.array([1, 3, 5]) // 6], minit="matrix")
    return pd.DataFrame({"id": list("ABC"), "lat": centres[:, 0], "lon": centres[:, 1]})


def three_garage_figures(feed: bytes, sites: pd.DataFrame) -> Figures:
    case = with_tables(feed, sites)
    cost = solve(case.network, plans=["unsplit"]).unsplit.cost
    assert cost is not None
    return Figures(*_weekday(case), cost.total, "a year")


def new_york_truth(data: Path, name: str) -> Figures:
    row = pd.read_csv(data / "new_york/summary.csv", index_col="name").to_dict("index")[name]
    return Figures(row["peak_buses_out"], row["weekday_pulls"] // 2, row["weekday_pull_hours"], "h")


def new_york(data: Path, name: str, *, keep_blocks: bool, fitted: bool) -> Figures:
    """Fitted, the import is given the real buses and pull-outs, and today's garages."""
    folder, real = data / "new_york" / name, new_york_truth(data, name)
    feed = (
        (folder / "gtfs.zip").read_bytes() if keep_blocks else without_blocks(folder / "gtfs.zip")
    )
    sites, current = pd.read_csv(folder / "garages.csv"), folder / "route_garages.csv"
    choices = Choices(peak_buses=real.fleet, pull_outs=real.pull_outs) if fitted else _NO_CHOICES
    case = with_tables(feed, sites, current if fitted else None, choices)
    homes = pd.read_csv(current).sort_values("weekday_trips").set_index("route")["garage"].to_dict()
    garages = [garage.id for garage in case.network.garages]
    hours = sum(
        route.buses[:3] @ case.network.deadhead.hours[r, :3, garages.index(homes[route.id])]
        for r, route in enumerate(case.network.routes)
    )
    return Figures(*_weekday(case), float(hours) / case.settings.days_per_year.weekday, "h")


def with_tables(
    feed: bytes, sites: pd.DataFrame, current: Path | None = None, choices: Choices = _NO_CHOICES
) -> Case:
    with tempfile.TemporaryDirectory() as folder:
        sites.to_csv(garages := Path(folder) / "garages.csv", index=False)
        paths = {"garages": garages, "current": current}
        tables = {name: partial(read_side_table, path) for name, path in paths.items() if path}
        return import_case([("feed.zip", feed)], tables, choices).case


def without_blocks(path: Path) -> bytes:
    return edited(path, ["trips"], lambda _, frame: frame.drop(columns="block_id", errors="ignore"))


def edited(path: Path, tables: list[str], edit: Edit) -> bytes:
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(path) as old,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            data = old.read(name)
            if (table := Path(name).stem) in tables:
                frame = pd.read_csv(io.BytesIO(data), dtype=str, na_filter=False)
                data = edit(table, frame).to_csv(index=False).encode()
            new.writestr(name, data)
    return buffer.getvalue()


def _weekday(case: Case) -> tuple[int, int]:
    """The fleet and the pull-outs, from the tables that the bill is made from."""
    buses = {route.id: route.buses for route in case.network.routes}
    all_day, am, pm = np.sum([own[:3] for own in buses.values()], axis=0)
    pull_outs = sum(
        row["per_bus"] * buses[row["route"]][PERIODS.index(row["period"])]
        for row in case.contents.tables["pulls"].records()
        if (row["day"], row["kind"]) == ("weekday", "out")
    )
    return int(all_day + max(am, pm)), round(pull_outs)
