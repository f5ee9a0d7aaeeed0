"""Small changes to a case, made on its clean files, so that the usual reader checks each one."""

import csv
import io
import json
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Self

import tomli_w

from geodata.findings import Findings
from geodata.parts import Files, open_table
from geodata.tables.cells import cell_text
from geodata.tables.columns import LAYOUTS
from geodata.tables.numbers import plain_number
from geodata.tables.table import Table, read_table
from solver.errors import InputError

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


def cell_words(value: Any) -> str:
    """A checked value, spelled as in a clean file."""
    if isinstance(value, int | float):
        return plain_number(value)
    return "" if value is None else str(value)


def unused_id(prefix: str, taken: Collection[str]) -> str:
    return next(id for n in count(1) if (id := f"{prefix}{n}") not in taken)


def with_row(files: CaseFiles, table: str, id: str, values: Mapping[str, str]) -> CaseFiles:
    """Change cells of a garage or a route, or add it. Cells may be spelled as in any table."""
    sheet = _Sheet.read(files, table)
    sheet.put(id, values)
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
    return files


def _without_line(files: CaseFiles, route: str) -> CaseFiles:
    if "routes.geojson" not in files:
        return files
    layer = json.loads(files["routes.geojson"])
    layer["features"] = [
        feature
        for feature in layer.get("features", [])
        if str((feature.get("properties") or {}).get("id")) != route
    ]
    return {**files, "routes.geojson": json.dumps(layer).encode()}


def with_table(
    files: CaseFiles, table: str, uploads: Files, file: str
) -> tuple[CaseFiles, Table, list[str]]:
    """Add a user's table of garages or routes; a known id is updated. Also gives the warnings."""
    findings = Findings()
    added = read_table(
        open_table(uploads, file, LAYOUTS[table], findings), LAYOUTS[table], findings
    )
    added.refuse_duplicates(["id"], findings)
    findings.raise_problems()
    if not len(added):
        raise InputError(f"{file}: there are no {table} in it. Add a row for each.")
    sheet = _Sheet.read(files, table)
    for n, id in enumerate(added["id"]):
        own = {heading: cell_text(cells[n]) for heading, cells in added.extras if heading}
        sheet.put(id, own | {name: cell_words(cells[n]) for name, cells in added.columns.items()})
    return sheet.written(files, table), added, findings.warnings


def with_settings(files: CaseFiles, values: Mapping[str, object]) -> CaseFiles:
    settings = tomllib.loads(files["case.toml"].decode("utf-8-sig"))
    return {**files, "case.toml": tomli_w.dumps({**settings, **values}).encode()}
