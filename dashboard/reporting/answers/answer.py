"""What every answer has: a finding, a table, and the marks of one chart."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

from dashboard.reporting import words
from dashboard.reporting.colours import ACCENT, ALARM, MUTED
from dashboard.reporting.tables import Column, Table
from geodata.cases.case import Case
from solver.errors import listed
from solver.explore.question import Exploration, Point
from solver.plan import Status
from solver.problem.overrides import changed_garages
from solver.problem.problem import Problem, build_problem


@dataclass(frozen=True)
class Mark:
    """How a point is drawn on a curve. Points with equal marks share an entry of the key."""

    name: str
    colour: str = ACCENT
    shape: Literal["dot", "ring", "cross"] = "dot"


@dataclass(frozen=True)
class Answer(ABC):
    case: Case
    exploration: Exploration

    #: A curve joins its points, dots do not, and bars have a row for each.
    chart: ClassVar[Literal["curve", "dots", "bars"]] = "curve"
    #: Whether a point has a scenario of its own to put on the map.
    pickable: ClassVar[bool] = True
    #: Of its table, in a briefing; None is all.
    most_rows: ClassVar[int | None] = None

    @property
    @abstractmethod
    def title(self) -> str:
        """The question."""

    @property
    @abstractmethod
    def value_title(self) -> str: ...

    @abstractmethod
    def _conclude(self, found: list[Point]) -> str:
        """From the points that have a plan, of which there is at least one."""

    @property
    def table_title(self) -> str:
        return f"The figures for “{self.title}”"

    @property
    def kind(self) -> str:
        return self.exploration.question.kind

    @property
    def points(self) -> tuple[Point, ...]:
        return self.exploration.points

    @property
    def amount_title(self) -> str | None:
        """What `amount` is, unless it is the total."""
        return None

    @property
    def axis_title(self) -> str:
        return f"{self.amount_title or 'Total cost'}, a year"

    def amount(self, point: Point) -> float | None:
        """What the chart plots."""
        return point.total

    def position(self, point: Point) -> float:
        return point.value

    def label(self, point: Point) -> str:
        return f"{point.value:,.10g}"

    def choice(self, point: Point) -> str:
        """A point's name where it stands alone."""
        return f"{self.value_title}: {self.label(point)}"

    def proved(self, point: Point) -> bool:
        return point.plan.status == Status.OPTIMAL

    def status(self, point: Point) -> str:
        return words.status_words(point.plan)

    def mark(self, point: Point) -> Mark:
        if point.plan.cost is None:
            colour = ALARM if point.plan.status == Status.INFEASIBLE else MUTED
            return Mark(self.status(point).capitalize(), colour, "cross")
        return Mark("Proved best") if self.proved(point) else Mark("Not proved", shape="ring")

    @property
    def bands(self) -> list[tuple[float, float]]:
        """The stretches of a curve over which the sites change."""
        return []

    @property
    def finding(self) -> str:
        if not self.exploration.done:
            return f"Working: {words.count(len(self.points), 'answer')} so far."
        return self.conclusion

    @property
    def conclusion(self) -> str:
        """From the points that there are, whether or not more may come."""
        found = [point for point in self.points if point.plan.cost]
        text = self._conclude(found) if found else self._nothing_found()
        if not all(self.proved(p) or p.plan.status == Status.INFEASIBLE for p in self.points):
            text += " Not every answer is proved."
        if self.exploration.failed:
            return f"The solver failed before the end. {text}"
        if not self.exploration.done:
            return f"Not finished. {text}"
        return f"Stopped early. {text}" if self.exploration.stopped else text

    def _nothing_found(self) -> str:
        return "No plan was found."

    @property
    def table(self) -> Table:
        with_sites = self.chart == "curve"
        columns = (
            Column(self.value_title),
            Column("Total", "money"),
            *([Column(self.amount_title, "money")] if self.amount_title else []),
            Column("Status"),
            *([Column("Sites, against the row above")] if with_sites else []),
        )
        rows = [
            (
                self.label(point),
                point.total,
                *([self.amount(point)] if self.amount_title else []),
                self.status(point),
                *([self.difference(self.points[max(n - 1, 0)], point)] if with_sites else []),
            )
            for n, point in enumerate(self.points)
        ]
        return Table(columns, rows)

    def difference(self, before: Point, after: Point, *, opening: bool = True) -> str:
        """How the sites differ; with a capital letter if it is `opening` a sentence."""
        opened, closed = after.sites - before.sites, before.sites - after.sites
        if not (before.plan.cost and after.plan.cost and (opened or closed)):
            return ""
        if opened and closed:
            return f"{self._named(opened)} in place of {self._named(closed)}"
        lead = "With" if opening else "with"
        return f"{lead} {self._named(opened)} too" if opened else f"{lead}out {self._named(closed)}"

    @cached_property
    def _problem(self) -> Problem:
        return build_problem(self.case.network, self.exploration.question.scenario)

    @cached_property
    def _names(self) -> dict[str, str]:
        garages = changed_garages(self.case.network, self.exploration.question.scenario)
        return {garage.id: garage.name for garage in garages}

    def _named(self, ids: Iterable[str]) -> str:
        return listed(sorted(self._names[id] for id in ids))

    def _money(self, amount: float | None) -> str:
        return words.rounded_money(amount or 0, self.case.settings.currency)


class FromTheFirst(Answer):
    """An answer whose amounts are measured from its exploration's first point."""

    chart = "bars"

    def amount(self, point: Point) -> float | None:
        first = self.exploration.points[0].total
        return None if point.total is None or first is None else abs(point.total - first)

    def proved(self, point: Point) -> bool:
        return super().proved(point) and super().proved(self.exploration.points[0])
