import threading

import pytest

from dashboard.reporting.explored import Explored
from dashboard.reporting.route_facts import route_tips
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from dashboard.reporting.words import headline, rounded_money
from solver.explore.answer import explore
from solver.explore.question import Question
from solver.problem.network import Garage
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.networks import network, route


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [
        (561_497, "$", "$561,000"),
        (38_249, "£", "£38,200"),
        (999_700, "$", "$1.00M"),
        (-14_885_587, "CHF", "−CHF 14.89M"),
        (-0.2, "$", "$0"),
    ],
)
def test_money_is_rounded_for_reading(amount, currency, text):
    assert rounded_money(amount, currency) == text


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        (
            {},
            "Opening Cedar Flats saves $5,720 a year. "
            "Giving every route one garage costs $1,600 of that.",
        ),
        (
            {"garages": {"B": {"state": "closed"}}},
            "Closing Birch Yard and opening Cedar Flats costs $2,820 a year more than today. "
            "Giving every route one garage costs $600 more, $3,420 in all.",
        ),
        (
            {"max_moves": 0},
            "Opening Cedar Flats saves $5,720 a year. "
            "No plan can give every route one garage, with at most 0 routes moved.",
        ),
    ],
)
def test_the_headline_is_worked_out_from_the_plans(tiny, changes, sentence):
    assert headline(solve(tiny.network, Scenario(**changes)), "$") == sentence


def test_the_headline_names_the_sites_of_the_plan_that_is_shown():
    """Split, A and B hold 3 buses each. Whole, the route of 4 needs C, which costs 10 to open."""
    garages = [Garage(id, id, status="candidate", max_buses=3) for id in "AB"]
    garages.append(Garage("C", "C", status="candidate", opening_cost=10))
    result = solve(network(garages, [route("1", 4)], [[1, 1, 1]]))
    assert headline(result, "$") == (
        "Opening C, with no route split, costs $14 a year. "
        "Allowing splits, on other sites, would cost $10 less."
    )
    assert headline(result, "$", "split") == (
        "Opening A and B costs $4 a year. "
        "Giving every route one garage, on other sites, costs $10 more."
    )


def test_over_the_heuristics_map_the_headline_gives_the_heuristics_price(tiny):
    assert headline(solve(tiny.network), "$", "heuristic").endswith(
        "Giving every route one garage, by the heuristic, costs $3,740 of that."  # 45,240 − 41,500
    )


def test_rules_that_were_not_priced_are_not_said_to_leave_no_plan(tiny):
    stop, asked = (
        threading.Event(),
        Question(kind="rules", scenario={"routes": {"4": {"pin": "A"}}}),
    )
    found = explore(tiny.network, asked, stop=stop, on_update=lambda _: stop.set())
    assert Explored(tiny, found).finding == "Stopped early. No rule has been priced."


def test_a_routes_tooltip_offers_no_garage_that_it_is_forbidden(tiny):
    study = Study(tiny, solve(tiny.network, Scenario(routes={"2": {"forbid": ["B"]}})), View())
    tip = " ".join(list(route_tips(study, study.shown))[1])
    assert "Alder Street" in tip and "Birch Yard" not in tip
