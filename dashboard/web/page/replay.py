"""Stepping through the heuristic's moves."""

from collections.abc import Iterator

from dashboard.maps.sites import Standing, standings
from dashboard.reporting import words
from dashboard.reporting.study import Study
from dashboard.web.page.controls import stepper
from dashboard.web.page.markup import Child, Node, button, el, icon, view
from solver.errors import listed

_STAGES = {1: "Rejoin", 2: "Restore the limits", 3: "Finish the repair"}


def replay_bar(study: Study) -> Child:
    step, last = study.step, len(study.moves)
    if step is None:
        return None
    move = study.shown.move
    stage = f"Stage {move.stage}: {_STAGES[move.stage].lower()}" if move else "The split plan"
    return el(
        ".replay",
        stepper(step, last),
        el(
            "p.figure",
            el("strong", f"{step} of {last} · {stage}"),
            sentence(study),
            id="replay-words",
            role="status",
        ),
        button(icon("close"), view(step=None), "button", aria_label="End the replay"),
    )


def sentence(study: Study) -> str:
    """The replayed move, and how it leaves the garages that it touched."""
    pane, names = study.shown, study.garage_names
    move = pane.move
    if move is None:
        split = study.replayed_from.split_routes
        return f"{words.count(len(split), 'route')} to give one garage each."
    one = len(move.routes) == 1
    who, s = f"Route{'' if one else 's'} {listed(list(move.routes))}", "s" * one
    if move.stage == 1:
        action = f"{who} rejoin{s} at {names[move.to]}"
    else:
        action = f"{who} move{s} from {names[move.sources[0]]} to {names[move.to]}"
    broken = [standing for standing in standings(pane) if standing.breach]
    touched = [s for s in broken if s.garage.id in (*move.sources, move.to)] or broken
    after = listed([f"{s.garage.name} is {s.breach}" for s in touched], most=3)
    price = words.signed_money(move.penalty, study.currency)
    return f"{action} ({price} a year). {after or 'Every garage is within its limits'}."


def size_meters(study: Study) -> Iterator[Node]:
    """Each site's size against its limits, at this step."""
    sites = {use.id for use in study.replayed_from.garages if use.open}
    shown = [standing for standing in standings(study.shown) if standing.garage.id in sites]
    if len(shown) > 10:  # too many to see without scrolling
        shown.sort(key=lambda standing: not standing.breach)
    end = 1.2 * max([1, *(s.garage.max_buses or s.size or 0 for s in shown)])
    yield el("h2", "Sizes against limits")
    yield el("ul.meters", (_meter(study, standing, end) for standing in shown))
    yield el("p.quiet", "Each outline runs from a garage’s minimum to its maximum.")


def _meter(study: Study, standing: Standing, end: float) -> Node:
    garage = standing.garage

    def percent(buses: float) -> str:
        return f"{min(100, 100 * buses / end):.1f}%"

    band = {
        "left": percent(garage.min_buses),
        "width": percent((garage.max_buses or end) - garage.min_buses),
    }
    bar = {"width": percent(standing.size or 0), "background": study.colours[garage.id]}
    return el(
        "li.bad" if standing.breach else "li",
        el(".row", el("span", garage.name), el("span", standing.caption)),
        el(".meter", el(".band", style=band), el(".level", style=bar)),
        key=garage.id,
    )
