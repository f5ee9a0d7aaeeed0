"""The mixed-integer model, for split and unsplit plans alike.

minimise    deadhead · pieces + capital(open, size) + upgrades − salvage · (1 − open)
subject to  each parcel's pieces are all handed out
            each load of a garage ≤ active ≤ maximum · open
            size ≥ active · (1 + spares)
            one of the busiest day's two loads ≥ minimum · open
            a bus type is based only where it is taken, or upgraded for
            routes moved ≤ max_moves (unsplit only)
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pulp
from pulp import LpAffineExpression, LpVariable, lpSum

from solver import highs
from solver.budget import Budget
from solver.network import Bools, Floats, Ints
from solver.parcels import Parcels

#: A parcel is tied directly to the opening of this many of its cheapest garages. The size
#: limits imply every such tie, so these only tighten the bound, and far garages add little.
_TIED_GARAGES = 12


@dataclass(frozen=True)
class Answer:
    """[parcel, garage] pieces, if any were found, and the bound on the model's objective."""

    pieces: Floats | None
    bound: float
    finished: bool


class Model:
    """Hands parcels out to garages; limits and objective are added by the `add_` methods."""

    def __init__(self, parcels: Parcels, choices: Bools, *, whole_pieces: bool = True) -> None:
        """`choices` is [parcel, garage]: where each parcel may go in this model."""
        self.parcels, self.problem, self.choices = parcels, parcels.problem, choices
        self.lp = pulp.LpProblem("busbarn", pulp.LpMinimize)
        self.lp.setObjective(LpAffineExpression())
        self.variables: list[LpVariable] = []
        self.garages = range(len(self.problem.garages))
        self.pieces = {
            (p, g): self.variable(int(parcels.count[p]), whole=whole_pieces)
            for p, g in np.argwhere(choices).tolist()
        }
        self.open = [self.variable(int(not closed)) for closed in self.problem.forced_closed]
        for g in np.flatnonzero(self.problem.forced_open):
            self.open[g].lowBound = 1
        self._hand_out_every_parcel()

    def variable(self, upper: int | None = None, *, whole: bool = True) -> LpVariable:
        # Named by position: ids can collide once PuLP has cleaned them.
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        self.variables.append(self.lp.add_variable(f"v{len(self.variables)}", 0, upper, kind))
        return self.variables[-1]

    def require(self, constraint: pulp.LpConstraint) -> None:
        self.lp.addConstraint(constraint, f"c{self.lp.numConstraints()}")

    def charge(self, cost: LpAffineExpression) -> None:
        self.lp.objective.addInPlace(cost)

    def total(self, per_piece: Floats | Ints) -> LpAffineExpression:
        """Σ pieces × a [parcel, garage] amount."""
        amounts = per_piece[self.choices].tolist()
        return LpAffineExpression(
            (x, amount) for x, amount in zip(self.pieces.values(), amounts, strict=True) if amount
        )

    def loads(self, g: int, among: slice = slice(None)) -> list[LpAffineExpression]:
        """A garage's loads, without those that can never be the largest."""
        here = np.flatnonzero(self.choices[:, g])
        kept: list[Ints] = []
        for load in sorted(self.parcels.loads[here, among].T, key=lambda load: -load.sum()):
            if not any((load <= other).all() for other in kept):
                kept.append(load)
        pieces = [self.pieces[p, g] for p in here.tolist()]
        return [
            LpAffineExpression((x, n) for x, n in zip(pieces, load.tolist(), strict=True) if n)
            for load in kept
        ]

    def _hand_out_every_parcel(self) -> None:
        for p, count in enumerate(self.parcels.count.tolist()):
            shares = ((self.pieces[p, g], 1) for g in np.flatnonzero(self.choices[p]).tolist())
            self.require(LpAffineExpression(shares) == count)

    def _only_if(self, switch: LpVariable, parcels: Iterable[int], g: int) -> None:
        for p in parcels:
            terms = {self.pieces[p, g]: 1, switch: -int(self.parcels.count[p])}
            self.require(pulp.LpConstraint(terms, pulp.LpConstraintLE))

    def add_limits(self) -> list[LpVariable]:
        """Every limit of the problem. Returns each garage's active buses."""
        active = [self._add_maximum(g) for g in self.garages]
        for g in self.garages:
            self.add_minimum(g, int(self.problem.min_active[g]))
        self._add_ties_to_opening()
        self.add_move_limit()
        return active

    def _add_maximum(self, g: int) -> LpVariable:
        most, fewest = int(self.problem.max_active[g]), int(self.problem.min_active[g])
        active = self.variable(most)
        for load in self.loads(g):
            self.require(load <= active)
        self.require(active <= most * self.open[g])
        self.require(active >= fewest * self.open[g])
        return active

    def add_minimum(self, g: int, fewest: int, relief: LpAffineExpression | int = 0) -> None:
        if not fewest:
            return
        peaks = self.loads(g, self.problem.minimum_loads)
        if len(peaks) == 1:
            self.require(peaks[0] + relief >= fewest * self.open[g])
            return
        first_reaches_it = self.variable(1)
        self.require(peaks[0] + relief >= fewest * first_reaches_it)
        self.require(peaks[1] + relief >= fewest * (self.open[g] - first_reaches_it))

    def _add_ties_to_opening(self) -> None:
        rank = np.where(self.choices, self.parcels.cost, np.inf).argsort(axis=1).argsort(axis=1)
        tied = self.choices & (rank < _TIED_GARAGES) & ~self.problem.forced_open
        for g in self.garages:
            self._only_if(self.open[g], np.flatnonzero(tied[:, g]).tolist(), g)
        room = zip(self.open, self.problem.max_active.tolist(), strict=True)
        self.require(LpAffineExpression(room) >= self.problem.peak_buses)

    def add_move_limit(self) -> None:
        limit = self.problem.scenario.max_moves
        if self.parcels.unsplit and limit is not None:
            self.require(self.total(self.parcels.moves) <= limit)

    def add_costs(self, active: list[LpVariable]) -> None:
        self.charge(self.total(self.parcels.cost))
        self.charge(lpSum(self._garage_cost(g, active[g]) for g in self.garages))
        for t, g in np.argwhere(self.problem.upgrade_price > 0).tolist():
            upgraded = self.variable(1)
            needing = self.choices[:, g] & self.parcels.has_type[:, t]
            self._only_if(upgraded, np.flatnonzero(needing).tolist(), g)
            self.charge(float(self.problem.upgrade_price[t, g]) * upgraded)

    def _garage_cost(self, g: int, active: LpVariable) -> LpAffineExpression:
        garage, is_open = self.problem.garages[g], self.open[g]
        cost = garage.opening_cost * is_open - float(self.problem.salvage[g]) * (1 - is_open)
        own_max, expansion_price = self.problem.expansions.get(g, (0, None))
        if not garage.cost_per_bus and not expansion_price:
            return cost
        spares = self.problem.spares
        size = self.variable(spares.size(int(self.problem.max_active[g])))
        self.require(spares.factor.denominator * size >= spares.factor.numerator * active)
        self.require(size >= spares.size(int(self.problem.min_active[g])) * is_open)
        if expansion_price:
            added = self.variable(whole=False)
            self.require(added >= size - own_max * is_open)
            cost += expansion_price * added
        return cost + garage.cost_per_bus * size

    def solve(
        self,
        budget: Budget,
        *,
        start: Ints | None = None,
        on_progress: Callable[[Answer], None] | None = None,
    ) -> Answer:
        """`start` is [parcel, garage] pieces to begin from."""

        def answer(outcome: highs.Outcome) -> Answer:
            pieces = None
            if outcome.values is not None:
                pieces = np.zeros(self.choices.shape)
                pieces[self.choices] = outcome.values[: len(self.pieces)]
            return Answer(pieces, outcome.bound, outcome.finished)

        return answer(
            highs.run(
                self.lp,
                self.variables,
                budget,
                start=None if start is None else dict(enumerate(start[self.choices].tolist())),
                on_progress=on_progress and (lambda outcome: on_progress(answer(outcome))),
            )
        )


def cheapest_plan_model(parcels: Parcels, choices: Bools, *, whole_pieces: bool = True) -> Model:
    model = Model(parcels, choices, whole_pieces=whole_pieces)
    model.add_costs(model.add_limits())
    return model


def whole(pieces: Floats) -> Ints:
    return np.rint(pieces).astype(np.int64)
