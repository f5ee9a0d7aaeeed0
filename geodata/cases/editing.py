"""Small changes to a case, made on its clean files, so that the usual reader checks each one."""

import csv
import io
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, Self

from geodata.cases.nearby import GARAGE_LIST, garages_near, network_points
from geodata.cases.parts import Files, in_memory, open_files, open_table
from geodata.cases.table_kinds import refuse_other_table
from geodata.contents.map_layers import line_id
from geodata.findings import Findings
from geodata.formats.features import Layer, read_geojson
from geodata.formats.tables.cells import cell_text, cell_words
from geodata.formats.tables.columns import LAYOUTS, plain
from geodata.formats.tables.table import Table, read_table
from geodata.formats.text import parse_toml, toml_text
from geodata.formats.toml_editing import with_values
from solver.arrays import Floats
from solver.errors import InputError
from solver.problem.scenario import Scenario

__all__ = [
    "CaseFiles",
    "cell_words",
    "unused_id",
    "with_column",
    "with_row",
    "with_settings",
    "with_table",
    "without_row",
]

CaseFiles = dict[str, bytes]


@dataclass
class _Sheet:
    """One clean CSV file. Columns go by position, since the user's own may share a heading."""

    headings: list[str]
    rows: list[list[str]] = field(default_factory=list)

    @classmethod
    def read(cls, files: CaseFiles, table: str) -> Self:
        text = files.get(f"{table}.csv", b"id").decode("utf-8-sig")
        headings, *rows = csv.reader(io.StringIO(text, newline=""))
        return cls(headings, [row for row in rows if row])

    def column(self, name: str) -> int:
        if name not in self.headings:
            self.headings.append(name)
            for row in self.rows:
                row.append("")
        return self.headings.index(name)

    def put(self, id: str, values: Mapping[str, str]) -> None:
        """Change the row with this id, adding it if there is none."""
        key = self.column("id")
        row = next((row for row in self.rows if row[key] == id), None)
        if row is None:
            self.rows.append(row := [""] * len(self.headings))
        for name, text in {**values, "id": id}.items():
            row[self.column(name)] = text

    def drop(self, name: str, id: str) -> None:
        key = self.column(name)
        self.rows = [row for row in self.rows if row[key] != id]

    def written(self, files: CaseFiles, table: str) -> CaseFiles:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([self.headings, *self.rows])
        return {**files, f"{table}.csv": text.getvalue().encode("utf-8-sig")}


def unused_id(prefix: str, taken: Collection[str]) -> str:
    return next(id for n in count(1) if (id := f"{prefix}{n}") not in taken)


def with_row(files: CaseFiles, table: str, id: str, values: Mapping[str, str]) -> CaseFiles:
    """Change cells of a garage or a route, or add it. Cells may be spelled as in any table."""
    sheet = _Sheet.read(files, table)
    sheet.put(id, values)
    return sheet.written(files, table)


def with_column(files: CaseFiles, table: str, name: str, cells: Sequence[str]) -> CaseFiles:
    """Set a cell in every row, in order."""
    sheet = _Sheet.read(files, table)
    column = sheet.column(name)
    for row, text in zip(sheet.rows, cells, strict=True):
        row[column] = text
    return sheet.written(files, table)


def without_row(files: CaseFiles, table: str, id: str) -> CaseFiles:
    """Remove a garage or a route, with everything that refers to it."""
    places = [(table, "id"), ("costs", table.removesuffix("s"))]
    if table == "routes":
        places.append(("pulls", "route"))
        files = _without_line(files, id)
    else:
        routes = _Sheet.read(files, "routes")
        current = routes.column("current_garage")
        for row in (row for row in routes.rows if row[current] == id):
            row[current] = ""
        files = routes.written(files, "routes")
    for name, column in places:
        if f"{name}.csv" in files:
            sheet = _Sheet.read(files, name)
            sheet.drop(column, id)
            files = sheet.written(files, name)
            if name != table and not sheet.rows:
                del files[f"{name}.csv"]
    return _without_rules(files, table, id)


def _without_line(files: CaseFiles, route: str) -> CaseFiles:
    if "routes.geojson" not in files:
        return files
    layer = read_geojson(files["routes.geojson"], "routes.geojson", Findings())
    kept = [n for n, properties in enumerate(layer.properties) if line_id(properties) != route]
    rest = Layer(layer.source, layer.geometries[kept], [layer.properties[n] for n in kept])
    return {**files, "routes.geojson": rest.geojson().encode()}


def _without_rules(files: CaseFiles, table: str, id: str) -> CaseFiles:
    """A ready scenario that names a garage or a route that is gone could not be opened."""
    presets = _settings(files).get("presets", {})
    kept = deepcopy(presets)
    for key, preset in kept.items():
        preset.get(table, {}).pop(id, None)
        if table == "garages":
            # As checked, since a file may spell these in several ways.
            rules = Scenario.parse(presets[key], "case.toml").routes.values()
            for written, rule in zip(preset.get("routes", {}).values(), rules, strict=False):
                if rule.pin == id:
                    written.pop("pin", None)
                if id in rule.forbid:
                    written["forbid"] = [garage for garage in rule.forbid if garage != id]
    return files if kept == presets else with_settings(files, {"presets": kept})


def with_table(
    files: CaseFiles, table: str, uploads: Files, file: str
) -> tuple[CaseFiles, Table, list[str]]:
    """Add a user's table of garages or routes; a known id is updated. Also gives the warnings."""
    findings = Findings()
    layout = GARAGE_LIST if table == "garages" else LAYOUTS[table]
    grid = open_table(uploads, file, layout, findings)
    refuse_other_table(grid, layout)
    added = read_table(grid, layout, findings)
    sheet = _Sheet.read(files, table)
    if table == "garages":
        added = _with_known_ids(added, sheet)
        key = sheet.column("id")
        added = garages_near(added, _network(files), findings, keep=[r[key] for r in sheet.rows])
    added.refuse_duplicates(["id"], findings)
    findings.raise_problems()
    if not len(added):
        raise InputError(f"{file}: there are no {table} in it. Add a row for each.")
    for n, id in enumerate(added["id"]):
        own = {heading: cell_text(cells[n]) for heading, cells in added.extras if heading}
        sheet.put(id, own | {name: cell_words(cells[n]) for name, cells in added.columns.items()})
    return sheet.written(files, table), added, findings.warnings


def _with_known_ids(added: Table, sheet: _Sheet) -> Table:
    """A garage that is listed by name alone is the case's garage of that name, if there is one."""
    if plain(added.headings["id"]) not in added.layout.id_stand_ins or "name" not in sheet.headings:
        return added
    key, name = sheet.column("id"), sheet.column("name")
    uses = Counter(row[name] for row in sheet.rows)
    ids = {row[name]: row[key] for row in sheet.rows if uses[row[name]] == 1}
    ids |= {row[key]: row[key] for row in sheet.rows}
    return replace(added, columns={**added.columns, "id": [ids.get(n, n) for n in added["id"]]})


def _network(files: CaseFiles) -> Floats:
    names = ("routes.csv", "pulls.csv", "routes.geojson")
    known = Findings()  # said when the case was opened
    parts = open_files(in_memory({n: files[n] for n in names if n in files}), "Case", known)
    tables = [read_table(grid, LAYOUTS[name], known) for name, grid in parts.grids.items()]
    return network_points(tables, parts.layers)


def with_settings(files: CaseFiles, values: Mapping[str, object]) -> CaseFiles:
    """Replace top-level settings. The file keeps its comments."""
    text = toml_text(files["case.toml"], "case.toml", Findings())
    return {**files, "case.toml": with_values(text, values).encode()}


def _settings(files: CaseFiles) -> dict[str, Any]:
    return parse_toml(files.get("case.toml", b""), "case.toml", Findings())
