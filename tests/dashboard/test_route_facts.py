import pytest

from dashboard.reporting.route_facts import garages_for
from dashboard.reporting.study import pane_of
from dashboard.reporting.tables import burns_fuel
from solver.problem.network import Garage
from solver.solve import solve
from tests.networks import network, route


@pytest.mark.parametrize(("buses", "note"), [((0, 0, 2), ""), ((0, 2, 0), "full")])
def test_a_garage_that_is_full_in_the_morning_has_room_for_an_afternoon_route(buses, note):
    garages = [Garage("A", "A", max_buses=4), Garage("B", "B")]
    net = network(garages, [route("1", 1, 3, 0), route("2", *buses)], [[1, 50], [9, 1]])
    assert dict(garages_for(pane_of(solve(net), "unsplit"), 1))[0] == note


@pytest.mark.parametrize(
    "name", ["diesel", "diesel-electric hybrid", "hybrid electric", "cng", "articulated"]
)
def test_a_bus_that_burns_fuel_emits(name):
    assert burns_fuel(name)


@pytest.mark.parametrize("name", ["trolley", "battery-electric", "hydrogen hybrid", "fuel cell"])
def test_a_bus_with_no_exhaust_does_not(name):
    assert not burns_fuel(name)
