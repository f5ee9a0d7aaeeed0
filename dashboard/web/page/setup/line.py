"""One line of the set-up, and the parts that lines share."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

from dashboard.reporting.view import SetupLine
from dashboard.web.page.markup import Child, Node, el

Standing = Literal["done", "estimated", "needed"]


@dataclass(frozen=True)
class Line:
    key: SetupLine
    title: str
    state: str
    standing: Standing
    body: Callable[[], Child]


def field(label: str, name: str, value: object, kind: str = "number", **more: object) -> Node:
    steps = {"min": 0, "step": "any"} if kind == "number" else {}
    entry = el("input", type=kind, name=name, defaultValue=value, **steps | more)
    return el("label.field", el("span", label), entry)


def form(command: str, action: str, *fields: Child, key: object, doing: str = "") -> Node:
    """Its fields start again whenever `key` changes. One that is `doing` can be cancelled."""
    return el(
        "form.stack",
        fields,
        el("button.button.primary", action, type="submit", id=command),
        data_command=command,
        data_args=json.dumps({"doing": doing, "long": True} if doing else {}),
        key=str(key),
    )


def remarks(sentences: Iterable[str]) -> Child:
    return (el("p.quiet", sentence) for sentence in sentences)
