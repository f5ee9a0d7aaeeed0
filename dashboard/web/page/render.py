"""A request in, and out the parts of the page that the tab does not have yet."""

import hashlib
import json
from contextlib import nullcontext, suppress
from functools import lru_cache
from typing import Any

from dashboard.maps.compose import compose
from dashboard.maps.figure import ground_traces, plan_figure
from dashboard.web.guards import problems_of
from dashboard.web.page.cards import results
from dashboard.web.page.drawer import drawer
from dashboard.web.page.header import header
from dashboard.web.page.inspector import inspector
from dashboard.web.page.markup import Node, button, command, el
from dashboard.web.page.rail import rail
from dashboard.web.page.replay import replay_bar
from dashboard.web.page.toolbar import overlay, shows_key, toolbar
from dashboard.web.service.screen import Screen, screen_for
from dashboard.web.service.solves import BusyError
from dashboard.web.service.state import Request, State, parse_state
from dashboard.web.service.workspace import Workspace
from solver.budget import right_of_way
from solver.errors import InputError
from solver.search.optimum import is_small


def render(workspace: Workspace, request: Request) -> tuple[dict[str, Any], dict[str, Any]]:
    """The changed parts by id, and the reply that tells the tab where it stands."""
    try:
        screen = screen_for(workspace, request, parse_state(request.state))
        unwanted = request.poll and workspace.solves.is_outdated(request.tab, request.number)
        # A large case is slow to draw. Among many people, the searches must have their turn too.
        is_urgent = not (workspace.team or is_small(screen.study.result.problem))
        with right_of_way() if is_urgent else nullcontext():
            parts = {} if unwanted else _parts(screen, request)
    except Exception as error:  # whatever failed, the page must hear of it and go on
        parts = {"refusal": _refusal(error)}
        if not request.has:  # a bad link on a new page: draw the base case behind the message
            with suppress(Exception):
                parts = _parts(screen_for(workspace, request, State()), request) | parts
        reply: dict[str, Any] = {"revision": None, "busy": False}
    else:
        reply = {
            "revision": request.revision,
            "busy": screen.busy,
            "case": screen.case_key,
        }
    digests = {name: _digest(part) for name, part in parts.items()}
    changed = {
        name: {"digest": digests[name], "value": part}
        for name, part in parts.items()
        if digests[name] != request.has.get(name)
    }
    return changed, reply | {"number": request.number, "digests": digests}


def _parts(screen: Screen, request: Request) -> dict[str, Any]:
    study = screen.study
    width, height = (max(side, 120) for side in request.map_size)
    # The caption and the zoom buttons float over the top corners.
    covered = [((0, height), 440, 300 if study.land else 110), ((width, height), 84, 250)]
    if not study.view.picking and any(pane.reasons for pane in study.panes):  # shown top right
        covered.append(((width, height), 780, 460))
    if shows_key(study):
        covered.append(((0, 0), 340, 270))
    scenes = [compose(study, pane, width, height, covered) for pane in study.panes]
    figures = [plan_figure(study, *pair) for pair in zip(study.panes, scenes, strict=True)]
    paired = len(figures) == 2
    return {
        "header": header(screen),
        "rail": rail(screen),
        "results": results(screen),
        "toolbar": toolbar(screen),
        "over-left": overlay(study, study.against) if paired else None,
        "over-map": overlay(study, study.shown),
        "inspector": inspector(study),
        "replay-bar": replay_bar(study),
        "drawer": drawer(screen),
        "refusal": None,
        "ground": _ground(scenes[-1].ground),
        "left-figure": figures[0] if paired else None,
        "map-figure": figures[-1],
    }


_ground = lru_cache(maxsize=24)(ground_traces)


def _refusal(error: Exception) -> Node:
    passing = isinstance(error, BusyError) or not isinstance(error, InputError)
    return el(
        ".refusal",
        el("h2", "This cannot be shown"),
        (el("p", problem) for problem in problems_of(error)[:6]),
        el(
            ".row",
            command("Go back", "back-out", "button.primary"),
            command("Try again", "refresh", "button") if passing else None,
            button("Start from the base case", [((), {})], "button"),
        ),
        role="alertdialog",
        aria_label="This cannot be shown",
    )


def _digest(part: object) -> str:
    return hashlib.blake2b(json.dumps(part, default=list).encode(), digest_size=8).hexdigest()
