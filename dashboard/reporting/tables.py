"""The tables that the page and the exports share. Numbers stay numbers until they are shown."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from dashboard.reporting import words
from dashboard.reporting.comparison import moved_routes, route_uses
from dashboard.reporting.study import Pane, Study, pane_of
from geodata.earth import KM_PER_MILE
from solver.costs import COMPONENTS, RELIEF, RUNNING, shown_components
from solver.limits import SIZE_LIMITS
from solver.plan import PLANS, Plan
from solver.problem.electrifying import burns_fuel

KG_CO2_PER_LITRE = 2.69

Cell = str | float | None


@dataclass(frozen=True)
class Column:
    title: str
    #: A "garage" is text that names one or more garages.
    kind: Literal["text", "garage", "count", "money", "change"] = "text"
    #: For code that must find the column, whatever its title. A plan's column has its name.
    key: str = ""


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    rows: list[tuple[Cell, ...]]


def cell_text(cell: Cell, column: Column, currency: str) -> str:
    if cell is None or isinstance(cell, str):
        return cell or "–"
    if column.kind == "count":
        return f"{cell:,.0f}"
    return (words.signed_money if column.kind == "change" else words.money)(cell, currency)


def garage_list(study: Study, ids: Iterable[str]) -> str:
    return " + ".join(study.garage_names[id] for id in ids)


def four_panes(study: Study) -> list[Pane]:
    """The four plans, or three where the case has no today."""
    names = [name for name in PLANS if name != "today" or study.result.today]
    return [pane_of(study.result, name) for name in names]


def routes_table(study: Study) -> Table:
    panes, uses = four_panes(study), route_uses(pane_of(study.result, study.view.plan))
    problem = study.result.problem
    return Table(
        (
            Column("Route"),
            Column("Name"),
            Column("Type"),
            Column("Buses", "count"),
            *(Column(words.PLAN_TITLES[pane.name], "garage") for pane in panes),
            Column(f"Deadhead ({words.PLAN_TITLES[study.shown.name].lower()})", "money"),
        ),
        [
            (
                route.id,
                route.name,
                route.bus_type,
                int(problem.route_loads[r].max()),
                *(
                    garage_list(study, p.plan.homes.get(route.id, ()) if p.plan else ())
                    for p in panes
                ),
                uses[route.id].deadhead if route.id in uses else None,
            )
            for r, route in enumerate(problem.routes)
        ],
    )


def sizes(pane: Pane) -> dict[str, int]:
    return {use.id: use.size for use in pane.plan.garages} if pane.plan else {}


def garages_table(study: Study) -> Table:
    panes = four_panes(study)
    by_plan = [sizes(pane) for pane in panes]
    return Table(
        (
            Column("Id"),
            Column("Garage", "garage"),
            Column("Status"),
            *(Column(limit.title, "count") for limit in SIZE_LIMITS),
            *(Column(words.PLAN_TITLES[pane.name], "count", pane.name) for pane in panes),
        ),
        [
            (
                g.id,
                g.name,
                g.status + ", not costed" * (g in study.result.problem.uncosted_sites),
                *(getattr(g, limit.key) for limit in SIZE_LIMITS),
                *(s.get(g.id) for s in by_plan),
            )
            for g in study.result.problem.garages
        ],
    )


def upgrades_table(study: Study) -> Table:
    """The upgrades that the shown plan buys."""
    problem, plan = study.shown.problem, study.shown.plan
    rows: list[tuple[Cell, ...]] = []
    for garage, use in zip(problem.garages, plan.garages if plan else (), strict=False):
        for kind in use.upgrades if plan else ():
            ids = [
                r.id
                for r in problem.routes
                if r.bus_type == kind and plan and garage.id in plan.homes.get(r.id, ())
            ]
            rows.append((garage.name, kind, garage.upgrades[kind], ", ".join(ids)))
    columns = (
        Column("Garage", "garage"),
        Column("Equipped for"),
        Column("A year", "money"),
        Column("Routes"),
    )
    return Table(columns, rows)


def fuel_use(study: Study) -> float:
    """Litres per 100 km."""
    override = study.result.problem.scenario.fuel_litres_per_100km
    return study.case.settings.fuel_litres_per_100km if override is None else override


def co2_tonnes(study: Study, pane: Pane) -> float | None:
    """From deadhead. Unless its type has a figure, a bus that burns no fuel counts as none."""
    if pane.plan is None or pane.plan.deadhead_km is None:
        return None
    kg = 0.0
    for bus_type, km in pane.plan.km_by_type.items():
        own = pane.problem.kind(bus_type).co2_kg_per_km
        usual = fuel_use(study) / 100 * KG_CO2_PER_LITRE * burns_fuel(bus_type)
        kg += km * (usual if own is None else own)
    return kg / 1000


def plans_table(study: Study) -> Table:
    """A row for each plan: cost by component, and deadhead where the case has distances."""
    panes = four_panes(study)
    measured = any(pane.plan and pane.plan.deadhead_km is not None for pane in panes)
    used = shown_components([pane.plan.cost for pane in panes if pane.plan and pane.plan.cost])
    # Workbooks have always had a column for each of the others.
    components = [part for part in COMPONENTS if part in used or part not in (RUNNING, RELIEF)]
    unit = study.case.settings.distance_unit
    per_unit = KM_PER_MILE if unit == "miles" else 1
    titles = {"hours": "Hours", "distance": unit.capitalize(), "co2": "Tonnes CO₂"}
    distances = [Column(title, "count", key) for key, title in titles.items()]
    columns = (
        Column("Plan"),
        Column("Status"),
        *(Column(component.title, "money") for component in components),
        Column("Total", "money"),
        Column("Split routes", "count"),
        *(distances if measured else ()),
    )
    rows = []
    for pane in panes:
        row: list[Cell] = [words.PLAN_TITLES[pane.name], _status(study, pane.name)]
        if (plan := pane.plan) and (cost := plan.cost):
            row += [*(amount for part, amount in cost.parts() if part in components), cost.total]
            row += [len(plan.split_routes), plan.deadhead_hours]
            row += [plan.deadhead_km and plan.deadhead_km / per_unit, co2_tonnes(study, pane)]
        rows.append(tuple((row + [None] * len(columns))[: len(columns)]))
    return Table(columns, rows)


def _status(study: Study, name: str) -> str:
    plan: Plan | None = study.result.plans.get(name)
    return "solving" if plan is None or name in study.result.pending else words.status_words(plan)


def moved_table(study: Study) -> Table:
    return Table(
        (
            Column("Route"),
            Column("Name"),
            Column("From", "garage"),
            Column("To", "garage"),
            Column("Buses", "count"),
            Column("Deadhead change", "change"),
        ),
        [
            (
                move.route.id,
                move.route.name,
                garage_list(study, move.sources),
                garage_list(study, move.targets),
                move.buses,
                move.deadhead_change,
            )
            for move in moved_routes(study.against, study.shown)
        ],
    )
