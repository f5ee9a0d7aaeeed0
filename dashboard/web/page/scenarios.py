"""Every preset and saved scenario in one table."""

from collections.abc import Iterator

from dashboard.reporting import words
from dashboard.reporting.changes import changes_of
from dashboard.web.page.markup import (
    Child,
    Node,
    button,
    command,
    el,
    scenario_data,
    switch_to,
    view,
)
from dashboard.web.service.screen import Entry, Screen
from solver.plan import Result, Status

_PLANS = ("split", "heuristic", "unsplit")


def scenarios(screen: Screen) -> Child:
    titles = [
        *(words.PLAN_TITLES[name] for name in _PLANS),
        "Best unsplit against today",
        "Split routes",
    ]
    head = el(
        "tr",
        el("th.text", "Scenario"),
        (el("th", title) for title in titles),
        el("th.text", "Sites, best unsplit"),
        el("th", el("span.unseen", "Actions")),
    )
    rows = [_row(screen, entry) for entry in screen.entries]
    if all(entry.scenario.name != screen.scenario.name for entry in screen.entries):
        name = el("th.text", screen.scenario.name, el("span.quiet", " not saved"), scope="row")
        rows.insert(0, el("tr.home", name, _figures(screen, screen.study.result), el("td")))
    faults = (el("p.caution", f"{fault} The file is left as it is.") for fault in screen.unreadable)
    table = el("table", el("thead", head), el("tbody", rows), id="scenario-table")
    return el(".scroll", table, faults, tab_index=0)


def _row(screen: Screen, entry: Entry) -> Node:
    scenario, job = entry.scenario, screen.entry_jobs.get(entry.scenario.name)
    compare = view(
        mode="pair", against="unsplit", plan="unsplit", against_scenario=scenario_data(scenario)
    )
    actions = el(
        "td.actions",
        button("Compare", compare, "link", aria_label=f"Compare with {scenario.name}")
        if job
        else None,
        command(
            "Remove",
            "remove",
            "link",
            {"name": scenario.name},
            aria_label=f"Remove {scenario.name}",
        )
        if entry.saved
        else None,
    )
    changes = "; ".join(change.text for change in changes_of(screen.study.case, scenario))
    name = button(
        scenario.name, switch_to(scenario), "link", disabled=bool(entry.fault), title=changes
    )
    return el(
        "tr.home" if scenario.name == screen.scenario.name else "tr",
        el("th.text", name, scope="row"),
        _figures(screen, job.result) if job else el("td.text", entry.fault, col_span=6),
        actions,
    )


def total_text(result: Result, name: str, currency: str) -> str:
    plan = result.plans.get(name)
    if plan is None or name in result.pending:
        return "solving…" if result.pending else "–"
    if plan.cost is None:
        return words.status_words(plan)
    unproved = plan.status == Status.FEASIBLE and name != "heuristic"
    return words.money(plan.cost.total, currency) + " (not proved)" * unproved


def _figures(screen: Screen, result: Result) -> Iterator[Node]:
    currency = screen.study.currency
    yield from (el("td", total_text(result, name, currency)) for name in _PLANS)
    done = {name: plan for name, plan in result.plans.items() if name not in result.pending}
    today, split, whole = (done.get(name) for name in ("today", "split", "unsplit"))
    change = ""
    if today and today.cost and whole and whole.cost:
        change = words.signed_money(whole.cost.total - today.cost.total, currency)
    yield el("td", change)
    yield el("td", str(len(split.split_routes)) if split and split.cost else "")
    yield el(
        "td.text", words.site_changes(result.problem, whole, 5) if whole and whole.cost else ""
    )
