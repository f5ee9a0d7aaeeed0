"""Scans the sheets of an OpenDocument workbook for their size, marks and errors."""

from geodata.formats.plain_xml import walk_xml
from geodata.formats.tables.cells import EXCEL_ERROR
from geodata.formats.tables.grid import too_large_workbook
from geodata.formats.workbooks.sheet_scan import SheetScan
from geodata.limits import MAX_FILE_BYTES, MAX_WHOLE_WORKBOOK_CELLS

_CELLS = ("table-cell", "covered-table-cell")


def scan_ods(content: bytes, source: str) -> list[SheetScan]:
    """One scan for each sheet of a content.xml, in order."""
    scanner = _Scanner(source)
    walk_xml(content, source, scanner.start, scanner.end, scanner.text)
    return scanner.sheets


class _Scanner:
    """A row, a cell or a space may say that it repeats, so a tiny file can stand for a vast one."""

    def __init__(self, source: str) -> None:
        self.sheets: list[SheetScan] = []
        self._source = source
        self._tables_open = 0
        self._rows = self._columns = self._declared_columns = range(0)
        self._cell: dict[str, str] | None = None
        self._shown = ""
        self._has_paragraph = False
        self._cells = self._characters = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            self._tables_open += 1
            if self._tables_open == 1:
                self.sheets.append(SheetScan())
                self._rows = self._declared_columns = range(0)
        if tag == "s":
            self._count_text(_count(attributes, "text:c"))
        if self._tables_open != 1:
            return
        marks = self.sheets[-1].marks
        hidden = attributes.get("table:visibility") in ("collapse", "filter")
        if tag == "table-column":
            self._declared_columns = _after(self._declared_columns, attributes, "columns")
            if hidden:
                marks.hidden_columns.append(self._declared_columns)
        elif tag == "table-row":
            self._rows, self._columns = _after(self._rows, attributes, "rows"), range(0)
            if hidden:
                marks.hidden_rows.append(self._rows)
        elif tag == "p":
            self._has_paragraph = True
        elif tag in _CELLS:
            self._columns = _after(self._columns, attributes, "columns")
            self._cell, self._shown, self._has_paragraph = attributes, "", False
            self._count_text(len(attributes.get("office:string-value", "")))
            height = _count(attributes, "table:number-rows-spanned")
            width = _count(attributes, "table:number-columns-spanned")
            if height * width > 1:
                row, column = self._rows.start, self._columns.start
                marks.merged.append((range(row, row + height), range(column, column + width)))

    def text(self, text: str) -> None:
        if self._cell is not None:
            self._shown = self._shown or text.strip()[:20]
            self._count_text(len(text))

    def end(self, tag: str) -> None:
        if tag == "table":
            self._tables_open -= 1
        if tag not in _CELLS or self._tables_open != 1 or self._cell is None:
            return
        cell, sheet, self._cell = self._cell, self.sheets[-1], None
        has_value = "office:value-type" in cell
        if not (has_value or self._shown or "table:formula" in cell):
            return
        sheet.reach(self._rows.stop, self._columns.stop)
        self._cells += len(self._rows) * len(self._columns)
        if self._cells > MAX_WHOLE_WORKBOOK_CELLS:
            raise too_large_workbook(self._source)
        fault = None
        if EXCEL_ERROR.fullmatch(self._shown):
            fault = self._shown
        elif cell.get("calcext:value-type") == "error":
            fault = "#ERROR!"
        # LibreOffice stores a formula that gives "" as an empty paragraph, with no value.
        elif "table:formula" in cell and not (has_value or self._has_paragraph):
            fault = "=..."
        if fault:
            sheet.unreadable |= {(r, c): fault for r in self._rows for c in self._columns}

    def _count_text(self, length: int) -> None:
        self._characters += length * len(self._rows) * len(self._columns)
        if self._characters > MAX_FILE_BYTES:
            raise too_large_workbook(self._source)


def _after(last: range, attributes: dict[str, str], what: str) -> range:
    return range(last.stop, last.stop + _count(attributes, f"table:number-{what}-repeated"))


def _count(attributes: dict[str, str], name: str) -> int:
    text = attributes.get(name, "")
    return max(int(text[:12]), 1) if text.isdecimal() else 1
