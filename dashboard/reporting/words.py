"""Figures in a planner's words, shared by the page, the terminal and the exports."""

from solver.errors import listed
from solver.plan import Plan, Status
from solver.problem.network import Route
from solver.problem.problem import Problem

PLAN_TITLES = {
    "today": "Today",
    "split": "Split allowed",
    "heuristic": "Heuristic",
    "unsplit": "Best unsplit",
}
PLAN_NOUNS = {
    "today": "today’s plan",
    "split": "the best plan with splits allowed",
    "heuristic": "the heuristic plan",
    "unsplit": "the best unsplit plan",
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


def share(part: float) -> str:
    return "under 1%" if 0 < part < 0.005 else f"{part:.0%}"


def count(number: int, noun: str) -> str:
    plural = "es" if noun.endswith("bus") else "s"
    return f"{number:,} {noun}{'' if number == 1 else plural}"


def size_unit(problem: Problem) -> str:
    """What a garage's size is counted in."""
    return "standard bus" if problem.fleets.typed else "bus"


def sizes_are(problem: Problem) -> str:
    return f"{size_unit(problem).capitalize()}es, with spares"


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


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
