"""The tabs under the map: tables and charts."""

from collections.abc import Callable

from dashboard.reporting import charts, tables
from dashboard.reporting.fleets import fleets_table
from dashboard.reporting.money import board_view
from dashboard.web.page.about import about
from dashboard.web.page.controls import chart, drawer_grip
from dashboard.web.page.editor import editor
from dashboard.web.page.explore import explore
from dashboard.web.page.markup import Child, Node, button, el, icon, view
from dashboard.web.page.scenarios import scenarios
from dashboard.web.page.widgets import grid, plain_table
from dashboard.web.service.screen import Screen


def _routes(screen: Screen) -> Child:
    return grid(screen.study, tables.routes_table(screen.study), selects="route")


def _garages(screen: Screen) -> Child:
    study = screen.study
    sizes = grid(study, tables.garages_table(study), selects="garage")
    if (fleets := fleets_table(study.shown)).rows:
        note = el("p.quiet", f"{study.title(study.shown)}: buses of each type, with spares.")
        return [sizes, el(".scroll.fleets", plain_table(fleets, study.currency), note, tab_index=0)]
    return [
        sizes,
        chart(charts.sizes_chart(study), "Garage sizes against their limits, in each plan"),
    ]


def _costs(screen: Screen) -> Child:
    study = screen.study
    table = tables.plans_table(study)
    note = "A year. Hours and distance are deadhead only."
    if any(plan.deadhead_km is not None for plan in study.result.plans.values()):
        fuel = tables.fuel_use(study)
        note += (
            f" CO₂ is from {fuel:g} litres per 100 km; trolley and electric buses count as none."
        )
        if any(kind.co2_kg_per_km is not None for kind in study.result.problem.kinds.values()):
            note += " A type’s own figure goes before both."
    else:
        note = "A year. This case gives costs without distances, so there are no hours or CO₂."
    plans = el(".scroll.wide", plain_table(table, study.currency), el("p.quiet", note), tab_index=0)
    if board := board_view(study.finding):
        said = el("p.quiet", f"{board.sentence} {board.note}")
        sums = plain_table(board.table, study.currency)
        return [plans, el(".scroll.board", sums, said, tab_index=0, id="board")]
    return [plans, chart(charts.costs_chart(study), "Cost by component, in each plan")]


def _flows(screen: Screen) -> Child:
    study = screen.study
    before, after = study.against, study.shown
    if before.plan is None or after.plan is None:
        return el("p.quiet.scroll", "Both sides need a plan before they can be compared.")
    what = "Buses at each route’s peak, without spares"
    if len(study.garage_names) > charts.MOST_FLOWS:
        what = f"Only buses that move, in at most the {charts.MOST_FLOWS} largest flows"
    heading = el(
        ".row",
        el("strong", study.title(before)),
        el("span.quiet", what),
        el("strong", study.title(after)),
    )
    label = f"Buses from the garages of {study.title(before)} to those of {study.title(after)}"
    return [
        el(".flows", heading, chart(charts.flows_chart(study, before, after), label)),
        grid(study, tables.moved_table(study), selects="route"),
    ]


_TABS: dict[str, tuple[str, Callable[[Screen], Child]]] = {
    "routes": ("Routes", _routes),
    "garages": ("Garages", _garages),
    "costs": ("Costs", _costs),
    "flows": ("Bus flows", _flows),
    "scenarios": ("Scenarios", scenarios),
    "explore": ("Explore", explore),
    "edit": ("Edit the case", editor),
    "about": ("About this case", about),
}


def drawer(screen: Screen) -> Node:
    current = screen.study.view.tab
    tabs = (
        button(
            title,
            view(tab=None if key == current else key),
            "tab-button",
            pressed=key == current,
            id=f"tab-{key}",
        )
        for key, (title, _) in _TABS.items()
    )
    close = button(icon("down"), view(tab=None), "bare", aria_label="Close this tab")
    return el(
        ".drawer",
        el(".tab-row", tabs, el(".spacer"), [drawer_grip(), close] if current else None),
        el(".drawer-body.figure", _TABS[current][1](screen), key=current) if current else None,
    )
