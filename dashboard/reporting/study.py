"""A case, its results and a view: all that the page and the exports are made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dashboard.reporting import words
from dashboard.reporting.colours import garage_colours
from dashboard.reporting.finding import Finding
from dashboard.reporting.inputs import rests_on
from dashboard.reporting.view import View
from geodata.cases.case import Case
from solver.arrays import Bools, Ints
from solver.evaluate import buses_of, loads_of
from solver.explore.question import Exploration
from solver.heuristic.stages import replay
from solver.plan import Move, Plan, Result, Status
from solver.problem.network import Route
from solver.problem.problem import Problem, baseline
from solver.references import Reference


@dataclass(frozen=True)
class Pane:
    """One plan of one scenario, as one map shows it."""

    name: str
    result: Result
    #: None while there is nothing to draw: no plan exists, or none has been found yet.
    plan: Plan | None
    #: The replayed move that led to `plan`.
    move: Move | None = None

    @cached_property
    def problem(self) -> Problem:
        """What the plan is priced on; for today, that is the case's own garages."""
        return baseline(self.result.problem) if self.name == "today" else self.result.problem

    @cached_property
    def loads(self) -> Ints:
        """[garage, fleet, load] the plan's active buses."""
        return loads_of(self.problem, buses_of(self.problem, self.plan or Plan(Status.UNKNOWN)))

    @cached_property
    def too_full(self) -> Bools:
        """[route, garage] where the route's buses, added to the plan's, would break a limit."""
        problem = self.problem
        with_it = (loads + problem.fleet_loads for loads in self.loads)
        return np.array(
            [problem.limits.excess(own, np.array(g)) > 0 for g, own in enumerate(with_it)]
        ).T

    @property
    def reasons(self) -> tuple[str, ...]:
        if self.name == "today" and self.plan is None:
            return ("The case does not say which garage runs every route today.",)
        answer = self.result.plans.get(self.name)
        return answer.reasons if answer and self.plan is None else ()


def pane_of(result: Result, name: str) -> Pane:
    plan = result.plans.get(name)
    return Pane(name, result, plan if plan and plan.cost else None)


@dataclass(frozen=True)
class Study:
    case: Case
    result: Result
    view: View
    #: The result of `view.against_scenario`, where there is one.
    other: Result | None = None
    explorations: tuple[Exploration, ...] = ()
    #: Whether this is a changed copy that still has its original's name.
    edited: bool = False
    #: The further solves that the finding draws on, as far as they have come.
    references: Mapping[Reference, Result] = field(default_factory=dict)

    @property
    def currency(self) -> str:
        return self.case.settings.currency

    @property
    def case_title(self) -> str:
        marks = ["reconstruction"] * self.case.settings.reconstruction + ["edited"] * self.edited
        return self.case.network.name + (f" ({', '.join(marks)})" if marks else "")

    @cached_property
    def colours(self) -> dict[str, str]:
        results = (self.result, self.other or self.result)
        added = {g.id: g for result in reversed(results) for g in result.problem.garages}
        return garage_colours(self.case.network, added.values())

    @cached_property
    def garage_names(self) -> dict[str, str]:
        results = (self.other or self.result, self.result)
        return {g.id: g.name for result in results for g in result.problem.garages}

    @property
    def moves(self) -> tuple[Move, ...]:
        plan = self.result.plans.get("heuristic")
        return plan.moves if plan else ()

    @property
    def replayed_from(self) -> Plan:
        """The split plan that `moves` start from."""
        return self.result.heuristic.repaired or self.result.split

    @property
    def step(self) -> int | None:
        """How far the replay has come, or None when not replaying."""
        view = self.view
        if view.step is None or view.plan != "heuristic" or view.mode != "one" or not self.moves:
            return None
        return min(view.step, len(self.moves))

    @cached_property
    def shown(self) -> Pane:
        """The plan in front: the only map, the right-hand one, or the "after" of a change."""
        if self.view.picking:
            return Pane("today", self.result, None)
        pane = pane_of(self.result, self.view.plan)
        if self.step is None:
            return pane
        made = self.moves[: self.step]
        plan = replay(self.result.problem, self.replayed_from, made)
        return replace(pane, plan=plan, move=made[-1] if made else None)

    @cached_property
    def todays_homes(self) -> dict[str, str]:
        """By route, its garage in the case or as picked on the map, if it has one."""
        network, picked = self.case.network, self.view.picked
        homes = {route.id: picked.get(route.id, route.current_garage) for route in network.routes}
        return {r: g.id for g in network.garages for r, home in homes.items() if home == g.id}

    @cached_property
    def against(self) -> Pane:
        """The plan that `shown` is compared with."""
        result = self.other or self.result
        usual = "today" if self.view.mode != "pair" and result.today else "split"
        return pane_of(result, self.view.against or usual)

    @property
    def panes(self) -> tuple[Pane, ...]:
        """One for each map, from left to right."""
        return (self.against, self.shown) if self.view.mode == "pair" else (self.shown,)

    def title(self, pane: Pane) -> str:
        title = words.PLAN_TITLES[pane.name]
        return f"{title} · {pane.result.problem.scenario.name}" if self.other else title

    def caption(self, pane: Pane) -> tuple[str, str]:
        """A map's title, and its figures."""
        title, plan = self.title(pane), pane.plan
        if self.land:
            return "What one more garage would save", "an estimate; numbered spots are solved"
        if self.view.mode == "changed":
            title = f"{self.title(self.against)} → {title}"
            before = self.against.plan
            return (
                title,
                f"{words.count(len(plan.moved_from(before)), 'route')} moved"
                if plan and before
                else "",
            )
        if self.step is not None:
            title = f"Replay, {self.step} of {words.count(len(self.moves), 'move')} made"
        if plan is None or plan.cost is None:
            return title, "no plan" if pane.reasons else ""
        split = (
            words.count(len(plan.split_routes), "split route")
            if plan.split_routes
            else "none split"
        )
        return title, f"{self.rounded(plan.cost.total)} a year · {split}"

    @cached_property
    def route(self) -> Route | None:
        """The route picked or searched for: by id, or else by part of its name."""
        wanted = (self.view.route or "").strip().casefold()
        routes = self.result.problem.routes
        matches = (
            [route for route in routes if route.id == self.view.route]
            or [route for route in routes if route.id.casefold() == wanted]
            or [route for route in routes if wanted and wanted in route.name.casefold()]
        )
        return matches[0] if matches else None

    @cached_property
    def land(self) -> Exploration | None:
        """The search for land whose surface is on the map."""
        if self.view.topic != "land" or self.view.mode != "one" or self.view.picking:
            return None
        scenario = self.result.problem.scenario
        return next((e for e in self.explorations if e.surface and e.concerns(scenario)), None)

    @property
    def finding(self) -> Finding:
        return Finding(self.case, self.result, self.references, self.view.plan)

    @property
    def headline(self) -> str:
        return str(self.finding)

    @property
    def rests_on(self) -> str:
        return rests_on(self.case, self.result.problem)

    def money(self, amount: float) -> str:
        return words.money(amount, self.currency)

    def rounded(self, amount: float) -> str:
        return words.rounded_money(amount, self.currency)
