"""The page's building blocks.

A panel is a tree of plain elements, drawn by one Dash component (assets/panel.js). A Dash
component for each element would be several times slower with 76 garages, and would lose the
keyboard's focus at each update. Controls carry the edits that they make to the tab's state
(assets/state.js), so quick changes apply in order without waiting for the server.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from solver.problem.scenario import Scenario

Node = dict[str, Any]
Child = Node | str | Iterable["Child"] | None
Path = tuple[str, ...]
#: A place in the state and its new value; None removes it. A last key of None adds to a list.
Edit = tuple[tuple[str | None, ...], object]

_ATTRIBUTES = {"for_": "htmlFor", "tab_index": "tabIndex", "col_span": "colSpan"}


def el(selector: str, *children: Child, **attributes: object) -> Node:
    """An element such as "button.chip". The browser's own controls are built in `controls.py`.

    Text is always shown as text. Attributes that are None are left out.
    """
    tag, *classes = selector.split(".")
    props = {_attribute(name): value for name, value in attributes.items() if value is not None}
    if classes := [name for name in classes if name]:
        props["className"] = " ".join(classes)
    return {"tag": tag or "div", "props": props, "children": _flat(children)}


def _attribute(name: str) -> str:
    return name.replace("_", "-") if name[:5] in ("aria_", "data_") else _ATTRIBUTES.get(name, name)


def _flat(children: Iterable[Child]) -> list[Node | str | None]:
    """A None keeps its place, or React would rebuild what follows it and lose what is typed."""
    flat: list[Node | str | None] = []
    for child in children:
        if child is None or isinstance(child, dict | str):
            flat.append(child)
        else:
            flat += _flat(child)
    return flat


def view(**values: object) -> list[Edit]:
    return [(("view", key), value) for key, value in values.items()]


def scenario_data(scenario: Scenario) -> dict[str, Any]:
    return {"name": scenario.name, **scenario.changes()}


def switch_to(scenario: Scenario) -> list[Edit]:
    return [(("scenario",), scenario_data(scenario)), *view(step=None)]


def edits_between(before: Scenario, after: Scenario) -> list[Edit]:
    """Only what differs, so that whatever else the tab has changed since `before` is kept."""
    return list(_differences(("scenario",), before.changes(), after.changes()))


def _differences(path: Path, old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Edit]:
    for key in {**old, **new}:
        was, now = old.get(key), new.get(key)
        if isinstance(now, dict) and now:
            yield from _differences((*path, key), was or {}, now)
        elif now != was:
            yield (*path, key), now


def button(
    label: Child, edits: list[Edit], style: str = "", *, pressed: bool | None = None, **more: object
) -> Node:
    """A button that edits the state."""
    edit = json.dumps(edits)
    return el(f"button.{style}", label, type="button", data_edit=edit, aria_pressed=pressed, **more)


def command(
    label: Child, name: str, style: str = "", args: dict[str, object] | None = None, **more: object
) -> Node:
    """A button that runs a command of the browser, or of dashboard/web/actions."""
    data = json.dumps(args or {})
    return el(f"button.{style}", label, type="button", data_command=name, data_args=data, **more)


def menu(label: Child, *items: Child, name: str, style: str = "") -> Node:
    summary = el("summary.button", label, icon("down"), id=f"{name}-menu")
    return el(f"details.menu.{style}", summary, el(".menu-body", *items))


_ICONS = {
    "down": "M4 6l4 4 4-4",
    "up": "M4 10l4-4 4 4",
    "undo": "M6 3L3 6l3 3M3 6h6.5a3.5 3.5 0 010 7H6",
    "redo": "M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 000 7H10",
    "close": "M4 4l8 8M12 4l-8 8",
    "back": "M10 3L5 8l5 5",
    "next": "M6 3l5 5-5 5",
    "plus": "M8 3v10M3 8h10",
    "minus": "M3 8h10",
    "layers": "M8 2.5L14 6 8 9.5 2 6zM2 9.5L8 13l6-3.5",
    "check": "M4 8.5l3 3 5-6.5",
    "about": "M3.5 9c1.5-3 3-3 4.5-1s3 2 4.5-1",
    "alert": "M8 4v5M8 11.7v.3",
    "fit": "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
}


def icon(name: str) -> Node:
    return el("svg.icon", el("path", d=_ICONS[name]), viewBox="0 0 16 16", aria_hidden=True)


def swatch(colour: str, *styles: str) -> Node:
    return el(".".join(["span.swatch", *styles]), style={"color": colour}, aria_hidden=True)
