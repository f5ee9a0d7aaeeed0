"""Commands that edit the case. Each stores a new version, or refuses and changes nothing."""

from collections.abc import Sequence

import flask

from dashboard.reporting import words
from dashboard.reporting.changes import rules_naming
from dashboard.web.actions.call import Call, done
from dashboard.web.page.editor import SETTINGS_FIELDS
from dashboard.web.page.markup import Edit, view
from dashboard.web.service.library import is_key
from geodata.cases import editing
from geodata.cases.case import case_from_files
from geodata.cases.editing import CaseFiles
from geodata.cases.parts import in_memory
from geodata.formats.tables.columns import LAYOUTS
from solver.errors import InputError

_SHAPEFILE_SIBLINGS = (".shx", ".dbf", ".prj", ".cpg", ".qmd", ".qix", ".sbn", ".sbx")


def current_files(call: Call) -> CaseFiles:
    from geodata.cases.copying import case_files  # pandas is slow to load

    if is_key(call.state.case):
        return call.workspace.library.files(call.state.case)
    return case_files(call.case)


def changed(
    call: Call,
    files: CaseFiles,
    notice: str = "",
    edits: Sequence[Edit] = (),
    more: Sequence[str] = (),
) -> flask.Response:
    workspace, case = call.workspace, case_from_files(files, "Case", draft=True)
    key = workspace.library.store(files, case, workspace.opened_folder, after=call.state.case)
    return done(notice, [(("case",), key), *edits], more=list(more))


def _table(call: Call) -> str:
    table = call.text("table")
    if table not in ("garages", "routes"):
        raise InputError("Only garages and routes can be edited here.")
    return table


def _row(call: Call) -> tuple[str, str]:
    table, id = _table(call), call.text("id")
    if all(row.id != id for row in getattr(call.case.network, table)):
        raise InputError(f"'{id}' is no longer one of the {table}. Reload the page.")
    return table, id


def edit_cell(call: Call) -> flask.Response:
    (table, id), column = _row(call), call.text("column")
    if column == "id" or all(known.name != column for known in LAYOUTS[table].columns):
        raise InputError(f"The column '{column}' cannot be edited.")
    values = {column: str(call.args.get("value", ""))[:2000]}
    return changed(call, editing.with_row(current_files(call), table, id, values))


def edit_settings(call: Call) -> flask.Response:
    values: dict[str, object] = {}
    for key in filter(call.args.__contains__, SETTINGS_FIELDS):
        is_text = isinstance(getattr(call.case.settings, key), str)
        values[key] = str(call.args.get(key, "")).strip() if is_text else call.number(key)
    return changed(call, editing.with_settings(current_files(call), values), "The case is changed.")


def add_garage(call: Call) -> flask.Response:
    id = editing.unused_id(
        "G", [*(g.id for g in call.case.network.garages), *call.state.scenario.garages]
    )
    values = {
        "name": f"Garage {id[1:]}",
        "lat": str(call.number("lat")),
        "lon": str(call.number("lon")),
    }
    files = editing.with_row(current_files(call), "garages", id, values)
    notice = f"Added {values['name']}. Give it a name and a capacity in the table."
    return changed(call, files, notice, view(tab="edit", editing=None))


def add_route(call: Call) -> flask.Response:
    id = call.text("id")
    if any(route.id == id for route in call.case.network.routes):
        raise InputError(f"There is a route '{id}' already. Choose another number.")
    files = editing.with_row(current_files(call), "routes", id, {})
    return changed(
        call, files, f"Added route {id}, at the end. Give it its two ends, then its buses."
    )


def add_table(call: Call) -> flask.Response:
    return with_uploaded_table(call, _table(call))


def main_files(uploads: Sequence[str]) -> list[str]:
    """Without the files that only go along with a shapefile."""
    return [name for name in uploads if not name.lower().endswith(_SHAPEFILE_SIBLINGS)]


def with_uploaded_table(call: Call, table: str) -> flask.Response:
    names = main_files(list(call.uploads))
    if len(names) != 1:
        raise InputError(f"Choose one table of {table}: a CSV file, a workbook or a map layer.")
    files, added, warnings = editing.with_table(
        current_files(call), table, in_memory(call.uploads), names[0]
    )
    try:
        return changed(
            call,
            files,
            f"Read {words.count(len(added), table[:-1])} from {names[0]}.",
            more=warnings,
        )
    except InputError as error:
        raise InputError(
            [f"With {names[0]} added, the case has these faults:", *error.problems]
        ) from None


def remove_row(call: Call) -> flask.Response:
    table, id = _row(call)
    rules = rules_naming(call.state.scenario, id) if table == "garages" else ()
    edits: list[Edit] = [(("scenario", *path), None) for path in ((table, id), *rules)]
    edits += view(against_scenario=None, route=None, garage=None)
    files = editing.without_row(current_files(call), table, id)
    return changed(call, files, f"Removed {id}. Undo brings it back.", edits)
