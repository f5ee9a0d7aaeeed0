"""A city's garages, routes and deadhead, before any scenario is applied."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from solver.arrays import Floats
from solver.problem.survey import Survey, Within

DAYS = ("weekday", "saturday", "sunday")
PERIODS = ("all_day", "am", "pm")
#: The nine (day, period) pairs, in the order of every `slot` axis.
SLOTS = tuple((day, period) for day in DAYS for period in PERIODS)


@dataclass(frozen=True)
class Garage:
    """A site. Sizes count spares; money is per year, unless its `Price` is paid once."""

    id: str
    name: str
    lat: float | None = None
    lon: float | None = None
    status: Literal["existing", "candidate"] = "existing"
    min_buses: int = 0
    max_buses: int | None = None
    cost_per_bus: float = 0
    opening_cost: float = 0
    salvage: float = 0
    #: Empty means any type.
    bus_types: tuple[str, ...] = ()
    upgrades: Mapping[str, float] = field(default_factory=dict)
    #: Only a scenario that raises the maximum sets this.
    expansion_cost_per_bus: float | None = None
    running_cost: float = 0
    running_cost_per_bus: float = 0
    build_cost: float = 0
    build_cost_per_bus: float = 0
    sale_value: float = 0
    max_kw: float | None = None
    type_limits: Mapping[str, int] = field(default_factory=dict)
    #: Only a scenario sets this.
    built_buses: int | None = None

    def upgrade_price(self, bus_type: str) -> float | None:
        """What it costs to base this type here: 0 if already equipped, None if impossible."""
        if bus_type in self.bus_types:
            return 0
        return self.upgrades.get(bus_type, None if self.bus_types else 0)


@dataclass(frozen=True)
class Route:
    """A route and the buses that it needs in each of `SLOTS`."""

    id: str
    name: str
    buses: tuple[int, ...]
    bus_type: str = "diesel"
    current_garage: str | None = None
    group: str | None = None
    #: Changes of driver on the road, on each of `DAYS`.
    reliefs: tuple[float, ...] = (0, 0, 0)
    longest_run_km: float | None = None


@dataclass(frozen=True)
class BusKind:
    """What is known of a bus type. None means the case's own rate, or no limit."""

    spaces: float = 1
    kw: float = 0
    range_km: float | None = None
    cost_per_km: float | None = None
    co2_kg_per_km: float | None = None


@dataclass(frozen=True, eq=False)
class Deadhead:
    """One bus's empty running in a year, as [route, slot, garage] arrays.

    NaN means not known. A `given_cost` wins over the cost of `hours` and `km`.
    """

    given_cost: Floats
    hours: Floats
    km: Floats


@dataclass(frozen=True, eq=False)
class Network:
    """Everything that the solver knows about a case."""

    name: str
    garages: tuple[Garage, ...]
    routes: tuple[Route, ...]
    deadhead: Deadhead
    spare_percent: float = 10
    cost_per_hour: float = 60
    cost_per_km: float = 1
    #: Annual (hours, km), each [route, slot], from a site at (lat, lon) with each route's bus
    #: type. It prices the sites that a scenario adds or moves, and the routes that it retypes.
    deadhead_from: Callable[[float, float, tuple[str, ...]], tuple[Floats, Floats]] | None = None
    #: For so many garages, [route, garage] factors on the hours and on the given costs.
    travel_errors: Callable[[int], Floats] | None = None
    bus_kinds: Mapping[str, BusKind] = field(default_factory=dict)
    discount_percent: float = 4
    life_years: float = 40
    relief_cost_per_hour: float = 0
    days_per_year: tuple[float, ...] = (250, 52, 63)
    #: [route, slot] the pull-outs and pull-ins that one bus's deadhead is made of.
    pulls_a_year: Floats | None = None
    #: [route] the hours of driving from a site to where drivers change, and back; NaN if unknown.
    relief_hours_from: Callable[[float, float], Floats] | None = None
    #: Raises `InputError` if there is no usable place.
    survey: Callable[[Within], Survey] | None = None
