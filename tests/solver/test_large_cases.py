"""The searches for large cases, made to run on small ones, where brute force can check them."""

import numpy as np
import pytest

from solver import tuning
from solver.budget import Budget
from solver.mip.bundles import split_bundles, unsplit_bundles
from solver.mip.model import cheapest_plan_model
from solver.problem.network import Garage
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.search import lagrange
from solver.search.best import Best
from solver.search.guided_local_search import guided_local_search
from solver.solve import solve
from tests.networks import best_split, best_unsplit, each_kind, network, route, unsplit_plans


@each_kind
@pytest.mark.parametrize("seed", range(25))
def test_the_large_search_ends_in_a_proof_of_the_same_optima(seed, make, monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_CASE_PAIRS", 0)
    net, scenario = make(5000 + seed)
    result = solve(net, scenario, time_limit=5)
    for plan, best in ((result.split, best_split), (result.unsplit, best_unsplit)):
        expected = best(net, scenario)
        assert plan.status == ("infeasible" if expected is None else "optimal")
        assert expected is None or plan.cost.total == pytest.approx(expected)


@each_kind
@pytest.mark.parametrize("seed", range(40))
def test_no_bound_from_a_shortlist_or_from_prices_passes_the_optimum(seed, make):
    net, scenario = make(6000 + seed)
    problem = build_problem(net, scenario)
    for bundled, best in ((split_bundles, best_split), (unsplit_bundles, best_unsplit)):
        bundles, optimal = bundled(problem), best(net, scenario)
        model = cheapest_plan_model(bundles, bundles.nearest(1), relaxed=True)
        bounds = [model.solve(Budget.of(5)).bound]
        if bundles.unsplit and optimal is not None:
            prices = np.random.default_rng(seed).uniform(0, 150, len(bundles.count))
            lagrange.raise_bound(bundles, prices, Budget.of(0.05), bounds.append)
        assert max(bounds) <= (np.inf if optimal is None else optimal + 1e-6)


@each_kind
@pytest.mark.parametrize("seed", range(30))
def test_no_bound_on_a_set_of_sites_passes_its_best_plan(seed, make):
    net, scenario = make(7000 + seed)
    bundles = unsplit_bundles(build_problem(net, scenario))
    prices = np.random.default_rng(seed).uniform(0, 150, len(bundles.count))
    best = {}
    for total, _, homes in sorted(unsplit_plans(net, scenario)):
        best.setdefault(tuple(np.isin(range(3), homes) | bundles.problem.forced_open), total)
    bounds = [lagrange.bound_on_sites(bundles, np.array(s), prices, np.inf) for s in best]
    assert all(bound <= total + 1e-6 for bound, total in zip(bounds, best.values(), strict=True))


def test_guided_local_search_finds_a_plan_that_no_single_move_or_swap_leads_to():
    """Three full garages, whose routes must all move round by one."""
    garages = [Garage(id, id, max_buses=2) for id in "ABC"]
    cost = [[5, 1, 20], [20, 5, 1], [1, 20, 5]]
    net = network(garages, [route(id, 2) for id in "123"], cost)
    best = Best(unsplit_bundles(build_problem(net, Scenario())), lambda _: None)
    assert guided_local_search(
        best, np.arange(3), np.ones(3, bool), best.bundles.cost, Budget.of(9), rounds=5
    )
    assert best.total == 6


def test_a_large_case_with_no_buses_costs_nothing(monkeypatch):
    monkeypatch.setattr(tuning, "SMALL_CASE_PAIRS", 0)
    net = network([Garage(id, id, opening_cost=5) for id in "AB"], [route("1", 0)], [[1, 1]])
    result = solve(net, plans=["split", "heuristic", "unsplit"])
    assert [plan.cost.total for plan in result.plans.values()] == [0, 0, 0]


def test_the_knapsack_bound_pays_for_a_garage_that_is_forced_open():
    garages = [Garage("A", "A"), Garage("B", "B", opening_cost=500)]
    net = network(garages, [route("1", 2)], [[1, 9]])
    bundles = unsplit_bundles(build_problem(net, Scenario(garages={"B": {"state": "open"}})))
    bounds = []
    lagrange.raise_bound(bundles, np.array([2.0]), Budget.of(5), bounds.append)
    assert bounds[-1] == pytest.approx(502)


def test_a_neighbourhood_may_use_only_the_moves_that_the_rest_of_the_plan_leaves():
    routes = [route(id, 1, current_garage="A") for id in "123"]
    net = network([Garage(id, id) for id in "ABC"], routes, np.ones((3, 3)))
    bundles = unsplit_bundles(build_problem(net, Scenario(max_moves=3)))
    part = bundles.only(bundles.at(np.array([2, 2, 0])), np.array([True, True, False]))
    assert part.max_moves == 1
