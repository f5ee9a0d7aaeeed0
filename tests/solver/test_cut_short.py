import threading
from dataclasses import replace

import numpy as np
import pytest

from solver import solve as solving
from solver import tuning
from solver.explore import run as exploring
from solver.explore.answer import explore
from solver.explore.question import Question
from solver.plan import Plan, Status, is_proved
from solver.problem.network import Garage
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.networks import network, route


@pytest.fixture(scope="module")
def hard():
    """Tight capacities and high opening costs: minutes from a proof."""
    rng = np.random.default_rng(1)
    needs = rng.integers(5, 35, 300)
    rooms = rng.integers(60, 260, 60)
    garages = [
        Garage(f"G{g}", f"G{g}", max_buses=int(room), opening_cost=110 * float(room) ** 0.5)
        for g, room in enumerate(rooms)
    ]
    cost = 10 * np.linalg.norm(rng.random((300, 1, 2)) - rng.random((60, 2)), axis=2)
    return network(garages, [route(str(r), int(n)) for r, n in enumerate(needs)], cost)


def test_a_solve_that_runs_out_of_time_is_not_called_optimal(hard):
    plan = solve(hard, plans=["unsplit"], time_limit=0.7).unsplit
    assert plan.status in ("feasible", "unknown")
    assert plan.cost is None or plan.bound is None or plan.bound < plan.cost.total


def test_a_stopped_solve_keeps_its_best_plan_and_is_not_called_optimal(hard):
    stop = threading.Event()

    def stop_at_the_first_plan(result):
        if "unsplit" in result.plans and result.unsplit.cost:
            stop.set()

    plan = solve(hard, plans=["unsplit"], stop=stop, on_update=stop_at_the_first_plan).unsplit
    assert (plan.status, plan.violations) == ("feasible", ())


def test_a_solve_stopped_at_once_rules_nothing_out(tiny):
    stop = threading.Event()
    stop.set()
    result = solve(tiny.network, stop=stop)
    assert [plan.status for plan in result.plans.values()] == ["given"] + ["unknown"] * 3
    assert "stopped" in result.unsplit.reasons[0]


def test_a_search_starts_from_a_known_plan_that_fits(tiny):
    warm_starts = [
        {route: (garage,) for route, garage in zip("123456", homes, strict=True)}
        for homes in ("ABAABB", "ACACBZ", "ACACBC")  # today's, one at a lost site, the heuristic's
    ]
    seen = []
    solve(
        tiny.network,
        plans=["unsplit"],
        on_update=lambda r: seen.append(r.unsplit),
        warm_starts=warm_starts,
    )
    assert (seen[0].cost.total, seen[-1].cost.total) == (45_240, 43_100)


def test_the_heuristic_comes_during_a_long_split_search_and_outlasts_a_stop(tiny, monkeypatch):
    real, stop = solving.find_optimum, threading.Event()

    def never_proved(bundles, budget, on_change, starts):
        plan = replace(real(bundles, budget, lambda _: None), status=Status.FEASIBLE, bound=0)
        on_change(plan)
        budget.wait(60)
        return plan

    monkeypatch.setattr(solving, "find_optimum", never_proved)
    monkeypatch.setattr(tuning, "STEADY_SECONDS", 0.01)
    seen = []

    def stop_at_the_heuristic(result):
        if "heuristic" in result.plans and not stop.is_set():
            seen.append(result.pending)
            stop.set()

    result = solve(tiny.network, stop=stop, on_update=stop_at_the_heuristic)
    assert seen == [{"split", "heuristic", "unsplit"}]
    assert result.heuristic.cost.total == 45_240
    assert result.heuristic.repaired.assignments == result.split.assignments


def test_the_rules_of_an_unproved_plan_are_priced_without_the_searchs_noise(monkeypatch):
    """With room to spare everywhere, a pin costs its extra deadhead and an idle forbid nothing."""
    net = network([Garage(id, id) for id in "ABC"], [route("1", 2), route("2", 3)], [[1, 5, 9]] * 2)
    real = exploring.find_optimum
    monkeypatch.setattr(
        exploring, "find_optimum", lambda *args: replace(real(*args), status=Status.FEASIBLE)
    )
    rules = Scenario(routes={"1": {"pin": "B"}, "2": {"forbid": ["C"]}})
    points = explore(net, Question(kind="rules", scenario=rules)).points
    assert [point.estimated_saving for point in points[1:]] == pytest.approx([2 * (5 - 1), 0, 8])


def test_a_plan_is_proved_within_a_millionth_and_no_further():
    assert is_proved(1_000_000, 999_999.5) and not is_proved(1_000_000, 999_998)


def test_an_unsplit_search_that_finds_nothing_takes_the_heuristics_plan(tiny, monkeypatch):
    real = solving.find_optimum
    monkeypatch.setattr(
        solving,
        "find_optimum",
        lambda bundles, *args: Plan(Status.UNKNOWN) if bundles.unsplit else real(bundles, *args),
    )
    result = solve(tiny.network)
    assert (result.unsplit.status, result.unsplit.cost.total) == ("feasible", 45_240)
    assert result.unsplit.bound == pytest.approx(41_500)
