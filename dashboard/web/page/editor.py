"""The tab that edits the case itself: its garages, routes and settings."""

from collections.abc import Iterator

from dashboard.web.page.controls import EditColumn, edit_grid, upload
from dashboard.web.page.markup import Child, Node, button, command, el, view
from dashboard.web.service.screen import Screen
from geodata.cases.case import Case
from geodata.cases.editing import cell_words
from geodata.formats.tables.columns import LAYOUTS, NUMERIC
from solver.costs import PRICES

SETTINGS_FIELDS = {
    "name": "Name",
    "currency": "Currency",
    "distance_unit": "Show distances in",
    "spare_percent": "Spare buses (%)",
    "cost_per_hour": "Deadhead cost per hour",
    "cost_per_km": "Deadhead cost per km",
    "relief_cost_per_hour": "Relief cost per hour",
    "discount_percent": "Discount rate (%)",
    "life_years": "Life of a garage (years)",
    "speed_kmh": "Speed off the streets (km/h)",
    "minutes_per_run": "Minutes added to each run",
}


def garage_adders(style: str = "button") -> Iterator[Node]:
    yield _table_upload("garages", style)
    words = "Click the map where the garage is."
    args: dict[str, object] = {"command": "add-garage", "words": words}
    yield command("Add a garage by clicking the map", "place", "button.add-garage", args)


def _table_upload(table: str, style: str = "button") -> Node:
    args = {"table": table, "doing": "Reading…"}
    return upload(f"Add {table} from a table…", "add-table", args, style=style, multiple=True)


def editor(screen: Screen) -> Child:
    case, editing = screen.study.case, screen.study.view.editing
    parts = (
        button(part.capitalize(), view(editing=part), pressed=part == editing, id=f"edit-{part}")
        for part in ("garages", "routes", "settings")
    )
    adders: dict[str, Child] = {
        "garages": garage_adders(),
        "routes": [_table_upload("routes"), _new_route()],
    }
    how = "" if editing == "settings" else "Double-click a cell to change it. "
    tools = el(
        ".edit-tools.stack",
        el(".segments", parts, role="group", aria_label="Part of the case"),
        adders.get(editing),
        el(
            "p.quiet",
            f"{how}The edited case is kept in the case menu. Your files are untouched.",
        ),
    )
    return [tools, _settings(case) if editing == "settings" else _grid(case, editing)]


def _new_route() -> Node:
    field = el(
        "input",
        name="id",
        required=True,
        maxLength=60,
        placeholder="New route’s number",
        aria_label="New route’s number",
    )
    return el(
        "form.row",
        field,
        el("button.button", "Add a route", type="submit"),
        data_command="add-route",
    )


def _grid(case: Case, name: str) -> Node:
    table = case.contents.tables.get(name)
    choices = {
        "status": ["existing", "candidate"],
        "current_garage": ["", *(garage.id for garage in case.network.garages)],
    }
    # What a route needs is edited far more often than where it ends.
    known = sorted(
        LAYOUTS[name].columns, key=lambda c: name == "routes" and c.kind in ("lat", "lon")
    )
    columns = []
    periods = {price.key: ", once" if price.once else ", a year" for price in PRICES}
    for column in known:
        title = column.name.replace("_", " ").capitalize().replace(" kw", " kW")
        title += periods.get(column.name, "")
        shown = EditColumn(
            field=column.name,
            headerName=title,
            editable=column.name != "id",
            width=220 if column.name == "name" else max(104, 38 + 7 * len(title)),
        )
        if column.name == "id":
            shown["pinned"] = "left"
        if column.kind in NUMERIC:
            shown["type"] = "rightAligned"
        if column.name in choices:
            shown["choices"] = choices[column.name]
        columns.append(shown)
    rows = (
        [{key: cell_words(value) for key, value in row.items()} for row in table.records()]
        if table
        else []
    )
    return edit_grid(name, columns, rows)


def _settings(case: Case) -> Node:
    def control(key: str) -> Node:
        value = getattr(case.settings, key)
        if key == "distance_unit":
            return el(
                "select",
                (el("option", unit) for unit in ("km", "miles")),
                name=key,
                defaultValue=value,
            )
        kind = (
            {"type": "text"}
            if isinstance(value, str)
            else {"type": "number", "step": "any", "min": "0"}
        )
        return el("input", name=key, defaultValue=value, required=key != "currency", **kind)

    return el(
        "form.settings",
        (
            el("label.field", el("span", label), control(key))
            for key, label in SETTINGS_FIELDS.items()
        ),
        el("button.button.primary", "Change the case", type="submit"),
        data_command="edit-settings",
        key=case.settings.model_dump_json(include=set(SETTINGS_FIELDS)),
    )
