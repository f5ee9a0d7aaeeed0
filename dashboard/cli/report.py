"""A result as text that a planner can read."""

import textwrap
from collections.abc import Callable, Iterator, Mapping

from dashboard.console import aligned, printable
from dashboard.reporting.caveats import caveats
from dashboard.reporting.finding import Finding, leading_plan
from dashboard.reporting.fleets import fleets_table
from dashboard.reporting.inputs import rests_on
from dashboard.reporting.money import board_view
from dashboard.reporting.study import pane_of
from dashboard.reporting.tables import Table, cell_text
from dashboard.reporting.words import (
    PLAN_NOUNS,
    PLAN_TITLES,
    money,
    signed_money,
    size_unit,
    status_words,
)
from geodata.cases.case import Case
from geodata.earth import KM_PER_MILE
from solver.costs import Cost, shown_components
from solver.plan import PLANS, Plan, Result
from solver.problem.network import Garage
from solver.problem.scenario import Scenario
from solver.references import Reference

_WIDTH = 100
_NAME_WIDTH = 32
_NOTHING = "-"

Plans = dict[str, Plan]


def report(case: Case, result: Result, references: Mapping[Reference, Result]) -> list[str]:
    """The lines: the finding, the plans side by side, garage sizes, then what needs attention."""
    plans = {name: result.plans[name] for name in PLANS if name in result.plans}
    finding = Finding(case, result, references, leading_plan(result))
    board, fleets = board_view(finding), fleets_table(pane_of(result, finding.shown))
    currency = case.settings.currency
    sections = [
        [title(case, result.problem.scenario)],
        _wrapped(str(finding)) + _wrapped(rests_on(case, result.problem)),
        aligned(list(_cost_rows(case, plans, result))),
        [*table_lines(board.table, currency), *_wrapped(f"{board.sentence} {board.note}")]
        if board
        else [],
        _garage_table(plans, result),
        [f"Fleets in {PLAN_NOUNS[finding.shown]}", *table_lines(fleets, currency)]
        if fleets.rows
        else [],
        _split_routes(plans, result),
        _listed("Broken limits", plans, lambda plan: [v.message for v in plan.violations]),
        _listed("Why there is no plan", plans, lambda plan: [] if plan.cost else [*plan.reasons]),
        _listed("Remarks", plans, lambda plan: [*plan.reasons] if plan.cost else []),
        [line for note in _notes(case, result) for line in _wrapped(f"Note: {note}")],
    ]
    return [line for section in sections if section for line in [*section, ""]][:-1]


def table_lines(table: Table, currency: str) -> list[str]:
    rows = [
        [cell_text(*pair, currency) for pair in zip(row, table.columns, strict=True)]
        for row in table.rows
    ]
    return aligned([[column.title for column in table.columns], *rows]) if rows else []


def progress_line(result: Result | None, currency: str) -> str:
    """Where a long solve stands."""
    standings = []
    for name in PLANS:
        if result and name in result.pending and (plan := result.plans.get(name)) and plan.cost:
            total = money(plan.cost.total, currency)
            standings.append(f"{PLAN_TITLES[name]} {total}, {status_words(plan)}")
    return f"{'; '.join(standings) or 'Searching'}. Ctrl-C stops with the best so far."


def title(case: Case, scenario: Scenario) -> str:
    label = " (reconstruction)" if case.settings.reconstruction else ""
    return f"{case.settings.name}{label}, scenario: {scenario.name}"


def _cost_rows(case: Case, plans: Plans, result: Result) -> Iterator[list[str]]:
    currency = case.settings.currency

    def row(label: str, cell: Callable[[Plan, Cost], str]) -> list[str]:
        return [label, *(cell(p, p.cost) if p.cost else _NOTHING for p in plans.values())]

    yield ["A year", *(PLAN_TITLES[name] for name in plans)]
    costs = [plan.cost for plan in plans.values() if plan.cost]
    if costs:
        for component in shown_components(costs):
            amounts = (dict(p.cost.parts())[component] if p.cost else None for p in plans.values())
            yield [
                component.title,
                *(_NOTHING if a is None else money(a, currency) for a in amounts),
            ]
        yield row("Total", lambda _, cost: money(cost.total, currency))
        if result.today and result.today.cost and len(plans) > 1:
            today = result.today.cost.total
            yield row(
                "Against today",
                lambda plan, cost: (
                    "" if plan is result.today else signed_money(cost.total - today, currency)
                ),
            )
        if all(plan.deadhead_km is not None for plan in plans.values() if plan.cost):
            unit = case.settings.distance_unit
            km = KM_PER_MILE if unit == "miles" else 1
            yield row(f"Deadhead {unit}", lambda plan, _: f"{(plan.deadhead_km or 0) / km:,.0f}")
        yield row("Split routes", lambda plan, _: str(len(plan.split_routes)))
    # A status with its gap is too wide for one line of a column.
    statuses = [status_words(plan).replace(" (", "\n(").partition("\n") for plan in plans.values()]
    yield ["Status", *(first for first, _, _ in statuses)]
    if any(second for _, _, second in statuses):
        yield ["", *(second for _, _, second in statuses)]


def _garage_table(plans: Plans, result: Result) -> list[str]:
    sized = {name: plan for name, plan in plans.items() if plan.garages}
    if not sized:
        return []
    problem = result.problem
    own = {garage.id: _limits(garage) for garage in problem.network.garages}
    rows = [["Garage", "Limits", *(f"{PLAN_TITLES[name]} " for name in sized)]]
    for garage, state in zip(problem.garages, problem.states, strict=True):
        marks = ["candidate"] if garage.status == "candidate" else []
        marks += [] if state == "auto" else [f"set {state}"]
        label = _label(garage.id, garage.name) + (f" ({', '.join(marks)})" if marks else "")
        limits = _limits(garage)
        if (
            "today" in sized
            and garage.status == "existing"
            and own.get(garage.id, limits) != limits
        ):
            limits += f" (today {own[garage.id]})"
        rows.append([label, limits, *(_size(plan, garage) for plan in sized.values())])
    key = f"Sizes are in {size_unit(problem)}es, spares included."
    if any(cell.endswith("!") for row in rows for cell in row[2:]):
        key += " ! marks a broken limit."
    upgrades = {
        f"{PLAN_TITLES[name]} upgrades {use.id} for {' and '.join(use.upgrades)} buses.": None
        for name, plan in sized.items()
        for use in plan.garages
        if use.upgrades
    }
    return [*aligned(rows, left=2), key, *upgrades]


def _limits(garage: Garage) -> str:
    if garage.max_buses is None:
        return f"{garage.min_buses} or more" if garage.min_buses else "none"
    return f"{garage.min_buses} to {garage.max_buses}"


def _size(plan: Plan, garage: Garage) -> str:
    # Today's plan lacks the sites that a scenario adds.
    use = next((use for use in plan.garages if use.id == garage.id), None)
    if use is None or not use.open:
        return "closed " if use and garage.status == "existing" else f"{_NOTHING} "
    broken = any(violation.garage == garage.id for violation in plan.violations)
    return f"{use.size:,}{'!' if broken else ' '}"


def _split_routes(plans: Plans, result: Result) -> list[str]:
    split = plans.get("split")
    if split is None or not split.split_routes:
        return []
    whole = {name: plans[name] for name in ("heuristic", "unsplit") if name in plans}
    whole = {name: plan for name, plan in whole.items() if plan.cost}
    names = {route.id: route.name for route in result.problem.routes}
    rows = [["Split route", "Split over", *(PLAN_TITLES[name] for name in whole)]]
    for route in split.split_routes:
        homes = (" + ".join(plan.homes.get(route, ())) for plan in (split, *whole.values()))
        rows.append([_label(route, names[route]), *homes])
    return aligned(rows, left=len(rows[0]))


def _listed(heading: str, plans: Plans, sentences: Callable[[Plan], list[str]]) -> list[str]:
    """Each sentence once, after the plans that it is true of."""
    owners: dict[str, list[str]] = {}
    for name, plan in plans.items():
        for sentence in sentences(plan):
            owners.setdefault(sentence, []).append(PLAN_TITLES[name])
    lines = [
        line
        for sentence, titles in owners.items()
        for line in _wrapped(f"- {', '.join(titles)}: {sentence}")
    ]
    return [heading, *lines] if lines else []


def _notes(case: Case, result: Result) -> Iterator[str]:
    for caveat in caveats(case, result):
        yield f"{caveat.text} {caveat.remedy}".strip()
    if result.cut_short:
        yield "To search longer, give a larger --time-limit."


def _label(key: str, name: str) -> str:
    short = name if len(name) <= _NAME_WIDTH else f"{name[: _NAME_WIDTH - 3]}..."
    return key if name == key else f"{key} {short}"


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(printable(text), _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
