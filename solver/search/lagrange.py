"""A bound on unsplit plans that, unlike the fractional model's, knows that routes are whole.

Put a price on each route and drop the rule that it has exactly one garage. Each garage then fills
itself with the routes that pay best, which is a knapsack problem. Whatever the prices, no plan
costs less than the result, and subgradient steps raise it. Only the network's largest load is
counted, and minimums, upgrades, expansions, limits on types and power, and the move limit are left
out; each of these can only lower the bound.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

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
        taken = (_whole_knapsacks if whole else _part_knapsacks)(margin, self.weight, self.room)
        return self.fixed + np.einsum("gp,gp->g", margin, taken), taken


def _part_knapsacks(margin: Floats, weight: Ints, room: Ints) -> Floats:
    depth = max(1, int((margin < 0).sum(axis=1).max()))
    order = np.argsort(margin / np.maximum(weight, 1e-9), axis=1)[:, :depth]
    weights, taken = weight[order], np.zeros(margin.shape)
    left = room[:, None] - (weights.cumsum(axis=1) - weights)
    np.put_along_axis(taken, order, np.clip(left / np.maximum(weights, 1e-9), 0, 1), axis=1)
    return taken


def _whole_knapsacks(margin: Floats, weight: Ints, room: Ints) -> Floats:
    """[garage, bundle] 1 for the bundles that give each garage its lowest total, all at once."""
    pays = margin < 0
    taken = pays.astype(float)
    full = np.flatnonzero(taken @ weight > room)
    if not len(full):
        return taken
    # Those with the most bundles to choose from go first, so each rank is a leading block of rows.
    counts = pays[full].sum(axis=1)
    full, counts = full[np.argsort(-counts)], -np.sort(-counts)
    row, bundle = np.nonzero(pays[full])
    rank = np.arange(len(row)) - (counts.cumsum() - counts)[row]
    width = int(room[full].max()) + 1
    gains, weights = np.zeros((counts[0], len(full))), np.zeros((counts[0], len(full)), np.int64)
    gains[rank, row], weights[rank, row] = (
        margin[full[row], bundle],
        np.minimum(weight[bundle], width),
    )
    padded = np.full((len(full), 2 * width), np.inf)
    lowest = padded[:, width:]
    lowest[:] = 0
    shifted = np.lib.stride_tricks.sliding_window_view(padded, width, axis=1)
    rows, takes = np.arange(len(full)), []
    for k, n in enumerate(np.bincount(rank).tolist()):
        with_it = shifted[rows[:n], width - weights[k, :n]]
        with_it += gains[k, :n, None]
        takes.append(with_it < lowest[:n])
        np.minimum(lowest[:n], with_it, out=lowest[:n])
    left, chosen = room[full], np.zeros(gains.shape, dtype=bool)
    for k, take in reversed(list(enumerate(takes))):
        n = len(take)
        chosen[k, :n] = take[rows[:n], left[:n]]
        left -= weights[k] * chosen[k]
    taken[full[row], bundle] = chosen[rank, row]
    return taken


def is_promising(bundles: Bundles) -> bool:
    room = bundles.problem.limits.max_active
    few_routes = room.mean() * len(bundles.count) <= tuning.MOST_ROUTES_A_KNAPSACK * bundles.peak
    return bool(few_routes and len(room) * room.max() <= tuning.MOST_KNAPSACK_CELLS)


@dataclass(frozen=True, eq=False)
class Tendency:
    """The mean of the latest steps, which is nearly a plan in fractions of routes and garages."""

    #: [bundle, garage], and [garage]
    shares: Floats
    open: Floats


def raise_bound(
    bundles: Bundles,
    prices: Floats,
    budget: Budget,
    on_bound: Callable[[float], None],
    steps: int = tuning.MOST_SUBGRADIENT_STEPS,
) -> Tendency:
    """Start from `prices`, the fractional model's, and report each better bound."""
    knapsacks, forced = Knapsacks(bundles), bundles.problem.forced_open
    weight = knapsacks.weight
    prices = _levelled(knapsacks, prices, forced)
    scale = np.maximum(weight, 1) / max(1, weight.mean())
    bound, direction = -math.inf, np.zeros(len(prices))
    hoped_gain, failures = tuning.HOPED_GAIN * float(np.abs(prices).sum()), 0
    shares, is_open = np.zeros(knapsacks.cost.shape), np.zeros(len(forced))
    for step in range(steps):
        costs, taken = knapsacks.fill(prices, whole=True)
        sites = _roomy_sites(knapsacks, costs, forced)
        taken[~sites] = 0
        newest = max(tuning.TENDENCY_WEIGHT, 1 / (step + 1))
        shares += newest * (taken - shares)
        is_open += newest * (sites - is_open)
        value = float(prices.sum() + costs[sites].sum() + knapsacks.base)
        if value > bound:
            bound, failures = value, 0
            on_bound(bound)
        elif (failures := failures + 1) % tuning.FAILURES_A_CUT == 0:
            hoped_gain *= tuning.HOPE_CUT
        direction += tuning.SLOPE_WEIGHT * (1 - taken.sum(axis=0) - direction)
        length = (scale * direction) @ direction
        if budget.spent or length < 1e-12 or failures > tuning.MOST_FAILURES:
            break
        prices = prices + hoped_gain / length * scale * direction
    return Tendency(shares.T, is_open)


def _levelled(knapsacks: Knapsacks, prices: Floats, forced: Bools) -> Floats:
    """Raised until the garages want about as many buses as there are.

    The fractional model keeps that part of the prices in its row for the total room.
    """
    weight = knapsacks.weight
    low, high = 0.0, float(np.abs(prices).sum() / max(1, weight.sum()))
    for _ in range(tuning.LEVELLING_STEPS):
        middle = (low + high) / 2
        costs, taken = knapsacks.fill(prices + middle * weight, whole=False)
        if (taken[(costs < 0) | forced] @ weight).sum() < weight.sum():
            low = middle
        else:
            high = middle
    return prices + low * weight


def _roomy_sites(knapsacks: Knapsacks, costs: Floats, forced: Bools) -> Bools:
    """The cheapest set of garages that has room for all: closing them is a knapsack too."""
    spare = max(0, int(knapsacks.room.sum() - knapsacks.weight.sum()))
    savings = np.where(forced, 0, -np.maximum(costs, 0))[None]
    return np.asarray(_whole_knapsacks(savings, knapsacks.room, np.array([spare]))[0] == 0)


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
