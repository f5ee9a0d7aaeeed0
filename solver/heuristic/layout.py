"""Whole routes at garages, with the limits that a move would ease or break."""

import numpy as np

from solver.arrays import Bools, Ints
from solver.mip.bundles import Bundles


class Layout:
    """A changing unsplit plan over a fixed set of sites, which may be out of limits."""

    def __init__(self, bundles: Bundles, homes: Ints, sites: Bools) -> None:
        problem = bundles.problem
        self.bundles, self.homes, self.sites = bundles, homes.copy(), sites
        # Loads that are empty or repeat another are left out, which is most of them in many cases.
        busiest = range(6)[problem.limits.minimum_loads]
        distinct = {bundles.fleet_loads[..., k].tobytes(): k for k in (*range(6), *busiest)}
        kept = [k for k in sorted(distinct.values()) if k in busiest or bundles.loads[:, k].any()]
        #: [bundle, fleet, load], and below [garage, fleet, load].
        self.bundle_loads = bundles.fleet_loads[..., kept]
        #: Which of the loads count towards a minimum.
        self.busiest = np.isin(kept, busiest)
        self.loads: Ints = np.tensordot(bundles.at(homes).T, self.bundle_loads, 1)
        self.allowed = bundles.allowed & sites
        self._fewest = problem.limits.min_active * sites

    def move(self, p: int, g: int) -> None:
        self.loads[self.homes[p]] -= self.bundle_loads[p]
        self.loads[g] += self.bundle_loads[p]
        self.homes[p] = g

    def excess(self, loads: Ints, garages: Ints) -> Ints:
        """How far over their upper limits, were `garages` to have `loads`."""
        return self.bundles.problem.limits.excess(loads, garages)

    def room_taken(self, loads: Ints) -> Ints:
        """[..., load] all the fleets together, as `Limits.max_active` counts them."""
        fleets = self.bundles.problem.fleets
        return np.asarray(fleets.spaces @ loads) if fleets.typed else loads[..., 0, :]

    def shortfall(self, loads: Ints, garages: Ints) -> Ints:
        """Active buses under the minimum, were `garages` to have `loads`."""
        busiest = self.room_taken(loads)[..., self.busiest].max(axis=-1)
        return np.asarray(np.maximum(0, self._fewest[garages] - busiest))

    def infeasibility(self, loads: Ints, garages: Ints) -> Ints:
        """How far out of limits; 0 when within them."""
        return np.asarray(self.excess(loads, garages) + self.shortfall(loads, garages))

    @property
    def infeasibilities(self) -> Ints:
        return self.infeasibility(self.loads, np.arange(len(self.loads)))

    def infeasibility_after_leaving(self, movers: Ints) -> Ints:
        """[mover] the infeasibility on each mover's garage once it has gone."""
        homes = self.homes[movers]
        return self.infeasibility(self.loads[homes] - self.bundle_loads[movers], homes)

    def infeasibility_after_arriving(self, movers: Ints, garages: Ints) -> Ints:
        """[mover, garage] the infeasibility on each garage once the mover has come."""
        return self.infeasibility(self.loads[garages] + self.bundle_loads[movers, None], garages)

    def can_move(self, movers: Ints, garages: Ints) -> Bools:
        """[mover, garage]"""
        elsewhere = self.homes[movers, None] != garages
        return np.asarray(self.allowed[np.ix_(movers, garages)] & elsewhere)
