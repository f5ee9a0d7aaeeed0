"""Can we get through the next ten years?"""

import math
from dataclasses import dataclass
from functools import cached_property

from dashboard.reporting import words
from dashboard.reporting.answers.answer import Answer
from dashboard.reporting.tables import Cell, Column, Table
from solver.errors import listed
from solver.explore.question import Point
from solver.explore.years import present_value, sold_in, yearly_growth
from solver.limits import MAXIMUM, POWER
from solver.plan import Status
from solver.problem.problem import Problem, build_problem


@dataclass(frozen=True)
class Room:
    """One garage in one year."""

    #: None with no plan.
    need: int | None
    most: int | None
    #: Why it has no buses, if it is out of use.
    idle: str

    @property
    def text(self) -> str:
        need = "–" if self.need is None else f"{self.need:,}"
        return self.idle or (need if self.most is None else f"{need} / {self.most:,}")


class Years(Answer):
    title = "Can we get through the next ten years?"
    value_title = "Year"
    table_title = "Each year’s plan"

    @property
    def staged(self) -> bool:
        return bool(self.exploration.question.scenario.stages)

    def label(self, point: Point) -> str:
        return f"{point.value:g}"

    def choice(self, point: Point) -> str:
        return self.label(point)

    @cached_property
    def problems(self) -> list[Problem]:
        return [build_problem(self.case.network, point.scenario) for point in self.points]

    @cached_property
    def rooms(self) -> dict[str, list[Room]]:
        """By id, for the garages that exist or are ever used."""
        found: dict[str, list[Room]] = {}
        for n, (point, problem) in enumerate(zip(self.points, self.problems, strict=True)):
            for g, (garage, state) in enumerate(zip(problem.garages, problem.states, strict=True)):
                use = point.plan.garages[g] if point.plan.cost else None
                is_built = garage.status == "existing" or garage.built_buses is not None
                idle = ""
                if state in ("works", "closed") or (use and not use.open):
                    idle = "works" if state == "works" else "closed" if is_built else "–"
                rooms = found.setdefault(garage.id, [Room(None, None, "–")] * len(self.points))
                rooms[n] = Room(use.size if use else None, garage.max_buses, idle)
        return {
            id: own
            for id, own in found.items()
            if any(r.need or r.idle[1:] for r in own) or id in self._existing
        }

    @cached_property
    def _existing(self) -> set[str]:
        return {garage.id for garage in self._problem.garages if garage.status == "existing"}

    @cached_property
    def _names(self) -> dict[str, str]:
        return {g.id: g.name for problem in self.problems for g in problem.garages}

    def name(self, id: str) -> str:
        return self._names[id]

    @cached_property
    def moved(self) -> list[list[str] | None]:
        """For each year, the routes that change garage; None if there is nothing to compare."""
        routes = self.case.network.routes
        before = {route.id: route.current_garage for route in routes if route.current_garage}
        found: list[list[str] | None] = []
        for point in self.points:
            now = {route: homes[0] for route, homes in point.plan.homes.items()}
            moved = [route for route, home in now.items() if before.get(route, home) != home]
            found.append(moved if before and point.plan.cost else None)
            before |= now
        return found

    def shortage(self, point: Point) -> str:
        """Such as "34 spaces and 600 kW"; empty if no upper limit is at fault."""
        units = {MAXIMUM.noun: "space", POWER.noun: "kW"}
        return listed(
            [
                words.count(
                    math.ceil(amount), units.get(noun) or f"{noun.rpartition(' ')[0]} space"
                )
                for noun, amount in point.missing.items()
            ]
        ).replace("kWs", "kW")

    def status(self, point: Point) -> str:
        return f"{self.shortage(point)} short" if point.missing else super().status(point)

    def _nothing_found(self) -> str:
        return self._conclude([]) if self.points else super()._nothing_found()

    def _conclude(self, found: list[Point]) -> str:
        if self.staged:
            return self._of_stages()
        question = self.exploration.question
        own = question.scenario.growth_percent
        dropped = f" The scenario’s own {own:+g}% growth is left out."
        return self._of_growth() + dropped * (own not in (0, yearly_growth(question)))

    def _of_growth(self) -> str:
        lead = f"At {yearly_growth(self.exploration.question):g}% growth a year, today’s garages"
        first, last = next((p for p in self.points if not p.plan.cost), None), self.points[-1]
        if first is None:
            return f"{lead} have room in every year to {self.label(last)}."
        if not first.missing:
            return " ".join(
                [f"{lead} give no plan in {self.label(first)}.", *first.plan.reasons[:1]]
            )
        verb = "are already too small" if first is self.points[0] else "run out"
        text = f"{lead} {verb} in {self.label(first)}, when they are {self.status(first)}."
        if last is not first and last.missing:
            text += f" By {self.label(last)} they are {self.status(last)}."
        return text

    def _of_stages(self) -> str:
        said = [self._fault(point) for point in self.points if not point.plan.cost]
        if len(said) > 3:
            said[2:] = [f"{len(said) - 2} more stages have no plan."]
        said += self._sales()
        rate = self._problem.setting("discount_percent")
        if value := present_value(self.exploration, rate):
            said.append(
                f"Every stage has a plan. From {self.label(self.points[0])} to {value[1]}, they "
                f"cost {self._money(value[0])} in present value, at {rate:g}%."
            )
        said.append("Each stage is best given the one before; the whole is not proved best.")
        return " ".join(said)

    def _sales(self) -> list[str]:
        """They cannot be undone, so they may be why a later stage fails."""
        sold: dict[str, Point] = {}
        for point, problem in zip(self.points[:-1], self.problems, strict=False):
            for id in sold_in(problem, point.plan) if point.plan.cost else ():
                sold.setdefault(id, point)
        if len(sold) > 2:
            return [f"{len(sold)} garages are sold on the way, and no later stage can reopen them."]
        return [
            f"{self.name(id)} is sold in {self.label(point)}, and no later stage can reopen it."
            for id, point in sold.items()
        ]

    def _fault(self, point: Point) -> str:
        if point.missing:
            return f"In {self.label(point)} the garages are {self.status(point)}."
        none = "has no plan" if point.plan.status == Status.INFEASIBLE else "has no plan found"
        return " ".join([f"{self.label(point)} {none}.", *point.plan.reasons[:1]])

    @property
    def table(self) -> Table:
        columns = (
            Column(self.value_title),
            Column("Total", "money"),
            Column("Status"),
            Column("Moves", "count"),
            Column("Routes that move"),
        )
        rows: list[tuple[Cell, ...]] = [
            (
                self.label(point),
                point.total,
                self.status(point),
                None if moved is None else len(moved),
                listed(moved or [], most=8),
            )
            for point, moved in zip(self.points, self.moved, strict=True)
        ]
        return Table(columns, rows)

    @property
    def timeline(self) -> Table:
        """Each garage's size against its maximum."""
        columns = (Column("Garage", "garage"), *(Column(self.label(p)) for p in self.points))
        rows = self.rooms.items()
        return Table(columns, [(self.name(id), *(room.text for room in own)) for id, own in rows])
