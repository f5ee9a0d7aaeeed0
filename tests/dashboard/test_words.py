import pytest

from dashboard.story.words import headline, rounded_money
from solver.scenario import Scenario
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
            "No plan can give every route one garage, with at most 0 moved.",
        ),
    ],
)
def test_the_headline_is_worked_out_from_the_plans(tiny, changes, sentence):
    assert headline(solve(tiny.network, Scenario(**changes)), "$") == sentence
