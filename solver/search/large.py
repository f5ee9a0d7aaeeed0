"""Good plans for cases that are too large for HiGHS to settle soon."""

from collections.abc import Callable

import numpy as np

from solver.budget import Budget
from solver.model import Answer, cheapest_plan_model, whole
from solver.network import Bools, Floats
from solver.parcels import Parcels
from solver.plan import Plan
from solver.search.best import Best
from solver.search.neighbourhoods import improve
from solver.search.rounding import round_to_whole_routes, sites_near
from solver.search.sites import Priced, SiteSearch, price_sites

#: With no more sites than this, HiGHS assigns all the routes better than a few garages at a time.
_FEW_SITES = 20


def appeal_of(parcels: Parcels, answer: Answer) -> Floats:
    """[parcel, garage] what a piece there would add to a fractional plan's cost."""
    if answer.reduced_costs is None or answer.prices is None:
        return np.where(parcels.allowed, parcels.cost, np.inf)
    guessed = np.abs(parcels.cost - answer.prices[:, None])
    known = np.isfinite(answer.reduced_costs)
    return np.where(parcels.allowed, np.where(known, answer.reduced_costs.clip(0), guessed), np.inf)


def _start_search(parcels: Parcels, wanted: Floats, budget: Budget) -> SiteSearch | None:
    """From the sites that the fractional model `wanted`, or more if those hold no plan."""
    for slack in (0, 0.1, 1):
        start = price_sites(parcels, sites_near(parcels, wanted, slack), budget)
        if start.cost < np.inf:
            return SiteSearch(parcels, start)
    return None


def find_split_plans(best: Best, wanted: Floats, budget: Budget) -> None:
    if search := _start_search(best.parcels, wanted, budget):
        for priced in search.descend(budget.share(0.2)):
            _fill_sites(best, priced, budget)


def find_unsplit_plans(
    best: Best, wanted: Floats, budget: Budget, on_first: Callable[[], None], hints: list[Bools]
) -> None:
    """Fill the best sites with whole routes; if they are few, go on to the next best sets.

    Another thread may add sets of sites to `hints`.
    """
    search = _start_search(best.parcels, wanted, budget)
    if search is None:
        return
    # Among many sites each matters little, and pricing a set takes longer.
    few = search.found[0].sites.sum() <= _FEW_SITES
    *_, priced = search.descend(budget.share(0.25 if few else 0.1))
    filled = {priced}
    _assign_whole_routes(best, priced, budget.share(0.25 if few else 0.45))
    on_first()
    while few and not budget.spent:
        while hints:
            search.learn(price_sites(best.parcels, hints.pop(), budget))
        searching = search.widen(best.total, budget.share(0.3))
        waiting = [p for p in search.found if p not in filled and p.cost < best.total]
        if not waiting and not searching:
            return
        for priced in waiting[:3]:
            filled.add(priced)
            _assign_whole_routes(best, priced, budget.share(0.4))


def _fill_sites(best: Best, priced: Priced, budget: Budget) -> None:
    parcels = best.parcels
    if priced.answer.pieces is not None and not best.offer(whole(priced.answer.pieces)):
        choices = parcels.nearest(3, appeal_of(parcels, priced.answer), priced.sites)
        choices |= priced.answer.pieces > 0
        model = cheapest_plan_model(parcels, choices, whole_pieces=False, sites=priced.sites)
        best.take_plan(model.solve(budget.at_most(3)))


def _assign_whole_routes(best: Best, priced: Priced, budget: Budget) -> None:
    """Work towards an unsplit plan on these sites, from the split one that priced them."""
    parcels, appeal = best.parcels, appeal_of(best.parcels, priced.answer)

    def pass_on(_: Plan) -> None:
        if own.pieces is not None:
            best.offer(own.pieces)

    # Kept apart, because it starts out worse than a plan that has been improved for a while.
    own = Best(parcels, pass_on)
    if priced.answer.pieces is not None:
        round_to_whole_routes(
            own, priced.answer.pieces, priced.sites.astype(float), budget.share(0.2)
        )
    if priced.sites.sum() <= _FEW_SITES or own.pieces is None:
        choices = parcels.nearest(10, appeal, priced.sites) & (appeal <= best.total - priced.cost)
        choices |= parcels.nearest(3, appeal, priced.sites)
        if own.pieces is not None:
            choices |= (own.pieces > 0) & priced.sites
        model = cheapest_plan_model(parcels, choices, sites=priced.sites)
        options = {"objective_bound": best.total}
        answer = model.solve(budget, start=own.pieces, on_progress=own.take_plan, options=options)
        own.take_plan(answer)
    else:
        improve(own, appeal, budget, seed=3)
