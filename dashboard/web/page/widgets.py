"""Tables and form fields as elements of the page."""

from typing import Literal

from dashboard.reporting.study import Study
from dashboard.reporting.tables import Table, cell_text
from dashboard.web.page.controls import sortable_grid
from dashboard.web.page.markup import Node, el

_TEXT = ("text", "garage")


def grid(study: Study, table: Table, *, selects: Literal["route", "garage"]) -> Node:
    """A table that sorts and filters. A row's first cell is the id that selecting it lights."""
    route = study.route.id if study.route else None
    selected = route if selects == "route" else study.view.garage
    return sortable_grid(
        columns=[{"title": column.title, "kind": column.kind} for column in table.columns],
        rows=[
            {
                "values": row,
                "texts": [
                    cell_text(*pair, study.currency)
                    for pair in zip(row, table.columns, strict=True)
                ],
            }
            for row in table.rows
        ],
        colours={study.garage_names[id]: colour for id, colour in study.colours.items()},
        selects=selects,
        selected=selected,
    )


def plain_table(table: Table, currency: str) -> Node:
    styles = ["text" if column.kind in _TEXT else "" for column in table.columns]
    head = (el(f"th.{style}", c.title) for c, style in zip(table.columns, styles, strict=True))
    rows = (
        el(
            "tr",
            (
                el(f"td.{style}", cell_text(cell, column, currency))
                for cell, column, style in zip(row, table.columns, styles, strict=True)
            ),
        )
        for row in table.rows
    )
    return el("table", el("thead", el("tr", head)), el("tbody", rows))


def form_field(label: str, name: str, **attributes: object) -> Node:
    """One argument of a form's command."""
    control = el("input", name=name, autoComplete="off", **attributes)
    return el("label.field", el("span", label), control)
