"""Every limit of a garage, stated once: what it is called, what it counts, and what it allows.

`loads` are always [..., fleet, load] active buses. CONTRIBUTING.md has the recipe for adding a
limit.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.demand import Fleets, Spares

#: Kilowatts and spaces are not whole, so a sum that is over by less than this is within a limit.
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Limit:
    """Its key is a field of `Garage` and of `GarageChange`."""

    key: str
    #: Over a column, and in a sentence.
    title: str
    noun: str
    #: The `kind` of its violations.
    kind: str
    is_upper: bool = True
    #: Other headings that its column goes by, space-separated.
    synonyms: str = ""
    #: After an amount; buses go without saying.
    unit: str = ""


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
    synonyms="maximum_buses max_capacity max_size capacity maximum max",
)
POWER = Limit("max_kw", "Max kW", "power limit", "over_power", unit=" kW")
#: A table, with a number for each type that it limits.
OF_A_TYPE = Limit("type_limits", "Type limits", "limit", "over_type_limit")
SIZE_LIMITS = (MINIMUM, MAXIMUM)
LIMITS = (*SIZE_LIMITS, POWER, OF_A_TYPE)


class Limited(Protocol):
    """A `Garage`, as far as its limits go."""

    @property
    def min_buses(self) -> int: ...
    @property
    def max_buses(self) -> int | None: ...
    @property
    def max_kw(self) -> float | None: ...
    @property
    def type_limits(self) -> Mapping[str, int]: ...


@dataclass(frozen=True, eq=False)
class Cap:
    """An upper limit on a weighted sum of each garage's fleets."""

    limit: Limit
    #: [fleet] what one bus counts for.
    per_bus: Floats
    #: [garage]; infinite where it has no such limit.
    allowed: Floats
    bus_type: str = ""


@dataclass(frozen=True)
class Gauge:
    """How one garage stands against one of its limits."""

    limit: Limit
    garage: int
    allowed: float
    used: float
    bus_type: str = ""
    #: The most that one bus counts for.
    step: float = 1

    @property
    def noun(self) -> str:
        return f"{self.bus_type} {self.limit.noun}".lstrip()

    @property
    def slack(self) -> float:
        return self.allowed - self.used if self.limit.is_upper else self.used - self.allowed

    @property
    def breach(self) -> float:
        return -self.slack if self.slack < -_TOLERANCE else 0

    @property
    def buses_over(self) -> int:
        return math.ceil(self.breach / self.step - _TOLERANCE)

    def amount(self, number: float) -> str:
        return f"{round(number, 2):,.10g}{self.limit.unit}"


@dataclass(frozen=True, eq=False)
class Limits:
    """The limits of all a problem's garages."""

    garages: Sequence[Limited]
    fleets: Fleets
    spares: Spares
    #: [fleet, load] of the whole network.
    network_loads: Ints
    #: The two loads of the network's busiest day, on which minimums are counted.
    minimum_loads: slice

    @cached_property
    def caps(self) -> tuple[Cap, ...]:
        """The maximum, and then those of the others that could bind."""

        def table(values: Iterator[float | None]) -> Floats:
            return np.array([np.inf if value is None else value for value in values], dtype=float)

        fleets, garages = self.fleets, self.garages
        others = [Cap(POWER, fleets.kw, table(garage.max_kw for garage in garages))]
        for name, own in zip(fleets.names, np.eye(len(fleets.names)), strict=True):
            others.append(
                Cap(OF_A_TYPE, own, table(g.type_limits.get(name) for g in garages), name)
            )
        return (
            Cap(MAXIMUM, fleets.spaces / fleets.unit, table(g.max_buses for g in garages)),
            *(cap for cap in others if cap.per_bus.any() and np.isfinite(cap.allowed).any()),
        )

    # The next three are in active buses or, with bus types, in `Fleets.spaces`. They bound any one
    # load, and leave out that each type has its own peak and its own rounding.

    @cached_property
    def peak(self) -> int:
        return int((self.fleets.spaces @ self.network_loads).max())

    @cached_property
    def max_active(self) -> Ints:
        """[garage] never more than the whole network has."""
        sizes, unit = (garage.max_buses for garage in self.garages), self.fleets.unit
        most = (self.peak if n is None else self.spares.most_active(n * unit) for n in sizes)
        return np.minimum(self.peak, np.fromiter(most, np.int64))

    @cached_property
    def min_active(self) -> Ints:
        sizes, unit = (garage.min_buses for garage in self.garages), self.fleets.unit
        return np.fromiter((self.spares.fewest_active((n - 1) * unit + 1) for n in sizes), np.int64)

    @cached_property
    def most_fleets(self) -> Ints:
        """[garage, fleet] the most buses, with spares, that each could have."""
        most = np.tile(self.fleet_sizes(self.network_loads), (len(self.garages), 1)).astype(float)
        for cap in self.caps:
            counted = cap.per_bus > 0
            room = (cap.allowed[:, None] + _TOLERANCE) / cap.per_bus[counted]
            most[:, counted] = np.minimum(most[:, counted], room)
        return most.astype(np.int64)

    def least_size(self, g: int) -> int:
        """Of an open garage."""
        return -(-self.spares.size(int(self.min_active[g])) // self.fleets.unit)

    def most_size(self, g: int) -> int:
        if not self.fleets.typed:
            return self.spares.size(int(self.max_active[g]))
        every_fleet = -(-int(self.most_fleets[g] @ self.fleets.spaces) // self.fleets.unit)
        return int(min(every_fleet, self.caps[0].allowed[g]))

    def fleet_sizes(self, loads: Ints) -> Ints:
        """[..., fleet]"""
        return self.spares.size(np.asarray(loads.max(axis=-1)))

    def sizes(self, loads: Ints) -> Ints:
        return np.asarray(-(-(self.fleet_sizes(loads) @ self.fleets.spaces) // self.fleets.unit))

    def excess(self, loads: Ints, garages: Ints) -> Ints:
        """How far over their upper limits `garages` would be with `loads`; 0 if within them."""
        if not self.fleets.typed:
            over = loads[..., 0, :] - self.max_active[garages][..., None]
            return np.asarray(np.maximum(0, over).sum(axis=-1))
        return np.asarray(self.over_caps(loads, garages).sum(axis=-1))

    def pressed(self, loads: Ints, garages: Ints) -> Bools:
        """[..., fleet, load] the loads that bear on a broken upper limit."""
        if not self.fleets.typed:
            return np.asarray(loads > self.max_active[garages][..., None, None])
        counted = (self.over_caps(loads, garages) > 0) @ (self._per_bus.T > 0)
        return np.asarray(counted[..., None] & (loads == loads.max(axis=-1, keepdims=True)))

    @cached_property
    def _per_bus(self) -> Floats:
        return np.column_stack([cap.per_bus for cap in self.caps])

    @cached_property
    def _allowed(self) -> Floats:
        return np.column_stack([cap.allowed for cap in self.caps]) + _TOLERANCE

    def over_caps(self, loads: Ints, garages: Ints) -> Ints:
        """[..., cap] scaled so that a bus counts for about as much as in `max_active`."""
        over = np.maximum(self.fleet_sizes(loads) @ self._per_bus - self._allowed[garages], 0)
        scale = self.fleets.spaces.max() / self._per_bus.max(axis=0)
        return np.asarray(np.ceil(over * scale), dtype=np.int64)

    def gauges(self, loads: Ints, is_open: Bools) -> Iterator[Gauge]:
        """Each limit of each open garage, from the [garage, fleet, load] buses of a plan."""
        fleets, sizes = self.fleet_sizes(loads), self.sizes(loads)
        out = (self.fleets.spaces @ loads[..., self.minimum_loads]).max(axis=-1)
        reached = -(-self.spares.size(out) // self.fleets.unit)
        for g in np.flatnonzero(is_open).tolist():
            for cap in self.caps:
                if (allowed := float(cap.allowed[g])) == np.inf:
                    continue
                if cap.limit == MAXIMUM:
                    yield Gauge(MAXIMUM, g, allowed, int(sizes[g]))
                else:
                    used, step = float(fleets[g] @ cap.per_bus), float(cap.per_bus.max())
                    yield Gauge(cap.limit, g, allowed, used, cap.bus_type, step)
            if least := self.garages[g].min_buses:
                yield Gauge(MINIMUM, g, least, int(reached[g]))
