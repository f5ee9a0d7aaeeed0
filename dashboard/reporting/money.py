"""Money as a board sees it: up front, each year, and as a present value."""

from dataclasses import dataclass

import numpy as np

from dashboard.reporting import words
from dashboard.reporting.finding import BASELINES, Finding
from dashboard.reporting.tables import Cell, Column, Table
from solver.costs import CAPITAL, SALVAGE
from solver.plan import Plan
from solver.problem.problem import Problem, baseline
from solver.references import Reference


@dataclass(frozen=True)
class _Account:
    built: float
    sold: float
    #: Without the one-off sums.
    yearly: float

    @classmethod
    def of(cls, problem: Problem, plan: Plan) -> "_Account":
        assert plan.cost
        is_open = np.array([use.open for use in plan.garages], dtype=bool)
        once = problem.tariff.one_off(is_open, np.array([use.size for use in plan.garages]))
        spread = (once[CAPITAL] - once[SALVAGE]) * problem.tariff.yearly_share
        return cls(once[CAPITAL], once[SALVAGE], plan.cost.total - spread)


@dataclass(frozen=True)
class BoardView:
    sentence: str
    table: Table
    note: str


def has_one_off_sums(problem: Problem) -> bool:
    return any(price.once and each.any() for price, each in problem.tariff.by_price.items())


def board_view(finding: Finding) -> BoardView | None:
    """The finding's plan beside its baseline; None unless either pays or earns a one-off sum."""
    problem, plan = finding.result.problem, finding.plan
    if plan is None or finding.shown == "today" or not has_one_off_sums(problem):
        return None
    share, currency = problem.tariff.yearly_share, finding.case.settings.currency
    accounts = {words.PLAN_TITLES[finding.shown]: _Account.of(problem, plan)}
    if finding.baseline:
        kind, other = finding.baseline
        theirs = (
            baseline(problem) if kind == "today" else finding.references[Reference(kind)].problem
        )
        accounts[_COLUMNS[kind]] = _Account.of(theirs, other)
    if not any(account.built or account.sold for account in accounts.values()):
        return None
    lines = {
        "Spent up front": [a.built for a in accounts.values()],
        "Received up front": [a.sold for a in accounts.values()],
        "Cost each year": [a.yearly for a in accounts.values()],
        "Present cost": [a.built - a.sold + a.yearly / share for a in accounts.values()],
    }
    compared = len(accounts) > 1
    rows: list[tuple[Cell, ...]] = [
        (title, *own, *([own[0] - own[1]] if compared else [])) for title, own in lines.items()
    ]
    columns = (
        Column("Money"),
        *(Column(title, "money") for title in accounts),
        *[Column("Difference", "change")] * compared,
    )

    def size(amount: float) -> str:
        return words.rounded_money(abs(amount), currency)

    def side(change: float) -> str:
        return f"{size(change)} {'more' if change > 0 else 'less'}" if round(change) else "the same"

    built, sold, yearly, present = (own[0] - (own[1] if compared else 0) for own in lines.values())
    text = f"spends {size(built)} up front, and costs {size(yearly)} a year besides"
    if finding.baseline:
        text = (
            f"costs {side(built - sold)} up front, and {side(yearly)} each year, against "
            f"{BASELINES[finding.baseline[0]]}: {side(present)} in present value"
        )
    rate, years = (problem.setting(key) for key in ("discount_percent", "life_years"))
    note = f"Present values are over {years:g} years, at {rate:g}%."
    sentence = words.sentence(f"{words.PLAN_NOUNS[finding.shown]} {text}")
    return BoardView(sentence, Table(columns, rows), note)


_COLUMNS: dict[str, str] = {
    Reference.BASE: "Base case",
    "today": "Today",
    Reference.EXISTING: "Existing garages",
}
