"""Schedules each day, in the way that best gives a planner's own weekday figures."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
import pandas as pd

from geodata.gtfs.demand import BusesOut, runs_of
from geodata.gtfs.scheduling.drivers import with_cuts
from geodata.gtfs.scheduling.prices import Prices
from geodata.gtfs.scheduling.runs import Scheduler
from geodata.progress import Progress

#: A figure within this share of the planner's is reached.
TOLERANCE = 0.02
#: The search goes on until it is this near.
_CLOSE = 0.003
_HALVINGS = 8
#: The most that a fit may make a bus rest, as a share of its last trip.
_MOST_LAYOVER = 0.8
#: In turn, going home is made this many times dearer, until few enough buses do.
_DEARER = (1, 1.25, 1.6, 2, 3, 5, 10)
_USUAL = Prices()


@dataclass(frozen=True)
class Targets:
    peak_buses: int | None = None
    pull_outs: int | None = None

    def __bool__(self) -> bool:
        return self.peak_buses is not None or self.pull_outs is not None


@dataclass(frozen=True)
class Method:
    """How a day is scheduled. The one that fits the weekday serves the other days too."""

    prices: Prices = _USUAL
    with_blocks: bool = True
    #: A run of this many seconds or more is cut in two.
    longest_run: float = math.inf


@dataclass(frozen=True, eq=False)
class _Trial:
    method: Method
    runs: pd.DataFrame
    #: By how much the fleet and the pull-outs exceed their targets, as shares; 0 with no target.
    over: tuple[float, float]

    @property
    def error(self) -> float:
        return abs(self.over[0]) + abs(self.over[1])


def schedule(
    scheduler: Scheduler, days: Mapping[str, pd.DataFrame], targets: Targets, progress: Progress
) -> tuple[dict[str, pd.DataFrame], Method]:
    """Each day's trips in order of `run` and start, and how they were found."""
    runs, method = {}, Method()
    if targets:
        best = _fit(scheduler, days["weekday"], targets, progress.part(0, 0.7))
        runs["weekday"], method, progress = best.runs, best.method, progress.part(0.7, 1)
    for index, (day, trips) in enumerate(days.items()):
        if day not in runs:
            part = progress.part(index / len(days), (index + 1) / len(days))
            found = _runs(scheduler, trips, method, part)
            runs[day] = with_cuts(found, scheduler.km_home, longest=method.longest_run)[0]
    return runs, method


def _runs(
    scheduler: Scheduler, trips: pd.DataFrame, method: Method, progress: Progress
) -> pd.DataFrame:
    if not method.with_blocks:
        chain = np.where(trips["whole"], np.arange(len(trips)), trips["chain"])
        trips = trips.assign(whole=False, chain=chain)
    return scheduler.runs(trips, method.prices, progress)


def _fit(scheduler: Scheduler, trips: pd.DataFrame, targets: Targets, progress: Progress) -> _Trial:
    """A feed's own blocks are kept if they can give the figures, or come nearest to them."""
    solves = count()

    def attempt(method: Method) -> _Trial:
        # How many solves it will take is not known, so each takes a share of what is left.
        done = next(solves)
        runs = _runs(
            scheduler, trips, method, progress.part(1 - 0.85**done, 1 - 0.85 ** (done + 1))
        )
        runs, longest = with_cuts(runs, scheduler.km_home, runs_wanted=targets.pull_outs or 0)
        spans = runs_of(runs)
        peak = int(BusesOut.of(spans).buses.max())
        over = peak / (targets.peak_buses or peak), len(spans) / (targets.pull_outs or len(spans))
        return _Trial(replace(method, longest_run=longest), runs, (over[0] - 1, over[1] - 1))

    def trials(with_blocks: bool) -> Iterator[_Trial]:
        dearer = list(_DEARER)
        low, high, slack = -1.0, 1.0, 0.0
        for halving in range(_HALVINGS + 1):
            while True:
                yield (trial := attempt(Method(_prices(slack, dearer[0]), with_blocks)))
                if trial.over[1] <= 0 or len(dearer) == 1:
                    break
                del dearer[0]
            if abs(trial.over[0]) <= _CLOSE or (with_blocks and trips["whole"].all()):
                return
            low, high = (low, slack) if trial.over[0] > 0 else (slack, high)
            # The end of the range is tried first, as nothing within it helps if that falls short.
            slack = (low + high) / 2 if halving else low + high
            if low == high:
                return

    best = min(trials(True), key=lambda trial: trial.error)
    if max(map(abs, best.over)) > TOLERANCE and trips["whole"].any():
        afresh = min(trials(False), key=lambda trial: trial.error)
        if afresh.error < best.error - TOLERANCE / 2:
            return afresh
    return best


def _prices(slack: float, dearer: float) -> Prices:
    """From -1, where buses neither rest nor keep to a line, to 1, where they rest longest."""
    tight = 1 + min(slack, 0)
    return replace(
        _USUAL,
        pull=dearer * _USUAL.pull,
        longest_gap=dearer * _USUAL.longest_gap,
        change_of_line=tight * _USUAL.change_of_line,
        layover_share=tight * _USUAL.layover_share,
        least_layover_share=max(slack, 0) * _MOST_LAYOVER,
    )
