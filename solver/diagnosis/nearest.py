"""The unsplit plan that breaks the garages' limits by least."""

from dataclasses import replace

import numpy as np
from pulp import LpVariable, lpSum

from solver import tuning
from solver.arrays import Ints
from solver.budget import Budget
from solver.evaluate import evaluate, gauges_of
from solver.limits import MAXIMUM
from solver.mip.bundles import unsplit_bundles
from solver.mip.model import Model, weighted, whole
from solver.problem.problem import Problem


def nearest_plan(problem: Problem, budget: Budget) -> Ints | None:
    """[route, slot, garage] buses, from a model whose limits give way at a price for each bus."""
    bundles = unsplit_bundles(problem)
    model, limits = Model(bundles, bundles.allowed), problem.limits
    model.add_move_limit()
    for g, garage in enumerate(problem.garages):
        raised = (_raised_caps if problem.fleets.typed else _raised_maximum)(model, g)
        lowered, touched = model.variable(), model.variable(1)
        model.add_minimum(g, int(limits.min_active[g]), relief=lowered)
        change = lpSum(raised) + lowered / problem.fleets.unit
        fleets = int(limits.fleet_sizes(limits.network_loads).sum())
        most = problem.network_size + 2 * fleets * problem.fleets.typed + garage.min_buses
        model.require(change <= most * touched)
        # Of two changes of the same size, the one at fewer garages is easier to act on.
        model.charge(change + touched / (len(problem.garages) + 1))
    pieces = model.solve(budget.at_most(tuning.SECONDS_A_FIX)).pieces
    return None if pieces is None else bundles.buses(whole(pieces))


def _raised_maximum(model: Model, g: int) -> list[LpVariable]:
    problem, raised = model.problem, model.variable()
    factor, most = problem.spares.factor, problem.garages[g].max_buses
    for load in model.loads(g):
        model.require(load <= problem.peak_buses * model.open[g])
        if most is not None:
            model.require(factor.numerator * load <= factor.denominator * (most + raised))
    return [raised]


def _raised_caps(model: Model, g: int) -> list[LpVariable]:
    limits, raised = model.problem.limits, []
    fleets = model.add_fleets(g, limits.fleet_sizes(limits.network_loads))
    for cap in limits.caps:
        if np.isfinite(cap.allowed[g]):
            raised.append(model.variable())
            step = float(cap.per_bus.max()) if cap.limit.unit else 1
            model.require(
                weighted(fleets, cap.per_bus) <= float(cap.allowed[g]) + step * raised[-1]
            )
    return raised


def what_is_missing(problem: Problem, budget: Budget) -> dict[str, float]:
    """By the noun of each upper limit, how much more of it would give a plan, however many move.

    Buses that no garage may take count against the maximum.
    """
    homeless = problem.demand.any(axis=1) & ~problem.allowed.any(axis=1)
    if homeless.any():
        return {MAXIMUM.noun: int(problem.limits.sizes(problem.fleet_loads[homeless].sum(axis=0)))}
    problem = replace(problem, scenario=problem.scenario.model_copy(update={"max_moves": None}))
    buses, missing = nearest_plan(problem, budget), dict[str, float]()
    for gauge in () if buses is None else gauges_of(problem, evaluate(problem, buses)):
        if gauge.breach and gauge.limit.is_upper:
            missing[gauge.noun] = missing.get(gauge.noun, 0) + gauge.breach
    return missing
