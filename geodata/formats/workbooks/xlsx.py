"""The sheets of an .xlsx or .xlsm workbook, as grids."""

import datetime
import io
import math
import posixpath
import re
from xml.etree import ElementTree

from geodata.formats.archives import Archive
from geodata.formats.tables.cells import Cell, Date
from geodata.formats.tables.grid import Grid, too_many_cells
from geodata.formats.tables.sheet_marks import SheetMarks
from geodata.limits import MAX_TABLE_CELLS
from solver.errors import InputError

_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})(\d{1,9})["']""")
_RESULT = re.compile(rb"<(?:\w+:)?v>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_ROW_OR_COLUMN = re.compile(rb"<(?:\w+:)?(row|col)(?=[\s/>])([^<>]*)>")
_HIDDEN = re.compile(rb"""\s(?:hidden=["'](?:1|true)|(?:ht|width)=["']0(?:\.0*)?)["']""")
_INDEX = re.compile(rb"""\s(r|min|max)=["'](\d{1,9})["']""")
_MERGED = re.compile(
    rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,9}):([A-Z]{1,3})(\d{1,9})["']"""
)


class Workbook:
    """Opens sheets on demand, so that those which are no part of the case cost nothing."""

    def __init__(self, data: bytes, source: str) -> None:
        self.source = source
        self._data = data
        self._archive = Archive(data, source)
        self._hidden: set[str] = set()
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
        xml = self._archive.read(self._paths[sheet])
        unreadable = _unreadable_cells(xml, source)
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
        rows = [[workbook_cell(value) for value in row] for row in frame.to_numpy().tolist()]
        put_cells(rows, unreadable)
        return Grid(source, rows, marks=_marks(xml, hidden_sheet=sheet in self._hidden))

    def _sheet_paths(self) -> dict[str, str]:
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        book = ElementTree.fromstring(self._archive.read("xl/workbook.xml"))
        self._hidden = {
            sheet.attrib["name"]
            for sheet in book.iterfind(".//{*}sheet")
            if sheet.get("state", "visible") != "visible"
        }
        return {
            sheet.attrib["name"]: posixpath.join("xl", targets[link]).lstrip("/")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.attrib.items()
            if key.endswith("}id") and "chartsheets/" not in targets[link]
        }

    def _damaged(self) -> InputError:
        return damaged_workbook(self.source)


def damaged_workbook(source: str) -> InputError:
    return InputError(
        f"{source}: this is not a workbook that Busbarn can read. "
        "Open it and save it again as an Excel workbook (.xlsx)."
    )


def put_cells(rows: list[list[Cell]], cells: dict[tuple[int, int], str]) -> None:
    for (row, column), text in cells.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = text


def _marks(xml: bytes, *, hidden_sheet: bool) -> SheetMarks:
    marks = SheetMarks(hidden_sheet)
    row = 0
    for found in _ROW_OR_COLUMN.finditer(xml):
        numbers = {name: int(number) for name, number in _INDEX.findall(found[2])}
        if found[1] == b"row":
            row = numbers.get(b"r", row + 1)
            spans, span = marks.hidden_rows, range(row - 1, row)
        else:
            spans, span = (
                marks.hidden_columns,
                range(numbers.get(b"min", 1) - 1, numbers.get(b"max", 0)),
            )
        if _HIDDEN.search(found[2]):
            spans.append(span)
    for found in _MERGED.finditer(xml):
        rows = range(int(found[2]) - 1, int(found[4]))
        marks.merged.append((rows, range(_column_number(found[1]) - 1, _column_number(found[3]))))
    return marks


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number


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
        row, column = int(address[2]), _column_number(address[1])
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


def workbook_cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return value if math.isfinite(value) else "#NUM!"
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Date(str(value).removesuffix(" 00:00:00"))
    return str(value)
