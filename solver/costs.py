"""Every cost, stated once. The evaluator, the model, the searches and the reports all read these.

CONTRIBUTING.md has the recipe for adding one.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from enum import Enum, auto
from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Component:
    """A line of the bill. Its key is an attribute of `Cost`, and a key of the JSON result."""

    key: str
    title: str
    colour: str
    #: Whether it is money that comes in, and so lowers the total.
    earned: bool = False
    #: Whether tables show it even when it is nothing in every plan.
    always_shown: bool = False


DEADHEAD = Component("deadhead", "Deadhead", "#33475b", always_shown=True)
CAPITAL = Component("capital", "Capital", "#7f97ad", always_shown=True)
UPGRADES = Component("upgrades", "Upgrades", "#c2a878")
RUNNING = Component("running", "Running", "#5f9ea0")
RELIEF = Component("relief", "Relief", "#a98bb5")
SALVAGE = Component("salvage", "Salvage", "#b9d3c2", earned=True)
COMPONENTS = (DEADHEAD, CAPITAL, UPGRADES, RUNNING, RELIEF, SALVAGE)


@dataclass(frozen=True)
class Cost:
    """Money a year."""

    deadhead: float
    capital: float
    upgrades: float
    running: float
    relief: float
    salvage: float

    def parts(self) -> Iterator[tuple[Component, float]]:
        """Each component with what it adds to the total, which is negative if it is earned."""
        for component in COMPONENTS:
            amount = getattr(self, component.key)
            yield component, 0 - amount if component.earned else amount

    @cached_property
    def total(self) -> float:
        return sum(amount for _, amount in self.parts())

    @property
    def turnover(self) -> float:
        """All that is paid and earned, which is the scale of any rounding error."""
        return sum(abs(amount) for _, amount in self.parts())

    def to_json(self) -> dict[str, float]:
        return {**asdict(self), "total": self.total}


def shown_components(costs: Sequence[Cost]) -> list[Component]:
    """Those worth a row or a column beside these costs."""
    return [c for c in COMPONENTS if c.always_shown or any(getattr(one, c.key) for one in costs)]


class Basis(Enum):
    """What a garage's price is multiplied by."""

    OPEN = auto()
    #: Each bus of its size.
    BUS = auto()
    #: Each bus above the case's own maximum, which a scenario has raised.
    ADDED_BUS = auto()
    #: An existing garage that is closed.
    CLOSED = auto()


@dataclass(frozen=True)
class Price:
    """A sum that a garage may have. Its key is a field of `Garage` and of `GarageChange`."""

    key: str
    component: Component
    basis: Basis
    #: Beside its field on the page, and in a list of changes.
    label: str
    phrase: str
    #: Other headings that its column goes by, space-separated.
    synonyms: str = ""
    #: Whether it is paid once, and spread over the years by `yearly_share`.
    once: bool = False

    @property
    def in_case(self) -> bool:
        """Whether garages.csv has it. The others belong to scenarios alone."""
        return self.basis != Basis.ADDED_BUS


PRICES = (
    Price(
        "cost_per_bus",
        CAPITAL,
        Basis.BUS,
        "Capital for each bus",
        "capital {} a bus",
        "capital_per_bus",
    ),
    Price(
        "opening_cost", CAPITAL, Basis.OPEN, "Cost of being open", "opening cost {}", "fixed_cost"
    ),
    Price("salvage", SALVAGE, Basis.CLOSED, "Salvage if closed", "salvage {}", "salvage_value"),
    Price(
        "expansion_cost_per_bus",
        CAPITAL,
        Basis.ADDED_BUS,
        "Cost of each bus added",
        "expansion {} a bus",
    ),
    Price("running_cost", RUNNING, Basis.OPEN, "Running cost", "running cost {}"),
    Price(
        "running_cost_per_bus",
        RUNNING,
        Basis.BUS,
        "Running cost for each bus",
        "running cost {} a bus",
    ),
    Price(
        "build_cost",
        CAPITAL,
        Basis.OPEN,
        "Cost to build",
        "building cost {}",
        once=True,
    ),
    Price(
        "build_cost_per_bus",
        CAPITAL,
        Basis.BUS,
        "Cost to build, for each bus",
        "building cost {} a bus",
        once=True,
    ),
    Price("sale_value", SALVAGE, Basis.CLOSED, "Sale value", "sale value {}", once=True),
)


def yearly_share(discount_percent: float, life_years: float) -> float:
    """The part of a one-off sum that, paid every year of its life, is worth the same."""
    rate = discount_percent / 100
    return rate / -math.expm1(-life_years * math.log1p(rate)) if rate > 1e-12 else 1 / life_years


if [field.name for field in fields(Cost)] != [component.key for component in COMPONENTS]:
    raise TypeError("Cost must have one field for each of COMPONENTS, in order.")


@dataclass(frozen=True, eq=False)
class Tariff:
    """What each garage pays, as [garage] arrays of money a year."""

    by_price: Mapping[Price, Floats]
    #: The size above which a bus is an added one.
    own_size: Ints
    #: What one-off sums have been multiplied by.
    yearly_share: float
    #: The size that has been built already, or -1. Capital is paid on it, open or not.
    built: Ints

    def _adds(self, basis: Basis, *, capital: bool | None = None) -> Floats:
        signed = (
            -amounts if price.component.earned else amounts
            for price, amounts in self.by_price.items()
            if price.basis == basis and capital in (None, price.component == CAPITAL)
        )
        return sum(signed, np.zeros(len(self.own_size)))

    # What each adds to the total. The model and the searches need no more than these four.

    @cached_property
    def if_open(self) -> Floats:
        return self._adds(Basis.OPEN) + self._sunk

    @cached_property
    def if_closed(self) -> Floats:
        standing = self._adds(Basis.OPEN, capital=True) * (self.built >= 0)
        return np.asarray(self._adds(Basis.CLOSED) + standing + self._sunk)

    @cached_property
    def per_bus(self) -> Floats:
        return self._adds(Basis.BUS) - self._adds(Basis.BUS, capital=True) * (self.built >= 0)

    @cached_property
    def steps(self) -> tuple[tuple[Floats, Ints], ...]:
        """Prices for each bus above a size, with that size."""
        return (
            (self._adds(Basis.ADDED_BUS), np.maximum(self.own_size, self.built)),
            (self._adds(Basis.BUS, capital=True) * (self.built >= 0), self.built),
        )

    @cached_property
    def _sunk(self) -> Floats:
        built = np.maximum(self.built, 0)
        added = self._adds(Basis.ADDED_BUS) * np.maximum(built - self.own_size, 0)
        return np.asarray(self._adds(Basis.BUS, capital=True) * built + added)

    def _paid(self, price: Price, is_open: Bools, sizes: Ints) -> float:
        if price.component == CAPITAL:
            is_open, sizes = is_open | (self.built >= 0), np.maximum(sizes, self.built)
        quantities = {
            Basis.OPEN: is_open,
            Basis.BUS: sizes,
            Basis.ADDED_BUS: np.maximum(sizes - self.own_size, 0),
            Basis.CLOSED: ~is_open,
        }
        return float(self.by_price[price] @ np.asarray(quantities[price.basis]))

    def one_off(self, is_open: Bools, sizes: Ints) -> dict[Component, float]:
        """The sums that are paid or earned once, before they are spread."""
        amounts = dict.fromkeys(COMPONENTS, 0.0)
        for price in self.by_price:
            if price.once:
                amounts[price.component] += self._paid(price, is_open, sizes)
        return {component: amount / self.yearly_share for component, amount in amounts.items()}

    def bill(self, is_open: Bools, sizes: Ints, others: Mapping[Component, float]) -> Cost:
        """`others` are the components that depend on the routes."""
        amounts = dict.fromkeys(COMPONENTS, 0.0) | dict(others)
        for price in self.by_price:
            amounts[price.component] += self._paid(price, is_open, sizes)
        return Cost(**{component.key: amount for component, amount in amounts.items()})
