"""What one more garage would save at each place, from the prices of the fractional model.

At a model's prices for the routes, a garage at any place fills itself with those that pay best.
That overstates its saving, since the prices would fall. So the model is solved again with the
garage at the best place so far, and each place keeps the lowest of its estimates.
"""

from collections.abc import Callable, Iterator

import numpy as np

from solver import tuning
from solver.arrays import Bools, Floats
from solver.explore.run import Run
from solver.mip.bundles import unsplit_bundles
from solver.mip.model import Answer
from solver.problem.problem import Problem, km_rates
from solver.problem.relief import trips_a_bus
from solver.problem.survey import Survey
from solver.search.optimum import fractional_optimum


class Estimate:
    def __init__(
        self, run: Run, problem: Problem, survey: Survey, problem_at: Callable[[Floats], Problem]
    ) -> None:
        self._run, self._survey, self._problem_at = run, survey, problem_at
        placed = problem_at(survey.places[0])
        self._bundles = bundles = unsplit_bundles(placed)
        self._weight = bundles.loads[:, bundles.loads.sum(axis=0).argmax()]
        by_route = _route_bills(placed, survey)
        cost = np.column_stack(
            [by_route[:, list(group)].sum(axis=1) for group in placed.groups] or [by_route[:, :0]]
        )
        cost += self._weight * bundles.per_load[-1]
        #: [place, bundle]
        self._cost = np.where(bundles.allowed[:, -1], cost, np.inf)
        self._answers: dict[int, Answer] = {}
        #: [place] the highest estimate of the total so far.
        self._totals = np.full(len(survey.places), -np.inf)
        without = self._solve(problem)
        self._without = None if without.prices is None else without.bound
        if without.prices is not None:
            fixed = placed.tariff.if_open[-1]
            self._totals = without.bound + fixed + self._filled(without.prices)

    @property
    def savings(self) -> Floats:
        """[place] Where there is no plan without the garage, against the worst place."""
        return np.asarray(
            (self._totals.max() if self._without is None else self._without) - self._totals
        )

    def sharpen(self, cuts: int) -> bool:
        """Solve at so many more places. False if there is no plan even with the garage."""
        for _ in range(cuts):
            if (at := self._next_place()) is None:
                break
            if self._answer_at(at).prices is None:
                return False
        return True

    def spots(self, most: int) -> Iterator[tuple[Floats, Floats]]:
        """The best separate places, each with the [route, slot] buses that it would get."""
        problem, free = self._bundles.problem, np.ones(len(self._totals), dtype=bool)
        for _ in range(most):
            if not free.any():
                return
            at = int(np.where(free, self._totals, np.inf).argmin())
            free &= self._apart(at)
            shares, pieces = np.zeros(len(problem.routes)), self._answer_at(at).pieces
            for p, group in enumerate(problem.groups):
                shares[list(group)] = 0 if pieces is None else pieces[p, -1]
            yield self._survey.places[at], problem.demand * shares[:, None]

    def _next_place(self) -> int | None:
        """The best of the separate places that has not been solved."""
        free = np.ones(len(self._totals), dtype=bool)
        while free.any():
            at = int(np.where(free, self._totals, np.inf).argmin())
            if at not in self._answers:
                return at
            free &= self._apart(at)
        return None

    def _apart(self, at: int) -> Bools:
        cells = self._survey.cells
        return np.asarray(np.hypot(*(cells - cells[at]).T) > tuning.SPOTS_APART_CELLS)

    def _answer_at(self, at: int) -> Answer:
        if at not in self._answers:
            answer = self._answers[at] = self._solve(self._problem_at(self._survey.places[at]))
            if answer.prices is not None:
                filled = self._filled(answer.prices)
                self._totals = np.maximum(self._totals, answer.bound + filled - filled[at])
        return self._answers[at]

    def _solve(self, problem: Problem) -> Answer:
        answer = fractional_optimum(unsplit_bundles(problem), self._run.budget())
        self._run.check_stop()
        return answer

    def _filled(self, prices: Floats) -> Floats:
        """[place] what the garage's routes would cost there, less their prices."""
        limits, weight = self._bundles.problem.limits, np.maximum(self._weight, 1e-9)
        each = (self._cost - prices) / weight
        order = each.argsort(axis=1)
        each, weights = np.take_along_axis(each, order, axis=1), weight[order]
        wanted = np.clip(
            (weights * (each < 0)).sum(axis=1), limits.min_active[-1], limits.max_active[-1]
        )
        taken = np.clip(wanted[:, None] - (weights.cumsum(axis=1) - weights), 0, weights)
        return np.asarray((np.where(np.isfinite(each), each, 0) * taken).sum(axis=1))


def _route_bills(problem: Problem, survey: Survey) -> Floats:
    """[place, route]"""
    per_hour, per_km = problem.rates
    own_per_km = km_rates(problem.routes, problem.kinds, per_km)[:, None]
    types = tuple(route.bus_type for route in problem.routes)
    buses = problem.demand.astype(np.float64)
    bills = survey.deadhead(types, buses * per_hour, buses * own_per_km)
    if problem.relief is None:
        return bills
    trips = (trips_a_bus(problem.network, problem.demand) * problem.demand).sum(axis=1)
    return np.asarray(
        bills + problem.setting("relief_cost_per_hour") * trips * survey.relief_hours()
    )
