"""A scenario's stages, each solved given the one before; or, with none, steady growth."""

from dataclasses import replace

from solver.diagnosis.nearest import what_is_missing
from solver.explore.question import Exploration, Point, Question
from solver.explore.run import Run
from solver.plan import Plan, Status
from solver.problem.overrides import can_count_moves
from solver.problem.problem import Problem, build_problem
from solver.problem.scenario import Scenario

#: How far steady growth is followed, and the fewest years in a present value.
HORIZON_YEARS = 10
_USUAL_GROWTH = 2


def yearly_growth(question: Question) -> float:
    own = question.scenario.growth_percent
    return question.yearly_growth or (own if 0 < own <= 25 else _USUAL_GROWTH)


def through_the_years(run: Run) -> None:
    (_stages if run.scenario.stages else _steady_growth)(run)


def _steady_growth(run: Run) -> None:
    """On the existing garages, and any candidates that the scenario forces open."""
    question, problem = run.exploration.question, build_problem(run.network, run.scenario)
    pairs = zip(problem.garages, problem.states, strict=True)
    unbuilt = {
        g.id: {"state": "closed"} for g, s in pairs if (g.status, s) == ("candidate", "auto")
    }
    todays, plan = run.scenario.changed("garages", unbuilt), None
    for n in range(HORIZON_YEARS + 1):
        growth = round(100 * ((1 + yearly_growth(question) / 100) ** n - 1), 2)
        scenario = todays.model_copy(update={"growth_percent": growth})
        plan = _solve(run, question.first_year + n, scenario, plan)


def _stages(run: Run) -> None:
    scenario, sold, last = run.scenario, dict[str, dict[str, object]](), None
    earlier: dict[str, dict[str, object]] = {}
    for stage in run.scenario.stages:
        scenario = scenario.after(stage).changed("garages", sold)
        asked = scenario
        if scenario.max_moves is not None:
            asked = scenario.changed("routes", earlier)
        if not can_count_moves(run.network, asked):  # no stage has had a plan yet
            asked = asked.model_copy(update={"max_moves": None})
        plan = _solve(run, stage.year, asked, last)
        if plan.cost:
            problem, last = build_problem(run.network, asked), plan
            scenario = scenario.changed("garages", _built(problem, plan))
            earlier |= {id: {"previous_garage": homes[0]} for id, homes in plan.homes.items()}
            sold |= {id: {"state": "closed"} for id in sold_in(problem, plan)}


def _solve(run: Run, year: int, scenario: Scenario, start: Plan | None) -> Plan:
    name = f"{run.scenario.name[:180]} in {year}"
    scenario = scenario.model_copy(update={"name": name})
    plan, missing = run.best(scenario, start=start), {}
    if plan.status == Status.INFEASIBLE:
        missing = what_is_missing(build_problem(run.network, scenario), run.budget())
        run.check_stop()
        if not (missing or plan.reasons):
            reason, free = "The garages’ minimums cannot be met.", {"max_moves": None}
            if scenario.max_moves is not None and run.best(scenario.model_copy(update=free)).cost:
                reason = f"It needs more moves than the {scenario.max_moves} allowed."
            plan = replace(plan, reasons=(reason,))
    run.add(Point(year, scenario, plan, missing=missing))
    return plan


def _built(problem: Problem, plan: Plan) -> dict[str, dict[str, object]]:
    return {
        garage.id: {"state": "open", "built_buses": max(use.size, garage.built_buses or 0)}
        for garage, use in zip(problem.garages, plan.garages, strict=True)
        if use.open and garage.status == "candidate"
    }


def sold_in(problem: Problem, plan: Plan) -> list[str]:
    return [
        garage.id
        for garage, state, use in zip(problem.garages, problem.states, plan.garages, strict=True)
        if garage.status == "existing" and not use.open and state != "works"
        if garage.salvage or garage.sale_value
    ]


def present_value(exploration: Exploration, discount_percent: float) -> tuple[float, int] | None:
    """In the first stage's year, and the last year counted; None unless every stage has a plan.

    A stage's cost is paid at the end of each year until the next.
    """
    points = exploration.points
    if not points or not all(point.plan.cost for point in points):
        return None
    first = int(points[0].value)
    last = max(int(points[-1].value), first + HORIZON_YEARS - 1)
    costs = (
        [p.total or 0 for p in points if p.value <= year][-1] for year in range(first, last + 1)
    )
    return sum(cost / (1 + discount_percent / 100) ** n for n, cost in enumerate(costs, 1)), last
