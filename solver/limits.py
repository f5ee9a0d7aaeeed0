"""Every limit of a garage, stated once: what it is called, what it counts, and what it allows.

`loads` are always [..., load] active buses. CONTRIBUTING.md has the recipe for adding a limit.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Ints
from solver.demand import Spares


@dataclass(frozen=True)
class Limit:
    """Its key is a field of `Garage` and of `GarageChange`."""

    key: str
    #: Over a column, and in a sentence.
    title: str
    noun: str
    #: The `kind` of its violations.
    kind: str
    is_upper: bool
    #: Other headings that its column goes by, space-separated.
    synonyms: str = ""


MINIMUM = Limit(
    "min_buses",
    "Min",
    "minimum",
    "under_min",
    is_upper=False,
    synonyms="minimum_buses min_capacity min_size minimum min",
)
MAXIMUM = Limit(
    "max_buses",
    "Max",
    "maximum",
    "over_max",
    is_upper=True,
    synonyms="maximum_buses max_capacity max_size capacity maximum max",
)
LIMITS = (MINIMUM, MAXIMUM)


@dataclass(frozen=True)
class Gauge:
    """How one garage stands against one of its limits."""

    limit: Limit
    garage: int
    allowed: int
    used: int

    @property
    def breach(self) -> int:
        return max(0, self.used - self.allowed if self.limit.is_upper else self.allowed - self.used)


@dataclass(frozen=True, eq=False)
class Limits:
    """The limits of all a problem's garages."""

    #: By garage; None where it has none.
    values: Mapping[Limit, Sequence[int | None]]
    spares: Spares
    #: The whole network's largest load.
    peak_buses: int
    #: The two loads of the network's busiest day, on which minimums are counted.
    minimum_loads: slice

    @cached_property
    def max_active(self) -> Ints:
        """[garage] the maximum in active buses; never more than the whole network has."""
        peak, most_active = self.peak_buses, self.spares.most_active
        sizes = self.values[MAXIMUM]
        return np.array([peak if n is None else min(peak, most_active(n)) for n in sizes], np.int64)

    @cached_property
    def min_active(self) -> Ints:
        return np.array([self.spares.fewest_active(n or 0) for n in self.values[MINIMUM]], np.int64)

    def sizes(self, loads: Ints) -> Ints:
        return self.spares.size(np.asarray(loads.max(axis=-1)))

    def excess(self, loads: Ints, garages: Ints) -> Ints:
        """[..., load] active buses over the upper limits, were `garages` to have `loads`."""
        return np.asarray(np.maximum(0, loads - self.max_active[garages][..., None]))

    def gauges(self, loads: Ints, is_open: Bools) -> Iterator[Gauge]:
        """Each limit of each open garage, from the [garage, load] buses of a plan."""
        used = {MAXIMUM: self.sizes(loads), MINIMUM: self.sizes(loads[:, self.minimum_loads])}
        for g in np.flatnonzero(is_open).tolist():
            for limit in reversed(LIMITS):
                allowed = self.values[limit][g]
                if allowed or (allowed == 0 and limit.is_upper):
                    yield Gauge(limit, g, allowed, int(used[limit][g]))
