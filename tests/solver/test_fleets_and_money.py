"""Bus types, power, one-off sums and reliefs, against hand arithmetic."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.translink import study_case
from geodata.cases.case import read_case
from solver.costs import yearly_share
from solver.errors import InputError
from solver.explore.answer import explore
from solver.explore.question import Question
from solver.problem.electrifying import routes_for_share
from solver.problem.network import BusKind, Garage
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.networks import network, route

TYPES = Path(__file__).parent.parent / "formats" / "1-types" / "case"
#: The km in a hundredth of a degree at the equator.
KM = 1.11195


def electric_town(**limits):
    routes = [route("1", 5, bus_type="electric"), route("2", 5, bus_type="electric")]
    net = network([Garage(id, id, **limits) for id in "AB"], routes, [[1, 2], [1, 2]], 20)
    return replace(net, bus_kinds={"electric": BusKind(kw=60)})


def test_a_morning_trolley_is_not_an_afternoon_diesel_once_a_type_is_declared():
    net = network(
        [Garage("A", "A")], [route("1", 0, 4, bus_type="trolley"), route("2", 0, 0, 3)], [[1], [1]]
    )
    (before,), (after,) = (
        solve(net, s).to_json()["plans"]["unsplit"]["garages"]
        for s in (Scenario(), Scenario(bus_types={"trolley": {}}))
    )
    assert (before["size"], before["fleet"], before["kw"]) == (4, {}, 0)
    assert (after["size"], after["fleet"]) == (7, {"diesel": 3, "trolley": 4})


def test_todays_fleets_power_and_broken_limits():
    today = solve(read_case(TYPES).network, plans=["today"]).today
    use = today.garages[0]
    assert use.fleet == {"articulated": 6, "diesel": 4, "electric": 11}
    assert (use.size, use.kw) == (9 + 4 + 11, 660)
    assert [(v.kind, v.buses, v.message) for v in today.violations] == [
        ("over_max", 4, "A is 4 over its maximum of 20."),
        ("over_power", 5, "A is 260 kW over its power limit of 400 kW."),
        ("over_type_limit", 5, "A is 5 over its electric limit of 6."),
    ]
    assert today.cost.running == 30_000 + 24 * 500
    assert today.beyond_range == ("2",)


def test_drivers_change_at_the_given_point_or_else_the_nearest():
    given, nearest = 10 * 2**0.5 * KM / 30, 5 * KM / 30
    hours = 2 * (250 * 6 * given + (250 * 4 + 52 * 1) * nearest)
    net = read_case(TYPES).network
    assert solve(net, plans=["today"]).today.cost.relief == pytest.approx(40 * hours, rel=2e-3)
    relief = build_problem(net, Scenario()).relief[1, :, 0]
    assert np.flatnonzero(relief).tolist() == [0, 4]  # weekday all day, and Saturday's only buses


def test_a_type_has_its_own_rate():
    net = read_case(TYPES).network
    problem = build_problem(net, Scenario(cost_per_hour=0, cost_per_km=3))
    assert (problem.cost[:2, 0, 0] / net.deadhead.km[:2, 0, 0]).tolist() == pytest.approx([2, 3])


def test_the_yearly_share_of_a_one_off_sum():
    assert (yearly_share(4, 40), yearly_share(0, 40)) == pytest.approx((0.0505235, 0.025), rel=1e-5)


@pytest.mark.parametrize(
    ("limits", "reason", "fix"),
    [
        (
            {"max_kw": 300},
            "a power limit of 600 kW in all; the buses need 720 kW",
            "power limit by",
        ),
        ({"type_limits": {"electric": 5}}, "room for 10 electric buses", "electric limit by"),
        ({"max_buses": 5}, "room for 10 standard buses; with spares, 12 need", "maximum by"),
    ],
)
def test_the_reason_and_the_fix_name_the_limit_that_binds(limits, reason, fix):
    net = electric_town(**limits)
    plan = solve(net).unsplit
    assert reason in plan.reasons[0] and fix in plan.fixes[0].label
    assert solve(net, plan.fixes[0].scenario).unsplit.status == "optimal"


def test_a_candidate_breaks_even_at_the_price_given():
    garages = [
        Garage("A", "A"),
        Garage("B", "B", status="candidate", running_cost=30, build_cost=9e9),
    ]
    net = network(garages, [route("1", 2)], [[100, 10]])
    (point,) = explore(net, Question(kind="worth")).points
    assert point.saving == 200 - 20 - 30
    for factor, home in ((0.99, "B"), (1.01, "A")):
        price = factor * point.saving / yearly_share(4, 40)
        assert solve(net, Scenario(garages={"B": {"build_cost": price}})).unsplit.homes["1"] == (
            home,
        )


def test_power_and_chargers_can_be_swept():
    for key, low, high in (("max_kw", 360, 720), ("type_limits.electric", 6, 12)):
        asked = Question(kind="sweep", assumption=f"garages.A.{key}", low=low, high=high, steps=2)
        points = explore(electric_town(), asked).points
        assert (points[0].total, points[-1].total) == (15, 10)


def test_a_share_takes_the_shortest_runs_of_buses_that_burn_fuel():
    routes = [
        route("long", 4, longest_run_km=300),
        route("short", 2, longest_run_km=90),
        route("wired", 4, longest_run_km=50, bus_type="trolley"),
    ]
    problem = build_problem(network([Garage("A", "A")], routes, [[1]] * 3), Scenario())
    assert routes_for_share(problem, "electric", 20) == ["short"]
    assert routes_for_share(problem, "electric", 21) == ["short", "long"]
    with pytest.raises(InputError, match="At most 60%"):
        routes_for_share(problem, "electric", 61)


def test_the_translink_study_is_proved_and_marpole_is_worth_little(real_data):
    (point,) = explore(study_case(real_data).network, Question(kind="worth"), time_limit=120).points
    assert point.plan.status == point.baseline.status == "optimal"
    assert point.saving == pytest.approx(123_000, abs=1000)
