"""Where runs take longer, or less long, than one line through all the known legs says."""

import numpy as np
from scipy.spatial import KDTree

from geodata.earth import EARTH_RADIUS_KM
from solver.arrays import Floats

#: A leg's say in a run falls off as a bell curve of this width, over the gaps at both ends.
_WIDTH_KM = 1
_MOST_LEGS = 32


class LocalTimes:
    """Known legs, each with its time as a ratio to the line's."""

    def __init__(self, origins: Floats, destinations: Floats, ratios: Floats) -> None:
        flatten = np.array([np.cos(np.radians(np.median(origins[:, 1]))), 1])
        self._km_a_degree = np.radians(EARTH_RADIUS_KM) * np.tile(flatten, 2)
        both_ways = np.block([[origins, destinations], [destinations, origins]])
        self._tree = KDTree(both_ways * self._km_a_degree)
        # The tree answers "no such neighbour" with the index past its last.
        self._ratios = np.concatenate([ratios, ratios, [1]])

    def factors(self, origins: Floats, destinations: Floats) -> Floats:
        """For each run, the weighted mean ratio of the legs near it; 1 far from them all."""
        runs = np.hstack(np.broadcast_arrays(origins, destinations)) * self._km_a_degree
        km, leg = self._tree.query(runs, _MOST_LEGS, distance_upper_bound=5 * _WIDTH_KM)
        weights = np.exp(-((km / _WIDTH_KM) ** 2) / 2)
        # The line itself counts as one leg, so that a single odd time is only half believed.
        return np.asarray((1 + (weights * self._ratios[leg]).sum(1)) / (1 + weights.sum(1)))
