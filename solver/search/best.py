"""The best plan and the best bound that a search has so far."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

from solver.arrays import Ints
from solver.errors import SolverError
from solver.evaluate import evaluate
from solver.mip.bundles import Bundles
from solver.mip.model import Answer, whole
from solver.plan import Plan, Status, is_proved

#: A bound may pass a plan's cost by this share of it, for the solver's tolerances.
_ROUNDING = 1e-6


def judged(plan: Plan | None, bound: float) -> Plan:
    """The plan with the status that `bound` earns it. Raises `SolverError` if it cannot be one."""
    known = bound if math.isfinite(bound) else None
    if plan is None or plan.cost is None:
        return Plan(Status.INFEASIBLE if bound == math.inf else Status.UNKNOWN, bound=known)
    if bound - plan.cost.total > _ROUNDING * max(1, plan.cost.turnover):
        raise SolverError(
            f"A plan costs {plan.cost.total:,.2f}, though none was thought to cost less than "
            f"{bound:,.2f}, so no proof can be trusted."
        )
    if known is None:
        return replace(plan, status=Status.FEASIBLE, bound=None)
    status = Status.OPTIMAL if is_proved(plan.cost.total, known) else Status.FEASIBLE
    return replace(plan, status=status, bound=min(known, plan.cost.total))


class Best:
    """Only what passes the evaluator gets in. Several threads may offer at once."""

    def __init__(self, bundles: Bundles, on_change: Callable[[Plan], None]) -> None:
        self.bundles = bundles
        self.pieces: Ints | None = None
        self.total = math.inf
        self.bound = -math.inf
        self._plan: Plan | None = None
        self._last_offer: Ints | None = None
        self._on_change = on_change
        self._lock = threading.Lock()

    @property
    def plan(self) -> Plan:
        return judged(self._plan, self.bound)

    @property
    def settled(self) -> bool:
        return self.plan.status in (Status.OPTIMAL, Status.INFEASIBLE)

    def offer(self, pieces: Ints) -> bool:
        """Keep the plan if it is within the limits and the cheapest yet, and say whether."""
        bundles, last, self._last_offer = self.bundles, self._last_offer, pieces
        repeated = last is not None and (pieces == last).all()
        if (
            repeated
            or (pieces.sum(axis=1) != bundles.count).any()
            or pieces[~bundles.allowed].any()
        ):
            return False
        plan = evaluate(bundles.problem, bundles.buses(pieces), unsplit=bundles.unsplit)
        sites = [use.open for use in plan.garages]
        if any(sites == other.tolist() for other in bundles.other_sites_than):
            return False
        with self._lock:
            if plan.cost is None or plan.violations or plan.cost.total >= self.total - 1e-9:
                return False
            self.pieces, self.total, self._plan = pieces, plan.cost.total, plan
            self._on_change(self.plan)
        return True

    def prove(self, bound: float) -> None:
        """`bound` must hold for the whole problem, never for a restricted one."""
        with self._lock:
            if bound > self.bound:
                self.bound = bound
                self._on_change(self.plan)

    def take_plan(self, answer: Answer) -> None:
        """From any model, however restricted."""
        if answer.pieces is not None:
            self.offer(whole(answer.pieces))

    def take(self, answer: Answer) -> None:
        """The plan and the bound, from a model of the whole problem or a relaxation of it."""
        self.take_plan(answer)
        self.prove(answer.bound)
