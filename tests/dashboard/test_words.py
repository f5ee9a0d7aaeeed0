import threading

import pytest

from dashboard.reporting.answers import answer_to
from dashboard.reporting.route_facts import route_tips
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from dashboard.reporting.words import rounded_money
from solver.explore.answer import explore
from solver.explore.question import Question
from solver.problem.scenario import Scenario
from solver.solve import solve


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


def test_rules_that_were_not_priced_are_not_said_to_leave_no_plan(tiny):
    stop, asked = (
        threading.Event(),
        Question(kind="rules", scenario={"routes": {"4": {"pin": "A"}}}),
    )
    found = explore(tiny.network, asked, stop=stop, on_update=lambda _: stop.set())
    assert answer_to(tiny, found).finding == "Stopped early. No rule has been priced."


def test_a_routes_tooltip_offers_no_garage_that_it_is_forbidden(tiny):
    study = Study(tiny, solve(tiny.network, Scenario(routes={"2": {"forbid": ["B"]}})), View())
    tip = " ".join(list(route_tips(study, study.shown))[1])
    assert "Alder Street" in tip and "Birch Yard" not in tip
