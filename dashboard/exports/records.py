"""What the data exports share: whole plans, row by row, whatever the map was showing."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from dashboard.exports import notes
from dashboard.reporting import words
from dashboard.reporting.study import Pane, Study
from dashboard.reporting.view import View
from solver.problem.network import SLOTS


class Allotment(NamedTuple):
    """The buses that one garage gives one route in one period."""

    route: str
    route_name: str
    bus_type: str
    day: str
    period: str
    garage: str
    garage_name: str
    buses: int
    annual_deadhead: float


def one_plan(study: Study, name: str | None = None) -> Study:
    """A finished plan of this scenario alone: no replay, zoom, selection or comparison."""
    view = View.model_validate({"plan": name or study.view.plan})
    return replace(study, view=view, other=None, explorations=())


def status(pane: Pane) -> str:
    plan = pane.result.plans.get(pane.name)
    if plan is None:
        return "not given" if pane.name == "today" else "not solved yet"
    return words.status_words(plan)


def provenance(study: Study) -> dict[str, str]:
    """For every row of a file that has no title page."""
    pane = study.shown
    return {
        "plan": words.PLAN_TITLES[pane.name],
        "plan_status": status(pane),
        "case": study.case_title,
        "scenario": study.result.problem.scenario.name,
        "notes": " ".join([*pane.reasons, *notes.caveats(study)]),
    }


def allotments(pane: Pane) -> Iterator[Allotment]:
    problem = pane.problem
    for row in pane.plan.assignments if pane.plan else ():
        r, g = problem.route_index[row.route], problem.garage_index[row.garage]
        route, garage = problem.routes[r], problem.garages[g]
        cost = row.buses * float(problem.cost[r, SLOTS.index((row.day, row.period)), g])
        names = (route.id, route.name, route.bus_type, row.day, row.period, garage.id, garage.name)
        yield Allotment(*names, row.buses, cost)
