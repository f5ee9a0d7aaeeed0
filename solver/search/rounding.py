"""Quick plans, rounded from fractional ones or mended from today's."""

import numpy as np

from solver.budget import Budget
from solver.heuristic.layout import Layout
from solver.heuristic.repair import easing_step
from solver.heuristic.stages import prices_of
from solver.model import Answer
from solver.network import Bools, Floats, Ints
from solver.parcels import Parcels
from solver.search.best import Best
from solver.search.shuffling import shuffle


def appeal_of(parcels: Parcels, answer: Answer) -> Floats:
    """[parcel, garage] what a piece there would add to a fractional plan's cost."""
    if answer.reduced_costs is None or answer.prices is None:
        return np.where(parcels.allowed, parcels.cost, np.inf)
    guessed = np.abs(parcels.cost - answer.prices[:, None])
    known = np.isfinite(answer.reduced_costs)
    return np.where(parcels.allowed, np.where(known, answer.reduced_costs.clip(0), guessed), np.inf)


def sites_near(parcels: Parcels, wanted: Floats, slack: float = 0) -> Bools:
    """The garages that are at least half wanted, and more until every parcel could be housed."""
    problem = parcels.problem
    usable = np.asarray(parcels.allowed.any(axis=0))
    sites = ((wanted > 0.5) & usable) | problem.forced_open
    saving = (parcels.cost * parcels.count[:, None]).sum(axis=0)
    for g in np.lexsort((saving, -wanted)).tolist():
        short = problem.max_active[sites].sum() < parcels.peak * (1 + slack)
        homeless = ~(parcels.allowed & sites).any(axis=1)
        sites[g] |= usable[g] and (short or parcels.allowed[homeless, g].any())
    return sites


def round_to_whole_routes(best: Best, answer: Answer, budget: Budget, rounds: int = 1) -> None:
    """Each route goes where most of it is; limits are then mended, on more sites if need be.

    Further `rounds` look for cheaper plans on the same sites.
    """
    parcels, shares, wanted, tried = best.parcels, answer.pieces, answer.open, []
    if shares is None or wanted is None:
        return
    for sites in (
        sites_near(parcels, wanted),
        sites_near(parcels, (wanted > 0.01).astype(float), slack=0.02),
        sites_near(parcels, wanted, slack=0.15),
    ):
        if sites.tolist() in tried:
            continue
        tried.append(sites.tolist())
        homes = _homes(parcels, shares, sites)
        shuffled = shuffle(best, homes, sites, appeal_of(parcels, answer), budget, rounds)
        if shuffled or _mend(best, homes, sites, budget):
            return


def mend_today(best: Best, budget: Budget) -> None:
    parcels = best.parcels
    problem = parcels.problem
    current = problem.current[[group[0] for group in problem.groups]]
    if (current >= 0).all():
        shares = parcels.at(current).astype(float)
        sites = sites_near(parcels, shares.max(axis=0, initial=0), slack=0.01)
        _mend(best, _homes(parcels, shares, sites), sites, budget)


def _homes(parcels: Parcels, shares: Floats, sites: Bools) -> Ints:
    cheapness = -parcels.cost / (1 + parcels.cost.max(initial=0)) / 1000
    return np.asarray(np.where(parcels.allowed & sites, shares + cheapness, -np.inf).argmax(axis=1))


def _mend(best: Best, homes: Ints, sites: Bools, budget: Budget) -> bool:
    layout, prices = Layout(best.parcels, homes, sites), prices_of(best.parcels)
    while layout.strains.any():
        step = [] if budget.spent else easing_step(layout, prices, budget, openings=30)
        if not step:
            return False
        for move in step:
            layout.move(*move)
    best.offer(best.parcels.at(layout.homes))
    return True
