"""One exploration under way: solving its points, and passing each on as it comes."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace

from solver.arrays import Bools
from solver.budget import Budget
from solver.diagnosis.shortage import reasons_against_any_plan
from solver.explore.question import Exploration, Point
from solver.mip.bundles import unsplit_bundles
from solver.plan import Homes, Plan, Status
from solver.problem.network import Network
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.search.optimum import find_optimum


class StoppedError(Exception):
    pass


class Run:
    def __init__(
        self,
        network: Network,
        exploration: Exploration,
        time_limit: float,
        stop: threading.Event,
        on_update: Callable[[Exploration], None] | None,
        warm_starts: Callable[[], Iterable[Homes]],
    ) -> None:
        self.network, self.exploration = network, exploration
        self._warm_starts = warm_starts
        self.scenario = exploration.question.scenario
        self._time_limit, self._stop, self._on_update = time_limit, stop, on_update

    def budget(self, share: float = 1) -> Budget:
        return Budget.of(share * self._time_limit, self._stop)

    def best(
        self,
        scenario: Scenario,
        *,
        start: Plan | None = None,
        other_than: tuple[Bools, ...] = (),
        network: Network | None = None,
        share: float = 1,
    ) -> Plan:
        """The best unsplit plan; it is no worse than `start`, if that is within the limits.

        `network` stands in for the case's own, and `share` is of a point's time.
        """
        problem = build_problem(network or self.network, scenario)
        if reasons := reasons_against_any_plan(problem):
            return Plan(Status.INFEASIBLE, reasons=tuple(reasons))
        bundles = replace(unsplit_bundles(problem), other_sites_than=other_than)
        starts = [*([start.homes] if start else []), *self._warm_starts()]
        plan = find_optimum(bundles, self.budget(share), lambda _: None, starts)
        self.check_stop()
        return plan

    def check_stop(self) -> None:
        if self._stop.is_set():
            raise StoppedError

    def add(self, point: Point) -> None:
        """In place of any point with the same value."""
        self.show([*(p for p in self.exploration.points if p.value != point.value), point])

    def show(self, points: list[Point]) -> None:
        ordered = tuple(sorted(points, key=lambda point: point.value))
        self.update(replace(self.exploration, points=ordered))

    def update(self, exploration: Exploration) -> None:
        self.exploration = exploration
        if self._on_update:
            self._on_update(self.exploration)
