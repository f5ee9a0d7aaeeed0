import threading

import numpy as np
import pytest

from solver.network import Garage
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
