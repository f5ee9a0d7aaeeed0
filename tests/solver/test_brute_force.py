from dataclasses import replace

import pytest

from solver.evaluate import buses_of
from solver.solve import solve
from tests.networks import best_split, best_unsplit, each_kind, price, typed_case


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


@each_kind
@pytest.mark.parametrize("seed", range(80))
def test_the_split_optimum_is_the_cheapest_of_all_ways_to_place_each_bus(seed, make):
    net, scenario = make(seed)
    check(net, scenario, solve(net, scenario), "split", best_split(net, scenario))


@each_kind
@pytest.mark.parametrize("seed", range(150))
def test_the_unsplit_optimum_is_right_and_lies_between_split_and_heuristic(seed, make):
    net, scenario = make(1000 + seed, routes=6, most_buses=22)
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


@each_kind
@pytest.mark.parametrize("seed", range(60))
def test_an_impossible_scenario_has_fixes_and_each_gives_a_plan(seed, make):
    net, scenario = make(2000 + seed, routes=5, most_buses=16)
    scenario = scenario.model_validate(
        scenario.model_dump() | {"garages": {"A": {"state": "closed"}, "B": {"state": "open"}}}
    )
    plan = solve(net, scenario).unsplit
    assert bool(plan.fixes) == (best_unsplit(net, scenario) is None)
    for fix in plan.fixes:
        assert solve(net, fix.scenario, plans=["unsplit"]).unsplit.status == "optimal"


def test_each_limit_binds_in_some_of_the_typed_cases():
    lifted = {"max_kw": None, "type_limits": {}, "max_buses": 99, "min_buses": 0}
    for key, value in lifted.items():

        def binds(seed, change={key: value}):  # noqa: B006
            net, scenario = typed_case(1000 + seed, routes=6, most_buses=22)
            free = replace(net, garages=tuple(replace(g, **change) for g in net.garages))
            totals = [solve(n, scenario, plans=["unsplit"]).unsplit.cost for n in (net, free)]
            return all(totals) and totals[0].total > totals[1].total + 1e-6

        assert any(map(binds, range(150))), key
