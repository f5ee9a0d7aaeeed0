"""Good unsplit plans on given sites, by moves and swaps that may break limits at a price.

In a tight network hardly any single move fits. So each garage instead charges for being out of
limits, and raises its charge until routes have made way. Once all are within their limits the
charges are cut, and the next round finds another plan. It is Voudouris and Tsang's guided local
search, with a penalty for each garage.
"""

import numpy as np

from solver import tuning
from solver.arrays import Bools, Floats, Ints
from solver.budget import Budget
from solver.heuristic.layout import Layout
from solver.mip.bundles import Bundles
from solver.search.best import Best


def guided_local_search(
    best: Best, homes: Ints, sites: Bools, reduced_costs: Floats, budget: Budget, rounds: int
) -> bool:
    """Start from `homes`, offer each round's plan, and say whether there was one."""
    if best.bundles.max_moves is not None:  # a limit that no one garage could charge for
        return False
    search, lowest = _Search(best.bundles, homes, sites, reduced_costs), np.inf
    for _ in range(rounds):
        if not search.settle(budget):
            break
        if (cost := search.cost) < lowest:
            lowest = cost
            best.offer(best.bundles.at(search.layout.homes))
        search.charges *= tuning.CHARGE_CUT
    return lowest < np.inf


class _Search:
    def __init__(self, bundles: Bundles, homes: Ints, sites: Bools, reduced_costs: Floats) -> None:
        problem = bundles.problem
        self.bundles, self.layout = bundles, Layout(bundles, homes, sites)
        # Upgrades are not priced here, so only those that the start buys are used.
        unbought = (problem.upgrade_price > 0) & ~(bundles.has_type.T @ (bundles.at(homes) > 0))
        #: [bundle, garage]
        self.choices = bundles.nearest(
            tuning.LOCAL_CHOICES, reduced_costs, sites & ~(bundles.has_type @ unbought)
        )
        self._swapping = len(homes) <= tuning.MOST_ROUTES_TO_SWAP * sites.sum()
        self._pairs = np.nonzero(self.choices)
        self._per_load = bundles.per_load
        regrets = (reduced_costs / bundles.loads.max(axis=1)[:, None])[
            self.choices & (reduced_costs > 0)
        ]
        self._rounding = max(1e-6, 1e-13 * bundles.cost.max(initial=0))
        #: [garage] the price of each bus out of limits.
        self.charges = np.full(
            len(sites), tuning.FIRST_CHARGE * np.median(regrets) if len(regrets) else 1.0
        )

    @property
    def cost(self) -> float:
        deadhead = np.take_along_axis(self.bundles.cost, self.layout.homes[:, None], axis=1).sum()
        return float(deadhead + self._per_load @ self._room(self.layout.loads))

    def _room(self, loads: Ints) -> Ints:
        return np.asarray(loads.max(axis=2) @ self.bundles.problem.fleets.spaces)

    def settle(self, budget: Budget) -> bool:
        """Move bundles until nothing pays and no limit is broken; False if that does not come."""
        changed = self.layout.sites
        for _ in range(min(tuning.MOST_ROUND_STEPS, tuning.STEPS_A_BUNDLE * len(self.choices))):
            if budget.spent:
                break
            moved = self._make_best_moves(changed)
            stuck = (self.layout.infeasibilities > 0) & ~moved
            self.charges[stuck] *= tuning.CHARGE_RISE
            if not (changed := moved | stuck).any():
                return True
        return False

    def _bill(self, loads: Ints, garages: Ints) -> Floats:
        infeasibility = self.layout.infeasibility(loads, garages)
        return np.asarray(
            self.charges[garages] * infeasibility + self._per_load[garages] * self._room(loads)
        )

    def _make_best_moves(self, changed: Bools) -> Bools:
        """At most one for each garage, of those that touch a `changed` one. Says who had one."""
        layout, cost = self.layout, self.bundles.cost
        p, to, q = self._candidates(changed)
        home, swaps = layout.homes[p], q >= 0
        shift = layout.bundle_loads[p] - layout.bundle_loads[q] * swaps[:, None, None]
        bills = self._bill(layout.loads, np.arange(len(changed)))
        extra = cost[p, to] - cost[p, home] + (cost[q, home] - cost[q, to]) * swaps
        # A bill cannot fall below nothing, which rules out most moves before they are priced.
        hopeful = np.flatnonzero(extra < bills[home] + bills[to])
        moves, shift, extra = (
            np.column_stack((p, to, q, home))[hopeful],
            shift[hopeful],
            extra[hopeful],
        )
        to, home = moves[:, 1], moves[:, 3]
        extra += self._bill(layout.loads[home] - shift, home) - bills[home]
        extra += self._bill(layout.loads[to] + shift, to) - bills[to]
        paying = np.flatnonzero(extra < -self._rounding)
        busy: set[int] = set()
        for mover, target, partner, source in moves[paying[extra[paying].argsort()]].tolist():
            if source not in busy and target not in busy:
                busy |= {source, target}
                layout.move(mover, target)
                if partner >= 0:
                    layout.move(partner, source)
        moved = np.zeros(len(changed), dtype=bool)
        moved[list(busy)] = True
        return moved

    def _candidates(self, changed: Bools) -> tuple[Ints, Ints, Ints]:
        """Bundles, where each would go, and the bundle that would take its place, or -1."""
        homes = self.layout.homes
        p, to = self._pairs
        wanted = (to != homes[p]) & (changed[to] | changed[homes[p]])
        p, to = p[wanted], to[wanted]
        if not self._swapping:
            return p, to, np.full(len(p), -1)
        # A swap is two moves between the same two garages, in opposite directions.
        ways, ways_back = homes[p] * len(changed) + to, to * len(changed) + homes[p]
        order = ways.argsort(kind="stable")
        first = np.searchsorted(ways[order], ways_back)
        counts = (np.searchsorted(ways[order], ways_back, "right") - first) * (ways < ways_back)
        out = np.repeat(np.arange(len(p)), counts)
        back = order[np.repeat(first - counts.cumsum() + counts, counts) + np.arange(len(out))]
        return np.append(p, p[out]), np.append(to, to[out]), np.append(np.full(len(p), -1), p[back])
