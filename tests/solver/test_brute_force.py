import pytest

from solver.evaluate import buses_of
from solver.solve import solve
from tests.networks import best_split, best_unsplit, price, random_case


def check(net, scenario, result, name, expected):
    plan = result.plans[name]
    if expected is None:
        assert (plan.status, plan.cost) == ("infeasible", None)
        assert plan.reasons
    else:
        assert plan.status == "optimal"
        assert plan.cost.total == pytest.approx(expected)
        assert independent_price(net, scenario, result, plan) == pytest.approx(expected)


def independent_price(net, scenario, result, plan):
    buses = buses_of(result.problem, plan)
    assert buses.sum(axis=2).tolist() == [list(route.buses) for route in net.routes]
    cells = zip(*buses.nonzero(), strict=True)
    return price(net, scenario, [cell for cell in cells for _ in range(buses[cell])])


@pytest.mark.parametrize("seed", range(80))
def test_the_split_optimum_is_the_cheapest_of_all_ways_to_place_each_bus(seed):
    net, scenario = random_case(seed)
    check(net, scenario, solve(net, scenario), "split", best_split(net, scenario))


@pytest.mark.parametrize("seed", range(150))
def test_the_unsplit_optimum_is_right_and_lies_between_split_and_heuristic(seed):
    net, scenario = random_case(1000 + seed, routes=6, most_buses=22)
    result = solve(net, scenario)
    check(net, scenario, result, "unsplit", best_unsplit(net, scenario))
    if result.unsplit.cost:
        assert result.split.cost.total <= result.unsplit.cost.total + 1e-9
    if result.heuristic.cost:
        total = result.heuristic.cost.total
        assert independent_price(net, scenario, result, result.heuristic) == pytest.approx(total)
        assert not result.heuristic.split_routes
        if scenario.max_moves is None:
            assert result.unsplit.cost.total <= total + 1e-9


@pytest.mark.parametrize("seed", range(60))
def test_an_impossible_scenario_has_fixes_and_each_gives_a_plan(seed):
    net, scenario = random_case(2000 + seed, routes=5, most_buses=16)
    scenario = scenario.model_validate(
        scenario.model_dump() | {"garages": {"A": {"state": "closed"}, "B": {"state": "open"}}}
    )
    plan = solve(net, scenario).unsplit
    assert bool(plan.fixes) == (best_unsplit(net, scenario) is None)
    for fix in plan.fixes:
        assert solve(net, fix.scenario, plans=["unsplit"]).unsplit.status == "optimal"
