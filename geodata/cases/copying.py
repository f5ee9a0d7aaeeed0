"""Writes a case out clean, as a folder, a zip or a workbook."""

import io
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomli_w
import xlsxwriter

from geodata.cases.case import Case
from geodata.cases.parts import CLEAN_NAMES, rival_files
from geodata.cases.settings_sheet import HEADER, settings_rows
from geodata.contents.settings import CASE_FORMAT
from geodata.findings import Findings, some
from geodata.formats.archives import zip_bytes
from geodata.formats.files import refuse_to_overwrite, write_folder, write_whole
from geodata.formats.tables.cells import cell_words
from geodata.formats.tables.columns import LAYOUTS, NUMERIC
from geodata.formats.tables.table import Table
from geodata.formats.text import parse_toml, toml_text
from geodata.formats.toml_editing import with_values
from geodata.formats.workbooks.writing import write_text
from solver.errors import InputError
from solver.problem.network import SLOTS
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario

#: Excel's limit is 32,767 characters a cell.
_CELL_CHARACTERS = 32_000
_NOT_A_CASE = (".csv", ".xls", ".xlsm", ".ods", ".toml", ".json", ".geojson", ".gz", ".tar", ".7z")


def copy_case(
    case: Case, path: str | Path, *, with_costs: bool = False, force: bool = False
) -> None:
    """Write a `.zip`, an `.xlsx` or else a folder. Only `force` replaces what is there."""
    check_destination(path, force=force)
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        write_whole(path, case_workbook(case, with_costs=with_costs))
    elif suffix == ".zip":
        write_whole(path, zip_bytes(case_files(case, with_costs=with_costs)))
    else:
        # An earlier case's costs.csv, left behind, would silently reprice this one.
        write_folder(path, case_files(case, with_costs=with_costs), stale=CLEAN_NAMES)


def check_destination(path: str | Path, *, force: bool) -> None:
    """Refuse a name that `copy_case` would, before any long work."""
    suffix = Path(path).suffix.lower()
    if suffix in _NOT_A_CASE:
        raise InputError(
            f"{path}: a case cannot be written as {suffix}. Name a folder, a .zip or an .xlsx file."
        )
    if not force:
        refuse_to_overwrite(path)
    elif rivals := rival_files(Path(path)):
        raise InputError(
            f"{path}: {some(rivals)} would be read as part of the new case. Move "
            f"{'them' if rivals[1:] else 'it'} away, or choose another folder."
        )


def table_csv(table: Table) -> bytes:
    """A table with standard headings and plain numbers."""
    return _csv_bytes(_frame(table))


def case_files(case: Case, *, with_costs: bool = False) -> dict[str, bytes]:
    """The files of a case folder, by name."""
    files = {"case.toml": _settings_toml(case).encode()}
    for name, frame in _frames(case, with_costs).items():
        files[f"{name}.csv"] = _csv_bytes(frame)
    for name, layer in case.contents.layers.items():
        files[f"{name}.geojson"] = layer.geojson().encode()
    return files


def case_workbook(case: Case, *, with_costs: bool = False) -> bytes:
    """A workbook with a sheet for each table, one of settings, and the map in hidden sheets."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for name, frame in _frames(case, with_costs).items():
            _add_sheet(book, name, list(frame.columns), frame.to_numpy().tolist())
        _add_sheet(book, "case", HEADER, settings_rows(_settings_values(case)))
        for name, layer in case.contents.layers.items():
            # With spaces escaped, no spreadsheet can trim one from the end of a cell.
            text = json.dumps(json.loads(layer.geojson()), separators=(",", ":"))
            text = text.replace(" ", "\\u0020")
            starts = range(0, len(text), _CELL_CHARACTERS)
            pieces = ([text[start : start + _CELL_CHARACTERS]] for start in starts)
            _add_sheet(book, f"{name}.geojson", ["GeoJSON, in pieces: do not edit"], pieces).hide()
    return buffer.getvalue()


def _frames(case: Case, with_costs: bool) -> dict[str, pd.DataFrame]:
    frames = {name: _frame(table) for name, table in case.contents.tables.items()}
    if with_costs:
        frames["costs"] = _with_computed_costs(case, frames.get("costs"))
    return frames


def _frame(table: Table) -> pd.DataFrame:
    columns = [*table.columns.items(), *table.extras]
    frame = pd.DataFrame({n: list(cells) for n, (_, cells) in enumerate(columns)}, dtype=object)
    return frame.set_axis([name for name, _ in columns], axis="columns")


def _with_computed_costs(case: Case, given: pd.DataFrame | None) -> pd.DataFrame:
    """The given rows, then a row for every other cost that a route needs and that is known."""
    network = case.network
    problem = build_problem(network, Scenario())
    computed = np.isnan(network.deadhead.given_cost) & ~np.isnan(network.deadhead.hours)
    route, slot, garage = np.nonzero(computed & (problem.demand > 0)[:, :, None])
    frame = pd.DataFrame(
        {
            "route": [network.routes[r].id for r in route],
            "day": [SLOTS[s][0] for s in slot],
            "period": [SLOTS[s][1] for s in slot],
            "garage": [network.garages[g].id for g in garage],
            "annual_cost": problem.cost[route, slot, garage],
        },
        dtype=object,
    )
    if given is None:
        return frame
    # By position, since the user's own columns may share a heading.
    places = [list(given.columns).index(name) for name in frame.columns]
    by_place = [given.set_axis(range(given.shape[1]), axis=1), frame.set_axis(places, axis=1)]
    return pd.concat(by_place).fillna("").set_axis(given.columns, axis=1)


def _csv_bytes(frame: pd.DataFrame) -> bytes:
    text = frame.map(cell_words).to_csv(index=False, lineterminator="\n")
    # Excel needs the byte-order mark to show accents; plain ASCII is better without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _settings_values(case: Case) -> dict[str, Any]:
    own = case.settings.model_dump(exclude_unset=True, exclude_none=True)
    return {"format": CASE_FORMAT, "name": case.settings.name, **own}


def _settings_toml(case: Case) -> str:
    """The case's own file where it has one, for the sake of its comments."""
    data = case.contents.settings_file
    if data is None:
        return tomli_w.dumps(_settings_values(case))
    own = parse_toml(data, "case.toml", Findings())
    # A case with no name takes its folder's, which a copy must not change.
    added = {"format": CASE_FORMAT, "name": case.settings.name}
    missing = {key: value for key, value in added.items() if key not in own}
    return with_values(toml_text(data, "case.toml", Findings()), missing)


def _add_sheet(
    book: Any, name: str, headings: Sequence[str], rows: Iterable[Sequence[object]]
) -> Any:
    sheet = book.add_worksheet(name)
    bold = book.add_format({"bold": True})
    as_text = book.add_format({"num_format": "@"})
    widths = [len(heading) for heading in headings]
    for column, heading in enumerate(headings):
        write_text(sheet, 0, column, heading, bold)
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, int | float):
                sheet.write_number(row, column, cell)
            elif cell:
                widths[column] = max(widths[column], len(str(cell)))
                if not write_text(sheet, row, column, str(cell)):
                    raise InputError(
                        f"{name}, row {row + 1}, column {headings[column]}: this is too long for "
                        "a workbook's cell. Shorten it, or copy the case to a folder or a zip."
                    )
    layout = LAYOUTS.get(name)
    words = (
        [column.name for column in layout.columns if column.kind not in NUMERIC] if layout else []
    )
    for column, heading in enumerate(headings):
        # Formatted as text, an id typed in later keeps its zeros and never becomes a date.
        style = as_text if heading in words else None
        sheet.set_column(column, column, min(max(widths[column], 10), 50) + 2, style)
    sheet.freeze_panes(1, 0)
    return sheet
