"""Assigning whole routes to sets of sites, with most time for the most promising."""

import threading
from dataclasses import dataclass

import numpy as np

from solver import tuning
from solver.budget import Budget
from solver.mip import highs
from solver.mip.model import cheapest_plan_model
from solver.plan import Plan, is_proved
from solver.search import lagrange
from solver.search.best import Best
from solver.search.neighbourhoods import improve
from solver.search.rounding import reduced_costs_of, round_to_whole_routes
from solver.search.sites import Priced


@dataclass(eq=False)
class _Set:
    priced: Priced
    #: Its own best plan, which starts out worse than one that has been improved for a while.
    own: Best
    #: What its plans are thought to cost at least. It guides the search, and proves nothing.
    floor: float
    screened: bool = False
    tries: int = 0
    taken: bool = False


class SitePool:
    """Sets of sites that may hold a better plan. Several threads may work on them at once."""

    def __init__(self, best: Best) -> None:
        self.best = best
        self._sets: dict[Priced, _Set] = {}
        self._lock = threading.Lock()

    def add(self, priced: Priced) -> None:
        def pass_on(_: Plan) -> None:
            if own.pieces is not None:
                self.best.offer(own.pieces)

        with self._lock:
            if priced not in self._sets and priced.cost < self.best.total:
                own = Best(self.best.bundles, pass_on)
                self._sets[priced] = _Set(priced, own, priced.cost)

    def start_with(self, priced: Priced, budget: Budget) -> None:
        """Spend all of `budget` on one set, for a good plan that the others must then beat."""
        self.add(priced)
        if first := self._take():
            first.screened, first.tries = True, 1
            self._fill(first, budget)
            first.taken = False

    def work(self, budget: Budget) -> bool:
        """Give the most promising set one more try; False if none is left."""
        while (chosen := self._take()) and not chosen.screened:
            self._screen(chosen)
            if budget.spent:
                return True
        if chosen:
            self._fill(
                chosen, budget.at_most(tuning.FIRST_TRY_SECONDS * tuning.TRY_GROWTH**chosen.tries)
            )
            chosen.taken = False
        return chosen is not None

    def _take(self) -> _Set | None:
        """Each try that fails halves the saving hoped for."""
        with self._lock:
            total = self.best.total
            free = [
                it
                for it in self._sets.values()
                if not it.taken
                and it.floor < total
                and (total == np.inf or not is_proved(total, it.floor))
            ]
            chosen = min(
                free,
                key=lambda it: ((it.floor - total) / 2**it.tries, it.tries, it.floor),
                default=None,
            )
            if chosen:
                chosen.taken = True
            return chosen

    def _screen(self, chosen: _Set) -> None:
        bundles, sites, prices = self.best.bundles, chosen.priced.sites, chosen.priced.answer.prices
        if prices is not None and lagrange.is_promising(bundles):
            floor = lagrange.bound_on_sites(bundles, sites, prices, self.best.total)
            chosen.floor = max(chosen.floor, floor)
        chosen.screened, chosen.taken = True, False

    def _fill(self, chosen: _Set, budget: Budget) -> None:
        """Work towards an unsplit plan, from the split one that priced the sites."""
        best, own, priced = self.best, chosen.own, chosen.priced
        bundles, reduced_costs = best.bundles, reduced_costs_of(best.bundles, priced.answer)
        # A first try only looks whether the set is soon ruled out, or soon solved.
        options = {} if chosen.tries else highs.PROVING
        few = bool(priced.sites.sum() <= tuning.FEW_SITES)
        if chosen.tries and own.pieces is None:
            round_to_whole_routes(
                own, priced.answer, budget.share(tuning.ROUNDING_SHARE), tuning.ROUNDING_ROUNDS[few]
            )
        chosen.tries += 1
        if not few and own.pieces is not None:
            if own.total > best.total:
                improve(own, reduced_costs, budget, seed=3)
            return
        choices = bundles.nearest(tuning.POSSIBLE_CHOICES, reduced_costs, priced.sites) & (
            reduced_costs <= best.total - priced.cost
        )
        choices |= bundles.nearest(tuning.SURE_CHOICES, reduced_costs, priced.sites)
        if own.pieces is not None:
            choices |= (own.pieces > 0) & priced.sites
        answer = cheapest_plan_model(bundles, choices, sites=priced.sites).solve(
            budget,
            start=own.pieces,
            on_progress=own.take_plan,
            options={**options, "objective_bound": best.total},
        )
        own.take_plan(answer)
        chosen.floor = np.inf if answer.finished else max(chosen.floor, answer.bound)
