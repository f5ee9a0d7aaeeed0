"""Deadhead from thousands of places at once, less exactly than from one."""

from dataclasses import dataclass

import numpy as np

from geodata.earth import straight_km
from geodata.travel.pulls import Pulls
from solver.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class RoughRuns:
    """The runs between many places and some hubs: pull points that stand for their neighbours."""

    #: [hub, place]
    driving_hours: Floats
    fixed_hours: Floats
    km: Floats
    #: Parallel, by pull.
    pulls: Pulls
    hub: Ints
    runs_a_year: Floats
    speed_factor: Floats

    def bills(self, per_hour: Floats, per_km: Floats) -> Floats:
        """[place, route] at [route, slot] prices for a bus's year."""
        route, slot = self.pulls.route, self.pulls.slot
        total = np.zeros((self.km.shape[1], len(per_hour)))
        for runs, prices in (
            (self.driving_hours, per_hour[route, slot] / self.speed_factor),
            (self.fixed_hours, per_hour[route, slot]),
            (self.km, per_km[route, slot]),
        ):
            weights = np.zeros((len(runs), len(per_hour)))
            np.add.at(weights, (self.hub, route), prices * self.runs_a_year)
            total += runs.T @ weights
        return total


def hubs_among(points: Floats, uses: Floats, most: int) -> tuple[Floats, Ints]:
    """At most so many of the points, far apart or much used, and the one nearest to each point."""
    chosen, own, km = list[int](), np.zeros(len(points), dtype=np.int64), np.full(len(points), 1e6)
    while len(chosen) < most and (loss := km * (uses + 1e-9)).any():
        chosen.append(int(loss.argmax()))
        gaps = straight_km(points, points[chosen[-1]])
        own[gaps < km], km = len(chosen) - 1, np.minimum(km, gaps)
    return points[chosen], own
