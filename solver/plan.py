"""What a solve returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from solver.costs import Cost
from solver.problem.problem import Problem
from solver.problem.scenario import Scenario

RESULT_FORMAT = 1
PLANS = ("today", "split", "heuristic", "unsplit")
#: Each route's garages, by id.
Homes = Mapping[str, tuple[str, ...]]


class Status(StrEnum):
    #: The total is within a millionth of a proved bound.
    OPTIMAL = "optimal"
    #: Breaks no limit; not proved best.
    FEASIBLE = "feasible"
    #: Proved that no such plan exists.
    INFEASIBLE = "infeasible"
    #: None found, none ruled out.
    UNKNOWN = "unknown"
    #: Today's plan, whatever it breaks.
    GIVEN = "given"


def is_proved(total: float, bound: float) -> bool:
    return total - bound <= 1e-6 * max(1, abs(total))


@dataclass(frozen=True)
class GarageUse:
    id: str
    open: bool
    active: int
    size: int
    upgrades: tuple[str, ...]
    #: Buses with spares, by type; empty unless the case or scenario declares types.
    fleet: dict[str, int] = field(hash=False)
    kw: float


class Assignment(NamedTuple):
    route: str
    day: str
    period: str
    garage: str
    buses: int


@dataclass(frozen=True)
class Violation:
    """A broken limit or rule, and how many buses it is broken by."""

    kind: str
    garage: str | None
    buses: int
    message: str


@dataclass(frozen=True)
class Move:
    """One step of the heuristic. A group moves as one, under its first route's id."""

    stage: int
    routes: tuple[str, ...]
    sources: tuple[str, ...]
    to: str
    penalty: float


@dataclass(frozen=True)
class Fix:
    """A change, in words and as a scenario, under which an unsplit plan has been found."""

    label: str
    scenario: Scenario


@dataclass(frozen=True)
class Plan:
    """Where every bus is based, what that costs, and how sure the answer is.

    With no plan, `cost` is None and `reasons` says why.
    """

    status: Status
    cost: Cost | None = None
    garages: tuple[GarageUse, ...] = ()
    assignments: tuple[Assignment, ...] = ()
    split_routes: tuple[str, ...] = ()
    violations: tuple[Violation, ...] = ()
    #: None where the case gives costs without distances.
    deadhead_hours: float | None = None
    deadhead_km: float | None = None
    km_by_type: Mapping[str, float] = field(default_factory=dict)
    #: The routes whose longest run, with its pulls, is more than their bus type's range.
    beyond_range: tuple[str, ...] = ()
    #: No plan of this kind costs less.
    bound: float | None = None
    seconds: float = 0
    reasons: tuple[str, ...] = ()
    fixes: tuple[Fix, ...] = ()
    moves: tuple[Move, ...] = ()
    #: The split plan that the moves start from. A search cut short may since have found a better.
    repaired: "Plan | None" = None

    @property
    def gap(self) -> float | None:
        """The share of the total that a better plan could still save."""
        if self.cost is None or self.bound is None:
            return None
        return max(0, self.cost.total - self.bound) / max(1, abs(self.cost.total))

    @cached_property
    def homes(self) -> dict[str, tuple[str, ...]]:
        """Each route's garages, the one with most of its buses first."""
        buses: dict[str, dict[str, int]] = {}
        for row in self.assignments:
            shares = buses.setdefault(row.route, {})
            shares[row.garage] = shares.get(row.garage, 0) + row.buses
        return {
            route: tuple(sorted(shares, key=shares.__getitem__, reverse=True))
            for route, shares in buses.items()
        }

    def moved_from(self, before: "Plan") -> set[str]:
        """The routes whose garages are not those that they have in `before`."""
        homes = self.homes.items()
        return {route for route, now in homes if set(now) != set(before.homes.get(route, now))}

    def to_json(self) -> dict[str, Any]:
        return {
            "status": self.status.value,
            "seconds": round(self.seconds, 3),
            "bound": self.bound,
            "cost": self.cost and self.cost.to_json(),
            "garages": [{**asdict(use), "upgrades": list(use.upgrades)} for use in self.garages],
            "assignments": [row._asdict() for row in self.assignments],
            "split_routes": list(self.split_routes),
            "beyond_range": list(self.beyond_range),
            "violations": [asdict(violation) for violation in self.violations],
            "reasons": list(self.reasons),
            "moves": [
                {
                    "stage": move.stage,
                    "route": move.routes[0],
                    "routes": list(move.routes),
                    "from": list(move.sources),
                    "to": move.to,
                    "penalty": move.penalty,
                }
                for move in self.moves
            ],
        }


@dataclass(frozen=True)
class Result:
    """The plans of one scenario, by name. A plan that was not asked for is absent."""

    problem: Problem
    plans: Mapping[str, Plan]
    #: Plans still being worked on, in a result passed to `on_update`.
    pending: frozenset[str] = frozenset()

    @property
    def today(self) -> Plan | None:
        """None when the case does not say where every route is based today."""
        return self.plans.get("today")

    @property
    def split(self) -> Plan:
        return self.plans["split"]

    @property
    def heuristic(self) -> Plan:
        return self.plans["heuristic"]

    @property
    def unsplit(self) -> Plan:
        return self.plans["unsplit"]

    @property
    def cut_short(self) -> list[str]:
        """The searches that ended with neither a proof nor the knowledge that no plan exists."""
        searched = {name: self.plans.get(name) for name in ("split", "unsplit")}
        unfinished = (Status.FEASIBLE, Status.UNKNOWN)
        return [name for name, plan in searched.items() if plan and plan.status in unfinished]

    def to_json(self) -> dict[str, Any]:
        return {
            "format": RESULT_FORMAT,
            "case": self.problem.network.name,
            "scenario": self.problem.scenario.name,
            "plans": {name: self.plans[name].to_json() for name in PLANS if name in self.plans},
        }
