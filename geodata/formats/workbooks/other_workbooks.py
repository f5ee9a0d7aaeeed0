"""The sheets of an .xls or .ods workbook, as grids. The library reads these kinds only whole."""

import json
import subprocess
import sys
from dataclasses import replace
from typing import Any

from geodata.formats.tables.cells import Cell, Date
from geodata.formats.tables.grid import Grid, too_large_workbook
from geodata.formats.workbooks import calamine_process
from geodata.formats.workbooks.sheet_scan import SheetScan
from geodata.formats.workbooks.xlsx import damaged_workbook, put_cells, workbook_cell
from geodata.limits import (
    MAX_FILE_BYTES,
    MAX_WHOLE_WORKBOOK_CELLS,
    MAX_WORKBOOK_MEMORY_BYTES,
    MAX_WORKBOOK_SECONDS,
)


class WholeWorkbook:
    def __init__(self, data: bytes, source: str, scans: list[SheetScan] | None) -> None:
        """`scans` has one entry for each sheet of the file, or is None if it is damaged."""
        self.source = source
        if not scans:
            raise damaged_workbook(source)
        if sum(scan.height * scan.width for scan in scans) > MAX_WHOLE_WORKBOOK_CELLS:
            raise too_large_workbook(source)
        sheets = _read_apart(data, source)
        if len(sheets) != len(scans):
            raise damaged_workbook(source)
        self._sheets = {
            sheet["name"]: (sheet, scan)
            for sheet, scan in zip(sheets, scans, strict=True)
            if sheet["rows"] is not None
        }

    @property
    def sheet_names(self) -> list[str]:
        return list(self._sheets)

    def grid(self, sheet: str) -> Grid:
        values, scan = self._sheets[sheet]
        rows = [[_cell(value) for value in row] for row in values["rows"]]
        put_cells(rows, scan.unreadable)
        marks = replace(scan.marks, hidden_sheet=values["hidden"])
        return Grid(f"{self.source}, sheet {sheet}", rows, marks=marks)


def _read_apart(data: bytes, source: str) -> list[dict[str, Any]]:
    limits = (MAX_WORKBOOK_MEMORY_BYTES, MAX_FILE_BYTES)
    # -P keeps the script's folder, with its numbers.py, from hiding the standard library.
    command = [sys.executable, "-P", calamine_process.__file__, *map(str, limits)]
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=MAX_WORKBOOK_SECONDS, check=True
        )
        return list(json.loads(done.stdout))
    except subprocess.TimeoutExpired:
        raise too_large_workbook(source) from None
    except (subprocess.CalledProcessError, OSError, ValueError):
        raise damaged_workbook(source) from None


def _cell(value: object) -> Cell:
    if isinstance(value, list):
        return Date(value[0].removesuffix(" 00:00:00"))
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return workbook_cell(value)
