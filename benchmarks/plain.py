"""The first peer: the textbook formulation in PuLP, with whole-bus flows and no tuning."""

import math
import time
from dataclasses import dataclass

import numpy as np
import pulp

from solver.demand import SLOT_LOADS
from solver.problem.problem import Problem


@dataclass(frozen=True)
class Run:
    seconds: float
    total: float | None
    bound: float | None = None
    proved: bool = False


def plain_model(problem: Problem, *, unsplit: bool) -> pulp.LpProblem:
    lp = pulp.LpProblem("plain", pulp.LpMinimize)
    garages = range(len(problem.garages))
    buses = {}
    for r in np.flatnonzero(problem.demand.any(axis=1)).tolist():
        homes = np.flatnonzero(problem.allowed[r]).tolist()
        if unsplit:
            runs = {g: lp.add_variable(f"runs_{r}_{g}", cat="Binary") for g in homes}
            lp += pulp.lpSum(runs.values()) == 1
        for s in np.flatnonzero(problem.demand[r]).tolist():
            need = int(problem.demand[r, s])
            for g in homes:
                name = f"buses_{r}_{s}_{g}"
                buses[r, s, g] = (
                    need * runs[g] if unsplit else lp.add_variable(name, 0, need, "Integer")
                )
            if not unsplit:
                lp += pulp.lpSum(buses[r, s, g] for g in homes) == need
    at: list[list[tuple[int, int]]] = [[] for _ in garages]
    for r, s, g in buses:
        at[g].append((r, s))

    costs = [pulp.lpSum(float(problem.cost[cell]) * x for cell, x in buses.items())]
    factor, peak = problem.spares.factor, problem.peak_buses
    for g, garage in enumerate(problem.garages):
        is_open = lp.add_variable(
            f"open_{g}", int(problem.forced_open[g]), int(not problem.forced_closed[g]), "Integer"
        )
        size = lp.add_variable(f"size_{g}", 0, cat="Integer")
        loads = [
            pulp.lpSum(buses[r, s, g] for r, s in at[g] if counts[s]) for counts in SLOT_LOADS.T
        ]
        for load in loads:
            lp += factor.numerator * load <= factor.denominator * size
        lp += (
            size
            <= (problem.spares.size(peak) if garage.max_buses is None else garage.max_buses)
            * is_open
        )
        if fewest := int(problem.limits.min_active[g]):
            morning = lp.add_variable(f"morning_{g}", cat="Binary")
            am, pm = loads[problem.limits.minimum_loads]
            lp += am >= fewest * morning
            lp += pm >= fewest * (is_open - morning)
        costs.append(garage.opening_cost * is_open + garage.cost_per_bus * size)
        costs.append(float(problem.tariff.if_closed[g]) * (1 - is_open))
        for t in np.flatnonzero(problem.upgrade_price[:, g] > 0):
            upgraded = lp.add_variable(f"upgraded_{t}_{g}", cat="Binary")
            of_type = [(r, s) for r, s in at[g] if problem.route_type[r] == t]
            for counts in SLOT_LOADS.T:
                based = pulp.lpSum(buses[r, s, g] for r, s in of_type if counts[s])
                lp += based <= int(problem.limits.max_active[g]) * upgraded
            costs.append(float(problem.upgrade_price[t, g]) * upgraded)
    lp += pulp.lpSum(costs)
    return lp


def run_peer(lp: pulp.LpProblem, solver: str, limit: float, started: float) -> Run:
    """Solve under "highs" or "cbc", to the gap at which Busbarn calls a plan proved."""
    options = {"msg": False, "timeLimit": limit, "gapRel": 1e-6}
    if solver == "highs":
        lp.solve(pulp.HiGHS(threads=1, **options))
        info, constant = lp.solverModel.getInfo(), lp.objective.constant
        found = math.isfinite(info.objective_function_value)
        proved = lp.solverModel.getModelStatus().name == "kOptimal"
        total = info.objective_function_value + constant if found else None
        return Run(time.perf_counter() - started, total, info.mip_dual_bound + constant, proved)
    lp.solve(pulp.PULP_CBC_CMD(**options))
    found = lp.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
    total = pulp.value(lp.objective) if found else None
    return Run(time.perf_counter() - started, total, None, lp.sol_status == pulp.LpSolutionOptimal)


def run_plain(problem: Problem, solver: str, limit: float, *, unsplit: bool) -> Run:
    started = time.perf_counter()
    return run_peer(plain_model(problem, unsplit=unsplit), solver, limit, started)
