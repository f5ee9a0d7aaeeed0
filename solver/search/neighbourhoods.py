"""Improving a plan by re-solving a few neighbouring garages at a time."""

import numpy as np

from solver import tuning
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.mip import highs
from solver.mip.model import cheapest_plan_model, whole
from solver.search.best import Best


def improve(
    best: Best, reduced_costs: Floats, budget: Budget, seed: int, rounds: int = 1_000_000
) -> None:
    """Go on until the budget or the rounds run out.

    `reduced_costs` is [bundle, garage], and lower where a bundle is likelier to belong.
    """
    random, size = np.random.default_rng(seed), float(tuning.FIRST_NEIGHBOURHOOD)
    bundles = best.bundles
    for _ in range(rounds):
        if budget.spent or best.settled or (pieces := best.pieces) is None:
            return
        garages = _neighbours(pieces, reduced_costs, round(size), random)
        part = bundles.only(pieces, garages)
        choices = part.nearest(tuning.NEIGHBOURHOOD_CHOICES, reduced_costs) | (
            (pieces > 0) & garages
        )
        model = cheapest_plan_model(part, choices, whole_pieces=part.unsplit, garages=garages)
        attempt = budget.at_most(tuning.NEIGHBOURHOOD_SECONDS)
        answer = model.solve(attempt, start=pieces * garages, options=highs.PROVING)
        # Neighbourhoods grow while they solve quickly, and shrink when they do not.
        quick = attempt.seconds_left > (1 - tuning.QUICK_SHARE) * tuning.NEIGHBOURHOOD_SECONDS
        size += tuning.NEIGHBOURHOOD_GROWTH if quick else -tuning.NEIGHBOURHOOD_SHRINKAGE
        size = min(max(size, tuning.SMALLEST_NEIGHBOURHOOD), reduced_costs.shape[1])
        latest = best.pieces
        if answer.pieces is not None and latest is not None:
            best.offer(np.where(garages, whole(answer.pieces), latest))


def _neighbours(
    pieces: Ints, reduced_costs: Floats, size: int, random: np.random.Generator
) -> Bools:
    """Garages that want each other's bundles, grown from one that is in use."""
    garages = np.zeros(reduced_costs.shape[1], dtype=bool)
    garages[random.choice(np.flatnonzero(pieces.any(axis=0)))] = True
    pull = (
        1 / (1.0 + reduced_costs.argsort(axis=1).argsort(axis=1)) ** 3 * np.isfinite(reduced_costs)
    )
    pull *= np.where(pieces.any(axis=0), 1, tuning.CLOSED_NEIGHBOUR_WEIGHT)
    for _ in range(size - 1):
        weights = (pull[pieces[:, garages].any(axis=1)].sum(axis=0) * ~garages) ** 2
        if weights.any():
            garages[random.choice(len(weights), p=weights / weights.sum())] = True
    return garages
