"""Each search of a large case on its own, with no proof after it to make up for a poor one."""

from functools import cache

import numpy as np
import pytest

from benchmarks.cases import made_up_city
from solver.budget import Budget
from solver.mip.bundles import split_bundles, unsplit_bundles
from solver.mip.model import cheapest_plan_model
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.search import lagrange
from solver.search.best import Best
from solver.search.large import better_split_plans, find_unsplit_plans, first_split_plan
from solver.search.neighbourhoods import improve
from solver.search.optimum import fractional_optimum
from solver.search.rounding import reduced_costs_of, round_to_whole_routes
from solver.search.site_pool import SitePool
from solver.solve import solve

SEEDS = pytest.mark.parametrize("seed", [1, 2, 3])
EVERY_SITE = np.ones(9)


@cache
def city(seed):
    """The problem, and its proved split and unsplit optima. Some garages are best closed."""
    network = made_up_city(24, 9, seed)
    scenario = Scenario(
        garages={g.id: {"opening_cost": 600_000, "min_buses": 0} for g in network.garages},
        growth_percent=-30,
    )
    result = solve(network, scenario, plans=["split", "unsplit"])
    assert result.split.status == result.unsplit.status == "optimal"
    return build_problem(network, scenario), result.split.cost.total, result.unsplit.cost.total


def nothing_yet(bundles):
    return Best(bundles, lambda _: None)


def budget():
    """Far more than is needed: each search here ends by itself."""
    return Budget.of(120)


@SEEDS
def test_swapping_sites_leads_from_a_poor_split_plan_to_the_best(seed):
    problem, optimum, _ = city(seed)
    best = nothing_yet(split_bundles(problem))
    search = first_split_plan(best, EVERY_SITE, budget())
    assert 1.02 * optimum < best.total < np.inf
    better_split_plans(best, search, budget())
    assert best.total == pytest.approx(optimum, rel=0.002)


@SEEDS
def test_the_pool_of_sites_leads_to_the_best_unsplit_plan(seed):
    problem, _, optimum = city(seed)
    best = nothing_yet(unsplit_bundles(problem))
    find_unsplit_plans(
        SitePool(best), EVERY_SITE, Budget.of(120, found := Reached(best, optimum)), int, []
    )
    assert found.is_set()


class Reached:
    """Ends a budget once a plan is as good as the optimum."""

    def __init__(self, best, optimum):
        self.is_set = lambda: best.total <= optimum * (1 + 1e-6)


@SEEDS
def test_neighbourhoods_lead_from_a_dear_plan_to_nearly_the_best(seed):
    problem, _, optimum = city(seed)
    bundles = unsplit_bundles(problem)
    best = nothing_yet(bundles)
    dear = cheapest_plan_model(bundles, bundles.allowed, sites=EVERY_SITE > 0)
    dear.charge(dear.total(-2 * bundles.cost))
    best.take_plan(dear.solve(budget(), options={"mip_rel_gap": 0.5}))
    assert 1.2 * optimum < best.total < np.inf
    reduced_costs = reduced_costs_of(bundles, fractional_optimum(bundles, budget()))
    improve(best, reduced_costs, Budget.of(120, near := Reached(best, 1.01 * optimum)), 1, 200)
    assert near.is_set()


@SEEDS
def test_rounding_gives_a_good_plan_at_once(seed):
    problem, _, optimum = city(seed)
    best = nothing_yet(unsplit_bundles(problem))
    round_to_whole_routes(best, fractional_optimum(best.bundles, budget()), budget(), rounds=8)
    assert best.total < 1.08 * optimum


@SEEDS
def test_knapsacks_raise_a_weak_bound_nearly_to_the_optimum(seed):
    problem, _, optimum = city(seed)
    bundles, bounds = unsplit_bundles(problem), []
    fractional = fractional_optimum(bundles, budget())
    lagrange.raise_bound(bundles, 0.7 * fractional.prices, budget(), bounds.append)
    assert bounds[0] < bounds[-1] <= optimum
    assert bounds[-1] > 0.999 * fractional.bound > 0.95 * optimum
