"""The price at which each candidate breaks even."""

from solver.costs import CAPITAL, PRICES
from solver.explore.question import Point
from solver.explore.run import Run
from solver.problem.problem import build_problem

_MOST_CANDIDATES = 10


def break_evens(run: Run) -> None:
    """Each point has one candidate open and free to build; its running costs stay.

    Its `saving` is against the best plan without that site, and None if there is no such plan.
    """
    problem = build_problem(run.network, run.scenario)
    chosen = run.best(run.scenario)
    opened = {use.id for use in chosen.garages if use.open}
    free = {price.key: 0 for price in PRICES if price.component == CAPITAL and price.in_case}
    candidates = [(g, own) for g, own in enumerate(problem.garages) if own.status == "candidate"]
    candidates.sort(key=lambda pair: pair[1].id not in opened)
    for g, garage in candidates[:_MOST_CANDIDATES]:
        without = chosen
        if garage.id in opened or chosen.cost is None:
            without = run.best(run.scenario.changed("garages", {garage.id: {"state": "closed"}}))
        scenario = run.scenario.changed("garages", {garage.id: {**free, "state": "open"}})
        plan = run.best(scenario, start=chosen)
        saving = without.cost.total - plan.cost.total if without.cost and plan.cost else None
        run.add(Point(g, scenario, plan, saving=saving, baseline=without))
