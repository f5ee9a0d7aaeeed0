"""Quick plans, rounded from fractional ones or mended from today's."""

import numpy as np

from solver import tuning
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.heuristic.layout import Layout
from solver.heuristic.repair import easing_step
from solver.heuristic.stages import prices_of
from solver.mip.bundles import Bundles
from solver.mip.model import Answer
from solver.plan import Homes
from solver.search.best import Best
from solver.search.guided_local_search import guided_local_search
from solver.search.lagrange import Tendency


def reduced_costs_of(bundles: Bundles, answer: Answer) -> Floats:
    """[bundle, garage] what a piece there would add to a fractional plan's cost."""
    if answer.reduced_costs is None or answer.prices is None:
        return np.where(bundles.allowed, bundles.cost, np.inf)
    guessed = np.abs(bundles.cost - answer.prices[:, None])
    known = np.isfinite(answer.reduced_costs)
    return np.where(bundles.allowed, np.where(known, answer.reduced_costs.clip(0), guessed), np.inf)


def sites_near(bundles: Bundles, wanted: Floats, slack: float = 0) -> Bools:
    """The garages that are at least half wanted, and more until every bundle could be housed."""
    problem = bundles.problem
    usable = np.asarray(bundles.allowed.any(axis=0))
    sites = ((wanted > 0.5) & usable) | problem.forced_open
    saving = (bundles.cost * bundles.count[:, None]).sum(axis=0)
    for g in np.lexsort((saving, -wanted)).tolist():
        short = problem.limits.max_active[sites].sum() < bundles.peak * (1 + slack)
        homeless = ~(bundles.allowed & sites).any(axis=1)
        sites[g] |= usable[g] and (short or bundles.allowed[homeless, g].any())
    return sites


def round_to_whole_routes(best: Best, answer: Answer, budget: Budget, rounds: int = 1) -> None:
    """Each route goes where most of it is; limits are then mended, on more sites if need be.

    Further `rounds` look for cheaper plans on the same sites.
    """
    bundles, shares, wanted, tried = best.bundles, answer.pieces, answer.open, []
    if shares is None or wanted is None:
        return
    for sites in (
        sites_near(bundles, wanted),
        sites_near(bundles, (wanted > 0.01).astype(float), slack=0.02),
        sites_near(bundles, wanted, slack=0.15),
    ):
        if sites.tolist() in tried:
            continue
        tried.append(sites.tolist())
        homes = _homes(bundles, shares, sites)
        searched = guided_local_search(
            best, homes, sites, reduced_costs_of(bundles, answer), budget, rounds
        )
        if searched or _mend(best, homes, sites, budget):
            return


def guided_costs(reduced_costs: Floats, guide: Tendency) -> Floats:
    """Reduced costs that put first the garages whose knapsacks keep taking a bundle."""
    regrets = reduced_costs[np.isfinite(reduced_costs) & (reduced_costs > 0)]
    small = np.quantile(regrets, tuning.GUIDED_REGRET_QUANTILE) if len(regrets) else 1
    taken = guide.shares >= 0.01
    return np.asarray(np.where(taken, 0, reduced_costs) + (1 - guide.shares) * small)


def follow(best: Best, guide: Tendency, reduced_costs: Floats, budget: Budget) -> bool:
    """Fill the fewest of the guide's likeliest sites. Says whether that gave a better plan."""
    bundles, before = best.bundles, best.total
    sites = sites_near(bundles, guide.open**4, tuning.GUIDED_SLACK)
    homes = _homes(bundles, guide.shares, sites)
    guided_local_search(best, homes, sites, reduced_costs, budget, tuning.ROUNDING_ROUNDS[False])
    return best.total < before


def mend_today(best: Best, budget: Budget) -> None:
    bundles = best.bundles
    problem = bundles.problem
    current = problem.current[[group[0] for group in problem.groups]]
    if (current >= 0).all():
        shares = bundles.at(current).astype(float)
        sites = sites_near(bundles, shares.max(axis=0, initial=0), slack=0.01)
        _mend(best, _homes(bundles, shares, sites), sites, budget)


def mend_start(best: Best, start: Homes, budget: Budget) -> None:
    """A rough plan, from another's: the routes that lose their garage go where there is room."""
    bundles = best.bundles
    shares = (bundles.pieces_of(start) * bundles.allowed).astype(float)
    sites = sites_near(bundles, shares.max(axis=0, initial=0), tuning.MENDING_SLACK)
    if not (bundles.allowed & sites).any(axis=1).all():
        return
    layout, garages = Layout(bundles, _homes(bundles, shares, sites), sites), np.arange(len(sites))
    homeless = np.flatnonzero(~shares.any(axis=1))
    np.subtract.at(layout.loads, layout.homes[homeless], layout.bundle_loads[homeless])
    for p in homeless[np.argsort(-bundles.loads[homeless].max(axis=1))].tolist():
        over = layout.excess(layout.loads + layout.bundle_loads[p], garages)
        has_enough = layout.shortfall(layout.loads, garages) == 0
        layout.homes[p] = np.lexsort((bundles.cost[p], has_enough, over, ~layout.allowed[p]))[0]
        layout.loads[layout.homes[p]] += layout.bundle_loads[p]
    _mend(best, layout.homes, sites, budget)


def _homes(bundles: Bundles, shares: Floats, sites: Bools) -> Ints:
    cheapness = -bundles.cost / (1 + bundles.cost.max(initial=0)) / 1000
    return np.asarray(np.where(bundles.allowed & sites, shares + cheapness, -np.inf).argmax(axis=1))


def _mend(best: Best, homes: Ints, sites: Bools, budget: Budget) -> bool:
    layout, prices = Layout(best.bundles, homes, sites), prices_of(best.bundles)
    while layout.infeasibilities.any():
        step = (
            []
            if budget.spent
            else easing_step(layout, prices, budget, openings=tuning.MENDING_OPENINGS)
        )
        if not step:
            return False
        for move in step:
            layout.move(*move)
    best.offer(best.bundles.at(layout.homes))
    return True
