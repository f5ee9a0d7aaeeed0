"""The second peer: spopt's capacitated p-median, on the part of the problem that it can state.

That is one load, one garage a route, maximums and deadhead, with the number of sites given. It has
no minimums, capital, salvage, upgrades or splits.
"""

import time
from dataclasses import replace

import numpy as np
import pulp

from benchmarks.plain import Run
from solver.problem.network import SLOTS, Deadhead, Garage, Network
from solver.problem.problem import Problem

#: Stands for "not allowed", which spopt cannot say.
_BARRED = 1e8


def stated_part(problem: Problem) -> Network:
    """Every site that may open, free; each route with its buses at the network's peak."""
    peak = problem.route_loads[:, problem.route_loads.sum(axis=0).argmax()].clip(1)
    usable = np.flatnonzero(~problem.forced_closed)
    garages = tuple(
        Garage(f"G{g}", f"G{g}", max_buses=int(problem.limits.max_active[g])) for g in usable
    )
    routes = tuple(
        replace(route, buses=(buses, *[0] * (len(SLOTS) - 1)), group=None)
        for route, buses in zip(problem.routes, peak.tolist(), strict=True)
    )
    per_bus = np.where(problem.allowed, problem.route_cost / peak[:, None], np.nan)[:, usable]
    cost = np.repeat(per_bus[:, None, :], len(SLOTS), axis=1)
    unknown = np.full(cost.shape, np.nan)
    return Network("P-median", garages, routes, Deadhead(cost, unknown, unknown), 0)


def run_spopt(network: Network, limit: float) -> Run:
    from spopt.locate import PMedian  # slow to load, and not part of its time

    started = time.perf_counter()
    model = PMedian.from_cost_matrix(
        np.nan_to_num(network.deadhead.given_cost[:, 0], nan=_BARRED),
        np.array([route.buses[0] for route in network.routes]),
        p_facilities=len(network.garages),
        facility_capacities=np.array([garage.max_buses for garage in network.garages]),
    )
    model.problem.solve(pulp.HiGHS(msg=False, threads=1, timeLimit=limit, gapRel=1e-6))
    highs = model.problem.solverModel
    info, proved = highs.getInfo(), highs.getModelStatus().name == "kOptimal"
    seconds = time.perf_counter() - started
    return Run(seconds, info.objective_function_value, info.mip_dual_bound, proved)
