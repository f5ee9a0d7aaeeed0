"""Bundles: the things that a plan hands out to garages.

When routes may split, a bundle is the buses of one route, day and period, handed out a bus at
a time. When they may not, it is a whole route or group, handed out once. One formulation
serves both. `p` indexes bundles.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.demand import SLOT_LOADS
from solver.evaluate import whole_routes
from solver.plan import Homes
from solver.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class Bundles:
    problem: Problem
    unsplit: bool
    #: [bundle] how many pieces there are to hand out.
    count: Ints
    #: [bundle, fleet, load] what one piece adds to its garage's loads.
    fleet_loads: Ints
    #: [bundle, garage] one piece's annual deadhead and relief.
    cost: Floats
    #: [bundle, garage]
    allowed: Bools
    #: [bundle, bus type]
    has_type: Bools
    #: [bundle, garage] the routes that would leave today's garage.
    moves: Ints
    #: How many routes may leave today's garage, if that is limited.
    max_moves: int | None = None
    #: Each a [garage] set of open garages that the plan must differ from.
    other_sites_than: tuple[Bools, ...] = ()

    @cached_property
    def loads(self) -> Ints:
        """[bundle, load] the room that one piece takes, as `Limits.max_active` counts it."""
        return np.asarray(self.problem.fleets.spaces @ self.fleet_loads)

    @property
    def per_load(self) -> Floats:
        """[garage] about what each unit of the largest of those loads costs, and never more."""
        problem = self.problem
        return problem.tariff.per_bus * float(problem.spares.factor) / problem.fleets.unit

    @property
    def peak(self) -> int:
        return int((self.count @ self.loads).max())

    def nearest(
        self, most: int, distance: Floats | None = None, among: Bools | None = None
    ) -> Bools:
        """[bundle, garage] each bundle's cheapest few garages, or its nearest by `distance`.

        `among` is [garage] or [bundle, garage].
        """
        allowed = self.allowed if among is None else self.allowed & among
        ranked = np.where(allowed, self.cost if distance is None else distance, np.inf)
        return np.asarray(allowed & (np.lexsort((~allowed, ranked)).argsort(axis=1) < most))

    def only(self, pieces: Ints, garages: Bools) -> "Bundles":
        """What a plan has at some garages, as a problem of its own among those garages."""
        moved_elsewhere = int((pieces * self.moves)[:, ~garages].sum())
        count = pieces[:, garages].sum(axis=1)
        return replace(
            self,
            count=count,
            other_sites_than=(),
            allowed=self.allowed & garages & (count > 0)[:, None],
            max_moves=None if self.max_moves is None else self.max_moves - moved_elsewhere,
        )

    def buses(self, pieces: Ints) -> Ints:
        """Turn [bundle, garage] pieces into the evaluator's [route, slot, garage] buses."""
        problem = self.problem
        if self.unsplit:
            homes = np.zeros(len(problem.routes), dtype=np.int64)
            for group, home in zip(problem.groups, pieces.argmax(axis=1), strict=True):
                homes[list(group)] = home
            return whole_routes(problem, homes)
        buses = np.zeros(problem.cost.shape, dtype=np.int64)
        buses[problem.demand > 0] = pieces
        return buses

    def pieces_of(self, homes: Homes) -> Ints:
        """Of an unsplit plan. A route that it lacks, or has at an unknown site, is left out."""
        problem, pieces = self.problem, np.zeros(self.cost.shape, dtype=np.int64)
        for p, group in enumerate(problem.groups):
            for home in homes.get(problem.routes[group[0]].id, ()):
                if home in problem.garage_index:
                    pieces[p, problem.garage_index[home]] = 1
        return pieces

    def at(self, homes: Ints) -> Ints:
        """The pieces when each bundle goes wholly to the garage `homes[bundle]`."""
        pieces = np.zeros(self.cost.shape, dtype=np.int64)
        pieces[np.arange(len(homes)), homes] = self.count
        return pieces


def split_bundles(problem: Problem) -> Bundles:
    routes, slots = np.nonzero(problem.demand)
    return Bundles(
        problem=problem,
        unsplit=False,
        count=problem.demand[routes, slots],
        fleet_loads=problem.in_fleet[routes, :, None] * SLOT_LOADS[slots, None, :],
        cost=problem.bus_bill[routes, slots],
        allowed=problem.allowed[routes],
        has_type=_has_type(problem)[routes],
        moves=np.zeros((len(routes), len(problem.garages)), dtype=np.int64),
    )


def unsplit_bundles(problem: Problem) -> Bundles:
    members = np.array([r for group in problem.groups for r in group], dtype=np.int64)
    starts = np.cumsum([0, *map(len, problem.groups)])[:-1]
    current = problem.current[members, None]
    away = (np.arange(len(problem.garages)) != current) & (current >= 0)
    return Bundles(
        problem=problem,
        unsplit=True,
        count=np.ones(len(starts), dtype=np.int64),
        fleet_loads=np.add.reduceat(problem.fleet_loads[members], starts),
        cost=np.add.reduceat(problem.route_bill[members], starts),
        allowed=np.logical_and.reduceat(problem.allowed[members], starts),
        has_type=np.logical_or.reduceat(_has_type(problem)[members], starts),
        moves=np.add.reduceat(away.astype(np.int64), starts),
        max_moves=problem.scenario.max_moves,
    )


def _has_type(problem: Problem) -> Bools:
    return np.asarray(problem.route_type[:, None] == np.arange(len(problem.bus_types)))
