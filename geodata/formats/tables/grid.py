"""Rows of raw cells, and how a delimited text file becomes them."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from geodata.findings import Findings
from geodata.formats.tables.cells import Cell, cell_text
from geodata.formats.tables.columns import Layout, plain
from geodata.formats.tables.sheet_marks import SheetMarks
from geodata.formats.text import decode
from geodata.limits import MAX_TABLE_CELLS, MAX_TABLE_ROWS, MAX_WHOLE_WORKBOOK_CELLS
from solver.errors import InputError

#: How far down the header may be, below titles and notes.
HEADER_SEARCH_ROWS = 40


@dataclass(frozen=True)
class Grid:
    """A file or a sheet. `rows[0]` is what a spreadsheet shows as row 1."""

    source: str
    rows: Sequence[Sequence[Cell]]
    delimiter: str = ""
    marks: SheetMarks = field(default_factory=SheetMarks)
    #: The index of the header, where the kind of file leaves no doubt.
    header_row: int | None = None


def known_headings(row: Sequence[Cell], layout: Layout) -> int:
    """How many of the layout's columns this row names."""
    names = (plain(cell_text(cell)) for cell in row[:1000])
    return len({layout.headings[name][0].name for name in names if name in layout.headings})


def id_stand_in(row: Sequence[Cell], layout: Layout) -> int | None:
    """The position of the heading, such as "Name", that can serve as the id."""
    names = [plain(cell_text(cell)) for cell in row[:1000]]
    return next((names.index(name) for name in layout.id_stand_ins if name in names), None)


def parse_delimited(data: bytes, source: str, layout: Layout, findings: Findings) -> Grid:
    """Split on whichever of comma, semicolon, tab and bar reveals the layout's header."""
    text = decode(data, source, findings)
    if text.count("\n") > 2 * MAX_TABLE_ROWS:
        raise too_many_cells(source)
    head = text[:20_000]
    delimiter = max(",;\t|", key=lambda mark: (_header_score(head, mark, layout), head.count(mark)))
    if text.count(delimiter) > MAX_TABLE_CELLS:
        raise too_many_cells(source)
    # Spaces after a closing quote are harmless, but the strict reader would refuse them.
    text = re.sub(rf'(?<=[^"{delimiter}\s]") +(?=[{delimiter}\n])', "", text)
    rows: list[list[str]] = []
    try:
        for row in csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True
        ):
            rows.append(row)
    except csv.Error:
        raise InputError(
            f'{source}, row {len(rows) + 1}: a quotation mark (") is not closed, text follows '
            "its close, or a cell is far too long. Put the whole cell in quotes, and double any "
            "quotation mark inside it."
        ) from None
    return Grid(source, rows, delimiter)


def too_many_cells(source: str) -> InputError:
    return InputError(
        f"{source}: this is larger than the {MAX_TABLE_ROWS:,} rows or {MAX_TABLE_CELLS:,} cells "
        "that Busbarn reads. Delete stray rows and columns."
    )


def too_large_workbook(source: str) -> InputError:
    return InputError(
        f"{source}: this is more than Busbarn reads of an .xls or .ods workbook "
        f"({MAX_WHOLE_WORKBOOK_CELLS:,} cells in all). Delete stray cells and other sheets, or "
        "save it as .xlsx."
    )


def _header_score(head: str, delimiter: str, layout: Layout) -> int:
    rows = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
    scores = (
        known_headings(row, layout) or int(id_stand_in(row, layout) is not None)
        for row in islice(rows, HEADER_SEARCH_ROWS)
    )
    return max(scores, default=0)
