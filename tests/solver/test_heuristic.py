import numpy as np
import pytest

from solver.heuristic.repair import cheapest
from solver.heuristic.stages import replay
from solver.problem.network import Garage
from solver.solve import solve
from tests.networks import network, random_case, route, unsplit_plans


def steps(plan):
    return [(move.stage, move.routes[0], move.to) for move in plan.moves]


def test_stage_three_finishes_where_stage_two_would_cycle():
    # Route 3 is split over A and B, and overfills either of them whole.
    garages = [Garage("A", "A", max_buses=6), Garage("B", "B", max_buses=6), Garage("C", "C")]
    routes = [route("1", 4), route("2", 4), route("3", 4), route("4", 1)]
    cost = [[1, 50, 90], [50, 1, 90], [1, 2, 30], [90, 90, 1]]
    plan = solve(network(garages, routes, cost)).heuristic
    assert steps(plan) == [(1, "3", "A"), (2, "3", "B"), (3, "3", "C")]
    assert (plan.status, plan.cost.total) == ("feasible", 4 + 4 + 120 + 1)


def test_stage_three_swaps_when_no_single_move_fits():
    garages = [Garage("A", "A", max_buses=7), Garage("B", "B", max_buses=7)]
    routes = [route("1", 4), route("2", 4), route("3", 3), route("4", 3)]
    plan = solve(network(garages, routes, [[1, 9], [1, 3], [9, 1], [8, 1]])).heuristic
    assert plan.homes == {"1": ("A",), "2": ("B",), "3": ("B",), "4": ("A",)}
    assert steps(plan)[-1][0] == 3


def test_a_heuristic_that_fails_says_which_limit_is_still_broken():
    garages = [Garage(id, id, max_buses=3) for id in "AB"]
    routes = [route(id, 2) for id in "123"]
    result = solve(network(garages, routes, [[1, 2], [1, 3], [4, 1]]))
    assert (result.heuristic.status, result.heuristic.cost) == ("unknown", None)
    assert [(v.kind, v.buses) for v in result.heuristic.violations] == [("over_max", 1)]
    assert result.heuristic.moves
    assert result.unsplit.status == "infeasible"


@pytest.mark.parametrize("seed", range(100))
def test_it_finds_a_plan_whenever_the_split_plans_sites_hold_one(seed):
    net, scenario = random_case(3000 + seed, routes=6, most_buses=24)
    result = solve(net, scenario, plans=["split", "heuristic"])
    sites = {g for g, use in enumerate(result.split.garages) if use.open}
    needed = {g for g in sites if net.garages[g].min_buses}
    if any(needed <= set(homes) <= sites for _, _, homes in unsplit_plans(net, scenario)):
        plan = result.heuristic
        assert {g for g, use in enumerate(plan.garages) if use.open} <= sites
        assert replay(result.problem, result.split, plan.moves).assignments == plan.assignments
    else:
        assert result.heuristic.cost is None and result.heuristic.reasons


def test_equal_penalties_go_to_the_first_route_and_then_the_first_garage_by_id():
    rank_by_id = np.array([2, 0, 1])
    assert cheapest(np.ones((2, 3)), np.ones((2, 3), bool), rank_by_id) == (0, 1)
