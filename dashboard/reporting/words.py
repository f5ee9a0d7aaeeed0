"""Figures and findings in a planner's words, shared by the page, the terminal and the exports."""

from solver.errors import listed
from solver.plan import Plan, Result, Status
from solver.problem.network import Route
from solver.problem.problem import Problem

PLAN_TITLES = {
    "today": "Today",
    "split": "Split allowed",
    "heuristic": "Heuristic",
    "unsplit": "Best unsplit",
}
PLAN_MEANINGS = {
    "today": "each route at the garage that runs it now",
    "split": "the cheapest plan, if a route’s buses may come from several garages",
    "heuristic": "the split plan, repaired by the method of Willoughby and Uyeno (2001)",
    "unsplit": "the cheapest plan with one garage for each route",
}


def _with_currency(amount: float, digits: str, currency: str) -> str:
    space = " " if currency[-1:].isalpha() else ""
    sign = "−" if amount < 0 and digits.strip("0.,") else ""
    return f"{sign}{currency}{space}{digits}"


def money(amount: float, currency: str) -> str:
    """To the nearest whole unit, as in tables."""
    return _with_currency(amount, f"{abs(amount):,.0f}", currency)


def rate(amount: float, currency: str) -> str:
    return _with_currency(amount, f"{amount:,.2f}", currency)


def rounded_money(amount: float, currency: str) -> str:
    """Rounded for reading: $14.89M, $561,000, $38,200."""
    size = round(abs(amount))
    if size >= 999_500:
        return _with_currency(amount, f"{size / 1e6:,.2f}M", currency)
    return money(round(amount, min(0, 3 - len(str(size)))), currency)


def signed_money(amount: float, currency: str) -> str:
    return ("+" if round(amount) > 0 else "") + money(amount, currency)


def count(number: int, noun: str) -> str:
    plural = "es" if noun.endswith("bus") else "s"
    return f"{number:,} {noun}{'' if number == 1 else plural}"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def route_title(route: Route) -> str:
    return f"Route {route.id}" if route.name == route.id else f"{route.id} {route.name}"


def status_words(plan: Plan) -> str:
    if plan.status == Status.GIVEN:
        broken = len(plan.violations)
        return f"{count(broken, 'limit')} broken" if broken else "within limits"
    if plan.status == Status.FEASIBLE and plan.gap is not None:
        return f"not proved best (within {max(plan.gap, 0.0001):.2%})"
    return {
        Status.OPTIMAL: "proved best",
        Status.FEASIBLE: "not proved best",
        Status.INFEASIBLE: "no plan exists",
        Status.UNKNOWN: "none found",
    }[plan.status]


def headline(result: Result, currency: str, shown: str = "unsplit") -> str:
    """The finding: what the best sites do to today's cost, and what whole routes add.

    Where the split and unsplit plans have different sites, it names those of the `shown` plan.
    """
    split = result.plans.get("split")
    whole = result.plans.get("unsplit") or result.plans.get("heuristic")
    repaired = shown == "heuristic" and (plan := result.plans.get(shown)) and plan.cost
    whole = result.heuristic if repaired else whole
    lead = next((plan for plan in (split, whole) if plan and plan.cost), None)
    if lead is None or lead.cost is None:
        return _no_plan_headline(result, currency)
    differ = whole and whole.cost and _sites(whole) != _sites(lead)
    if whole and differ and shown in ("today", "unsplit"):
        return _unsplit_first(result, whole, lead, currency)
    first, saving = _against_today(result, lead, currency)
    if lead is whole or whole is None:
        return first
    if whole.cost is None:
        proved = whole.status == Status.INFEASIBLE
        none = "No plan can" if proved else "No plan has been found to"
        return f"{first} {none} give every route one garage{_move_limit(result).rstrip(',')}."
    extra = round(whole.cost.total - lead.cost.total)
    amount = rounded_money(extra, currency)
    if extra <= 0:
        price = "nothing extra"
    elif extra <= saving:
        price = f"{amount} of that"
    elif saving > 0:
        price = f"{amount}, more than that"
    else:
        in_all = f", {rounded_money(extra - saving, currency)} in all" if saving else ""
        price = f"{amount} more{in_all}"
    exact = lead.status == Status.OPTIMAL and (repaired or whole.status == Status.OPTIMAL)
    if extra > 0 and not exact:
        price = f"about {price}"
    how = _move_limit(result, "on other sites" if differ else "")
    how = ", by the heuristic," if repaired else how
    return f"{first} Giving every route one garage{how} costs {price}."


def _sites(plan: Plan) -> list[bool]:
    return [use.open for use in plan.garages]


def _against_today(result: Result, plan: Plan, currency: str, how: str = "") -> tuple[str, int]:
    """A sentence on the plan's sites and cost, and what it saves."""
    assert plan.cost is not None
    action = site_changes(result.problem, plan) + how
    if not (result.today and result.today.cost):
        return f"{action} costs {rounded_money(plan.cost.total, currency)} a year.", 0
    saving = round(result.today.cost.total - plan.cost.total)
    amount = rounded_money(abs(saving), currency)
    effect = f"saves {amount} a year" if saving > 0 else f"costs {amount} a year more than today"
    return f"{action} {effect if saving else 'costs the same as today'}.", saving


def _unsplit_first(result: Result, whole: Plan, split: Plan, currency: str) -> str:
    assert whole.cost is not None and split.cost is not None
    limit = _move_limit(result)
    first, _ = _against_today(result, whole, currency, limit or ", with no route split,")
    if (gain := round(whole.cost.total - split.cost.total)) <= 0:
        return first
    about = "" if whole.status == split.status == Status.OPTIMAL else "about "
    allowing = "Allowing splits and any moves" if limit else "Allowing splits"
    amount = about + rounded_money(gain, currency)
    return f"{first} {allowing}, on other sites, would cost {amount} less."


def _move_limit(result: Result, also: str = "") -> str:
    """Such as ", with at most 8 routes moved,"; empty with nothing to say."""
    limit = result.problem.scenario.max_moves
    binds = limit is not None and "unsplit" in result.plans
    clauses = [also, f"with at most {count(limit or 0, 'route')} moved" if binds else ""]
    text = " and ".join(filter(None, clauses))
    return text and f", {text},"


def site_changes(problem: Problem, plan: Plan, most_named: int = 3) -> str:
    """Such as "Closing Oakridge and opening Richmond"."""
    pairs = list(zip(problem.garages, plan.garages, strict=True))
    opened = [g.name for g, use in pairs if use.open and g.status == "candidate"]
    closed = [g.name for g, use in pairs if not use.open and g.status == "existing"]

    def named(names: list[str]) -> str:
        return (
            listed(names, most_named) if len(names) <= most_named else count(len(names), "garage")
        )

    if opened and closed:
        return f"Closing {named(closed)} and opening {named(opened)}"
    if opened or closed:
        return f"Opening {named(opened)}" if opened else f"Closing {named(closed)}"
    return "The best use of the existing garages"


def _no_plan_headline(result: Result, currency: str) -> str:
    for name in ("split", "unsplit", "heuristic"):
        if (plan := result.plans.get(name)) and plan.reasons:
            lead = "No plan exists." if plan.status == Status.INFEASIBLE else ""
            return f"{lead} {plan.reasons[0]}".strip()
    if result.today and result.today.cost:
        return f"Today’s plan costs {rounded_money(result.today.cost.total, currency)} a year."
    return "There is no plan to show."
