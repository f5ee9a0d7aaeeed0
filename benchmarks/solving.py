"""The solver against its peers."""

import multiprocessing
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import TypeVar

from benchmarks.cases import data_folder, facility_instance, made_up_city, vancouver_scenarios
from benchmarks.p_median import run_spopt, stated_part
from benchmarks.plain import Run, run_plain
from geodata.cases.case import VANCOUVER, read_case
from solver.plan import PLANS, Result
from solver.problem.network import Network
from solver.problem.problem import Problem, build_problem
from solver.problem.scenario import Scenario
from solver.solve import solve

T = TypeVar("T")
_PEERS = ("highs", "cbc")


def _apart(jobs: Iterable[Callable[[], T]], at_once: int = 2) -> list[T]:
    """Each in a new process. A peer uses one core, so two run at once."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(at_once, context, max_tasks_per_child=1) as pool:
        return [future.result() for future in [pool.submit(job) for job in jobs]]


def _plain(problem: Problem, solver: str, limit: float, unsplit: bool) -> Callable[[], Run]:
    bare = replace(problem.network, deadhead_from=None, relief_hours_from=None, survey=None)
    return partial(run_plain, build_problem(bare, problem.scenario), solver, limit, unsplit=unsplit)


def vancouver() -> None:
    case, limit = read_case(VANCOUVER), 30
    scenarios = vancouver_scenarios(case)
    ours, results = [], []
    for scenario in scenarios.values():
        started = time.perf_counter()
        results.append(solve(case.network, scenario))
        ours.append(time.perf_counter() - started)
    proved = sum(r.split.status == r.unsplit.status == "optimal" for r in results)
    print(
        f"Busbarn: {geometric_mean(ours):.2f} s, slowest {max(ours):.2f} s, "
        f"{proved} of {len(ours)} proved"
    )
    plans = [plan for result in results for plan in (result.split, result.unsplit)]
    for peer in _PEERS:
        runs = _apart(
            _plain(r.problem, peer, limit, whole) for r in results for whole in (False, True)
        )
        both = [a.seconds + b.seconds for a, b in zip(runs[::2], runs[1::2], strict=True)]
        differ = sum(
            run.proved
            and not (plan.cost and run.total and abs(run.total / plan.cost.total - 1) <= 1e-6)
            for run, plan in zip(runs, plans, strict=True)
        )
        print(
            f"plain {peer}: {geometric_mean(both):.2f} s, "
            f"{geometric_mean(both) / geometric_mean(ours):.1f} times ours; "
            f"{sum(run.proved for run in runs)} of {len(runs)} plans proved in {limit} s each; "
            f"{differ} optima differ"
        )
    parts = [stated_part(result.problem) for result in results]
    theirs = [run_spopt(part, limit) for part in parts]
    mine = [solve(part, plans=["unsplit"]).unsplit for part in parts]
    same = sum(
        bool(p.cost and r.total and abs(r.total / p.cost.total - 1) <= 1e-6)
        for p, r in zip(mine, theirs, strict=True)
    )
    print(
        f"p-median part: spopt {geometric_mean(r.seconds for r in theirs):.3f} s, "
        f"Busbarn {geometric_mean(p.seconds for p in mine):.3f} s, "
        f"{same} of {len(parts)} optima the same"
    )


@dataclass
class _Watched:
    seconds: float
    first_plan: dict[str, float]
    totals: dict[str, float]
    gaps: dict[str, float | None]
    megabytes: int

    def __str__(self) -> str:
        plans = (
            f"{name} {total:,.0f}, first in {self.first_plan.get(name, self.seconds):.1f} s"
            + ("" if (gap := self.gaps[name]) is None else f", {gap:.2%} from its bound")
            for name, total in self.totals.items()
            if name != "today"
        )
        return f"{'; '.join(plans)}; {self.seconds:.1f} s, {self.megabytes} MB"


def _watched(make: Callable[[], Network], plans: tuple[str, ...], limit: float) -> _Watched:
    import resource  # not on Windows, where the other sections still run

    network, first = make(), dict[str, float]()
    started = time.perf_counter()

    def note(result: Result) -> None:
        for name in (name for name, plan in result.plans.items() if plan.cost):
            first.setdefault(name, time.perf_counter() - started)

    found = solve(network, plans=plans, time_limit=limit, on_update=note).plans
    return _Watched(
        time.perf_counter() - started,
        first,
        {name: plan.cost.total for name, plan in found.items() if plan.cost},
        {name: plan.gap for name, plan in found.items()},
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000,
    )


def _london() -> Network:
    return read_case(data_folder() / "london").network


def london() -> None:
    for plans, limit in product((("unsplit",), PLANS), (10, 60)):
        print(f"{', '.join(plans)}:", *_apart([partial(_watched, _london, plans, limit)]))
    problem = build_problem(_london(), Scenario())
    for peer, run in zip(
        _PEERS, _apart(_plain(problem, peer, 60, True) for peer in _PEERS), strict=True
    ):
        gap = f", {1 - run.bound / run.total:.2%} from its bound" if run.total and run.bound else ""
        print(
            f"plain {peer}: {f'{run.total:,.0f}' if run.total else 'no plan'}{gap}; "
            f"{run.seconds:.0f} s"
        )
    waits = []
    for after in (0.3, 2, 6):
        stop = threading.Event()
        threading.Timer(after, stop.set).start()
        started = time.perf_counter()
        solve(problem.network, stop=stop)
        waits.append(time.perf_counter() - started - after)
    print(f"Stop: at most {max(waits):.2f} s")


def scale() -> None:
    for garages in (10, 30, 100):
        job = partial(_watched, partial(made_up_city, 1100, garages), ("split", "unsplit"), 10)
        print(f"1,100 routes and {garages} garages:", *_apart([job]))


def _instances(paths: list[Path], limit: float) -> None:
    networks, optima = zip(*map(facility_instance, paths), strict=True)

    def report(who: str, runs: list[Run]) -> None:
        gaps = {
            p.stem: r.total / best - 1
            for p, r, best in zip(paths, runs, optima, strict=True)
            if r.total
        }
        missed = ", ".join(f"{name} {gap:.3%}" for name, gap in gaps.items() if gap > 1e-7)
        print(
            f"{who}: {sum(gap <= 1e-7 for gap in gaps.values())} of {len(runs)} optima, "
            f"{sum(run.proved for run in runs)} proved, {len(runs) - len(gaps)} with no plan; "
            f"mean gap {fmean(gaps.values()):.3%}; mean {fmean(r.seconds for r in runs):.1f} s, "
            f"slowest {max(r.seconds for r in runs):.1f} s; missed: {missed or 'none'}"
        )

    plans = [solve(network, plans=["unsplit"], time_limit=limit).unsplit for network in networks]
    report(
        "Busbarn",
        [
            Run(p.seconds, p.cost.total if p.cost else None, p.bound, p.status == "optimal")
            for p in plans
        ],
    )
    problems = [build_problem(network, Scenario()) for network in networks]
    for peer in _PEERS:
        report(f"plain {peer}", _apart(_plain(problem, peer, limit, True) for problem in problems))


def holmberg() -> None:
    _instances(sorted((data_folder() / "benchmarks" / "holmberg").glob("*.json")), 10)


def yang() -> None:
    _instances(sorted((data_folder() / "benchmarks" / "yang").glob("*.json")), 60)
