"""Every answer in examples/tiny/ANSWERS.md."""

import pytest

from solver.heuristic.stages import replay
from solver.problem.scenario import Scenario
from solver.solve import solve


def summary(plan):
    homes = ["+".join(sorted(plan.homes[route])) for route in "123456"]
    return plan.cost.total, [use.size for use in plan.garages], " ".join(homes)


@pytest.fixture(scope="module")
def base(tiny):
    return solve(tiny.network)


def test_today_is_priced_with_its_broken_limit_listed(base):
    assert summary(base.today) == (47_220, [21, 15, 0], "A B A A B B")
    assert [(v.kind, v.garage, v.buses) for v in base.today.violations] == [("over_max", "A", 1)]
    assert base.today.status == "given"


def test_the_split_optimum_splits_two_routes(base):
    total, sizes, homes = summary(base.split)
    assert (total, homes) == (41_500, "A B+C A+B C B C")
    assert sizes in ([6, 15, 17], [7, 15, 17])
    assert base.split.split_routes == ("2", "3")


def test_stage_one_overfills_birch_yard(base):
    rejoined = tuple(move for move in base.heuristic.moves if move.stage == 1)
    plan = replay(base.problem, base.split, rejoined)
    assert summary(plan) == (39_900, [6, 20, 13], "A B B C B C")
    assert [(v.garage, v.buses) for v in plan.violations] == [("B", 5)]


def test_stage_two_makes_the_two_cheapest_moves(base):
    moves = [(m.routes, m.sources, m.to, m.penalty) for m in base.heuristic.moves if m.stage > 1]
    assert moves == [(("2",), ("B",), "C", 2140), (("3",), ("B",), "A", 3200)]
    assert summary(base.heuristic) == (45_240, [13, 7, 20], "A C A C B C")
    assert base.heuristic.status == "feasible"


def test_the_unsplit_optimum_beats_the_heuristic(base):
    assert summary(base.unsplit) == (43_100, [13, 11, 13], "A B A C B C")
    assert base.unsplit.status == "optimal"


CLOSED = {"state": "closed"}


@pytest.mark.parametrize(
    ("changes", "split", "unsplit"),
    [
        ({"garages": {"B": CLOSED}}, 50_040, 50_640),
        ({"garages": {"A": CLOSED}}, None, None),
        ({"garages": {"A": CLOSED, "B": {"max_buses": 30}}}, 46_900, 46_900),
        (
            {"garages": {"C": CLOSED, "A": {"max_buses": 19}, "B": {"max_buses": 17}}},
            46_120,
            52_420,
        ),
        ({"spare_percent": 0}, 40_400, 41_640),
        ({"routes": {"4": {"pin": "A"}}}, 43_120, 47_320),
        ({"max_moves": 1}, 41_500, 45_600),
        ({"max_moves": 0}, 41_500, None),
    ],
)
def test_scenarios_reach_their_known_totals(tiny, changes, split, unsplit):
    result = solve(tiny.network, Scenario(**changes))
    for plan, total in ((result.split, split), (result.unsplit, unsplit)):
        assert (plan.cost and plan.cost.total) == total
        assert plan.status == ("infeasible" if total is None else "optimal")


def test_closing_alder_street_is_explained_in_buses(tiny):
    plan = solve(tiny.network, Scenario(garages={"A": CLOSED})).split
    assert (
        plan.reasons[0] == "Closing Alder Street leaves room for 31 active buses; 32 need a home."
    )
    assert "let Alder Street stay open" in plan.reasons[1]


def test_today_ignores_what_a_scenario_does_to_garages(tiny):
    scenario = Scenario(garages={"A": {"max_buses": 40, "cost_per_bus": 9}, "B": CLOSED})
    today = solve(tiny.network, scenario, plans=["today"]).today
    assert (today.cost.total, len(today.violations)) == (47_220, 1)
