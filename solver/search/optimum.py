"""The search for the cheapest plan, split or unsplit: a good plan first, and its proof after."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from solver import tuning
from solver.arrays import Bools
from solver.budget import Budget
from solver.mip import highs
from solver.mip.bundles import Bundles
from solver.mip.model import Answer, cheapest_plan_model
from solver.plan import Homes, Plan
from solver.problem.problem import Problem
from solver.search import lagrange
from solver.search.best import Best
from solver.search.large import better_split_plans, find_unsplit_plans, first_split_plan
from solver.search.neighbourhoods import improve
from solver.search.rounding import (
    follow,
    guided_costs,
    mend_start,
    mend_today,
    reduced_costs_of,
    round_to_whole_routes,
)
from solver.search.site_pool import SitePool


def find_optimum(
    bundles: Bundles,
    budget: Budget,
    on_change: Callable[[Plan], None],
    starts: Iterable[Homes] = (),
) -> Plan:
    """`starts` are unsplit plans of similar problems, each used if it is within the limits.

    A split search takes only its first sites from them.
    """
    best = Best(bundles, on_change)
    starts = list(starts)
    for homes in starts if bundles.unsplit else ():
        best.offer(bundles.pieces_of(homes))
    if is_small(bundles.problem):
        if bundles.unsplit:
            first = _first_plan(best, budget)
            improve(
                best,
                reduced_costs_of(bundles, first),
                budget.share(tuning.WARM_UP_SHARE),
                1,
                tuning.WARM_UP_ROUNDS,
            )
        _prove(best, budget)
    elif bundles.unsplit:
        if starts and best.pieces is None:
            mend_start(best, starts[0], budget.at_most(tuning.MENDING_SECONDS))
        _large_unsplit(best, budget)
    else:
        _large_split(best, budget, next(iter(starts), None))
    return best.plan


def is_small(problem: Problem) -> bool:
    return bool(problem.allowed.sum() <= tuning.SMALL_CASE_PAIRS)


def _shortlist(bundles: Bundles, pairs: int) -> Bools:
    return bundles.nearest(max(tuning.FEWEST_CHOICES, pairs // max(1, len(bundles.count))))


def _prove(best: Best, budget: Budget, pairs: int | None = None) -> None:
    """Solve the whole model or, beyond so many `pairs`, its relaxation."""
    bundles = best.bundles
    choices = bundles.allowed if pairs is None else _shortlist(bundles, pairs)
    if best.pieces is not None:
        choices = choices | (best.pieces > 0)
    # Split buses nearly always come out whole unasked, and not asking is several times faster.
    for whole_pieces in (True,) if bundles.unsplit else (False, True):
        if best.settled or budget.spent:
            return
        model = cheapest_plan_model(bundles, choices, whole_pieces=whole_pieces, relaxed=True)
        options = None
        if best.pieces is not None or not bundles.unsplit:
            # Restarting on a reduced model pays only where there is much to reduce.
            options = {**highs.PROVING, "mip_allow_restart": not is_small(bundles.problem)}
        best.take(model.solve(budget, start=best.pieces, on_progress=best.take, options=options))


def fractional_optimum(bundles: Bundles, budget: Budget) -> Answer:
    """With fractions of routes and of garages allowed. No plan costs less."""
    model = cheapest_plan_model(
        bundles, _shortlist(bundles, tuning.FIRST_MODEL_PAIRS), relaxed=True
    )
    return model.solve(budget, options=highs.FRACTIONAL)


def _first_plan(best: Best, budget: Budget) -> Answer:
    """Solve with fractions allowed, which gives a bound, and round that to an unsplit plan."""
    bundles = best.bundles
    answer = fractional_optimum(bundles, budget)
    best.prove(answer.bound)
    if bundles.unsplit and not best.settled:
        seconds = max(tuning.ROUNDING_SECONDS, len(bundles.count) / tuning.BUNDLES_ROUNDED_A_SECOND)
        round_to_whole_routes(best, answer, budget.at_most(seconds))
        if best.pieces is None or bundles.max_moves is not None:
            mend_today(best, budget.at_most(seconds))
    return answer


def _split_sites(best: Best, budget: Budget) -> list[Bools]:
    """The best sites if routes could split, which may be more swaps away than a search goes."""
    choices = _shortlist(best.bundles, tuning.PROOF_MODEL_PAIRS)
    model = cheapest_plan_model(best.bundles, choices, whole_pieces=False, relaxed=True)
    answer = model.solve(budget, options=highs.PROVING)
    best.prove(answer.bound)
    return [] if answer.open is None else [answer.open > 0.5]


def _large_split(best: Best, budget: Budget, start: Homes | None) -> None:
    """With sites to start from, a plan need not wait for the fractional model."""
    search = None
    if start:
        used = {home for homes in start.values() for home in homes}
        sites = [garage.id in used for garage in best.bundles.problem.garages]
        search = first_split_plan(best, np.array(sites, dtype=float), budget)
    first = _first_plan(best, budget)
    if search is None and first.open is not None:
        search = first_split_plan(best, first.open, budget)
    if search:
        better_split_plans(best, search, budget)
    _prove(best, budget, tuning.PROOF_MODEL_PAIRS)
    _prove(best, budget, tuning.LAST_MODEL_PAIRS)


def _large_unsplit(best: Best, budget: Budget) -> None:
    """One thread looks for the best sites and fills them; the other works on the bound."""
    bundles = best.bundles
    first = _first_plan(best, budget)
    reduced_costs, over = reduced_costs_of(bundles, first), threading.Event()
    budget, has_good_plan = budget.or_until(over), threading.Event()

    site_pool, hints = SitePool(best), list[Bools]()
    few = first.open is not None and first.open.sum() <= tuning.FEW_SITES

    provable = bundles.allowed.sum() <= tuning.PROVABLE_PAIRS or best.pieces is None
    prices = first.prices if lagrange.is_promising(bundles) else None
    guide, guided = None, False
    if prices is not None and not (few or provable):  # alone, since both threads would be in Python
        guide = lagrange.raise_bound(
            bundles, prices, budget.share(tuning.LAGRANGE_SHARE), best.prove, tuning.GUIDING_STEPS
        )
        reduced_costs = guided_costs(reduced_costs, guide)
        guided = follow(best, guide, reduced_costs, budget.share(tuning.GUIDED_SHARE))

    def plans() -> None:
        if first.open is not None and not guided:
            find_unsplit_plans(site_pool, first.open, budget, has_good_plan.set, hints)
        has_good_plan.set()
        improve(best, reduced_costs, budget, seed=1)

    with ThreadPoolExecutor(1, f"{highs.THREAD_PREFIX}improve") as pool:
        searching = pool.submit(plans)
        try:
            if provable:
                hints.extend(_split_sites(best, budget.share(tuning.SPLIT_SITES_SHARE)))
                has_good_plan.wait(budget.share(tuning.WAIT_FOR_A_PLAN_SHARE).seconds_left)
                _prove(best, budget)
            if prices is not None and guide is None and not best.settled:
                share = budget.share(tuning.LAGRANGE_SHARE / 2)
                lagrange.raise_bound(bundles, prices, share, best.prove)
            improving, seeds = budget.at_most(tuning.IMPROVING_SECONDS), count(2)
            while not (improving.spent or best.settled or best.pieces is None):
                if not (has_good_plan.is_set() and few and site_pool.work(improving)):
                    improve(
                        best,
                        reduced_costs,
                        improving.at_most(tuning.IMPROVING_TURN_SECONDS) if few else improving,
                        next(seeds),
                    )
            _prove(best, budget)
        finally:
            over.set()
        searching.result()
