"""The one place that talks to HiGHS.

PuLP's own bridge calls an interrupted solve optimal, ignores starting solutions and drops the
objective's constant, so models are handed over, and results read back, here.
"""

import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pulp

from solver.arrays import Floats
from solver.budget import Budget, give_way
from solver.errors import SolverError

THREAD_PREFIX = "busbarn-"
Options = Mapping[str, bool | int | float | str]
_OPTIONS: Options = {
    "output_flag": False,
    # Solves run side by side, and a process that has used HiGHS's thread pool cannot fork.
    "threads": 1,
    # The default, 1e-4, would leave over $1,000 unproved on Vancouver.
    "mip_rel_gap": 1e-8,
    "mip_abs_gap": 1e-7,
}
#: With a good plan in hand, HiGHS's own searches for one cost more than they find.
PROVING: Options = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 1,
}
FRACTIONAL: Options = {"solve_relaxation": True}
_POLL_SECONDS = 0.05
_LOWEST_PRIORITY = 19
#: HiGHS's tolerances are absolute, and it fails on money in rupiah. Where the typical cost lies
#: outside this range, HiGHS is given costs in another unit, in which it is `_EASY_COST`.
_FAIR_COSTS = (2.0**-4, 2.0**22)
_EASY_COST = 2.0**16
_Status = highspy.HighsModelStatus


@dataclass
class Outcome:
    """Three separate facts: the best solution, the proved bound, and whether the search ended.

    A model with no solution has an infinite bound.
    """

    values: Floats | None = None
    bound: float = -math.inf
    finished: bool = False
    #: Only from a `FRACTIONAL` solve.
    reduced_costs: Floats | None = None
    row_prices: Floats | None = None


def still_running() -> bool:
    """Whether a cancelled solve is still winding down in the background."""
    return any(thread.name.startswith(THREAD_PREFIX) for thread in threading.enumerate())


class Session:
    """A model inside HiGHS. Values and places are in the order of `variables`."""

    def __init__(self, model: pulp.LpProblem, variables: list[pulp.LpVariable]) -> None:
        self._unit = _unit_of_money(model)
        self._highs = _load(model, variables, self._unit)
        self._worker: threading.Thread | None = None

    def run_with(self, fixed: Mapping[int, float], budget: Budget) -> Outcome:
        """A fractional solve with some variables fixed, which goes on from the one before."""
        while self._worker and self._worker.is_alive():
            if budget.spent:
                return Outcome()
            self._worker.join(_POLL_SECONDS)
        places, values = np.array(list(fixed), np.int32), np.array(list(fixed.values()), float)
        self._highs.changeColsBounds(len(places), places, values, values)
        return self.run(budget, options=FRACTIONAL)

    def run(
        self,
        budget: Budget,
        *,
        start: Mapping[int, float] | None = None,
        on_progress: Callable[[Outcome], None] | None = None,
        options: Options | None = None,
    ) -> Outcome:
        """Minimise.

        This returns as soon as the budget is spent: HiGHS looks for an interrupt only now and
        then, so it works in a thread of its own, which is left to wind down.
        """
        if budget.spent:
            return Outcome()
        highs, latest, fractional = self._highs, Outcome(), options is FRACTIONAL
        # HiGHS's clock runs on from one solve to the next.
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.seconds_left)
        for option, value in (options or {}).items():
            scaled = float(value) / self._unit if option == "objective_bound" else value
            highs.setOptionValue(option, scaled)
        failures: list[Exception] = []

        def improved(event: Any) -> None:
            latest.values = np.array(event.data_out.mip_solution)

        def polled(event: Any) -> None:
            # HiGHS also reports an infinite bound in passing, before a final check.
            if math.isfinite(event.data_out.mip_dual_bound):
                latest.bound = max(latest.bound, self._unit * event.data_out.mip_dual_bound)
            if budget.spent:
                event.interrupt()

        def work() -> None:
            try:
                if start:
                    _start_from(highs, start)
                if not fractional:
                    highs.cbMipImprovingSolution.subscribe(improved)
                    highs.cbMipInterrupt.subscribe(polled)
                highs.run()
            except Exception as error:  # this thread would only print it
                failures.append(error)

        self._worker = threading.Thread(target=work, name=f"{THREAD_PREFIX}highs", daemon=False)
        self._worker.start()
        while True:
            self._worker.join(_POLL_SECONDS)
            if not self._worker.is_alive():
                if failures:
                    raise SolverError(f"HiGHS failed: {failures[0]!r}.") from failures[0]
                return _final(highs, latest, self._unit, fractional=fractional)
            if budget.spent:
                give_way(_LOWEST_PRIORITY, self._worker)
                return Outcome(latest.values, latest.bound)
            if on_progress:
                on_progress(latest)


def _start_from(highs: highspy.Highs, start: Mapping[int, float]) -> None:
    """Fill in the variables that `start` lacks, and hand HiGHS the complete solution.

    HiGHS could fill them in itself, but the bounds of that restricted solve must never reach the
    callbacks, where they would pass for bounds on the whole model.
    """
    lp = highs.getLp()
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    lower[list(start)] = upper[list(start)] = list(start.values())
    lp.col_lower_, lp.col_upper_ = lower, upper
    restricted = _new_highs(lp)
    restricted.setOptionValue("time_limit", 5.0)
    restricted.run()
    if restricted.getModelStatus() == _Status.kOptimal:
        highs.setSolution(restricted.getSolution())


def _unit_of_money(model: pulp.LpProblem) -> float:
    """A power of two, so that dividing by it is exact."""
    costs = np.abs([cost for cost in model.objective.values() if cost])
    typical = float(np.median(costs)) if len(costs) else 1
    if _FAIR_COSTS[0] <= typical <= _FAIR_COSTS[1]:
        return 1
    # Small costs are not raised so far that the largest would be too large.
    unit = max(typical / _EASY_COST, min(1, float(costs.max()) / _FAIR_COSTS[1]))
    return float(2.0 ** round(math.log2(unit)))


def _load(model: pulp.LpProblem, variables: list[pulp.LpVariable], unit: float) -> highspy.Highs:
    column = {id(variable): j for j, variable in enumerate(variables)}
    rows = model.constraints()
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(variables), len(rows)
    lp.offset_ = model.objective.constant / unit
    lp.col_cost_ = np.array([model.objective.get(v, 0) for v in variables], dtype=float) / unit
    lp.col_lower_ = _bounds([v.lowBound for v in variables], -math.inf)
    lp.col_upper_ = _bounds([v.upBound for v in variables], math.inf)
    lp.row_lower_ = _bounds([row.getLb() for row in rows], -math.inf)
    lp.row_upper_ = _bounds([row.getUb() for row in rows], math.inf)
    kinds = highspy.HighsVarType
    lp.integrality_ = [
        kinds.kInteger if v.cat == pulp.LpInteger else kinds.kContinuous for v in variables
    ]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.cumsum([0, *(len(row.expr) for row in rows)]).tolist()
    lp.a_matrix_.index_ = [column[id(v)] for row in rows for v in row.expr]
    lp.a_matrix_.value_ = [value for row in rows for value in row.expr.values()]
    return _new_highs(lp)


def _new_highs(lp: highspy.HighsLp) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model; a cost or a size may be far too large.")
    return highs


def _bounds(bounds: list[float | None], missing: float) -> Floats:
    return np.array([missing if bound is None else bound for bound in bounds], dtype=float)


def _final(highs: highspy.Highs, latest: Outcome, unit: float, *, fractional: bool) -> Outcome:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return Outcome(None, math.inf, finished=True)
    if status not in (
        _Status.kOptimal,
        _Status.kTimeLimit,
        _Status.kInterrupt,
        _Status.kObjectiveBound,
    ):
        raise SolverError(f"HiGHS stopped with '{highs.modelStatusToString(status)}'.")
    solution = highs.getSolution()
    if fractional:
        if status != _Status.kOptimal:
            return Outcome()
        values, reduced_costs = np.array(solution.col_value), unit * np.array(solution.col_dual)
        bound, prices = unit * info.objective_function_value, unit * np.array(solution.row_dual)
        return Outcome(values, bound, True, reduced_costs, prices)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    best = np.array(solution.col_value) if found else latest.values
    bound = unit * info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else latest.bound
    return Outcome(best, bound, finished=status == _Status.kOptimal)
