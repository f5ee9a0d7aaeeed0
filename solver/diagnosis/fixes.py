"""Changes that give an impossible scenario a plan.

Every fix comes from an unsplit plan that was really found, and that the evaluator passes under
the changed scenario.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver import tuning
from solver.arrays import Ints
from solver.budget import Budget
from solver.diagnosis.nearest import nearest_plan
from solver.diagnosis.shortage import reasons_against_any_plan
from solver.errors import listed
from solver.evaluate import evaluate, gauges_of
from solver.mip.bundles import unsplit_bundles
from solver.mip.model import Model, whole
from solver.plan import Fix
from solver.problem.problem import Problem, build_problem

_MOST_FIXES = 3

#: What was changed, in words, and the problem after the change.
_Loosened = tuple[list[str], Problem]


def find_fixes(problem: Problem, budget: Budget) -> tuple[Fix, ...]:
    """Up to three fixes: more moves, the smallest change of limits, or undoing one choice."""
    fixes = [_fewest_moves(problem, budget), _smallest_limit_change([], problem, budget)]
    for words, loosened in _single_changes(problem):
        if sum(fix is not None for fix in fixes) >= _MOST_FIXES or budget.spent:
            break
        if _any_plan(loosened, budget) is not None:
            fixes.append(_fix(words, loosened))
    for words, loosened in _piled_changes(problem):
        if any(fixes) or budget.spent:
            break
        fixes.append(_smallest_limit_change(words, loosened, budget))
    return tuple(fix for fix in fixes if fix)


def _fix(words: list[str], problem: Problem) -> Fix:
    label = listed(words, most=5)
    return Fix(label[0].upper() + label[1:], problem.scenario)


def _changed(problem: Problem, table: str, changes: dict[str, dict[str, Any]]) -> Problem:
    return build_problem(problem.network, problem.scenario.changed(table, changes))


def _with_move_limit(problem: Problem, limit: int | None) -> Problem:
    return build_problem(problem.network, problem.scenario.model_copy(update={"max_moves": limit}))


def _single_changes(problem: Problem) -> Iterator[_Loosened]:
    closed = np.flatnonzero(problem.forced_closed)
    for g in sorted(closed, key=lambda g: -problem.limits.max_active[g]):
        garage = problem.garages[g]
        words = f"let {garage.name} {'stay open' if garage.status == 'existing' else 'open'}"
        yield [words], _changed(problem, "garages", {garage.id: {"state": "auto"}})
    for route, change in problem.scenario.routes.items():
        if change.pin or change.forbid:
            free: dict[str, dict[str, Any]] = {route: {"pin": None, "forbid": []}}
            yield [f"let route {route} go to any garage"], _changed(problem, "routes", free)
    for g in np.flatnonzero(problem.forced_open):
        garage = problem.garages[g]
        auto = {garage.id: {"state": "auto"}}
        yield [f"stop forcing {garage.name} open"], _changed(problem, "garages", auto)


def _piled_changes(problem: Problem) -> Iterator[_Loosened]:
    """Ever larger changes, for when routes have nowhere to go whatever the limits."""
    words: list[str] = []
    if problem.scenario.max_moves is not None:
        words, problem = ["lift the limit on moves"], _with_move_limit(problem, None)
        yield words, problem
    for loosen in (_reopen, _free_routes, _equip):
        while step := loosen(problem):
            words, problem = [*words, *step[0]], step[1]
        if words:
            yield words, problem


def _stranded(problem: Problem) -> list[list[int]]:
    groups = map(list, problem.groups)
    return [group for group in groups if not problem.allowed[group].all(axis=0).any()]


def _reopen(problem: Problem) -> _Loosened | None:
    usable = problem.takes_type & problem.permitted & problem.priced
    for group in _stranded(problem):
        options = np.flatnonzero(usable[group].all(axis=0))
        if len(options):
            garage = problem.garages[options[problem.limits.max_active[options].argmax()]]
            auto = {garage.id: {"state": "auto"}}
            return [f"let {garage.name} open"], _changed(problem, "garages", auto)
    return None


def _free_routes(problem: Problem) -> _Loosened | None:
    for group in _stranded(problem):
        ids = [problem.routes[r].id for r in group]
        if not problem.permitted[group].all():
            free: dict[str, dict[str, Any]] = {id: {"pin": None, "forbid": []} for id in ids}
            return [f"drop the rules for route {listed(ids)}"], _changed(problem, "routes", free)
        if len(group) > 1:
            free = {id: {"group": ""} for id in ids}
            return [f"ungroup routes {listed(ids)}"], _changed(problem, "routes", free)
    return _reopen(problem)


def _equip(problem: Problem) -> _Loosened | None:
    for r, *_ in _stranded(problem):
        options = np.flatnonzero(problem.priced[r] & ~problem.takes_type[r])
        if len(options):
            best = min(options, key=lambda g: (problem.forced_closed[g], problem.route_cost[r, g]))
            garage, bus_type = problem.garages[best], problem.routes[r].bus_type
            types = {garage.id: {"bus_types": [*garage.bus_types, bus_type]}}
            return [f"let {garage.name} take {bus_type} buses"], _changed(problem, "garages", types)
    return _reopen(problem)


def _solved(model: Model, budget: Budget) -> Ints | None:
    pieces = model.solve(budget.at_most(tuning.SECONDS_A_FIX)).pieces
    return None if pieces is None else whole(pieces)


def _any_plan(problem: Problem, budget: Budget, *, fewest_moves: bool = False) -> Ints | None:
    if reasons_against_any_plan(problem):
        return None
    bundles = unsplit_bundles(problem)
    model = Model(bundles, bundles.allowed)
    model.add_limits()
    if fewest_moves:
        model.charge(model.total(bundles.moves))
    pieces = _solved(model, budget)
    if pieces is None or evaluate(problem, bundles.buses(pieces), unsplit=True).violations:
        return None
    return pieces


def _fewest_moves(problem: Problem, budget: Budget) -> Fix | None:
    if problem.scenario.max_moves is None:
        return None
    unlimited = _with_move_limit(problem, None)
    pieces = _any_plan(unlimited, budget, fewest_moves=True)
    if pieces is None:
        return None
    moves = int((pieces * unsplit_bundles(unlimited).moves).sum())
    label = f"allow {moves} route{'s' * (moves != 1)} to move"
    return _fix([label], _with_move_limit(problem, moves))


def _smallest_limit_change(words: list[str], problem: Problem, budget: Budget) -> Fix | None:
    """Move the limits to fit the plan that breaks them least."""
    buses = None if _stranded(problem) else nearest_plan(problem, budget)
    if buses is None:
        return None
    words = list(words)
    limits: dict[str, dict[str, Any]] = {}
    for gauge in gauges_of(problem, evaluate(problem, buses)):
        if not gauge.breach:
            continue
        garage, limit, size = problem.garages[gauge.garage], gauge.limit, math.ceil(gauge.used)
        by, verb = gauge.amount(abs(size - gauge.allowed)), "raise" if limit.is_upper else "lower"
        words.append(f"{verb} {garage.name}’s {gauge.noun} by {by}, to {gauge.amount(size)}")
        own = limits.setdefault(garage.id, {})
        if gauge.bus_type:
            own[limit.key] = {**own.get(limit.key, garage.type_limits), gauge.bus_type: size}
        else:
            own[limit.key] = size
    mended = _changed(problem, "garages", limits)
    if not words or evaluate(mended, buses, unsplit=True).violations:
        return None
    return _fix(words, mended)
