"""The left-hand rail: the garages or the assumptions, and what differs from the base."""

from collections.abc import Callable
from functools import partial

from dashboard.maps.sites import Standing, standings
from dashboard.reporting import words
from dashboard.reporting.answers import answer_to
from dashboard.reporting.changes import changes_of
from dashboard.reporting.study import Study
from dashboard.web.page.assumptions import assumptions
from dashboard.web.page.controls import limits
from dashboard.web.page.markup import Child, Node, button, el, icon, swatch, switch_to, view
from dashboard.web.page.setup import setup
from dashboard.web.service.screen import Screen
from solver.problem.network import Garage
from solver.problem.overrides import changed_garages
from solver.problem.scenario import Scenario


def rail(screen: Screen) -> Node:
    study = screen.study
    parts: dict[str, tuple[str, Callable[[], Node]]] = {
        "garages": ("Garages", partial(_garages, study)),
        "assumptions": ("Assumptions", partial(assumptions, study)),
    }
    if screen.has_setup:
        parts["setup"] = ("Set-up", partial(setup, screen))
    current = study.view.rail if study.view.rail in parts else "garages"
    tabs = (
        button(
            title,
            view(rail=name, picking=None),
            "tab-button",
            pressed=name == current,
            id=f"rail-{name}",
        )
        for name, (title, _) in parts.items()
    )
    body = el(".rail-body", parts[current][1](), key=current)
    return el(".rail", el(".tab-row", tabs), body, _changes(study))


def _garages(study: Study) -> Node:
    problem = study.result.problem
    shown = {standing.garage.id: standing for standing in standings(study.shown)}
    # What each limit goes back to when its own change is taken back.
    general = Scenario(candidate_min_buses=problem.scenario.candidate_min_buses)
    unchanged = {garage.id: garage for garage in changed_garages(problem.network, general)}
    own_maximums = [garage.max_buses or 0 for garage in problem.network.garages]
    reach = max(own_maximums, default=0) if all(own_maximums) else problem.network_size
    slider_end = int(reach * 1.5) + 1
    rows = []
    for garage, state in zip(problem.garages, problem.states, strict=True):
        base = unchanged.get(garage.id) or Garage(
            "", "", min_buses=general.candidate_min_buses or 0
        )
        rows.append(_garage(study, garage, state, shown.get(garage.id), base, slider_end))
    titles = (f"{words.size_unit(problem).capitalize()}es", "Min", "Max")
    style = ".garage-heads.typed" if problem.fleets.typed else ".garage-heads"
    heads = el(style, (el("span", title) for title in titles), aria_hidden=True)
    return el("", heads, el("ul.garages", rows))


def _garage(
    study: Study, garage: Garage, state: str, standing: Standing | None, base: Garage, end: int
) -> Node:
    path = ("scenario", "garages", garage.id)
    is_open = bool(standing and standing.open)
    picked = study.view.garage == garage.id
    name = button(
        [
            swatch(study.colours[garage.id], garage.status, "" if is_open else "hollow"),
            el("span.name", garage.name),
        ],
        view(garage=None if picked else garage.id, route=None),
        "garage-name",
        pressed=picked,
        title=f"{garage.name}: show its routes",
    )
    states = (
        button(
            choice.capitalize(),
            [((*path, "state"), None if choice == "auto" else choice)],
            choice,
            pressed=state == choice,
        )
        for choice in ("auto", "open", "works" if state == "works" else "closed")
    )
    size = standing.size if standing and is_open else None
    sliders = limits(
        garage.name,
        path,
        buses=(garage.min_buses, garage.max_buses),
        base=(base.min_buses, base.max_buses),
        slider_end=end,
        size=size,
        colour=study.colours[garage.id],
    )
    breach = standing.breach if standing else ""
    return el(
        f"li.garage.{'' if is_open else 'shut'}",
        name,
        el(".segments.small", states, role="group", aria_label=f"State of {garage.name}"),
        el(
            f"span.size.figure.{'bad' if breach else ''}",
            "–" if size is None else f"{size:,}",
            title=f"{words.sizes_are(study.result.problem)}{f': {breach}' if breach else ''}",
        ),
        sliders,
        el("span.binds", f"Its {standing.binds}") if standing and standing.binds else None,
        key=garage.id,
        data_garage=garage.id,
    )


def _rule_costs(study: Study) -> dict[tuple[tuple[str, ...], ...], str]:
    costs = {}
    for explored in (answer_to(study.case, e) for e in study.explorations):
        for point in explored.points if explored.kind == "rules" else ():
            if (amount := explored.amount(point)) is not None:
                about = "" if explored.proved(point) else "about "
                costs[point.lifted] = f", costs {about}{study.rounded(amount)}"
    return costs


def _changes(study: Study) -> Child:
    problem = study.result.problem
    changes = changes_of(study.case, problem.scenario)
    if not changes:
        return el("p.changes.quiet", "No changes from the base case.", id="changes")
    costs = _rule_costs(study)
    chips = (
        el(
            "li.chip",
            change.text + costs.get(change.paths, ""),
            button(
                icon("close"),
                [(("scenario", *path), None) for path in change.paths],
                aria_label=f"Take back: {change.text}",
            ),
        )
        for change in changes
    )
    reset = button("Reset all", switch_to(Scenario()), "link", id="reset")
    uncosted = (
        el(
            "p.caution",
            f"{garage.name}’s expansion is not costed. ",
            button("Set a cost", view(rail="assumptions"), "link"),
        )
        for garage in problem.uncosted_expansions
    )
    title = el(".row", el("h2", "Changes from base"), reset)
    return el(".changes", title, el("ul", chips), uncosted, id="changes")
