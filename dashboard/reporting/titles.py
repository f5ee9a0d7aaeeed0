"""Titles that state what a slide shows."""

from dashboard.reporting import words
from dashboard.reporting.study import Pane, Study
from dashboard.reporting.tables import four_panes
from solver.errors import listed


def of_plans(study: Study) -> str:
    costs = [pane.plan.cost.total for pane in four_panes(study) if pane.plan and pane.plan.cost]
    if not costs:
        return "No plan has been found"
    low, high = study.rounded(min(costs)), study.rounded(max(costs))
    if low == high:
        return f"{'Each' if costs[1:] else 'The one'} plan costs a total of {low} a year"
    return f"The plans’ totals run from {low} to {high} a year"


def of_moves(study: Study, before: Pane, after: Pane) -> str:
    one, other = (_named(study, pane) for pane in (before, after))
    if before.plan is None or after.plan is None:
        return f"There is no plan for {study.title(after if before.plan else before)}"
    moved, routes = len(after.plan.moved_from(before.plan)), len(after.plan.homes)
    verb = "changes" if moved == 1 else "change"
    return (
        f"{moved or 'None'} of {words.count(routes, 'route')} {verb} garage from {one} to {other}"
    )


def of_sizes(study: Study) -> str:
    pane = study.shown
    if pane.plan is None:
        return "Garage sizes against their limits"
    used = [
        (g, use) for g, use in zip(pane.problem.garages, pane.plan.garages, strict=True) if use.size
    ]
    full = [garage.name for garage, use in used if use.size == garage.max_buses]
    buses = words.count(sum(use.size for _, use in used), words.size_unit(pane.problem))
    text = f"{_named(study, pane)} keeps {buses} in {words.count(len(used), 'garage')}"
    if full:
        names = listed(full) if len(full) <= 3 else str(len(full))
        text += f"; {names} {'are' if full[1:] else 'is'} full"
    return words.sentence(text).removesuffix(".")


def _named(study: Study, pane: Pane) -> str:
    scenario = f" of “{pane.result.problem.scenario.name}”" if study.other else ""
    return words.PLAN_NOUNS[pane.name] + scenario
