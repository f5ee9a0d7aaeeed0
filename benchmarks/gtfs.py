"""Every figure in docs/gtfs.md: `BUSBARN_DATA=folder python -m benchmarks.gtfs [PART...]`."""

import io
import multiprocessing
import os
import resource
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

from geodata.case import Case, case_from_files
from geodata.gtfs.assembling import assemble, read_own_tables
from geodata.gtfs.importing import import_feeds
from solver.scenario import Scenario
from solver.solve import solve

NEW_YORK = ("mta_busco_2016", "mta_manhattan_2016")
SPLITS = 20
ROUNDS = 3
Edit = Callable[[str, pd.DataFrame], pd.DataFrame]


@dataclass(frozen=True)
class Timing:
    cpu_seconds: float
    words: str

    def __str__(self) -> str:
        return self.words


def main() -> None:
    if "BUSBARN_DATA" not in os.environ:
        sys.exit("Set BUSBARN_DATA to the folder of public test data.")
    parts = {"fleet": fleet, "travel": travel, "garages": garages, "feeds": feeds, "size": size}
    for name in sys.argv[1:] or parts:
        print(f"\n{name}", flush=True)
        parts[name](Path(os.environ["BUSBARN_DATA"]))


def fleet(data: Path) -> None:
    truth = pd.read_csv(data / "new_york/summary.csv", index_col="name")["peak_buses_out"]
    for name in NEW_YORK:
        path, real = data / "new_york" / name / "gtfs.zip", truth[name]
        given, bare = _peak(path.read_bytes()), _peak(_edited(path, ["trips"], _without_blocks))
        print(f"{name}: true {real}, {_against(given, real)}, no blocks {_against(bare, real)}")
    for name in ("halifax_2025", "riga_2019"):
        path = data / "gtfs" / f"{name}.zip"
        given, bare = _peak(path.read_bytes()), _peak(_edited(path, ["trips"], _without_blocks))
        print(f"{name}: blocks {given}, no blocks {_against(bare, given)}")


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


def garages(data: Path) -> None:
    for name in NEW_YORK:
        folder = data / "new_york" / name
        sites = pd.read_csv(folder / "garages.csv")
        # The real peak, plus 10% of spares, plus 10%.
        sites["max_buses"] = -(-sites.pop("peak_buses_out") * 121 // 100)
        case = _case(folder / "gtfs.zip", sites, folder / "route_garages.csv")
        result = solve(case.network, Scenario(), time_limit=10)
        plan, routes = result.plans["unsplit"], case.network.routes
        same = sum(list(plan.homes.get(r.id, ())) == [r.current_garage] for r in routes)
        print(f"{name}: {same} of {len(routes)} routes where the MTA had them ({plan.status})")


def feeds(data: Path) -> None:
    for path in [*sorted(data.glob("gtfs/*.zip")), *sorted(data.glob("new_york/*/gtfs.zip"))]:
        print(f"{path.relative_to(data)}: {_timed(path)}")


def size(data: Path) -> None:
    path = data / "new_york" / NEW_YORK[0] / "gtfs.zip"
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder) / "large.zip"
        tables = ["routes", "trips", "stops", "stop_times", "shapes"]
        large.write_bytes(_edited(path, tables, _ten_cities))
        # Ten small imports beside each large one, so that both meet the same load on the machine.
        rounds = [([_timed(path) for _ in range(10)], _timed(large)) for _ in range(ROUNDS)]
    ones = [median(own.cpu_seconds for own in small) for small, _ in rounds]
    tens = [own.cpu_seconds for _, own in rounds]
    print(f"as published: median {median(ones):.2f} s of processor time; first {rounds[0][0][0]}")
    print(f"ten copies: median {median(tens):.2f} s of processor time; first {rounds[0][1]}")
    ratios = ", ".join(f"{ten / one:.1f}" for one, ten in zip(ones, tens, strict=True))
    print(f"ratio {median(tens) / median(ones):.1f}; in each round {ratios}")


def _against(found: int, truth: int) -> str:
    return f"{found} ({found / truth - 1:+.1%})"


def _peak(feed: bytes) -> int:
    routes = pd.read_csv(io.BytesIO(import_feeds([("feed.zip", feed)]).files["routes.csv"]))
    peaks = routes["weekday_am"].sum(), routes["weekday_pm"].sum()
    return int(routes["weekday_all_day"].sum() + max(peaks))


def _errors(files: dict[str, bytes], legs: pd.DataFrame) -> tuple[float, float]:
    """The median error of a leg and the error of total hours, both weighted by count."""
    roads = case_from_files(files, "feed", draft=True).deadhead_model.roads
    ends = (legs[[f"{end}_lon", f"{end}_lat"]].to_numpy() for end in ("from", "to"))
    minutes = np.repeat(60 * roads.between(*ends).hours, legs["count"])
    real = np.repeat(legs["minutes"].to_numpy(), legs["count"])
    errors = abs(minutes - real) / np.maximum(real, 1e-9)
    return float(np.median(errors)), float(minutes.sum() / real.sum() - 1)


def _case(feed: Path, sites: pd.DataFrame, current: Path) -> Case:
    with tempfile.TemporaryDirectory() as folder:
        sites.to_csv(path := Path(folder) / "garages.csv", index=False)
        return assemble(import_feeds([feed]), read_own_tables(path, current))


def _edited(path: Path, tables: list[str], edit: Edit) -> bytes:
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


def _without_blocks(_: str, frame: pd.DataFrame) -> pd.DataFrame:
    return frame.drop(columns="block_id", errors="ignore")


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
        f"{_peak_megabytes():.0f} MB, at most {np.diff(calls).max():.1f} s "
        f"between progress reports, {sum(len(s.points) for s in case.streets):,} street points. "
        f"{' '.join(imported.report[:2])}",
    )


def _peak_megabytes() -> float:
    # On Linux, getrusage would include the memory of the process that started this one.
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


if __name__ == "__main__":
    main()
