"""Every figure in docs/gtfs.md: `BUSBARN_DATA=folder python -m benchmarks.gtfs [PART...]`."""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from benchmarks import schedules
from benchmarks.cases import data_folder
from benchmarks.plain_counts import plain_counts
from benchmarks.schedules import NEW_YORK, edited, with_tables, without_blocks
from geodata.cases.case import case_from_files
from geodata.earth import straight_km
from geodata.gtfs.importing import import_feeds
from solver.problem.scenario import Scenario
from solver.solve import solve

SPLITS = 20
ROUNDS = 3


@dataclass(frozen=True)
class Timing:
    cpu_seconds: float
    words: str

    def __str__(self) -> str:
        return self.words


def main() -> None:
    parts = [blocks, new_york, counts, travel, boston, garages, feeds, size]
    by_name = {part.__name__: part for part in parts}
    if not set(sys.argv[1:]) <= set(by_name):
        raise SystemExit(f"The parts are: {', '.join(by_name)}.")
    for name in sys.argv[1:] or by_name:
        print(f"\n{name}", flush=True)
        by_name[name](data_folder())


def blocks(data: Path) -> None:
    errors = []
    for name, path in schedules.WITH_BLOCKS.items():
        given, bare = schedules.with_and_without_blocks(data / path)
        errors.append(bare.errors(given))
        print(f"{name}: with blocks {given}; without {bare}; off by {_percents(errors[-1])}")
    print(f"median errors: {_percents(np.median(np.abs(errors), axis=0).tolist())}")


def new_york(data: Path) -> None:
    for name in NEW_YORK:
        real = schedules.new_york_truth(data, name)
        for keep_blocks in (True, False):
            for fitted in (False, True):
                found = schedules.new_york(data, name, keep_blocks=keep_blocks, fitted=fitted)
                print(
                    f"{name}, {'as published' if keep_blocks else 'without blocks'}, "
                    f"{'fitted' if fitted else 'unaided'}: {found}; "
                    f"off by {_percents(found.errors(real))}"
                )


def counts(data: Path) -> None:
    for name in ("okayama_ryobi", "chester_2023"):
        path = data / "gtfs" / f"{name}.zip"
        found = schedules.three_garage_figures(path.read_bytes(), schedules.three_garages(path))
        day = " ".join(import_feeds([path]).report).split("Dates used: weekday ")[1][:10]
        print(f"{name}: {found}; by plain counting on {day}: {plain_counts(path, day)}")


def _percents(errors: Sequence[float]) -> str:
    return ", ".join(f"{error:+.1%}" for error in errors)


def travel(data: Path) -> None:
    for name in NEW_YORK:
        folder = data / "new_york" / name
        files = import_feeds([folder / "gtfs.zip"]).files
        legs = pd.read_csv(folder / "legs.csv")
        typical, total = _errors(files, legs)
        print(f"{name}, no legs: median {typical:.1%}, total {total:+.1%}")
        results = []
        for seed in range(SPLITS):
            known = legs.sample(frac=0.5, random_state=seed)
            with_legs = {**files, "legs.csv": known.to_csv(index=False).encode()}
            results.append(_errors(with_legs, legs.drop(known.index)))
        medians, totals = np.array(results).T
        print(
            f"{name}, {SPLITS} random halves: median {medians.mean():.1%} ({medians.min():.1%} to "
            f"{medians.max():.1%}), total {totals.mean():+.1%} ({totals.min():+.1%} to "
            f"{totals.max():+.1%}); {((medians <= 0.25) & (abs(totals) <= 0.1)).sum()} halves are "
            "within both 25% and 10%"
        )


def boston(data: Path) -> None:
    """Each garage's legs, estimated in straight lines that are calibrated on the others' legs."""
    legs = pd.read_csv(data / "boston" / "legs.csv")
    sites = pd.read_csv(data / "boston" / "garages.csv")
    both_ends = legs[["from_lon", "from_lat", "to_lon", "to_lat"]].to_numpy().reshape(-1, 2, 1, 2)
    km = straight_km(both_ends, sites[["lon", "lat"]].to_numpy()).min(axis=1)
    legs["garage"] = sites["name"].to_numpy()[km.argmin(axis=1)]
    routes = "id,buses,start_lat,start_lon,end_lat,end_lon\n1,1,42.3,-71.1,42.4,-71.0"
    by_garage, by_leg = [], []
    for name, own in legs.groupby("garage"):
        others = legs.drop(own.index).drop(columns="garage").to_csv(index=False)
        files = {"routes.csv": routes.encode(), "legs.csv": others.encode()}
        roads = case_from_files(files, "Boston", draft=True).deadhead_model.roads
        own = own[own["minutes"] > 0]
        ends = (own[[f"{end}_lon", f"{end}_lat"]].to_numpy() for end in ("from", "to"))
        minutes = 60 * roads.between(*ends).hours
        ratio = (minutes @ own["count"]) / (own["minutes"] @ own["count"])
        print(f"{name}: total hours {ratio - 1:+.0%}")
        by_garage.append(np.log(ratio))
        errors = np.log(np.maximum(minutes, 0.5) / own["minutes"].to_numpy() / ratio)
        by_leg += np.repeat(errors, own["count"]).tolist()
    spread = np.subtract(*np.percentile(by_leg, [84.13, 15.87])) / 2
    print(f"of the logarithm: {np.std(by_garage):.2f} by garage, {spread:.2f} by leg within one")


def garages(data: Path) -> None:
    for name in NEW_YORK:
        folder = data / "new_york" / name
        sites = pd.read_csv(folder / "garages.csv")
        # The real peak, plus 10% of spares, plus 10%.
        sites["max_buses"] = -(-sites.pop("peak_buses_out") * 121 // 100)
        case = with_tables((folder / "gtfs.zip").read_bytes(), sites, folder / "route_garages.csv")
        result = solve(case.network, Scenario(), time_limit=10)
        plan, routes = result.plans["unsplit"], case.network.routes
        same = sum(list(plan.homes.get(r.id, ())) == [r.current_garage] for r in routes)
        print(f"{name}: {same} of {len(routes)} routes where the MTA had them ({plan.status})")


def feeds(data: Path) -> None:
    for path in [*sorted(data.glob("gtfs/*.zip")), *sorted(data.glob("new_york/*/gtfs.zip"))]:
        print(f"{path.relative_to(data)}: {_timed(path)}")


def size(data: Path) -> None:
    print(f"Mexico City: {_timed(data / 'gtfs/mexico_city_2022.zip')}")
    with tempfile.TemporaryDirectory() as folder:
        path, bare = data / schedules.WITH_BLOCKS["TransLink"], Path(folder) / "bare.zip"
        bare.write_bytes(without_blocks(path))
        pairs = [(_timed(path).cpu_seconds, _timed(bare).cpu_seconds) for _ in range(ROUNDS)]
        print("TransLink, with blocks and without: {:.1f} s, {:.1f} s".format(*np.median(pairs, 0)))
        bare.write_bytes(without_blocks(data / schedules.WITH_BLOCKS["MTA Bus"]))
        _ten_times(bare)


def _ten_times(path: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder) / "large.zip"
        tables = ["routes", "trips", "stops", "stop_times", "shapes"]
        large.write_bytes(edited(path, tables, _ten_cities))
        # Small imports beside each large one, so that both meet the same load on the machine.
        rounds = [([_timed(path) for _ in range(3)], _timed(large)) for _ in range(ROUNDS)]
    ones = [median(own.cpu_seconds for own in small) for small, _ in rounds]
    tens = [own.cpu_seconds for _, own in rounds]
    print(f"MTA Bus, no blocks: median {median(ones):.2f} s of processor; first {rounds[0][0][0]}")
    print(f"ten copies: median {median(tens):.2f} s of processor time; first {rounds[0][1]}")
    ratios = ", ".join(f"{ten / one:.1f}" for one, ten in zip(ones, tens, strict=True))
    print(f"ratio {median(tens) / median(ones):.1f}; in each round {ratios}")


def _errors(files: dict[str, bytes], legs: pd.DataFrame) -> tuple[float, float]:
    """The median error of a leg and the error of total hours, both weighted by count."""
    roads = case_from_files(files, "feed", draft=True).deadhead_model.roads
    ends = (legs[[f"{end}_lon", f"{end}_lat"]].to_numpy() for end in ("from", "to"))
    minutes = np.repeat(60 * roads.between(*ends).hours, legs["count"])
    real = np.repeat(legs["minutes"].to_numpy(), legs["count"])
    errors = abs(minutes - real) / np.maximum(real, 1e-9)
    return float(np.median(errors)), float(minutes.sum() / real.sum() - 1)


def _ten_cities(_: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Each copy has its own ids and its own streets, 0.4 degrees east of the last."""
    ids = {"route_id", "route_short_name", "trip_id", "stop_id", "shape_id", "block_id"}
    lons = {"stop_lon", "shape_pt_lon"}
    return pd.concat(
        frame.assign(
            **{name: f"{copy}-" + frame[name] for name in ids & set(frame)},
            **{
                name: (frame[name].astype(float) + 0.4 * copy).round(6)
                for name in lons & set(frame)
            },
        )
        for copy in range(10)
    )


def _timed(path: Path) -> Timing:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_import_once, path).result()


def _import_once(path: Path) -> Timing:
    calls, cpu = [time.perf_counter()], time.process_time()
    imported = import_feeds([path], on_progress=lambda *_: calls.append(time.perf_counter()))
    case = case_from_files(imported.files, imported.name, draft=True)
    seconds, cpu = time.perf_counter() - calls[0], time.process_time() - cpu
    return Timing(
        cpu,
        f"{seconds:.1f} s ({cpu:.1f} s of processor time), "
        f"{peak_megabytes():.0f} MB, at most {np.diff(calls).max():.1f} s "
        f"between progress reports, {sum(len(s.points) for s in case.streets):,} street points. "
        f"{imported.report[0]}",
    )


def peak_megabytes() -> float:
    # On Linux, getrusage would include the memory of the process that started this one.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    main()
