"""What surrounds the maps: the tools above, and the captions and notices over them."""

from dashboard.maps.key import shade_key, short_key
from dashboard.reporting import words
from dashboard.reporting.colours import MUTED
from dashboard.reporting.study import Pane, Study
from dashboard.web.page.controls import Option, choice, route_search
from dashboard.web.page.editor import garage_adders
from dashboard.web.page.markup import (
    Child,
    Edit,
    Node,
    button,
    command,
    edits_between,
    el,
    icon,
    scenario_data,
    swatch,
    view,
)
from dashboard.web.service.screen import Screen
from solver.plan import PLANS, Status
from solver.problem.scenario import Scenario


def toolbar(screen: Screen) -> Node:
    study = screen.study
    chosen = study.view
    undecided = "plan" not in chosen.model_fields_set or chosen.plan == "split"
    before_and_after = view(plan="heuristic") if undecided and chosen.against is None else []
    modes: tuple[tuple[str, str, list[Edit]], ...] = (
        ("one", "One plan", []),
        ("pair", "Side by side", before_and_after),
        (
            "changed",
            "What changed",
            view(plan="unsplit") if chosen.plan == study.against.name else [],
        ),
    )
    switches = (
        button(
            label,
            view(mode=mode, step=None, route=None, garage=None)
            + (more if mode != chosen.mode else []),
            pressed=mode == chosen.mode,
            id=f"mode-{mode}",
        )
        for mode, label, more in modes
    )
    routes = study.result.problem.routes
    return el(
        f".toolbar.mode-{chosen.mode}",
        el(".segments", switches, role="group", aria_label="Map view"),
        _comparison(screen) if chosen.mode != "one" else _replay_button(study),
        el(".spacer"),
        button(
            "Only split routes",
            view(only_splits=None if chosen.only_splits else True),
            "button",
            pressed=chosen.only_splits,
            id="only-splits",
        )
        if chosen.only_splits or any(pane.plan and pane.plan.split_routes for pane in study.panes)
        else None,
        route_search(chosen.route or "", {route.id: route.name for route in routes}),
    )


def _replay_button(study: Study) -> Child:
    if study.step is not None:
        return None
    edits = view(plan="heuristic", step=0, route=None, garage=None)
    return button("Replay the heuristic", edits, "button", id="replay", disabled=not study.moves)


def _comparison(screen: Screen) -> Node:
    study = screen.study
    plans = [Option(label=words.PLAN_TITLES[name], edits=view(against=name)) for name in PLANS]
    others = [entry.scenario for entry in screen.entries if not entry.fault]
    other = study.view.against_scenario
    if other and other not in others:
        others.append(other)
    keep = view(against=study.against.name)
    scenarios = [Option(label="this scenario", edits=view(against_scenario=None))] + [
        Option(label=s.name, edits=view(against_scenario=scenario_data(s)) + keep) for s in others
    ]
    return el(
        ".row.compare",
        el("span.quiet", "against"),
        choice("Plan to compare with", plans, PLANS.index(study.against.name), id="against"),
        el("span.quiet", "of"),
        choice(
            "Scenario to compare with",
            scenarios,
            others.index(other) + 1 if other else 0,
            id="against-scenario",
        ),
    )


def overlay(study: Study, pane: Pane) -> Node:
    """Everything that floats over one map."""
    front = pane is study.shown
    zoom = el(
        ".zoom",
        command(icon("plus"), "zoom", args={"by": 0.6}, aria_label="Zoom in"),
        command(icon("minus"), "zoom", args={"by": 1 / 0.6}, aria_label="Zoom out"),
        button(icon("fit"), view(camera=None), aria_label="Show the whole network"),
        button(
            icon("layers"),
            view(tiles=None if study.view.tiles else True),
            pressed=study.view.tiles,
            id="tiles",
            aria_label="Street map",
            title="Street map from OpenStreetMap (needs the internet)",
        ),
    )
    return el(
        ".overlay",
        _caption(study, pane),
        zoom if front else None,
        _key(study, pane) if shows_key(study) else None,
        _notice(study, pane) if front or pane.reasons != study.shown.reasons else None,
    )


def _caption(study: Study, pane: Pane) -> Node:
    title, note = study.caption(pane)
    if study.view.picking:
        name = study.garage_names.get(study.view.picking, "")
        title, note = "Today’s garages", f"Click the routes that {name} runs."
    elif not study.result.problem.garages:
        title, note = "The routes", "Garages come next."
    elif shades := shade_key(study):
        key = (el("li", swatch(e.colour, "shade"), e.name) for e in shades[1:])
        return el(
            ".caption.figure",
            el("strong", "One more garage"),
            el("span", shades[0].name),
            el("ul.shades", key),
        )
    elif study.view.mode == "one" and study.step is None:  # the cards have the figures
        note = "Click a garage to close or open it."
        if study.view.present:
            note = f"Labels: {words.size_unit(pane.problem)}es with spares / maximum"
    return el(".caption", el("strong", title), el("span.figure", note))


def shows_key(study: Study) -> bool:
    """The key gives way whenever the map is narrowed or shortened."""
    view = study.view
    narrowed = (
        view.picking or view.route or view.garage or view.only_splits or study.step is not None
    )
    return view.mode == "one" and not (view.tab or narrowed or study.land)


def _key(study: Study, pane: Pane) -> Node:
    symbols = {
        "existing": swatch(MUTED, "existing"),
        "candidate": swatch(MUTED, "candidate"),
        "closed": swatch(MUTED, "existing", "hollow"),
        "patch": el("span.patch"),
        "split": el("span.dashes"),
    }
    entries = (
        el("li", symbols[e.symbol or ""], el("span", e.in_full)) for e in short_key(study, pane)
    )
    return el("ul.key", entries, aria_label="Map key")


def _notice(study: Study, pane: Pane) -> Child:
    if study.view.picking:
        return None
    if pane.result.problem.garages:
        return _no_plan(study, pane) if pane.reasons else None
    return el(
        ".no-plan.next-step",
        el("h2", "Now add the garages"),
        el(
            "p",
            "A table needs a name, a latitude and a longitude for each, and may give capacities.",
        ),
        el(".stack", garage_adders("button.primary")),
    )


def _no_plan(study: Study, pane: Pane) -> Node:
    answer = pane.result.plans.get(pane.name)
    fixes = answer.fixes if answer else ()
    title = "No plan for today"
    if answer:
        split = pane.result.plans.get("split")
        kind = "unsplit plan" if split and split.cost else "plan"
        title = f"No {kind} exists" if answer.status == Status.INFEASIBLE else "No plan was found"
    reasons = pane.reasons[:-1] if fixes else pane.reasons  # the last spells out the fixes

    def edits_to(fixed: Scenario) -> list[Edit]:
        if pane.result is study.result:
            return edits_between(study.result.problem.scenario, fixed)
        return [(("scenario",), scenario_data(fixed))]

    return el(
        ".no-plan.figure",
        el("h2", title),
        (el("p", reason) for reason in reasons),
        el(
            ".stack",
            (button(fix.label, edits_to(fix.scenario), "button.primary.fix") for fix in fixes),
        ),
        el("p.quiet", "Looking for a fix…") if pane.name in pane.result.pending else None,
        role="alert",
    )
