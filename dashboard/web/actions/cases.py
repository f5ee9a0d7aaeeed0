"""Commands that open, download and remove whole cases."""

from collections.abc import Sequence

import flask

from dashboard.reporting import words
from dashboard.web.actions import editing, exploring, mapping, scenarios, setting_up
from dashboard.web.actions.call import Call, done, download
from dashboard.web.page.case_menu import go_to_case
from dashboard.web.page.markup import view
from dashboard.web.service.saved import slug
from dashboard.web.service.tasks import Task
from geodata.cases.case import Case, case_from_files, parse_case
from geodata.cases.editing import CaseFiles
from geodata.cases.parts import LAYER_SUFFIXES, in_memory, named_workbook, open_table, part_name
from geodata.cases.table_kinds import missing_tables, table_kind
from geodata.findings import Findings
from geodata.formats.archives import Archive, zip_bytes
from geodata.formats.tables.columns import LAYOUTS
from geodata.formats.tables.table import read_table
from geodata.osm.coverage import is_extract
from solver.errors import InputError


def open_files(call: Call) -> flask.Response:
    """Open whatever was dropped: feeds, a case, a table for the current case, or a scenario."""
    from geodata.gtfs.feeds import is_feed

    uploads = call.uploads
    names = editing.main_files(list(uploads))
    if all(map(is_extract, names)) and names:
        return mapping.add_extract(call)
    if (
        len(names) == 1
        and "parcel" in names[0].lower()
        and names[0].lower().endswith(LAYER_SUFFIXES)
    ):
        return exploring.add_parcels(call)
    with call.workspace.tasks.running(call.request.tab) as task:
        if "stop_times.txt" in uploads:
            return _import(call, task, {"feed.zip": zip_bytes(uploads)}, [])
        if feeds := {name: uploads[name] for name in names if is_feed(uploads[name])}:
            return _import(call, task, feeds, [name for name in names if name not in feeds])
        if len(names) != 1:
            usual = missing_tables(in_memory(uploads))
            files = {usual.get(name, name): data for name, data in uploads.items()}
            report = [f"{name} is read as {other}." for name, other in usual.items()]
            try:
                case = case_from_files(files, "My city")
            except InputError as error:
                raise InputError([*error.problems, *report]) from None
            return _opened(call, task, case, report=report)
        name = names[0]
        if _is_whole_case(name, uploads[name]):
            return _opened(call, task, parse_case(uploads[name], name))
    part = part_name(name)
    if part is not None and not part.endswith(".csv"):
        return _with_part(call, part, uploads)
    if name.lower().endswith(".toml"):
        return scenarios.open_scenario(call)
    table = table_kind(in_memory(uploads), name)
    if table in ("garages", "routes"):
        return editing.with_uploaded_table(call, table)
    if part == f"{table}.csv":
        return _with_part(call, part, uploads)
    return _with_misnamed_table(call, table, name)


def _is_whole_case(name: str, data: bytes) -> bool:
    """A zip or a workbook, unless it holds just one table or layer."""
    if book := named_workbook(data, name):
        sheets = book.sheet_names
        return len(sheets) > 1 and any(
            part_name(f"{sheet}.csv") == "routes.csv" for sheet in sheets
        )
    if not name.lower().endswith(".zip"):
        return False
    paths = editing.main_files(Archive(data, name).paths)
    return not (len(paths) == 1 and paths[0].lower().endswith(".shp"))


def _with_misnamed_table(call: Call, table: str, name: str) -> flask.Response:
    from geodata.cases.copying import table_csv  # pandas is slow to load

    findings, layout = Findings(), LAYOUTS[table]
    read = read_table(open_table(in_memory(call.uploads), name, layout, findings), layout, findings)
    findings.raise_problems()
    part = f"{table}.csv"
    try:
        return _with_part(call, part, {part: table_csv(read)}, findings.warnings)
    except InputError as error:
        raise InputError(
            [f"With {name} as its {part}, the case has these faults:", *error.problems]
        ) from None


def add_legs(call: Call) -> flask.Response:
    name, *_ = call.uploads
    return _with_misnamed_table(call, "legs", name)


def _with_part(
    call: Call, part: str, files: CaseFiles, warnings: Sequence[str] = ()
) -> flask.Response:
    """Replace one of the case's other files, such as its route lines or its costs."""
    from geodata.cases.copying import case_files  # pandas is slow to load

    kept = {name: data for name, data in editing.current_files(call).items() if name != part}
    case = case_from_files(kept | files, call.case.network.name, draft=True)
    return editing.changed(
        call, case_files(case), f"The case has its new {part}.", more=[*warnings, *case.warnings]
    )


def _import(call: Call, task: Task, feeds: dict[str, bytes], others: list[str]) -> flask.Response:
    from geodata.gtfs.assembling import import_case, own_tables_among, with_map
    from geodata.gtfs.choices import Choices

    extracts = list(filter(is_extract, others))
    if extracts[1:]:
        raise InputError(f"{extracts[1]}: {extracts[0]} is a map too. Give only one.")
    tables = own_tables_among(in_memory(call.uploads), [n for n in others if n not in extracts])
    choices = Choices(setting_up.dates_in(str(call.args.get("dates", ""))))
    imported = import_case(list(feeds.items()), tables, choices, task.report)
    for name in extracts:
        with mapping.on_disk(call.uploads[name]) as path:
            imported = with_map(imported, path, name, task.report)
    task.report("Keeping the case", 0.99)
    case, workspace = imported.case, call.workspace
    key = workspace.library.store(
        imported.files, case, workspace.opened_folder, imported=(feeds, imported.record)
    )
    return done(_welcome(case), [*go_to_case(key), *view(rail="setup")])


def _opened(call: Call, task: Task, case: Case, report: Sequence[str] = ()) -> flask.Response:
    from geodata.cases.copying import case_files  # pandas is slow to load

    task.report("Keeping the case", 0.99)
    key = call.workspace.library.store(case_files(case), case, call.workspace.opened_folder)
    return done(_welcome(case), go_to_case(key), more=[*report, *case.warnings])


def _welcome(case: Case) -> str:
    return f"Opened {case.network.name}: {words.count(len(case.network.routes), 'route')}."


def progress(call: Call) -> flask.Response:
    return flask.jsonify(words=call.workspace.tasks.of(call.request.tab).words)


def cancel(call: Call) -> flask.Response:
    call.workspace.tasks.of(call.request.tab).cancelled = True
    return done()


def download_case(call: Call) -> flask.Response:
    from geodata.cases.copying import case_files, case_workbook  # pandas is slow to load

    name = slug(call.case.network.name)
    if call.args.get("as") == "xlsx":
        return download(case_workbook(call.case), f"{name}.xlsx")
    return download(zip_bytes(case_files(call.case)), f"{name}.zip")


def template(call: Call) -> flask.Response:
    from geodata.cases.template import template_workbook  # pandas is slow to load

    return download(template_workbook(), "busbarn-template.xlsx")


def remove_case(call: Call) -> flask.Response:
    workspace, key = call.workspace, call.text("key")
    if not call.args.get("confirmed"):
        return done(confirm="Remove this case and its edits from Busbarn for good?", yes="Remove")
    workspace.library.remove(key, workspace.opened_folder)
    try:
        workspace.case_of(call.state)
    except InputError:  # it was the one on the screen
        return done("The case is removed.", go_to_case(workspace.case.network.name))
    return done("The case is removed.")


def step_case(call: Call) -> flask.Response:
    """Told when Undo or Redo changes the case."""
    workspace = call.workspace
    workspace.library.step(workspace.opened_folder, call.text("before"), call.state.case)
    return done()
