"""The sheets of an .xlsx workbook, as grids."""

import datetime
import io
import math
import posixpath
import re
from xml.etree import ElementTree

from geodata.archives import Archive
from geodata.limits import MAX_TABLE_CELLS
from geodata.tables.cells import Cell, Date
from geodata.tables.grid import Grid, too_many_cells
from solver.errors import InputError

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")
_RESULT = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")


class Workbook:
    """Opens sheets on demand, so that those which are no part of the case cost nothing."""

    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        self._data = data
        self._archive = Archive(data, source)
        try:
            self._paths = self._sheet_paths()
        except (KeyError, LookupError, ValueError, ElementTree.ParseError) as error:
            raise error if isinstance(error, InputError) else self._damaged() from None
        # Reading these counts them against the limit before the spreadsheet library does so.
        for path in self._archive.paths:
            if path.lower().endswith(("sharedstrings.xml", "styles.xml")):
                self._archive.read(path)

    @property
    def sheet_names(self) -> list[str]:
        return list(self._paths)

    def grid(self, sheet: str) -> Grid:
        import pandas as pd
        from python_calamine import CalamineError

        source = f"{self.source}, sheet {sheet}"
        if self._paths[sheet] not in self._archive.paths:
            raise self._damaged()
        unreadable = _unreadable_cells(self._archive.read(self._paths[sheet]), source)
        try:
            frame = pd.read_excel(
                io.BytesIO(self._data),
                sheet_name=sheet,
                engine="calamine",
                header=None,
                dtype=object,
                na_filter=False,
            )
        except (CalamineError, ValueError, OverflowError):
            raise self._damaged() from None
        rows = [[_cell(value) for value in row] for row in frame.to_numpy().tolist()]
        for (row, column), text in unreadable.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = text
        return Grid(source, rows)

    def _sheet_paths(self) -> dict[str, str]:
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        return {
            sheet.attrib["name"]: posixpath.join("xl", targets[link]).lstrip("/")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.attrib.items()
            if key.endswith("}id") and "chartsheets/" not in targets[link]
        }

    def _damaged(self) -> InputError:
        return InputError(
            f"{self.source}: this is not a workbook that Busbarn can read. "
            "Open it and save it again as an Excel workbook (.xlsx)."
        )


def _unreadable_cells(xml: bytes, source: str) -> dict[tuple[int, int], str]:
    """Errors and uncalculated formulas, which the library would pass off as empty cells.

    It also lays a sheet out in full, so one far-off cell is refused before it fills the memory.
    """
    cells = {}
    height = width = 0
    for found in _CELL.finditer(xml):
        attributes, content = found.groups()
        address = _ADDRESS.search(attributes)
        if not address:
            continue
        row, column = int(address[2]), 0
        for letter in address[1]:
            column = column * 26 + letter - ord("A") + 1
        height, width = max(height, row), max(width, column)
        if b't="e"' in attributes:
            result = _RESULT.search(content)
            known = result and result[1] in (b"#N/A", b"#REF!", b"#VALUE!", b"#DIV/0!", b"#NAME?")
            cells[row - 1, column - 1] = result[1].decode() if result and known else "#ERROR!"
        elif _FORMULA.search(content) and not (_RESULT.search(content) or b't="str"' in attributes):
            cells[row - 1, column - 1] = "=..."
    if height * width > MAX_TABLE_CELLS:
        raise too_many_cells(source)
    return cells


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return value if math.isfinite(value) else "#NUM!"
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Date(str(value).removesuffix(" 00:00:00"))
    return str(value)
