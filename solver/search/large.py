"""Good plans for cases that are too large for HiGHS to settle soon."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from solver import tuning
from solver.arrays import Bools, Floats
from solver.budget import Budget
from solver.mip.bundles import Bundles
from solver.mip.model import cheapest_plan_model, whole
from solver.search.best import Best
from solver.search.rounding import reduced_costs_of, sites_near
from solver.search.site_pool import SitePool
from solver.search.sites import Priced, Pricer, SiteSearch


def _start_search(bundles: Bundles, wanted: Floats, budget: Budget) -> SiteSearch | None:
    """From the sites that the fractional model `wanted`, or more if those hold no plan."""
    for slack in tuning.START_SLACKS:
        sites = sites_near(bundles, wanted, slack)
        for nearest in tuning.NEAREST_SITES:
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
    for priced in islice(search.descend(budget.share(tuning.SPLIT_DESCENT_SHARE)), 1, None):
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
    few = bool(search.found[0].sites.sum() <= tuning.FEW_SITES)
    *_, priced = search.descend(budget.share(tuning.DESCENT_SHARES[few]))
    pool.start_with(priced, budget.share(tuning.FIRST_SET_SHARES[few]))
    on_first()
    searching = busy = few
    while (searching or busy or hints) and few and not budget.spent and not best.settled:
        while hints:
            search.consider(hints.pop(), budget)
        turn, searching = budget.at_most(tuning.TURN_SECONDS), True
        while searching and not turn.spent:
            searching = search.widen(best.total, budget.share(tuning.WIDENING_SHARE))
        for priced in search.found:
            pool.add(priced)
        turn, busy = budget.at_most(tuning.TURN_SECONDS), True
        while busy and not turn.spent:
            busy = pool.work(budget)


def _fill_sites(best: Best, priced: Priced, budget: Budget) -> None:
    bundles = best.bundles
    if priced.answer.pieces is not None and not best.offer(whole(priced.answer.pieces)):
        choices = bundles.nearest(
            tuning.SURE_CHOICES, reduced_costs_of(bundles, priced.answer), priced.sites
        )
        choices |= priced.answer.pieces > 0
        model = cheapest_plan_model(bundles, choices, whole_pieces=False, sites=priced.sites)
        best.take_plan(model.solve(budget.at_most(tuning.SPLIT_SET_SECONDS)))
