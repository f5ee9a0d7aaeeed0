"""Willoughby and Uyeno's repair of a split plan, with the step that they did by hand."""

from dataclasses import replace

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.evaluate import buses_of, evaluate
from solver.heuristic.layout import Layout
from solver.heuristic.repair import cheapest, easing_step, id_ranks, penalties, shortest_chain
from solver.mip.bundles import Bundles, unsplit_bundles
from solver.plan import Move, Plan, Status, Violation
from solver.problem.problem import Problem


def prices_of(bundles: Bundles) -> Floats:
    """[bundle, garage] deadhead, plus the capital for the bundle's own peak."""
    problem = bundles.problem
    capital = np.outer(bundles.loads.max(axis=1) / problem.fleets.unit, problem.tariff.per_bus)
    return np.asarray(bundles.cost + capital)


def repair_splits(problem: Problem, split: Plan, budget: Budget) -> Plan:
    """Give each route one garage among the sites of `split`, stopping at the first plan."""
    bundles = unsplit_bundles(problem)
    sites = np.array([use.open for use in split.garages])
    homeless = np.flatnonzero(~(bundles.allowed & sites).any(axis=1))
    if len(homeless):
        group = ", ".join(problem.routes[r].id for r in problem.groups[homeless[0]])
        reason = f"None of the split plan's sites can take routes {group} together."
        return Plan(Status.UNKNOWN, reasons=(reason,))
    run = _Run(bundles, buses_of(problem, split), sites)
    run.rejoin()
    run.restore_limits(budget)
    run.finish(budget)
    return replace(run.plan(budget), repaired=split)


class _Run:
    def __init__(self, bundles: Bundles, split: Ints, sites: Bools) -> None:
        self.bundles, self.problem = bundles, bundles.problem
        self.prices = prices_of(bundles)
        self.split = split
        groups = self.problem.groups
        #: [bundle, garage] where each route or group had buses in the split plan.
        self.used = np.zeros(bundles.allowed.shape, dtype=bool)
        for p, group in enumerate(groups):
            self.used[p] = split[list(group)].any(axis=(0, 1))
        self.layout = Layout(bundles, self.used.argmax(axis=1), sites)
        self.rank = id_ranks(self.layout)
        self.moves: list[Move] = []

    def rejoin(self) -> None:
        """Stage 1: each split route goes whole to the lowest-priced of its garages."""
        for p in np.flatnonzero(self.used.sum(axis=1) > 1).tolist():
            options = self.used[p] & self.layout.allowed[p]
            if not options.any():  # a group whose members' garages each refuse another member
                options = self.layout.allowed[p]
            g = min(
                np.flatnonzero(options), key=lambda g: (self.prices[p, g].round(6), self.rank[g])
            )
            self._move(1, p, int(g), np.flatnonzero(self.used[p]).tolist(), self._split_price(p))

    def _split_price(self, p: int) -> float:
        """A split route's price: its deadhead, plus capital for its peak at each garage."""
        routes = list(self.problem.groups[p])
        buses = self.split[routes]
        fleets = self.problem.fleets
        spaces = self.problem.in_fleet[routes] @ fleets.spaces / fleets.unit
        days = np.tensordot(spaces, buses, 1).reshape(3, 3, -1)
        peaks = (days[:, 0] + days[:, 1:].max(axis=1)).max(axis=0)
        capital = peaks @ self.problem.tariff.per_bus
        return float((buses * self.problem.bus_bill[routes]).sum() + capital)

    def restore_limits(self, budget: Budget) -> None:
        """Stage 2: move rejoined routes among their own garages, never back to one they left."""
        layout, loads = self.layout, self.layout.bundle_loads
        garages = np.arange(len(layout.loads))
        untried = self.used & layout.allowed & (garages != layout.homes[:, None])
        while not budget.spent:
            overfull = self.problem.limits.pressed(layout.loads, garages)
            if overfull.any():
                helps = np.any(overfull[layout.homes] & (loads > 0), axis=(1, 2))[:, None]
            else:
                counts = loads[..., layout.busiest].any(axis=(1, 2))
                helps = np.outer(counts, layout.shortfall(layout.loads, garages) > 0)
            move = cheapest(penalties(layout, self.prices), untried & helps, self.rank)
            if move is None:
                return
            untried[move] = False
            self._shift(2, *move)

    def finish(self, budget: Budget) -> None:
        """Stage 3: any route may move, to any of the sites."""
        layout = self.layout
        while layout.infeasibilities.any() and not budget.spent:
            step = easing_step(layout, self.prices, budget)
            step = step or shortest_chain(layout, self.prices, budget)
            if not step:
                return
            for p, g in step:
                self._shift(3, p, g)

    def _shift(self, stage: int, p: int, g: int) -> None:
        home = int(self.layout.homes[p])
        self._move(stage, p, g, [home], self.prices[p, home])

    def _move(self, stage: int, p: int, g: int, sources: list[int], price_before: float) -> None:
        garages = self.problem.garages
        self.layout.move(p, g)
        self.moves.append(
            Move(
                stage=stage,
                routes=tuple(self.problem.routes[r].id for r in self.problem.groups[p]),
                sources=tuple(garages[source].id for source in sources),
                to=garages[g].id,
                penalty=float(self.prices[p, g] - price_before),
            )
        )

    def plan(self, budget: Budget) -> Plan:
        buses = self.bundles.buses(self.bundles.at(self.layout.homes))
        plan = evaluate(self.problem, buses)
        if not plan.violations:
            return replace(plan, moves=tuple(self.moves))
        why = "was cut short" if budget.spent else "found no move that mends the limits"
        return Plan(
            Status.UNKNOWN,
            violations=plan.violations,
            moves=tuple(self.moves),
            reasons=(f"The heuristic {why}. {_listed(plan.violations)}",),
        )


def _listed(violations: tuple[Violation, ...]) -> str:
    more = f" {len(violations) - 3} more limits are broken." if len(violations) > 3 else ""
    return " ".join(violation.message for violation in violations[:3]) + more


def replay(problem: Problem, split: Plan, moves: tuple[Move, ...]) -> Plan:
    """The plan after `moves`. Sites of `split` stay open, so an emptied one shows as too small."""
    buses = buses_of(problem, split)
    for move in moves:
        for r in (problem.route_index[route] for route in move.routes):
            buses[r] = 0
            buses[r, :, problem.garage_index[move.to]] = problem.demand[r]
    states = tuple(
        "open" if use.open and garage.min_buses else state
        for use, garage, state in zip(split.garages, problem.garages, problem.states, strict=True)
    )
    return evaluate(replace(problem, states=states), buses)
