"""Counting buses: loads, fleets, spares and growth, all in exact arithmetic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Self, TypeVar

import numpy as np

from solver.arrays import Floats, Ints

#: [slot, load]. Each of the three days has two loads: all-day plus am, and all-day plus pm.
SLOT_LOADS: Ints = np.kron(np.eye(3), [[1, 1], [1, 0], [0, 1]]).astype(np.int64)

Count = TypeVar("Count", int, Ints)


def _factor(percent: float) -> Fraction:
    return 1 + Fraction(f"{percent:.4f}") / 100


@dataclass(frozen=True)
class Spares:
    """Converts between active buses and size, which counts spares."""

    factor: Fraction

    @classmethod
    def of(cls, percent: float) -> Self:
        return cls(_factor(percent))

    def size(self, active: Count) -> Count:
        return -(-active * self.factor.numerator // self.factor.denominator)

    def most_active(self, size: int) -> int:
        """The most active buses that fit in `size`."""
        return size * self.factor.denominator // self.factor.numerator

    def fewest_active(self, size: int) -> int:
        """The fewest active buses that reach `size`."""
        return self.most_active(size - 1) + 1 if size > 0 else 0


@dataclass(frozen=True, eq=False)
class Fleets:
    """The sets of buses that can stand in for each other: each type, or else all as one."""

    #: The one fleet of a case that declares no types has no name.
    names: tuple[str, ...]
    #: [fleet] the room that one bus takes, in whole numbers of which `unit` make a standard bus.
    spaces: Ints
    unit: int
    #: [fleet] for one bus.
    kw: Floats

    @classmethod
    def of(cls, names: Sequence[str], spaces: Sequence[float], kw: Sequence[float]) -> Self:
        hundredths = [round(100 * each) for each in spaces]
        common = math.gcd(100, *hundredths)
        whole = np.array(hundredths, dtype=np.int64) // common
        return cls(tuple(names), whole, 100 // common, np.array(kw, dtype=float))

    @property
    def typed(self) -> bool:
        return self.names != ("",)


def busiest_day(demand: Ints) -> int:
    """The day with the largest network-wide load; the earlier day on a tie."""
    return int((demand.sum(axis=0) @ SLOT_LOADS).argmax()) // 2


def scaled(buses: tuple[int, ...], percent: float) -> tuple[int, ...]:
    """Each count, rounded half up."""
    return tuple(int(n * _factor(percent) + Fraction(1, 2)) for n in buses) if percent else buses


def grown(demand: Ints, route_ids: Sequence[str], percent: float) -> Ints:
    """Scale each slot's total, rounding half up, and share it by largest remainder."""
    result = demand.copy()
    for slot, column in enumerate(demand.T.tolist()):
        total = sum(column)
        if not total or not percent:
            continue
        target = int(total * _factor(percent) + Fraction(1, 2))
        shares = [divmod(buses * target, total) for buses in column]
        result[:, slot] = [whole for whole, _ in shares]
        ranked = sorted((-rest, route_ids[r], r) for r, (_, rest) in enumerate(shares))
        queue = [r for _, _, r in ranked]
        result[queue[: target - int(result[:, slot].sum())], slot] += 1
    return result
