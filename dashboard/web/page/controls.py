"""A typed builder for each control that the browser's scripts define (docs/front-end.md)."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NotRequired, TypedDict

from dashboard.web.page.markup import Child, Edit, Node, Path, el, icon
from solver.problem.validation import MAX_BUSES


class TableEntry(TypedDict):
    """One key of a table that a scenario replaces whole, such as a garage's upgrades."""

    key: str
    table: Mapping[str, float]
    base: Mapping[str, float]


class Option(TypedDict):
    label: str
    edits: Sequence[Edit]


class SweepRange(TypedDict):
    key: str
    low: float
    high: float


class SweepOption(SweepRange):
    label: str


class GridColumn(TypedDict):
    title: str
    kind: str


class GridRow(TypedDict):
    #: What is sorted, and what is shown.
    values: Sequence[object]
    texts: Sequence[str]


class EditColumn(TypedDict):
    """An AG Grid column, whose cells are picked from `choices` if it has them."""

    field: str
    headerName: str
    editable: bool
    width: int
    pinned: NotRequired[Literal["left"]]
    type: NotRequired[Literal["rightAligned"]]
    choices: NotRequired[Sequence[str]]


def number_field(
    label: str,
    path: Path,
    value: float | None,
    base: float | None,
    *,
    min: float = 0,
    max: float = 1e13,
    whole: bool = False,
    placeholder: str | None = None,
    disabled: bool = False,
    entry: TableEntry | None = None,
) -> Node:
    """A typed number. Entering `base`, or nothing, takes the change back."""
    value, base = (None if n is None else round(n, 2 if abs(n) >= 1 else 4) for n in (value, base))
    return el(
        "Field",
        label=label,
        path=path,
        value=value,
        base=base,
        min=min,
        max=max,
        step=1 if whole else "any",
        placeholder=placeholder,
        disabled=disabled,
        entry=entry,
    )


def limits(
    name: str,
    path: Path,
    *,
    buses: tuple[int, int | None],
    base: tuple[int, int | None],
    slider_end: int,
    size: int | None,
    colour: str,
) -> Node:
    """A garage's minimum and maximum, typed or dragged, over a bar for its `size`."""
    return el(
        "Limits",
        name=name,
        path=path,
        low=buses[0],
        high=buses[1],
        baseLow=base[0],
        baseHigh=base[1],
        end=max(slider_end, buses[0], buses[1] or 0),
        most=MAX_BUSES,
        size=size,
        colour=colour,
    )


def choice(label: str, options: Sequence[Option], chosen: int, *, id: str) -> Node:
    """A list whose options each carry their edits. `chosen` is an index."""
    return el("Choice", id=id, label=label, options=options, chosen=chosen)


def sweep_fields(options: Sequence[SweepOption], last: SweepRange | None) -> Node:
    """The `assumption`, `low` and `high` of the form that holds it, starting from the `last`."""
    return el("Sweep", options=options, last=last, key=str(last))


def route_search(text: str, names: Mapping[str, str]) -> Node:
    """Sets `view.route`, and gives other fields the list "route-list". `names` is by route id."""
    return el("Search", value=text, routes=list(names.items()))


def stepper(step: int, last: int) -> Node:
    """Plays or steps `view.step` from 0 to `last`."""
    return el("Stepper", icon("back"), icon("next"), step=step, last=last)


def presenter(scenarios: Sequence[Option], current: str) -> Node:
    """Steps through the scenarios, by its buttons and by the left and right keys."""
    return el("Presenter", icon("back"), icon("next"), options=scenarios, current=current)


def drawer_grip() -> Node:
    """Drags the drawer's top edge, and enlarges it. The height is no part of the state."""
    return el("DrawerGrip", icon("fit"))


def history_button(direction: Literal["undo", "redo"], label: str) -> Node:
    return el("History", icon(direction), direction=direction, label=label)


def upload(
    label: Child,
    command: str,
    args: Mapping[str, object] | None = None,
    *,
    style: str = "item",
    accept: str | None = None,
    multiple: bool = False,
) -> Node:
    """Runs `command` with the chosen files."""
    return el(
        f"Upload.{style}",
        label,
        command=command,
        args=args,
        accept=accept,
        multiple=multiple,
    )


def chart(figure: Mapping[str, Any], label: str) -> Node:
    """A Plotly figure. A point whose `customdata` is edits, as JSON, makes them when clicked."""
    return el("Chart", figure=figure, label=label)


def sortable_grid(
    columns: Sequence[GridColumn],
    rows: Sequence[GridRow],
    *,
    colours: Mapping[str, str],
    selects: Literal["route", "garage"],
    selected: str | None,
) -> Node:
    """Selecting a row lights the id in its first cell. `colours` is by garage name."""
    return el(
        "Grid", columns=columns, rows=rows, colours=colours, selects=selects, selected=selected
    )


def edit_grid(table: str, columns: Sequence[EditColumn], rows: Sequence[Mapping[str, str]]) -> Node:
    """One of the case's tables. Its cells run the commands `edit-cell` and `remove-row`."""
    return el("EditGrid", table=table, columns=columns, rows=rows, key=table)
