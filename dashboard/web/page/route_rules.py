"""The controls that pin, forbid, tie and retype the route in the inspector."""

import json
from collections.abc import Iterator

from dashboard.reporting.study import Study
from dashboard.web.page.controls import Option, choice, number_field
from dashboard.web.page.markup import Child, Edit, button, el
from solver.errors import listed
from solver.problem.network import Garage, Route
from solver.problem.scenario import RouteChange


def rule_buttons(study: Study, route: Route, garage: Garage) -> Child:
    rules = study.result.problem.scenario.routes.get(route.id, RouteChange())
    path = ("scenario", "routes", route.id)
    pinned, barred = rules.pin == garage.id, garage.id in rules.forbid
    unbar: Edit = ((*path, "forbid", garage.id), None)
    pin: list[Edit] = [((*path, "pin"), None if pinned else garage.id), unbar]
    bar: list[Edit] = [unbar] if barred else [((*path, "forbid", None), garage.id)]
    if pinned:
        bar.append(((*path, "pin"), None))
    return el(
        ".segments.small",
        button("Pin", pin, pressed=pinned, aria_label=f"Pin to {garage.name}"),
        button("Forbid", bar, pressed=barred, aria_label=f"Forbid {garage.name}"),
    )


def other_rules(study: Study, route: Route) -> Iterator[Child]:
    problem = study.result.problem
    partners = [
        r.id for r in problem.routes if route.group and r.group == route.group and r is not route
    ]
    if partners:
        yield el("p", f"Shares a garage with {listed(partners, most=8)}.")
    field = el(
        "input",
        name="other",
        list="route-list",
        required=True,
        autoComplete="off",
        placeholder="Another route",
        aria_label="Route to share a garage with",
    )
    yield el(
        "form.row",
        field,
        el("button.button", "Tie together", type="submit"),
        data_command="tie",
        data_args=json.dumps({"route": route.id}),
    )
    growth = problem.scenario.routes.get(route.id, RouteChange()).growth_percent
    yield number_field(
        "Change in its buses (%); −100 withdraws it",
        ("scenario", "routes", route.id, "growth_percent"),
        growth,
        0,
        min=-100,
        max=1000,
    )
    own = problem.network.routes[problem.route_index[route.id]].bus_type
    offered = (kind for garage in problem.garages for kind in (*garage.bus_types, *garage.upgrades))
    kinds = sorted({own, *problem.bus_types, *offered})
    if len(kinds) > 1:
        path = ("scenario", "routes", route.id, "bus_type")
        options = [
            Option(label=kind, edits=[(path, None if kind == own else kind)]) for kind in kinds
        ]
        types = choice("Bus type", options, kinds.index(route.bus_type), id="bus-type")
        yield el(".row", el("span", "Bus type"), types)
