"""What a sheet shows otherwise than it stores: hidden rows and columns, and merged cells."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from geodata.findings import Findings, quoted, some
from geodata.formats.tables.cells import Cell
from geodata.limits import MAX_TABLE_CELLS
from solver.errors import InputError

#: Rows, each with the number that a spreadsheet shows beside it.
Rows = list[tuple[int, list[Cell]]]


@dataclass
class SheetMarks:
    """Rows and columns count from 0."""

    hidden_sheet: bool = False
    #: By hand, by a filter or in a folded group.
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    #: The rows and the columns of each block.
    merged: list[tuple[range, range]] = field(default_factory=list)


def warn_of_hidden(
    marks: SheetMarks, numbers: Sequence[int], used: dict[int, str], source: str, found: Findings
) -> None:
    """`numbers` are the rows that are read, and `used` the headings by position."""
    if marks.hidden_sheet:
        found.warn(f"{source}: this sheet is hidden, but is read. Delete it if it is not meant.")
    if rows := _among([number - 1 for number in numbers], marks.hidden_rows):
        found.warn(
            f"{source}, row {some([row + 1 for row in rows], 20)}: hidden or filtered out, but "
            "read like the rest. Delete any row that should not count."
        )
    if columns := _among(used, marks.hidden_columns):
        found.warn(
            f"{source}, column {some([quoted(used[column]) for column in columns])}: hidden, but "
            "read like the rest. Delete any column that should not count."
        )


def fill_merged(
    marks: SheetMarks, rows: Rows, headings: Sequence[str], source: str, findings: Findings
) -> None:
    """Give each row of a merged block the value that the block shows, in its first column."""
    numbers = [number for number, _ in rows]
    down, across = [], []
    allowance = MAX_TABLE_CELLS
    for block_rows, columns in marks.merged:
        first, stop = (bisect_left(numbers, n + 1) for n in (block_rows.start, block_rows.stop))
        covered = range(columns.start, min(columns.stop, len(headings)))
        # A block that starts in a title, the header or a total holds no value of the table's.
        if first >= stop or not covered or numbers[first] != block_rows.start + 1:
            continue
        allowance -= (stop - first) * len(covered)
        if allowance < 0:
            raise InputError(
                f"{source}: its merged cells overlap. Unmerge them, and save it again."
            )
        value = rows[first][1][covered.start]
        for _, row in rows[first:stop]:
            row[covered.start : covered.stop] = [value, *[""] * (len(covered) - 1)]
        heading = quoted(headings[covered.start])
        if value != "" and stop - first > 1:
            down.append(f"{heading} in rows {numbers[first]} to {numbers[stop - 1]}")
        if value != "" and any(headings[covered.start + 1 : covered.stop]):
            across.append(f"{heading} in row {numbers[first]}")
    if down:
        findings.warn(
            f"{source}: a merged cell's value applies in full to each of its rows: {some(down)}. "
            "If they share it, unmerge the cell and give each row its part."
        )
    if across:
        findings.warn(
            f"{source}: a cell merged across columns counts for the first, and the others are "
            f"read as empty: {some(across)}."
        )


def _among(indices: Collection[int], spans: Sequence[range]) -> list[int]:
    if not spans:
        return []
    inside = np.zeros(max(indices, default=0) + 1, dtype=bool)
    for span in spans:
        inside[max(span.start, 0) : max(span.stop, 0)] = True
    return sorted(index for index in indices if inside[index])
