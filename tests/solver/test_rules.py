import numpy as np
import pytest

from solver.demand import Spares, grown
from solver.errors import InputError
from solver.problem.network import Garage
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.networks import network, route


def test_fifty_active_buses_with_ten_percent_spares_are_55():
    spares = Spares.of(10)
    assert (spares.size(50), spares.most_active(55), spares.fewest_active(55)) == (55, 50, 50)
    assert (spares.size(51), spares.most_active(56), spares.fewest_active(56)) == (57, 50, 51)


def test_growth_rounds_each_total_half_up_and_breaks_ties_by_id():
    demand = np.array([[5, 1], [5, 3], [5, 0]])
    assert grown(demand, ["c", "a", "b"], 10).tolist() == [[5, 1], [6, 3], [6, 0]]


def test_a_morning_route_and_an_afternoon_route_share_buses():
    net = network(
        [Garage("A", "A", max_buses=4)], [route("1", 0, 4), route("2", 0, 0, 4)], [[1], [1]]
    )
    assert solve(net).unsplit.garages[0].size == 4


def test_a_minimum_counts_only_the_busiest_day():
    garages = [Garage("A", "A"), Garage("B", "B", min_buses=3)]
    net = network(garages, [route("1", 9), route("2", 0, 0, 0, 5)], [[1, 50], [10, 1]])
    assert solve(net).unsplit.cost.total == 9 + 50


def test_buses_above_the_cases_own_maximum_pay_for_the_expansion():
    net = network([Garage("A", "A", max_buses=4)], [route("1", 7)], [[1]])
    costed = solve(net, Scenario(garages={"A": {"max_buses": 9, "expansion_cost_per_bus": 100}}))
    assert (costed.unsplit.cost.capital, costed.problem.uncosted_expansions) == (300, ())
    free = solve(net, Scenario(garages={"A": {"max_buses": 9}}))
    assert [garage.id for garage in free.problem.uncosted_expansions] == ["A"]


def test_a_garages_own_minimum_wins_over_the_one_for_all_candidates():
    garages = [Garage(id, id, status="candidate", min_buses=1) for id in "AB"] + [Garage("C", "C")]
    scenario = Scenario(candidate_min_buses=5, garages={"B": {"min_buses": 2}})
    problem = solve(network(garages, [route("1", 7)], [[1, 1, 1]]), scenario).problem
    assert [garage.min_buses for garage in problem.garages] == [5, 2, 0]


def test_a_route_cannot_use_a_garage_for_which_it_has_no_cost():
    net = network([Garage("A", "A"), Garage("B", "B")], [route("1", 2)], [[np.nan, 70]])
    assert solve(net).split.homes == {"1": ("B",)}


def test_a_case_with_no_buses_closes_everything():
    result = solve(network([Garage("A", "A", salvage=5)], [route("1")], [[1]]))
    assert [result.plans[name].cost.total for name in ("split", "heuristic", "unsplit")] == [-5] * 3


def test_a_trolley_shortage_is_counted_in_trolleys():
    garages = [
        Garage("A", "Oak", max_buses=20),
        Garage("B", "Elm", max_buses=6),
        Garage("C", "Ash", bus_types=("diesel",)),
    ]
    net = network(garages, [route("1", 10, bus_type="trolley"), route("2", 3)], np.ones((2, 3)))
    plan = solve(net, Scenario(garages={"A": {"state": "closed"}})).split
    assert plan.reasons == (
        "Closing Oak leaves room for 6 active trolley buses at Elm; 10 need a home.",
        "To get a plan, raise Elm’s maximum by 4, to 10; or let Oak stay open.",
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"garages": {"a": {"state": "closed"}}}, "garages.a: .* Did you mean 'A'"),
        ({"garages": {"A": {"max_buses": 2}}}, r"min_buses \(5\) is above max_buses \(2\)"),
        ({"routes": {"77": {"pin": "A"}}}, "routes.77: the case has no such route"),
        ({"routes": {"1": {"forbid": ["Z"]}}}, "routes.1.forbid: there is no garage 'Z'"),
        ({"routes": {"1": {"pin": "A", "forbid": ["A"]}}}, "both pinned and forbidden"),
    ],
)
def test_a_scenario_that_does_not_fit_the_case_is_refused_by_key(tiny, changes, words):
    with pytest.raises(InputError, match=words):
        solve(tiny.network, Scenario(**changes))


def test_weekend_buses_do_not_hide_a_broken_minimum_from_the_evaluator():
    garages = [Garage("A", "A"), Garage("B", "B", min_buses=3)]
    routes = [route("1", 9, current_garage="A"), route("2", 1, 0, 0, 5, current_garage="B")]
    today = solve(network(garages, routes, np.ones((2, 2))), plans=["today"]).today
    assert [(v.kind, v.garage, v.buses) for v in today.violations] == [("under_min", "B", 2)]


def test_todays_plan_grows_with_the_scenario_and_ignores_its_closures():
    net = network(
        [Garage("A", "A"), Garage("B", "B")], [route("1", 4, current_garage="A")], [[3, 9]]
    )
    scenario = Scenario(growth_percent=50, garages={"A": {"state": "closed"}})
    assert solve(net, scenario, plans=["today"]).today.cost.total == 6 * 3
