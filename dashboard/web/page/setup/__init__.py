"""The set-up of a planner's own case: a line for each input, with its state, changed in place."""

from dashboard.web.page.markup import Node, button, el, icon, view
from dashboard.web.page.setup import feed_lines, own_lines
from dashboard.web.page.setup.line import Line
from dashboard.web.service.screen import Screen

__all__ = ["setup"]

_MARKS = {"done": "check", "estimated": "about", "needed": "alert"}


def setup(screen: Screen) -> Node:
    lines = [*feed_lines.lines(screen), *own_lines.lines(screen)]
    return el("ul.setup", (_line(line, line.key == screen.study.view.setup) for line in lines))


def _line(line: Line, is_open: bool) -> Node:
    head = button(
        [
            el(f"span.mark.{line.standing}", icon(_MARKS[line.standing])),
            el("strong", line.title),
            el("span.state", line.state),
            icon("up" if is_open else "down"),
        ],
        view(setup=None if is_open else line.key, picking=None),
        "setup-head",
        id=f"setup-{line.key}",
        aria_expanded=is_open,
    )
    return el("li", head, el(".setup-body.stack", line.body()) if is_open else None, key=line.key)
