"""Each garage's fleets and power, and the limit that binds it."""

from dataclasses import dataclass

import numpy as np

from dashboard.reporting import words
from dashboard.reporting.study import Pane, Study
from dashboard.reporting.tables import Cell, Column, Table
from solver.arrays import Bools
from solver.errors import listed
from solver.evaluate import buses_of
from solver.limits import MINIMUM, POWER, Gauge
from solver.problem.problem import Problem


@dataclass(frozen=True)
class Binding:
    """The limits that keep some routes from a garage at which they would cost less."""

    gauges: tuple[Gauge, ...]
    routes: int

    @property
    def nouns(self) -> str:
        return listed([gauge.noun for gauge in self.gauges])

    @property
    def phrase(self) -> str:
        return f"{self.nouns} {'bind' if self.gauges[1:] else 'binds'}"

    @property
    def sentence(self) -> str:
        routes = words.count(self.routes, "route")
        if self.gauges[-1].limit == MINIMUM:
            return f"Its minimum binds, holding {routes} that would cost less at another garage."
        return f"Its {self.phrase}, keeping out {routes} that would cost less here."


def gauges_at(pane: Pane) -> dict[int, list[Gauge]]:
    """By the index of each open garage that has a limit."""
    found: dict[int, list[Gauge]] = {}
    if pane.plan:
        is_open = np.array([use.open for use in pane.plan.garages], dtype=bool)
        for gauge in pane.problem.limits.gauges(pane.loads, is_open):
            found.setdefault(gauge.garage, []).append(gauge)
    return found


def bindings(pane: Pane) -> dict[int, Binding]:
    """By garage index, the limits that bar a move of one route that would pay."""
    plan, problem = pane.plan, pane.problem
    if plan is None or pane.name == "today":
        return {}
    at = np.asarray(buses_of(problem, plan).any(axis=1))
    room = (problem.fleet_loads.max(axis=2) @ problem.fleets.spaces) / problem.fleets.unit
    price = problem.route_bill + np.outer(
        room * float(problem.spares.factor), problem.tariff.per_bus
    )
    usable = problem.allowed & [use.open for use in plan.garages] & (at.sum(axis=1) == 1)[:, None]
    cheaper = usable & (price < (price * at).sum(axis=1, keepdims=True) - 0.5)
    found = {}
    for g, gauges in gauges_at(pane).items():
        for is_upper in (False, True):
            own = (gauge for gauge in gauges if gauge.limit.is_upper == is_upper)
            barred = {gauge: _barred(pane, gauge, at, cheaper) for gauge in own}
            if binding := tuple(gauge for gauge, routes in barred.items() if routes.any()):
                found[g] = Binding(binding, int(np.any(list(barred.values()), axis=0).sum()))
    return found


def _barred(pane: Pane, gauge: Gauge, at: Bools, cheaper: Bools) -> Bools:
    """Of the routes that would gain by coming, or for a minimum by going."""
    problem, g = pane.problem, gauge.garage
    limits = problem.limits
    if gauge.limit == MINIMUM:
        left = pane.loads[g] - problem.fleet_loads[at[:, g] & cheaper.any(axis=1)]
        out = (problem.fleets.spaces @ left[..., limits.minimum_loads]).max(axis=1)
        return np.asarray(out < limits.min_active[g])
    cap = [(c.limit, c.bus_type) for c in limits.caps].index((gauge.limit, gauge.bus_type))
    with_one_more = pane.loads[g] + problem.fleet_loads[cheaper[:, g]]
    return limits.over_caps(with_one_more, np.array(g))[:, cap] > 0


def fleets_table(pane: Pane) -> Table:
    """It has no rows unless types are declared."""
    problem, plan = pane.problem, pane.plan
    names = problem.fleets.names if problem.fleets.typed else ()
    powered, bound = bool(problem.fleets.kw.any()), bindings(pane) if names else {}
    columns = (
        Column("Garage", "garage"),
        *(Column(name.capitalize(), "count") for name in names),
        Column("Standard buses", "count"),
        *[Column("kW", "count")] * powered,
        Column("Bound by"),
    )
    rows: list[tuple[Cell, ...]] = [
        (
            problem.garages[g].name,
            *(use.fleet.get(name) for name in names),
            use.size,
            *[use.kw] * powered,
            bound[g].nouns if g in bound else None,
        )
        for g, use in enumerate(plan.garages if plan and names else ())
        if use.size
    ]
    return Table(columns, rows)


def charged_types(problem: Problem) -> list[str]:
    return [name for name, kw in zip(problem.fleets.names, problem.fleets.kw, strict=True) if kw]


def charging_table(pane: Pane) -> Table:
    """The garages that have buses which draw power, at one charger for each."""
    problem, bound = pane.problem, bindings(pane)
    columns = (
        Column("Garage", "garage"),
        Column("Chargers", "count"),
        Column("kW", "count"),
        Column(POWER.title, "count"),
        Column("Bound by"),
    )
    rows: list[tuple[Cell, ...]] = [
        (
            problem.garages[g].name,
            sum(use.fleet.get(name, 0) for name in charged_types(problem)),
            use.kw,
            problem.garages[g].max_kw,
            bound[g].nouns if g in bound else None,
        )
        for g, use in enumerate(pane.plan.garages if pane.plan else ())
        if use.kw
    ]
    return Table(columns, rows)


def charging_sentence(study: Study) -> str:
    pane = study.shown
    uses = [use for use in pane.plan.garages if use.kw] if pane.plan else []
    if not uses:
        return ""
    types = charged_types(pane.problem)
    chargers = sum(use.fleet.get(name, 0) for use in uses for name in types)
    return words.sentence(
        f"{words.PLAN_NOUNS[pane.name]} needs {words.count(chargers, 'charger')} and "
        f"{sum(use.kw for use in uses):,.0f} kW at {words.count(len(uses), 'garage')}, for its "
        f"{listed(types)} buses with their spares"
    )
