"""The panel beside the map: a route, a garage, the routes that moved, or the replay's sizes."""

from collections.abc import Iterator

import numpy as np

from dashboard.maps.atlas import atlas_of
from dashboard.reporting import words
from dashboard.reporting.comparison import moved_routes, route_uses
from dashboard.reporting.fleets import bindings, gauges_at
from dashboard.reporting.route_facts import garages_for
from dashboard.reporting.study import Study
from dashboard.web.page.markup import Child, Edit, Node, button, el, icon, swatch, view
from dashboard.web.page.replay import size_meters
from dashboard.web.page.route_rules import other_rules, rule_buttons
from solver.errors import listed
from solver.problem.network import SLOTS, Route

_PERIODS = {"all_day": "all day", "am": "am peak", "pm": "pm peak"}


def inspector(study: Study) -> Child:
    if study.view.route:
        body = _route(study, study.route) if study.route else _no_match(study)
    elif study.view.garage in study.garage_names:
        body = _garage(study, study.view.garage or "")
    elif study.view.mode == "changed":
        body = _moved(study)
    elif study.step is not None:
        body = size_meters(study)
    elif study.view.only_splits and study.view.mode == "one":
        body = _split_routes(study)
    else:
        return None
    return el(
        "aside.inspector.figure", body, aria_label="Details", tab_index=0, key=study.view.route
    )


def _title(text: Child) -> Node:
    close = button(icon("close"), view(route=None, garage=None), "bare", aria_label="Close details")
    return el(".row", el("h2", text), close)


def _named(study: Study, garage_id: str) -> Node:
    return el("span.named", swatch(study.colours[garage_id]), study.garage_names[garage_id])


def _no_match(study: Study) -> Iterator[Node]:
    yield _title("No such route")
    yield el(
        "p", f"No route has the number or name “{study.view.route}”. The Routes tab lists them all."
    )


def _route(study: Study, route: Route) -> Iterator[Child]:
    pane = study.shown
    problem = pane.problem
    r, use = problem.route_index[route.id], route_uses(pane).get(route.id)
    facts = [
        route.bus_type.capitalize(),
        f"{words.count(int(problem.route_loads[r].max()), 'bus')} at its peak",
    ]
    if today := problem.network.routes[r].current_garage:
        facts.append(f"today at {study.garage_names[today]}")
    yield _title(words.route_title(route))
    yield el("p.quiet", " · ".join(facts), _zoom_button(study, r))
    if use:
        rows = (
            el(
                "tr",
                el("th", f"{day.capitalize()} {_PERIODS[period]}", scope="row"),
                (el("td", str(buses[s] or "–")) for buses in use.buses.values()),
            )
            for s, (day, period) in enumerate(SLOTS)
            if problem.demand[r, s]
        )
        head = el("tr", el("th", "Buses"), (el("th", _named(study, home)) for home in use.buses))
        yield el("table", el("thead", head), el("tbody", rows), id="route-buses")
        yield el("p", f"Deadhead {study.money(use.deadhead)} a year, along the dotted paths.")
    if pane.plan and route.id in pane.plan.beyond_range:
        most = problem.kind(problem.routes[r].bus_type).range_km
        text = f"Its longest run, of {route.longest_run_km:,.0f} km, and its pulls exceed the range"
        yield el("p.caution", f"{text} of {most:,.0f} km.")
    yield _costs_by_garage(study, r, tuple(use.buses) if use else ())
    yield from other_rules(study, route)


def _zoom_button(study: Study, r: int) -> Child:
    if not (paths := atlas_of(study.case).paths[r]):
        return None
    points = np.concatenate(paths)
    margin = 1.5 + np.ptp(points, axis=0).max() / 8
    camera = np.append(points.min(axis=0) - margin, points.max(axis=0) + margin).round(3).tolist()
    return [". ", button("Zoom to it", view(camera=camera), "link", id="zoom-to-route")]


def _costs_by_garage(study: Study, r: int, homes: tuple[str, ...]) -> Node:
    problem = study.shown.problem
    rows = []
    for g, note in garages_for(study.shown, r):
        garage = problem.garages[g]
        name = el("th", _named(study, garage.id), el("span.quiet", f" {note}"), scope="row")
        rules = rule_buttons(study, problem.routes[r], garage)
        cost = el("td", study.money(problem.route_bill[r, g]))
        rows.append(el("tr.home" if garage.id in homes else "tr", name, cost, el("td", rules)))
    title = "Deadhead" if problem.relief is None else "With relief"
    head = el("tr", el("th", "Whole route from"), el("th", title), el("th", "Rule"))
    return el("table", el("thead", head), el("tbody", rows), id="route-costs")


def _garage(study: Study, garage_id: str) -> Iterator[Child]:
    uses = route_uses(study.shown)
    here = [r for r in study.shown.problem.routes if r.id in uses and garage_id in uses[r.id].peak]
    yield _title(_named(study, garage_id))
    yield el("p.quiet", f"{words.count(len(here), 'route')} in this plan.")
    yield from _limits(study, garage_id)
    yield el(
        "ul.list",
        (
            _route_item(route, words.count(uses[route.id].peak[garage_id], "bus"), None)
            for route in here
        ),
    )


def _limits(study: Study, garage_id: str) -> Iterator[Child]:
    pane, g = study.shown, study.shown.problem.garage_index.get(garage_id)
    if g is None or pane.plan is None:
        return
    if fleet := pane.plan.garages[g].fleet:
        buses = listed([f"{count:,} {name}" for name, count in fleet.items()], most=20)
        size = words.count(pane.plan.garages[g].size, "standard bus")
        yield el("p", f"With spares, {buses}: the room of {size}.")
    bound = bindings(pane).get(g)
    meters = (
        el(
            "li.bad" if gauge.breach else "li.binding" if bound and gauge in bound.gauges else "li",
            el(
                ".row",
                el("span", gauge.noun.capitalize()),
                el("span", f"{gauge.used:,.10g} of {gauge.amount(gauge.allowed)}"),
            ),
            el(
                ".meter",
                el(".band", style={"width": "100%"}),
                el(
                    ".level",
                    style={
                        "width": f"{min(1, gauge.used / max(gauge.allowed, 1e-9)):.1%}",
                        "background": study.colours[garage_id],
                    },
                ),
            ),
        )
        for gauge in gauges_at(pane).get(g, ())
        if gauge.limit.is_upper
    )
    yield el("ul.meters", meters)
    yield el("p", bound.sentence, id="binds") if bound else None
    if pane.problem.garages[g].status == "candidate":
        edits = view(tab="explore", topic="worth", garage=None)
        yield el("p", button("At what price does it break even?", edits, "link"))
    elif pane.problem.states[g] != "works":
        works: list[Edit] = [(("scenario", "garages", garage_id, "state"), "works")]
        yield el("p", button("Shut it for works, with no salvage", works, "link", id="works"))


def _split_routes(study: Study) -> Iterator[Child]:
    uses = route_uses(study.shown)
    split = [r for r in study.shown.problem.routes if r.id in uses and len(uses[r.id].peak) > 1]
    items = (
        _route_item(
            route,
            words.count(sum(uses[route.id].peak.values()), "bus"),
            el("span.journey", (_named(study, id) for id in uses[route.id].peak)),
        )
        for route in split
    )
    yield el("h2", f"{words.count(len(split), 'split route')} in this plan")
    yield el("ul.list", items)


def _route_item(route: Route, figure: str, detail: Child) -> Node:
    row = el("span.row", el("span.name", words.route_title(route)), el("span.amount", figure))
    return el("li", button([row, detail], view(route=route.id), "item"), key=route.id)


def _moved(study: Study) -> Iterator[Child]:
    before, after = study.against.plan, study.shown.plan
    if not (before and before.cost and after and after.cost):
        yield el("h2", "What changed")
        yield (el("p", reason) for reason in study.against.reasons)
        yield el("p.quiet", "Both sides need a plan before they can be compared.")
        return
    moved = moved_routes(study.against, study.shown)
    buses = words.count(sum(move.buses for move in moved), "bus")
    yield el("h2", f"{words.count(len(moved), 'route')} moved, with {buses}")
    earlier = dict(before.cost.parts())
    changes = {part.title: amount - earlier[part] for part, amount in after.cost.parts()}
    rows = [
        el(".row.quiet", part, el("span.amount", words.signed_money(change, study.currency)))
        for part, change in changes.items()
        if round(change)
    ]
    total = words.signed_money(sum(changes.values()), study.currency)
    yield el("", rows, el("strong.row", "Change in total, a year", el("span.amount", total)))
    items = (
        _route_item(
            move.route,
            words.signed_money(move.deadhead_change, study.currency),
            el(
                "span.journey",
                (_named(study, id) for id in move.sources),
                "→",
                (_named(study, id) for id in move.targets),
                el("span.amount", words.count(move.buses, "bus") if move.buses else "off its peak"),
            ),
        )
        for move in moved
    )
    yield el("ul.list", items, id="moved")
