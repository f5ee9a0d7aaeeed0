"""Stages, works and changes of service."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from geodata.cases.scenario_files import parse_scenario, scenario_toml
from solver.errors import InputError
from solver.explore.answer import explore
from solver.explore.question import Question
from solver.explore.years import present_value
from solver.problem.network import Garage
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.networks import best_unsplit, each_kind, network, route


def years(net, **keys):
    return explore(net, Question(kind="years", scenario=Scenario(**keys), first_year=2030))


def random_stages(rng):
    for year in (2028, 2030, 2031, 2035):
        stage = {
            "year": year,
            "routes": {str(rng.randrange(5)): {"growth_percent": rng.choice([-100, -50, 0, 50])}},
        }
        if rng.random() < 0.7:
            stage["garages"] = {
                rng.choice("ABC"): {
                    "state": rng.choice(["works", "auto", "auto", "open", "closed"])
                }
            }
        yield stage | ({"max_moves": rng.randint(1, 5)} if rng.random() < 0.3 else {})


@each_kind
@pytest.mark.parametrize("seed", range(40))
def test_each_stage_is_the_cheapest_given_the_one_before(seed, make):
    net, scenario = make(9000 + seed, routes=5, most_buses=10)
    stages = list(random_stages(random.Random(seed)))
    data = scenario.model_dump()
    points = years(net, **data | {"stages": stages}).points
    assert [point.value for point in points] == [2028, 2030, 2031, 2035]
    homes, growth, sold = {x.id: x.current_garage for x in net.routes}, {}, set()
    for stage, point in zip(stages, points, strict=True):
        growth |= {id: own["growth_percent"] for id, own in stage["routes"].items()}
        data["max_moves"] = stage.get("max_moves", data["max_moves"])
        for id, own in stage.get("garages", {}).items():
            data["garages"][id] |= {"state": "closed"} if id in sold else own
        routes = tuple(
            replace(
                x,
                current_garage=homes[x.id],
                buses=tuple(
                    math.floor(n * Fraction(100 + growth.get(x.id, 0), 100) + Fraction(1, 2))
                    for n in x.buses
                ),
            )
            for x in net.routes
        )
        expected = best_unsplit(replace(net, routes=routes), Scenario(**data))
        assert point.total == (expected if expected is None else pytest.approx(expected))
        for garage, use in zip(net.garages, point.plan.garages, strict=False):
            own = data["garages"][garage.id]
            if garage.status == "candidate" and use.open:
                own |= {"state": "open", "built_buses": max(use.size, own["built_buses"] or 0)}
            elif (
                garage.status == "existing"
                and not use.open
                and own["state"] != "works"
                and (garage.salvage or garage.sale_value)
            ):
                own["state"] = "closed"
                sold.add(garage.id)
        homes |= {id: at[0] for id, at in point.plan.homes.items()}


def test_a_garage_shut_for_works_earns_no_salvage_and_reopens():
    net = network([Garage("A", "A", salvage=5), Garage("B", "B")], [route("1", 2)], [[1, 10]])
    assert solve(net, Scenario(garages={"A": {"state": "works"}})).unsplit.cost.total == 20
    for state, totals in (("works", [20, 2]), ("closed", [15, 15])):
        stages = [
            {"year": 2030 + n, "garages": {"A": {"state": s}}}
            for n, s in enumerate((state, "auto"))
        ]
        assert [point.total for point in years(net, stages=stages).points] == totals


def test_a_stage_with_no_plan_says_what_is_missing_and_the_next_goes_on():
    net = network(
        [Garage(id, id, max_buses=10) for id in "AB"], [route("1", 8), route("2", 6)], [[1, 2]] * 2
    )
    stages = [
        {"year": 2030 + n, "garages": {"B": {"state": s}}} for n, s in enumerate(("works", "auto"))
    ]
    found = years(net, stages=stages)
    assert [(p.total, p.missing) for p in found.points] == [(None, {"maximum": 4}), (20, {})]
    assert present_value(found, 4) is None


def test_a_stages_cost_holds_until_the_next():
    net = network([Garage("A", "A")], [route("1", 10)], [[1]])
    found = years(net, stages=[{"year": 2030}, {"year": 2033, "growth_percent": 100}])
    assert present_value(found, 0) == (3 * 10 + 7 * 20, 2039)
    assert present_value(found, 100)[0] == pytest.approx(10 * 7 / 8 + 20 * (1 / 8 - 1 / 1024))


def test_with_no_stages_todays_garages_run_out_at_steady_growth():
    garages = [Garage("A", "A", max_buses=110), Garage("B", "B", status="candidate")]
    points = years(network(garages, [route("1", 100)], [[1, 1]]), growth_percent=4).points
    assert [p.total for p in points[:4]] == [100, 104, 108, None]
    assert (points[3].value, points[3].missing) == (2033, {"maximum": 2})


def test_a_routes_growth_rounds_half_up_before_the_networks():
    net = network([Garage("A", "A")], [route("1", 5, 1), route("2", 9)], [[1]] * 2)
    routes = {"1": {"growth_percent": -50}, "2": {"growth_percent": -100}}
    demand = build_problem(net, Scenario(routes=routes, growth_percent=100)).demand
    assert demand[:, :2].tolist() == [[6, 2], [0, 0]]


def test_a_stage_that_returns_to_a_default_survives_a_file_and_a_link():
    stages = [{"year": 2030, "growth_percent": 0, "garages": {"A": {"state": "auto"}}}]
    scenario = Scenario(growth_percent=5, stages=stages)
    assert scenario.changes()["stages"] == stages
    assert (
        parse_scenario(scenario_toml(scenario).encode(), "s.toml").changes() == scenario.changes()
    )


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        ("[[stages]]\ngrowth_percent = 5", "stage 1, year: this key is missing"),
        ("[[stages]]\nyear = 2031\n[[stages]]\nyear = 2030", "2030 comes after 2031"),
        (
            "[[stages]]\nyear = 2030\ngrowth = 5",
            "stage 1, growth: unknown key. Did you mean 'growth_percent'",
        ),
        ("[[stages]]\nyear = 2030\ngarages.Z.state = 'works'", "the stage of 2030, garages.Z"),
        ("[stages]\nyear = 2030", "double brackets"),
        ("[[stages]]\nyear = 2030\n" * 41, "more than 40 stages"),
    ],
)
def test_a_bad_stage_is_named(toml, words):
    with pytest.raises(InputError, match=words):
        build_problem(
            network([Garage("A", "A")], [route("1", 1)], [[1]]),
            parse_scenario(toml.encode(), "s.toml"),
        )
