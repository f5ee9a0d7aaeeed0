"""Each entry of the tables of costs and limits reaches every plan, table and reader."""

from dataclasses import replace

import pytest

from geodata.cases.case import case_from_files
from solver.costs import COMPONENTS, PRICES, Basis
from solver.problem.network import Garage
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.networks import network, random_case, route

#: A garage of 3 that a scenario lets take 5, and gets 4; and one that is too dear to use.
QUANTITY = {Basis.OPEN: 1, Basis.BUS: 4, Basis.ADDED_BUS: 1, Basis.CLOSED: 1}
each_price = pytest.mark.parametrize("price", PRICES, ids=lambda price: price.key)


@each_price
def test_a_price_is_paid_in_every_plan_under_its_own_component(price):
    net = network([Garage("A", "A", max_buses=3), Garage("B", "B")], [route("1", 4)], [[1, 900]])
    garage = "B" if price.basis == Basis.CLOSED else "A"
    plain = Scenario(garages={"A": {"max_buses": 5}})
    result = solve(net, plain.changed("garages", {garage: {price.key: 70}}))
    amount = 70 * QUANTITY[price.basis] * (0.04 / (1 - 1.04**-40) if price.once else 1)
    for plan in result.plans.values():
        assert plan.to_json()["cost"][price.component.key] == pytest.approx(amount)
        assert plan.cost.total == pytest.approx(4 + (-amount if price.component.earned else amount))
    assert result.unsplit.bound == pytest.approx(result.unsplit.cost.total)


@each_price
def test_a_high_price_turns_the_optimum_to_another_garage(price):
    net = network([Garage("A", "A", max_buses=3), Garage("B", "B")], [route("1", 4)], [[1, 2]])
    scenario = Scenario(garages={"A": {"max_buses": 5, price.key: 10_000}})
    assert solve(net, scenario).unsplit.homes["1"] == ("B",)


@pytest.mark.parametrize("price", [p for p in PRICES if p.in_case], ids=lambda price: price.key)
def test_a_price_is_read_from_a_case(price):
    files = {
        "garages.csv": f"id,lat,lon,{price.key}\nA,45,7,1200\n".encode(),
        "routes.csv": b"id,buses,start_lat,start_lon,end_lat,end_lon\n1,2,45,7,45.1,7\n",
    }
    assert getattr(case_from_files(files, "Case").network.garages[0], price.key) == 1200


def test_the_json_has_every_component_and_their_total():
    cost = solve(*random_case(3), plans=["split"]).to_json()["plans"]["split"]["cost"]
    assert list(cost) == [*(component.key for component in COMPONENTS), "total"]


@pytest.mark.parametrize("unit", [1e-7, 2e4, 1e9])
@pytest.mark.parametrize("seed", range(8))
def test_the_unit_of_money_changes_no_plan(seed, unit):
    net, scenario = random_case(1000 + seed, routes=6, most_buses=22)
    scenario = scenario.changed("garages", {"A": {"expansion_cost_per_bus": None}})
    garages = tuple(
        replace(
            g,
            **{p.key: unit * getattr(g, p.key) for p in PRICES if p.in_case},
            upgrades={kind: unit * price for kind, price in g.upgrades.items()},
        )
        for g in net.garages
    )
    deadhead = replace(net.deadhead, given_cost=unit * net.deadhead.given_cost)
    scaled = solve(
        replace(net, garages=garages, deadhead=deadhead), scenario, plans=["split"]
    ).split
    usual = solve(net, scenario, plans=["split"]).split
    assert scaled.status == usual.status
    assert not usual.cost or scaled.cost.total == pytest.approx(unit * usual.cost.total)
