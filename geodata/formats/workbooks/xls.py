"""Scans the sheets of an Excel 97 workbook for their size, marks and errors."""

import struct
from collections.abc import Iterator

from geodata.formats.workbooks.compound_file import CompoundFile
from geodata.formats.workbooks.sheet_scan import SheetScan
from solver.errors import InputError

# Record types, as [MS-XLS] numbers them.
_BEGIN, _END, _SHEET, _PASSWORD = 0x809, 0x0A, 0x85, 0x2F
_ROW, _COLUMNS, _MERGED = 0x208, 0x7D, 0xE5
_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS = 0x06, 0x205, 0xBD
_VALUES = (_FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS, 0x203, 0x204, 0x27E, 0xD6, 0xFD)
_ERRORS = {0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x2A: "#N/A"}


def scan_xls(data: bytes, source: str) -> list[SheetScan] | None:
    """One scan for each sheet, in order; None if the file is damaged or is no workbook."""
    try:
        file = CompoundFile(data)
        if file.stream("EncryptedPackage") is not None:
            raise _locked(source)
        stream = file.stream("Workbook") or file.stream("Book")
        return _scan(stream, source) if stream else None
    except InputError:
        raise
    except (ValueError, LookupError, struct.error):
        return None


def _scan(stream: bytes, source: str) -> list[SheetScan]:
    starts: list[int] = []
    sheets: dict[int, SheetScan] = {}
    sheet, depth = SheetScan(), 0
    for offset, kind, body in _records(stream):
        if kind == _BEGIN:
            depth += 1
            if depth == 1:  # deeper is a chart within the sheet
                sheets[offset] = sheet = SheetScan()
        elif kind == _END:
            depth -= 1
        elif kind == _PASSWORD:
            raise _locked(source)
        elif kind == _SHEET:
            starts.append(struct.unpack_from("<I", body)[0])
        elif depth == 1:
            _note(sheet, kind, body)
    return [sheets[start] for start in starts]


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    offset = 0
    while offset + 4 <= len(stream):
        kind, length = struct.unpack_from("<2H", stream, offset)
        yield offset, kind, stream[offset + 4 : offset + 4 + length]
        offset += 4 + length


def _note(sheet: SheetScan, kind: int, body: bytes) -> None:
    if kind in _VALUES:
        row, column = struct.unpack_from("<2H", body)
        sheet.reach(row + 1, column + ((len(body) - 6) // 6 if kind == _NUMBERS else 1))
        if kind == _BOOLEAN_OR_ERROR and body[7]:
            sheet.unreadable[row, column] = _ERRORS.get(body[6], "#ERROR!")
        elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
            sheet.unreadable[row, column] = _ERRORS.get(body[8], "#ERROR!")
    elif kind == _ROW and body[12] & 0x20:
        (row,) = struct.unpack_from("<H", body)
        sheet.marks.hidden_rows.append(range(row, row + 1))
    elif kind == _COLUMNS:
        first, last, width, _, flags = struct.unpack_from("<5H", body)
        if flags & 1 or not width:
            sheet.marks.hidden_columns.append(range(first, last + 1))
    elif kind == _MERGED:
        for top, bottom, left, right in struct.iter_unpack("<4H", body[2:]):
            sheet.marks.merged.append((range(top, bottom + 1), range(left, right + 1)))


def _locked(source: str) -> InputError:
    return InputError(f"{source}: this has a password. Save it without one.")
