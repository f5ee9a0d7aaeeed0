"""Choosing the sites of a large case, by swapping up to two of them at a time.

Pricing one set of sites, with routes free to split, is a linear programme. Its prices also give
an estimate from below for every other set (a Benders cut), so only promising sets are priced.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from solver import tuning
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.mip.bundles import Bundles
from solver.mip.model import Answer, cheapest_plan_model
from solver.search.lagrange import Knapsacks


@dataclass(frozen=True, eq=False)
class Priced:
    sites: Bools
    answer: Answer

    @property
    def cost(self) -> float:
        return self.answer.bound if self.answer.pieces is not None else np.inf


class Pricer:
    """One model for every set of sites that is like `around`, so that each is priced quickly."""

    def __init__(self, bundles: Bundles, around: Bools, nearest: int) -> None:
        """A bundle may use any garage that is no dearer than its `nearest` few of `around`."""
        reach = np.where(bundles.nearest(nearest, among=around), bundles.cost, 0).max(axis=1)
        choices = bundles.allowed & (bundles.cost <= reach[:, None])
        if nearest >= around.sum():
            choices = bundles.allowed
        self.bundles = bundles
        self._model = cheapest_plan_model(bundles, choices, sites=around)

    def price(self, sites: Bools, budget: Budget) -> Priced:
        answer = self._model.price(sites, budget)
        if answer.reduced_costs is not None:
            answer.reduced_costs[:, ~sites] = np.inf  # those of a closed garage mean nothing
        return Priced(sites, answer)


class _Swaps:
    """Every set of sites that differs from one by a closing and an opening, or two of each."""

    def __init__(self, bundles: Bundles, sites: Bools, costs: Floats, *, doubles: bool) -> None:
        problem = bundles.problem
        free = ~problem.forced_open & bundles.allowed.any(axis=0)
        self.sites, self._cuts_known = sites, 0
        self.closings = _pairs(np.flatnonzero(sites & free), -costs, doubles)
        self.openings = _pairs(np.flatnonzero(~sites & free), costs, doubles)
        roomy = self._sums(problem.limits.max_active.astype(float)) >= bundles.peak
        #: [closing, opening]; infinite once a set is priced, or if it lacks room.
        self.estimates = np.where(roomy, -np.inf, np.inf)

    def _sums(self, by_garage: Floats) -> Floats:
        padded = np.append(by_garage, 0)
        kept = by_garage[self.sites].sum() - padded[self.closings].sum(axis=1)
        return np.asarray(kept[:, None] + padded[self.openings].sum(axis=1))

    def learn(self, cuts: list[tuple[float, Floats]]) -> None:
        for base, costs in cuts[self._cuts_known :]:
            np.maximum(self.estimates, base + self._sums(costs), out=self.estimates)
        self._cuts_known = len(cuts)

    def take_best(self) -> tuple[float, Bools]:
        cell = np.unravel_index(self.estimates.argmin(), self.estimates.shape)
        estimate, self.estimates[cell] = float(self.estimates[cell]), np.inf
        sites = np.append(self.sites, False)
        sites[self.closings[cell[0]]], sites[self.openings[cell[1]]] = False, True
        return estimate, sites[:-1]


def _pairs(garages: Ints, costs: Floats, doubles: bool) -> Ints:
    """[n, 2] none, each one, and pairs of the likeliest; -1 stands for no garage."""
    likeliest = sorted(garages.tolist(), key=costs.__getitem__)
    pairs = list(combinations(likeliest[: tuning.MOST_PAIRED_SITES], 2)) if doubles else []
    return np.array([(-1, -1), *((g, -1) for g in likeliest), *pairs])


class SiteSearch:
    """Searches around the cheapest set not yet searched around, and can be taken up again."""

    def __init__(self, pricer: Pricer, start: Priced) -> None:
        self.bundles, self._pricer = pricer.bundles, pricer
        self._knapsacks = Knapsacks(self.bundles)
        #: The best sets so far, the cheapest first.
        self.found: list[Priced] = []
        self._cuts: list[tuple[float, Floats]] = []
        self._seen: set[bytes] = set()
        self._searched: set[tuple[Priced, bool, bool]] = set()
        self._learn(start)

    def consider(self, sites: Bools, budget: Budget) -> None:
        if sites.tobytes() not in self._seen:
            self._learn(self._pricer.price(sites, budget))

    def _learn(self, priced: Priced) -> None:
        self._seen.add(priced.sites.tobytes())
        if priced.answer.prices is not None:
            costs, _ = self._knapsacks.fill(priced.answer.prices * self.bundles.count, whole=False)
            self._cuts.append((priced.cost - costs[priced.sites].sum(), costs))
            kept = 1 + tuning.PAIRS_KEPT // max(1, self.bundles.cost.size)
            self.found = sorted([*self.found, priced], key=lambda other: other.cost)[:kept]

    def descend(self, budget: Budget) -> Iterator[Priced]:
        """The start and each better set, until no swap improves on the best."""
        leader = None
        while self.found[0] is not leader:
            yield (leader := self.found[0])
            for doubles in (False, True):
                if self.found[0] is leader:
                    self._search_around(leader, leader.cost, budget, doubles=doubles)

    def widen(self, best_total: float, budget: Budget) -> bool:
        """Look around one more set for others; False if none is left.

        Single swaps around every good set come before double swaps around any. Sets too dear to
        beat `best_total` come last: they may lead to cheaper ones that are many swaps away.
        """
        near = self.found[0].cost + tuning.NEAR_BEST * abs(self.found[0].cost)
        for ceiling, wide in ((min(best_total, near), False), (near, True)):
            for doubles in (False, True):
                for priced in self.found:
                    if priced.cost <= ceiling and (priced, doubles, wide) not in self._searched:
                        self._searched.add((priced, doubles, wide))
                        self._search_around(priced, ceiling, budget, doubles=doubles)
                        return True
        return False

    def _search_around(
        self, centre: Priced, ceiling: float, budget: Budget, *, doubles: bool
    ) -> None:
        """Price each neighbour that might cost less than `ceiling`, until there is a new best."""
        leader = self.found[0]
        swaps = _Swaps(self.bundles, centre.sites, self._cuts[-1][1], doubles=doubles)
        while self.found[0] is leader and not budget.spent:
            swaps.learn(self._cuts)
            estimate, sites = swaps.take_best()
            if estimate >= ceiling:
                return
            self.consider(sites, budget)
