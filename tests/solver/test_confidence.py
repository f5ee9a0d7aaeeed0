import json
from dataclasses import replace

import numpy as np
import pytest

from dashboard.cli import main
from dashboard.reporting.answers import answer_to
from solver.explore.answer import explore
from solver.explore.confidence import DRAWS, GARAGE_ERROR, LEG_ERROR, travel_errors
from solver.explore.question import Question
from solver.problem.network import Garage
from solver.problem.scenario import Scenario
from tests.conftest import TINY
from tests.networks import network, route


def test_errors_have_the_measured_sizes_and_average_one():
    factors = np.array([travel_errors(draw, 200, 5) for draw in range(1, 201)])
    by_garage = np.log(factors).mean(axis=1, keepdims=True)
    assert factors.mean() == pytest.approx(1, abs=0.02)
    assert by_garage.std() == pytest.approx(GARAGE_ERROR, rel=0.07)
    assert (np.log(factors) - by_garage).std() == pytest.approx(LEG_ERROR, rel=0.02)


def test_an_added_site_changes_no_other_garages_errors():
    assert (travel_errors(3, 7, 4)[:, :3] == travel_errors(3, 7, 3)).all()


def two_garages(cost_at_b):
    garages = [Garage("A", "A"), Garage("B", "B")]
    return network(garages, [route("1", 10, current_garage="A")], [[100, cost_at_b]])


def test_each_draw_has_its_own_optimum_and_the_saving_of_the_plan_that_was_recommended():
    points = explore(two_garages(95), Question(kind="confidence")).points
    assert [point.value for point in points] == list(range(DRAWS + 1))
    assert (points[0].total, points[0].saving) == (950, 50)
    for point in points[1:]:
        at_a, at_b = travel_errors(int(point.value), 1, 2)[0] * (1000, 950)
        assert (point.total, point.saving) == pytest.approx((min(at_a, at_b), at_a - at_b))


def test_a_scenarios_draw_is_measured_from_the_base_case_in_the_same_draw():
    closed = Scenario(garages={"B": {"state": "closed"}})
    point = explore(two_garages(10), Question(kind="confidence", scenario=closed)).points[5]
    at_a, at_b = travel_errors(5, 1, 2)[0] * (1000, 100)
    assert (point.baseline_kind, point.saving) == ("base", pytest.approx(at_b - at_a))


@pytest.mark.parametrize("cost_at_b", [10, 95])
def test_the_answer_counts_the_draws_in_which_the_sites_and_routes_hold(tiny, cost_at_b):
    net = two_garages(cost_at_b)
    answer = answer_to(replace(tiny, network=net), explore(net, Question(kind="confidence")))
    costs = [travel_errors(draw, 1, 2)[0] * (100, cost_at_b) for draw in range(1, DRAWS + 1)]
    wins = sum(b < a for a, b in costs)
    assert (wins == DRAWS) == (cost_at_b == 10)
    assert f"the same sites win {wins} times" in answer.finding
    assert f"{int(wins >= 18)} of 1 route keep" in answer.finding
    assert answer.table.rows == ([] if wins == DRAWS else [("1", "B", wins, "A")])


def test_the_command_gives_the_same_draws_each_time(capsys):
    answers = []
    for _ in range(2):
        assert main(["explore", str(TINY), "--confidence", "--json"]) == 0
        answers.append(json.loads(capsys.readouterr().out)["explorations"][0])
    assert (
        answers[0] == answers[1] and len({p["saving"] for p in answers[0]["points"]}) == DRAWS + 1
    )
