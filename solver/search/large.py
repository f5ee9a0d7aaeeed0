"""Good plans for cases that are too large for HiGHS to settle soon."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from solver.arrays import Bools, Floats
from solver.budget import Budget
from solver.mip.bundles import Bundles
from solver.mip.model import cheapest_plan_model, whole
from solver.search.best import Best
from solver.search.rounding import reduced_costs_of, sites_near
from solver.search.site_pool import FEW_SITES, SitePool
from solver.search.sites import Priced, Pricer, SiteSearch

_NEAREST_SITES = 8
#: Looking for sets of sites and filling them take turns.
_TURN_SECONDS = 1


def _start_search(bundles: Bundles, wanted: Floats, budget: Budget) -> SiteSearch | None:
    """From the sites that the fractional model `wanted`, or more if those hold no plan."""
    for slack in (0, 0.1, 1):
        sites = sites_near(bundles, wanted, slack)
        for nearest in (_NEAREST_SITES, 4 * _NEAREST_SITES):
            if budget.spent:
                return None
            pricer = Pricer(bundles, sites, nearest)
            if (start := pricer.price(sites, budget)).cost < np.inf:
                return SiteSearch(pricer, start)
            if nearest >= sites.sum():
                break
    return None


def first_split_plan(best: Best, wanted: Floats, budget: Budget) -> SiteSearch | None:
    """Returns the search, for `better_split_plans` to go on with."""
    if search := _start_search(best.bundles, wanted, budget):
        _fill_sites(best, search.found[0], budget)
    return search


def better_split_plans(best: Best, search: SiteSearch, budget: Budget) -> None:
    for priced in islice(search.descend(budget.share(0.2)), 1, None):
        _fill_sites(best, priced, budget)


def find_unsplit_plans(
    pool: SitePool,
    wanted: Floats,
    budget: Budget,
    on_first: Callable[[], None],
    hints: list[Bools],
) -> None:
    """Fill the best sites with whole routes; if they are few, go on to the next best sets.

    Another thread may add sets of sites to `hints`.
    """
    best = pool.best
    search = _start_search(best.bundles, wanted, budget)
    if search is None:
        return
    # Among many sites each matters little.
    few = search.found[0].sites.sum() <= FEW_SITES
    *_, priced = search.descend(budget.share(0.25 if few else 0.1))
    pool.start_with(priced, budget.share(0.1 if few else 0.45))
    on_first()
    searching = busy = few
    while (searching or busy or hints) and few and not budget.spent and not best.settled:
        while hints:
            search.consider(hints.pop(), budget)
        turn, searching = budget.at_most(_TURN_SECONDS), True
        while searching and not turn.spent:
            searching = search.widen(best.total, budget.share(0.3))
        for priced in search.found:
            pool.add(priced)
        turn, busy = budget.at_most(_TURN_SECONDS), True
        while busy and not turn.spent:
            busy = pool.work(budget)


def _fill_sites(best: Best, priced: Priced, budget: Budget) -> None:
    bundles = best.bundles
    if priced.answer.pieces is not None and not best.offer(whole(priced.answer.pieces)):
        choices = bundles.nearest(3, reduced_costs_of(bundles, priced.answer), priced.sites)
        choices |= priced.answer.pieces > 0
        model = cheapest_plan_model(bundles, choices, whole_pieces=False, sites=priced.sites)
        best.take_plan(model.solve(budget.at_most(3)))
