"""The search for the cheapest plan, split or unsplit, with its proof."""

import math
from collections.abc import Callable
from dataclasses import replace

from solver.budget import Budget
from solver.evaluate import evaluate
from solver.model import Answer, cheapest_plan_model, whole
from solver.network import Ints
from solver.parcels import Parcels
from solver.plan import Plan, Status, is_proved


def judged(plan: Plan | None, bound: float) -> Plan:
    """The plan with the status that `bound` earns it."""
    known = bound if math.isfinite(bound) else None
    if plan is None or plan.cost is None:
        return Plan(Status.INFEASIBLE if bound == math.inf else Status.UNKNOWN, bound=known)
    if known is None:
        return replace(plan, status=Status.FEASIBLE, bound=None)
    status = Status.OPTIMAL if is_proved(plan.cost.total, known) else Status.FEASIBLE
    return replace(plan, status=status, bound=min(known, plan.cost.total))


class Best:
    """The best plan and bound so far. Only what passes the evaluator gets in."""

    def __init__(self, parcels: Parcels, on_change: Callable[[Plan], None]) -> None:
        self.parcels = parcels
        self.pieces: Ints | None = None
        self.total = math.inf
        self.bound = -math.inf
        self._plan: Plan | None = None
        self._on_change = on_change

    @property
    def plan(self) -> Plan:
        return judged(self._plan, self.bound)

    @property
    def settled(self) -> bool:
        return self.plan.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def offer(self, pieces: Ints) -> None:
        if self.pieces is not None and (pieces == self.pieces).all():
            return
        parcels = self.parcels
        plan = evaluate(parcels.problem, parcels.buses(pieces), unsplit=parcels.unsplit)
        if plan.cost and not plan.violations and plan.cost.total < self.total:
            self.pieces, self.total, self._plan = pieces, plan.cost.total, plan
            self._on_change(self.plan)

    def prove(self, bound: float) -> None:
        """`bound` must hold for the whole problem, never for a restricted one."""
        if bound > self.bound:
            self.bound = bound
            self._on_change(self.plan)

    def take(self, answer: Answer) -> None:
        """Take the plan and the bound of a model of the whole problem."""
        if answer.pieces is not None:
            self.offer(whole(answer.pieces))
        self.prove(answer.bound)


def find_optimum(parcels: Parcels, budget: Budget, on_change: Callable[[Plan], None]) -> Plan:
    best = Best(parcels, on_change)
    # Split buses nearly always come out whole unasked, and not asking is several times faster.
    for whole_pieces in (True,) if parcels.unsplit else (False, True):
        if not best.settled and not budget.spent:
            model = cheapest_plan_model(parcels, parcels.allowed, whole_pieces=whole_pieces)
            best.take(model.solve(budget, start=best.pieces, on_progress=best.take))
    return best.plan
