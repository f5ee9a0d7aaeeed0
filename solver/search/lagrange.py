"""A bound on unsplit plans that, unlike the fractional model's, knows that routes are whole.

Put a price on each route and drop the rule that it has exactly one garage. Each garage then fills
itself with the routes that pay best, which is a knapsack problem. Whatever the prices, no plan
costs less than the result, and subgradient steps raise it. Only the network's largest load is
counted, and minimums, upgrades, expansions, limits on types and power, and the move limit are left
out; each of these can only lower the bound.
"""

import math
from collections.abc import Callable

import numpy as np

from solver import tuning
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.mip.bundles import Bundles


class Knapsacks:
    """What each garage would cost on its own, at given prices for the bundles."""

    def __init__(self, bundles: Bundles, among: Bools | slice = slice(None)) -> None:
        problem = bundles.problem
        self.room = problem.limits.max_active[among]
        self.weight: Ints = (
            bundles.count * bundles.loads[:, (bundles.count @ bundles.loads).argmax()]
        )
        cost = bundles.cost * bundles.count[:, None] + np.outer(self.weight, bundles.per_load)
        #: [garage, bundle]
        self.cost = np.ascontiguousarray(np.where(bundles.allowed, cost, np.inf).T[among])
        self.fixed = (problem.tariff.if_open - problem.tariff.if_closed)[among]
        #: What the garages would cost if all were closed.
        self.base = float(problem.tariff.if_closed.sum())

    def fill(self, prices: Floats, *, whole: bool) -> tuple[Floats, Floats]:
        """[garage] each one's cost when open and filled, and [garage, bundle] what it takes."""
        margin = np.minimum(self.cost - prices, 0)
        depth = max(1, int((margin < 0).sum(axis=1).max()))
        order = np.argsort(margin / np.maximum(self.weight, 1e-9), axis=1)[:, :depth]
        gains, weights = np.take_along_axis(margin, order, axis=1), self.weight[order]
        if whole:
            shares = _whole_knapsacks(gains, weights, self.room)
        else:
            left = self.room[:, None] - (weights.cumsum(axis=1) - weights)
            shares = np.clip(left / np.maximum(weights, 1e-9), 0, 1)
        taken = np.zeros(margin.shape)
        np.put_along_axis(taken, order, shares, axis=1)
        return self.fixed + (gains * shares).sum(axis=1), taken


def _whole_knapsacks(gains: Floats, weights: Ints, room: Ints) -> Floats:
    """[garage, rank] 1 for the items that give each garage its lowest total, all at once."""
    count, width = len(room), int(room.max()) + 1
    rows = np.arange(count)
    padded = np.full((count, 2 * width), np.inf)
    lowest = padded[:, width:]
    lowest[:] = 0
    shifted = np.lib.stride_tricks.sliding_window_view(padded, width, axis=1)
    takes = []
    for gain, weight in zip(gains.T, np.minimum(weights, width).T, strict=True):
        with_it = shifted[rows, width - weight] + gain[:, None]
        takes.append(with_it < lowest)
        np.minimum(lowest, with_it, out=lowest)
    left, shares = room.copy(), np.zeros(gains.shape)
    for rank in reversed(range(len(takes))):
        shares[:, rank] = chosen = takes[rank][rows, left]
        left -= weights[:, rank] * chosen
    return shares


def is_promising(bundles: Bundles) -> bool:
    room = bundles.problem.limits.max_active
    few_routes = room.mean() * len(bundles.count) <= tuning.MOST_ROUTES_A_KNAPSACK * bundles.peak
    return bool(few_routes and len(room) * room.max() <= tuning.MOST_KNAPSACK_CELLS)


def raise_bound(
    bundles: Bundles, prices: Floats, budget: Budget, on_bound: Callable[[float], None]
) -> None:
    """Start from `prices`, the fractional model's, and report each better bound."""
    problem, knapsacks = bundles.problem, Knapsacks(bundles)
    scale = np.maximum(knapsacks.weight, 1) / max(1, knapsacks.weight.mean())
    bound, direction = -math.inf, np.zeros(len(prices))
    hoped_gain, failures = tuning.HOPED_GAIN * float(np.abs(prices).sum()), 0
    for _ in range(tuning.MOST_SUBGRADIENT_STEPS):
        costs, taken = knapsacks.fill(prices, whole=True)
        sites = (costs < 0) | problem.forced_open
        value = float(prices.sum() + costs[sites].sum() + knapsacks.base)
        if value > bound:
            bound, failures = value, 0
            on_bound(bound)
        elif (failures := failures + 1) % tuning.FAILURES_A_CUT == 0:
            hoped_gain *= tuning.HOPE_CUT
        direction += tuning.SLOPE_WEIGHT * (1 - taken[sites].sum(axis=0) - direction)
        length = (scale * direction) @ direction
        if budget.spent or length < 1e-12 or failures > tuning.MOST_FAILURES:
            return
        prices = prices + hoped_gain / length * scale * direction


def bound_on_sites(bundles: Bundles, sites: Bools, prices: Floats, enough: float) -> float:
    """A bound on the plans with just these sites. The search for it ends at `enough`."""
    knapsacks, bound, direction = Knapsacks(bundles, sites), -math.inf, np.zeros(len(prices))
    for step in range(tuning.SET_STEPS):
        costs, taken = knapsacks.fill(prices, whole=True)
        bound = max(bound, float(prices.sum() + costs.sum() + knapsacks.base))
        direction += tuning.SET_SLOPE_WEIGHT * (1 - taken.sum(axis=0) - direction)
        if bound >= enough or (length := direction @ direction) < 1e-12:
            break
        hoped_gain = tuning.SET_HOPED_GAIN * abs(bound) * tuning.SET_HOPE_CUT**step
        prices = prices + hoped_gain / length * direction
    return bound
