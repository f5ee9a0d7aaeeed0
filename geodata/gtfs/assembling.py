"""Joins an import to the planner's own tables, as one checked case."""

import csv
import io
from dataclasses import dataclass, replace
from pathlib import Path

from geodata.case import Case, case_from_files
from geodata.copying import table_csv
from geodata.findings import Findings
from geodata.gtfs.current import CURRENT, current_garages, listed_garages
from geodata.gtfs.importing import Imported, csv_bytes
from geodata.nearby import GARAGE_LIST, check_if_local, garages_near, network_points
from geodata.positions import check_positions
from geodata.records import read_garages
from geodata.side_tables import read_side_table
from geodata.tables.columns import LEGS, Layout
from geodata.tables.table import Table


@dataclass(frozen=True, eq=False)
class OwnTables:
    """What a feed leaves out. It is read first, so that a slip does not cost a whole import."""

    garages: Table
    legs: Table | None
    #: Each listed route's garage, and the file that lists them.
    current: tuple[dict[str, str], str] | None
    warnings: tuple[str, ...]


def read_own_tables(
    garages: Path, current: Path | None = None, legs: Path | None = None
) -> OwnTables:
    findings = Findings()
    tables: dict[str, Table] = {}
    paths: tuple[tuple[Path | None, Layout], ...] = (
        (garages, GARAGE_LIST),
        (current, CURRENT),
        (legs, LEGS),
    )
    for path, layout in paths:
        if path is not None:
            with findings.collecting():
                tables[layout.name] = read_side_table(path, layout, findings)
    listed = None
    if "garages" in tables:
        check_if_local(tables["garages"], findings)
        if "current" in tables:
            table = tables["current"]
            listed = listed_garages(table, tables["garages"], findings), table.source
    findings.raise_problems()
    return OwnTables(tables["garages"], tables.get("legs"), listed, tuple(findings.warnings))


def assemble(imported: Imported, own: OwnTables) -> Case:
    """The case, with the warnings of the planner's tables and of the whole."""
    findings = Findings(warnings=list(own.warnings))
    files = dict(imported.files)
    draft = case_from_files(
        {name: files[name] for name in ("routes.csv", "pulls.csv")}, imported.name, draft=True
    )
    network = network_points(draft.contents.tables.values())
    in_use = own.current[0].values() if own.current else ()
    garages = garages_near(own.garages, network, findings, keep=set(in_use))
    read_garages(garages, findings)
    findings.raise_problems()
    tables = [table for table in (garages, own.legs) if table is not None]
    # Checked here too, so that a swapped position is reported by the planner's own file and row.
    slips = Findings()
    check_positions([*tables, *draft.contents.tables.values()], {}, slips)
    slips.raise_problems()
    files.update({f"{table.layout.name}.csv": table_csv(table) for table in tables})
    if own.current is not None:
        header, *rows = csv.reader(io.StringIO(files["routes.csv"].decode()))
        listed, source = own.current
        homes = current_garages(listed, [row[0] for row in rows], source, findings)
        pairs = zip([header, *rows], ["current_garage", *homes], strict=True)
        files["routes.csv"] = csv_bytes([*row[:3], home, *row[3:]] for row, home in pairs)
    case = case_from_files(files, imported.name)
    # The clean copies draw the same warnings as the planner's files, under other names.
    said = {warning.partition(": ")[2] for warning in findings.warnings}
    new = [warning for warning in case.warnings if warning.partition(": ")[2] not in said]
    return replace(case, warnings=(*findings.warnings, *new))
