"""Each question against brute force."""

import threading
from dataclasses import replace

import pytest

from solver.errors import InputError
from solver.explore.answer import explore
from solver.explore.question import Question
from solver.explore.rules import rules_of
from solver.explore.sweep import flips
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.networks import best_unsplit, random_case, unsplit_plans


def case(seed):
    return random_case(4000 + seed, routes=6, most_buses=20)


def approx(total):
    return None if total is None else pytest.approx(total)


@pytest.mark.parametrize("seed", range(30))
def test_the_move_curve_is_exact_never_worsens_and_ends_at_the_optimum(seed):
    net, scenario = case(seed)
    plans = list(unsplit_plans(net, scenario))
    points = explore(net, Question(kind="moves", scenario=scenario)).points
    for point in points:
        within = [total for total, moved, _ in plans if moved <= point.value]
        assert point.total == approx(min(within, default=None))
    totals = [point.total for point in points if point.total is not None]
    assert totals == sorted(totals, reverse=True)
    if plans:
        assert totals[-1] == pytest.approx(min(plans)[0])
        assert next(p.value for p in points if p.plan.cost) == min(moved for _, moved, _ in plans)


@pytest.mark.parametrize("seed", range(30))
def test_the_five_best_sets_of_sites_are_those_of_brute_force(seed):
    net, scenario = case(seed)
    scenario = scenario.model_copy(update={"max_moves": None})
    forced = {id for id, change in scenario.garages.items() if change.state == "open"}
    best = {}
    for total, _, homes in sorted(unsplit_plans(net, scenario)):
        best.setdefault(frozenset(forced | {net.garages[g].id for g in homes}), total)
    points = [
        p for p in explore(net, Question(kind="sites", scenario=scenario)).points if p.plan.cost
    ]
    assert [point.total for point in points] == pytest.approx(sorted(best.values())[:5])
    assert [point.total for point in points] == pytest.approx([best[p.sites] for p in points])
    assert len({point.sites for point in points}) == len(points)
    for point in points[1:]:
        assert solve(net, point.scenario, plans=["unsplit"]).unsplit.cost.total == approx(
            point.total
        )


@pytest.mark.parametrize("seed", range(12))
def test_a_sweep_of_a_capital_cost_is_exact_at_every_point(seed):
    net, scenario = case(seed)
    asked = Question(
        kind="sweep", scenario=scenario, assumption="garages.B.cost_per_bus", high=80, steps=3
    )
    for point in explore(net, asked).points:
        garages = tuple(
            replace(g, cost_per_bus=point.value) if g.id == "B" else g for g in net.garages
        )
        assert point.total == approx(best_unsplit(replace(net, garages=garages), scenario))


def test_a_sweep_of_growth_doubles_the_buses_and_shows_where_plans_end(tiny):
    net = tiny.network
    roomy = Scenario(garages={"A": {"max_buses": 45}})
    asked = Question(kind="sweep", scenario=roomy, assumption="growth_percent", high=200, steps=3)
    found = explore(net, asked)
    doubled = tuple(replace(r, buses=tuple(2 * n for n in r.buses)) for r in net.routes)
    by_value = {point.value: point for point in found.points}
    assert by_value[100].total == best_unsplit(replace(net, routes=doubled), roomy)
    last, first_without = flips(found)[-1]
    assert first_without.plan.status == "infeasible"
    assert first_without.value - last.value <= 200 / 50


def test_each_rule_is_priced_by_lifting_it_alone(tiny):
    routes = {"4": {"pin": "A"}, "6": {"forbid": ["C"]}, "2": {"group": "x"}, "3": {"group": "x"}}
    scenario = Scenario(routes=routes)
    points = explore(tiny.network, Question(kind="rules", scenario=scenario)).points
    assert [len(rules_of(point.scenario)) for point in points] == [3, 2, 2, 2, 0]
    for point in points:
        groups = {id: change.group for id, change in point.scenario.routes.items()}
        tied = tuple(replace(route, group=groups.get(route.id)) for route in tiny.network.routes)
        assert point.total == best_unsplit(replace(tiny.network, routes=tied), point.scenario)
    assert points[-1].total == 43_100


def test_changing_a_bus_type_lets_the_upgrades_decide(tiny):
    prices = {"A": {"electric": 900}, "C": {"electric": 4000}}
    scenario = Scenario(
        routes={"6": {"bus_type": "electric"}},
        garages={id: {"upgrades": p} for id, p in prices.items()},
    )
    net = tiny.network
    by_hand = replace(
        net,
        routes=tuple(replace(r, bus_type="electric") if r.id == "6" else r for r in net.routes),
        garages=tuple(replace(g, upgrades=prices.get(g.id, g.upgrades)) for g in net.garages),
    )
    assert solve(net, scenario).unsplit.cost.total == best_unsplit(by_hand, Scenario())


def test_an_added_site_is_priced_like_the_same_site_in_the_case(vancouver):
    net = vancouver.network
    own = net.garages[5]
    twin = {
        key: getattr(own, key)
        for key in ("lat", "lon", "min_buses", "max_buses", "cost_per_bus", "bus_types")
    }
    scenario = Scenario(garages={own.id: {"state": "closed"}, "N1": twin})
    totals = [solve(net, s, plans=["unsplit"]).unsplit.cost.total for s in (scenario, Scenario())]
    assert totals[0] == pytest.approx(totals[1], abs=0.01)


def test_a_stopped_exploration_keeps_its_points(tiny):
    stop = threading.Event()
    found = explore(tiny.network, Question(kind="sites"), stop=stop, on_update=lambda _: stop.set())
    assert (found.stopped, [point.total for point in found.points]) == (True, [43_100])


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"assumption": "growth", "high": 9}, "Did you mean 'growth_percent'"),
        ({"assumption": "growth_percent", "low": 9}, "Make the end larger"),
        ({"assumption": "rates_percent", "high": 9}, "rates do not change them"),
        ({"assumption": "garages.A.max_buses", "high": 9}, r"min_buses \(5\) is above"),
    ],
)
def test_a_sweep_that_cannot_run_says_why(tiny, asked, words):
    with pytest.raises(InputError, match=words):
        explore(tiny.network, Question(kind="sweep", **asked))
