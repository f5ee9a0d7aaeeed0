"""The mixed-integer model, for split and unsplit plans alike.

minimise    (deadhead + relief) · pieces
            + capital and running(open, size) + upgrades − salvage · (1 − open)
subject to  each bundle's pieces are all handed out
            each load of a garage ≤ active ≤ maximum · open
            size ≥ active · (1 + spares)
            with bus types, those two for each fleet, and size ≥ Σ spaces · fleet
            Σ kW · fleet ≤ its limit, and each fleet ≤ its own
            one of the busiest day's two loads ≥ minimum · open
            a bus type is based only where it is taken, or upgraded for
            routes moved ≤ max_moves (unsplit only)
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pulp
from pulp import LpAffineExpression, LpVariable, lpSum

from solver import tuning
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget, let_pass
from solver.mip import highs
from solver.mip.bundles import Bundles


@dataclass(frozen=True)
class Answer:
    """[bundle, garage] pieces, if any were found, and the bound on the model's objective."""

    pieces: Floats | None
    bound: float
    finished: bool
    #: [garage] how far each is open, and [bundle, garage] what each further piece would add.
    open: Floats | None = None
    reduced_costs: Floats | None = None
    #: [bundle] what one more piece would cost.
    prices: Floats | None = None


class Model:
    """Hands bundles out to garages; limits and objective are added by the `add_` methods."""

    def __init__(
        self,
        bundles: Bundles,
        choices: Bools,
        *,
        whole_pieces: bool = True,
        garages: Bools | None = None,
        relaxed: bool = False,
    ) -> None:
        """`choices` is [bundle, garage]: where each bundle may go in this model.

        With `garages`, the others are left out altogether. With `relaxed`, a bundle may also go
        "elsewhere", at the cost of its cheapest garage beyond its choices and free of all
        limits. No real plan beats that, so a relaxed model's bound holds for the whole problem.
        """
        self.bundles, self.problem, self.choices = bundles, bundles.problem, choices
        self.lp = pulp.LpProblem("busbarn", pulp.LpMinimize)
        self.lp.setObjective(LpAffineExpression())
        self.variables: list[LpVariable] = []
        self.pieces = {
            (p, g): self.variable(int(bundles.count[p]), whole=whole_pieces)
            for p, g in np.argwhere(choices).tolist()
        }
        self.open = [self.variable(int(not closed)) for closed in self.problem.forced_closed]
        for g in np.flatnonzero(self.problem.forced_open):
            self.open[g].lowBound = 1
        self.garages: list[int] = (
            list(range(len(self.open))) if garages is None else np.flatnonzero(garages).tolist()
        )
        beyond = bundles.allowed & ~choices & relaxed
        #: By bundle: the cost at its cheapest garage beyond `choices`, and the pieces sent there.
        self.elsewhere = {
            p: (
                float(bundles.cost[p, beyond[p]].min()),
                self.variable(int(bundles.count[p]), whole=False),
            )
            for p in np.flatnonzero(beyond.any(axis=1)).tolist()
        }
        self._hand_out_every_bundle()

    def variable(self, upper: int | None = None, *, whole: bool = True) -> LpVariable:
        let_pass()
        # Named by position: ids can collide once PuLP has cleaned them.
        kind = pulp.LpInteger if whole else pulp.LpContinuous
        self.variables.append(self.lp.add_variable(f"v{len(self.variables)}", 0, upper, kind))
        return self.variables[-1]

    def require(self, constraint: pulp.LpConstraint) -> None:
        let_pass()
        self.lp.addConstraint(constraint, f"c{self.lp.numConstraints()}")

    def charge(self, cost: LpAffineExpression) -> None:
        self.lp.objective.addInPlace(cost)

    def total(self, per_piece: Floats | Ints) -> LpAffineExpression:
        """Σ pieces × a [bundle, garage] amount."""
        amounts = per_piece[self.choices].tolist()
        return LpAffineExpression(
            (x, amount) for x, amount in zip(self.pieces.values(), amounts, strict=True) if amount
        )

    def loads(
        self, g: int, among: slice = slice(None), fleet: int | None = None
    ) -> list[LpAffineExpression]:
        """A garage's loads, or one fleet's there, without those that can never be the largest."""
        here = np.flatnonzero(self.choices[:, g])
        each = self.bundles.loads if fleet is None else self.bundles.fleet_loads[:, fleet]
        kept: list[Ints] = []
        for load in sorted(each[here, among].T, key=lambda load: -load.sum()):
            if not any((load <= other).all() for other in kept):
                kept.append(load)
        pieces = [self.pieces[p, g] for p in here.tolist()]
        return [
            LpAffineExpression((x, n) for x, n in zip(pieces, load.tolist(), strict=True) if n)
            for load in kept
        ]

    def _hand_out_every_bundle(self) -> None:
        for p, count in enumerate(self.bundles.count.tolist()):
            if count:
                shares = {self.pieces[p, g]: 1 for g in np.flatnonzero(self.choices[p]).tolist()}
                if p in self.elsewhere:
                    shares[self.elsewhere[p][1]] = 1
                self.require(pulp.LpConstraint(shares, pulp.LpConstraintEQ, rhs=count))

    def fix_sites(self, sites: Bools) -> None:
        for is_open, site in zip(self.open, sites.tolist(), strict=True):
            is_open.lowBound = is_open.upBound = int(site)

    def _only_if(self, switch: LpVariable, bundles: Iterable[int], g: int) -> None:
        for p in bundles:
            terms = {self.pieces[p, g]: 1, switch: -int(self.bundles.count[p])}
            self.require(pulp.LpConstraint(terms, pulp.LpConstraintLE))

    def add_limits(self) -> dict[int, LpAffineExpression]:
        """Every limit of the problem. Returns each garage's size, times `_size_unit`."""
        add = self._add_caps if self.problem.fleets.typed else self._add_maximum
        sizes = {g: add(g) for g in self.garages}
        self._add_minimums()
        self._add_ties_to_opening()
        self._add_other_sites()
        self.add_move_limit()
        return sizes

    @property
    def _size_unit(self) -> int:
        fleets = self.problem.fleets
        return fleets.unit if fleets.typed else self.problem.spares.factor.denominator

    def _add_minimums(self) -> None:
        """Buses that went elsewhere may be counted towards any garage's minimum."""
        bound = [g for g in self.garages if self.problem.limits.min_active[g]]
        lent = {g: self.variable(whole=False) for g in bound if self.elsewhere}
        for g in bound:
            self.add_minimum(g, int(self.problem.limits.min_active[g]), lent.get(g, 0))
        if lent:
            away = ((x, int(self.bundles.loads[p].max())) for p, (_, x) in self.elsewhere.items())
            self.require(lpSum(lent.values()) <= LpAffineExpression(away))

    def _add_maximum(self, g: int) -> LpAffineExpression:
        most, fewest = (
            int(self.problem.limits.max_active[g]),
            int(self.problem.limits.min_active[g]),
        )
        active = self.variable(most)
        for load in self.loads(g):
            self.require(load <= active)
        self.require(active <= most * self.open[g])
        self.require(active >= fewest * self.open[g])
        return self.problem.spares.factor.numerator * active

    def add_fleets(self, g: int, most: Ints) -> list[LpVariable]:
        """Each fleet at a garage, with its spares, up to [fleet] `most`."""
        factor, fleets = self.problem.spares.factor, []
        for t, size in enumerate(most.tolist()):
            fleets.append(fleet := self.variable(size))
            if loads := [load for load in self.loads(g, fleet=t) if load]:
                active = self.variable(self.problem.spares.most_active(size))
                for load in loads:
                    self.require(load <= active)
                self.require(factor.numerator * active <= factor.denominator * fleet)
                self.require(fleet <= size * self.open[g])
        return fleets

    def _add_caps(self, g: int) -> LpAffineExpression:
        limits = self.problem.limits
        fleets = self.add_fleets(g, limits.most_fleets[g])
        size = weighted(fleets, limits.fleets.spaces)
        if (most := self.problem.garages[g].max_buses) is not None:
            self.require(size <= most * self._size_unit * self.open[g])
        for cap in limits.caps[1:]:
            if cap.per_bus @ limits.most_fleets[g] > cap.allowed[g]:
                self.require(weighted(fleets, cap.per_bus) <= float(cap.allowed[g]) * self.open[g])
        return size

    def add_minimum(self, g: int, fewest: int, relief: LpVariable | int = 0) -> None:
        if not fewest:
            return
        peaks = self.loads(g, self.problem.limits.minimum_loads)
        if len(peaks) == 1:
            self.require(peaks[0] + relief >= fewest * self.open[g])
            return
        first_reaches_it = self.variable(1)
        self.require(peaks[0] + relief >= fewest * first_reaches_it)
        self.require(peaks[1] + relief >= fewest * (self.open[g] - first_reaches_it))

    def _add_ties_to_opening(self) -> None:
        rank = np.where(self.choices, self.bundles.cost, np.inf).argsort(axis=1).argsort(axis=1)
        tied = self.choices & (rank < tuning.TIED_GARAGES)
        for g in (g for g in self.garages if self.open[g].lowBound != self.open[g].upBound):
            self._only_if(self.open[g], np.flatnonzero(tied[:, g]).tolist(), g)
        room = ((self.open[g], int(self.problem.limits.max_active[g])) for g in self.garages)
        self.require(LpAffineExpression(room) >= self.bundles.peak)

    def _add_other_sites(self) -> None:
        for sites in self.bundles.other_sites_than:
            pairs = zip(self.open, sites.tolist(), strict=True)
            self.require(lpSum(1 - is_open if was else is_open for is_open, was in pairs) >= 1)
        if self.bundles.other_sites_than and not self.elsewhere:
            # An empty garage is not open, so it does not make a set different.
            for g in np.flatnonzero(~self.problem.forced_open).tolist():
                self.require(lpSum(self.loads(g)) >= self.open[g])

    def add_move_limit(self) -> None:
        if self.bundles.max_moves is not None:
            self.require(self.total(self.bundles.moves) <= self.bundles.max_moves)

    def add_costs(self, sizes: dict[int, LpAffineExpression]) -> None:
        self.charge(self.total(self.bundles.cost))
        self.charge(LpAffineExpression((x, cost) for cost, x in self.elsewhere.values()))
        self.charge(lpSum(self._garage_cost(g, sizes[g]) for g in self.garages))
        for t, g in np.argwhere(self.problem.upgrade_price > 0).tolist():
            needing = self.choices[:, g] & self.bundles.has_type[:, t]
            upgraded = self.variable(1)
            self._only_if(upgraded, np.flatnonzero(needing).tolist(), g)
            self.charge(float(self.problem.upgrade_price[t, g]) * upgraded)

    def _garage_cost(self, g: int, needed: LpAffineExpression) -> LpAffineExpression:
        tariff, is_open = self.problem.tariff, self.open[g]
        per_bus = float(tariff.per_bus[g])
        steps = [(float(each[g]), int(above[g])) for each, above in tariff.steps if each[g]]
        cost = float(tariff.if_open[g]) * is_open + float(tariff.if_closed[g]) * (1 - is_open)
        if not per_bus and not steps:
            return cost
        limits = self.problem.limits
        size = self.variable(limits.most_size(g))
        self.require(self._size_unit * size >= needed)
        self.require(size >= limits.least_size(g) * is_open)
        for each, above in steps:
            added = self.variable(whole=False)
            self.require(added >= size - above * is_open)
            cost += each * added
        return cost + per_bus * size

    def solve(
        self,
        budget: Budget,
        *,
        start: Ints | None = None,
        on_progress: Callable[[Answer], None] | None = None,
        options: highs.Options | None = None,
    ) -> Answer:
        """`start` is [bundle, garage] pieces to begin from."""
        if budget.spent:
            return self._answer(highs.Outcome())
        begin = None
        if start is not None and not start[~self.choices].any():
            begin = dict(enumerate(start[self.choices].tolist()))
        outcome = highs.Session(self.lp, self.variables).run(
            budget,
            start=begin,
            on_progress=on_progress and (lambda outcome: on_progress(self._answer(outcome))),
            options=options,
        )
        return self._answer(outcome)

    def price(self, sites: Bools, budget: Budget) -> Answer:
        """Solve with fractions allowed and exactly these sites open; quick after the first time."""
        fixed = dict(enumerate(sites.tolist(), start=len(self.pieces)))
        return self._answer(self._session.run_with(fixed, budget))

    @cached_property
    def _session(self) -> highs.Session:
        return highs.Session(self.lp, self.variables)

    def _answer(self, outcome: highs.Outcome) -> Answer:
        def table(values: Floats | None, missing: float) -> Floats | None:
            if values is None:
                return None
            cells = np.full(self.choices.shape, missing)
            cells[self.choices] = values[: len(self.pieces)]
            return cells

        values = outcome.values
        return Answer(
            table(values, 0.0),
            outcome.bound,
            outcome.finished,
            None if values is None else values[len(self.pieces) :][: len(self.open)],
            table(outcome.reduced_costs, np.inf),
            None if outcome.row_prices is None else outcome.row_prices[: len(self.choices)],
        )


def cheapest_plan_model(
    bundles: Bundles,
    choices: Bools,
    *,
    whole_pieces: bool = True,
    garages: Bools | None = None,
    relaxed: bool = False,
    sites: Bools | None = None,
) -> Model:
    """The whole model; with `sites`, exactly those garages are open."""
    model = Model(bundles, choices, whole_pieces=whole_pieces, garages=garages, relaxed=relaxed)
    if sites is not None:
        model.fix_sites(sites)
    model.add_costs(model.add_limits())
    return model


def weighted(variables: list[LpVariable], weights: Floats | Ints) -> LpAffineExpression:
    pairs = zip(variables, weights.tolist(), strict=True)
    return LpAffineExpression((variable, weight) for variable, weight in pairs if weight)


def whole(pieces: Floats) -> Ints:
    return np.rint(pieces).astype(np.int64)
