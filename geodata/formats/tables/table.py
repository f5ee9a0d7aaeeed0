"""A grid of raw cells becomes a table of checked values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from geodata.findings import Findings, quoted, some
from geodata.formats.tables.cells import Cell, Value, cell_text, parse_cell, tidy_cell
from geodata.formats.tables.columns import NUMERIC, Column, Layout, plain
from geodata.formats.tables.grid import Grid
from geodata.formats.tables.header import find_header, match_columns
from geodata.formats.tables.numbers import Style, decimal_marks, parse_number
from geodata.formats.tables.shapes import is_line, parse_wkt, site_point, warn_of_shapes, wkt_column
from geodata.formats.tables.sheet_marks import Rows, fill_merged, warn_of_hidden
from solver.errors import InputError, suggestion

_TOTAL = re.compile(
    r"(grand |sub-? ?|system |network |fleet )?(totals?|sum)"
    r"( \w+|,? (all|of|for) .+)?( ?\(.*\))? ?:?"
    r"|all (routes|garages|depots):?",
    re.IGNORECASE,
)
_NOTE = re.compile(r"# |\*|```|(source|note|notes)\s*:|\(?\d+ rows", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of values under Busbarn's names. None is an empty or a faulty cell."""

    source: str
    layout: Layout
    #: The number that a spreadsheet shows beside each row.
    row_numbers: Sequence[int]
    columns: Mapping[str, Sequence[Any]]
    #: The user's own columns, which `copy` keeps.
    extras: Sequence[tuple[str, Sequence[Cell]]] = ()
    #: The user's spelling of each column's name.
    headings: Mapping[str, str] = field(default_factory=dict)
    #: Indices of the rows already reported, so that one slip makes one message.
    faulty: set[int] = field(default_factory=set)
    #: Each row index and problem that is not reported yet: see `Layout.holds_faults`.
    held_faults: Sequence[tuple[int, str]] = ()

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __getitem__(self, name: str) -> Sequence[Any]:
        return self.columns[name] if name in self.columns else [None] * len(self)

    def records(self) -> Iterator[dict[str, Any]]:
        """Each row, without its empty cells."""
        for values in zip(*self.columns.values(), strict=True):
            pairs = zip(self.columns, values, strict=True)
            yield {name: value for name, value in pairs if value is not None}

    def only(self, indices: Sequence[int]) -> "Table":
        """These rows, which keep their numbers."""
        moved = {old: new for new, old in enumerate(indices)}
        return replace(
            self,
            row_numbers=[self.row_numbers[n] for n in indices],
            columns={name: [cells[n] for n in indices] for name, cells in self.columns.items()},
            extras=[(name, [cells[n] for n in indices]) for name, cells in self.extras],
            faulty={moved[n] for n in self.faulty if n in moved},
            held_faults=[(moved[n], fault) for n, fault in self.held_faults if n in moved],
        )

    def with_faults_reported(self, findings: Findings) -> "Table":
        for _, sentence in self.held_faults:
            findings.problem(sentence)
        return replace(self, held_faults=())

    def place(self, index: int, column: str = "") -> str:
        row = f"{self.source}, row {self.row_numbers[index]}"
        return f"{row}, column {self.headings.get(column, column)}" if column else row

    def look_up(self, column: str, ids: Sequence[str], kind: str, findings: Findings) -> list[int]:
        """Each cell's position in `ids`; -1 where it is empty, or unknown and reported."""
        positions = {known: position for position, known in enumerate(ids)}
        fixes: dict[str, str] = {}
        for index, value in enumerate(self[column]):
            if value is not None and value not in positions:
                if value not in fixes and not findings.full:
                    fixes[value] = _id_fix(value, ids, kind)
                findings.problem(
                    f"{self.place(index, column)}: there is no {kind} {quoted(value)}. "
                    f"{fixes.get(value)}"
                )
        return [positions.get(value, -1) for value in self[column]]

    def refuse_duplicates(self, columns: Sequence[str], findings: Findings) -> None:
        first: dict[tuple[Any, ...], int] = {}
        for index, key in enumerate(zip(*(self[name] for name in columns), strict=True)):
            if None not in key and first.setdefault(key, index) != index:
                findings.problem(
                    f"{self.place(index, columns[0])}: {quoted(', '.join(key))} is a duplicate of "
                    f"row {self.row_numbers[first[key]]}. Remove or change one of them."
                )


def read_table(grid: Grid, layout: Layout, findings: Findings) -> Table:
    """Check every cell. Faulty cells go to `findings`; an unusable header raises `InputError`."""
    start, headings = find_header(grid, layout)
    wkt = _column_of_shapes(grid, start, headings, layout)
    positions = match_columns(headings, layout, f"{grid.source}, row {start + 1}", findings, wkt)
    rows = _data_rows(grid, start, headings, positions, findings)
    fill_merged(grid.marks, rows, headings, grid.source, findings)
    used = {position: headings[position] for position in positions.values()}
    warn_of_hidden(grid.marks, [number for number, _ in rows], used, grid.source, findings)
    if len(rows) > layout.max_rows:
        raise too_many_rows(grid.source, len(rows), layout)
    problems: list[tuple[int, str]] = []
    if wkt is not None:
        rows = _with_points(rows, wkt, headings[wkt], grid.source, problems, findings)
        positions |= {"lon": len(headings), "lat": len(headings) + 1}
        headings = [*headings, headings[wkt], headings[wkt]]
    cells = [[row[position] for _, row in rows] for position in range(len(headings))]
    columns: dict[str, list[Value]] = {}
    table = Table(
        grid.source,
        layout,
        [number for number, _ in rows],
        columns,
        extras=[
            (heading, cells[position])
            for position, heading in enumerate(headings)
            if position not in positions.values()
            and (heading or any(cell != "" for cell in cells[position]))
        ],
        headings={name: headings[position] for name, position in positions.items()},
    )
    present = [column for column in layout.columns if column.name in positions]
    marks = {
        column.name: decimal_marks(
            set(cells[positions[column.name]]), column.kind in ("lat", "lon")
        )
        for column in present
        if column.kind in NUMERIC
    }
    file_marks = frozenset[str]().union(*marks.values())
    for column in present:
        style = Style(marks.get(column.name, frozenset()), file_marks, grid.delimiter == ";")
        raw = cells[positions[column.name]]
        columns[column.name] = _read_column(table, column, raw, style, problems, findings)
    table.faulty.update(index for index, _ in problems)
    table = replace(table, held_faults=sorted(problems, key=lambda problem: problem[0]))
    return table if layout.holds_faults else table.with_faults_reported(findings)


def too_many_rows(source: str, count: int, layout: Layout) -> InputError:
    return InputError(
        f"{source}: {count:,} rows is more than the {layout.max_rows:,} "
        f"{layout.name} that Busbarn reads. Split the network into smaller cases."
    )


def _column_of_shapes(grid: Grid, start: int, headings: list[str], layout: Layout) -> int | None:
    """Where garages have WKT in place of a latitude and a longitude."""
    named = {layout.headings[n][0].name for n in map(plain, headings) if n in layout.headings}
    if layout.name != "garages" or named & {"lat", "lon"}:
        return None
    return wkt_column(grid.rows[start + 1 :], len(headings))


def _with_points(
    rows: Rows,
    wkt: int,
    heading: str,
    source: str,
    problems: list[tuple[int, str]],
    findings: Findings,
) -> Rows:
    """The rows that are not lines, each with the lon and lat of its shape added at the end."""
    sites: Rows = []
    shapes = {}
    for number, row in rows:
        try:
            shapes[number] = parse_wkt(row[wkt])
        except ValueError as error:
            problems.append((len(sites), f"{source}, row {number}, column {heading}: {error}"))
        if not is_line(shapes.get(number)):
            sites.append((number, [*row, *(site_point(shapes.get(number)) or ("", ""))]))
    warn_of_shapes(shapes, source, findings)
    return sites


def _read_column(
    table: Table,
    column: Column,
    cells: Sequence[Cell],
    style: Style,
    problems: list[tuple[int, str]],
    findings: Findings,
) -> list[Value]:
    # Long tables repeat a few ids and words, so each distinct cell is read once.
    values: dict[Cell, Value] = {}
    faults: dict[Cell, str] = {}
    for cell in dict.fromkeys(cells):
        try:
            values[cell] = parse_cell(cell, column, style)
        except ValueError as error:
            faults[cell] = str(error)
            continue
        if values[cell] is None and column.required:
            fault = f"{quoted(cell)} is no value" if cell else "this is empty"
            faults[cell] = f"{fault}. Fill it in, or delete the row."
        elif values[cell] is None and cell != "":
            place = table.place(cells.index(cell), column.name)
            findings.warn(f"{place}: {quoted(cell)} is read as an empty cell.")
    if faults:
        problems.extend(
            (index, f"{table.place(index, column.name)}: {faults[cell]}")
            for index, cell in enumerate(cells)
            if cell in faults
        )
    return [values.get(cell) for cell in cells]


def _data_rows(
    grid: Grid, start: int, headings: list[str], positions: Mapping[str, int], findings: Findings
) -> Rows:
    """The numbered rows under the header, all of its width, without blanks, totals and notes."""
    width = len(headings)
    rows: Rows = []
    short, skipped = [], []
    after_gap = False
    needed = max(positions.values()) + 1
    ragged = any(len(row) == width for row in grid.rows[start + 1 :])
    for number, raw in enumerate(grid.rows[start + 1 :], start + 2):
        row = [tidy_cell(cell) for cell in raw]
        filled = len(row) - row.count("")
        if not filled or row == headings:
            after_gap = not filled
            continue
        first = cell_text(row[0] or next(cell for cell in row if cell != ""))
        lone = filled == 1 and len(positions) > 1
        if (lone and (_NOTE.match(first) or (after_gap and " " in first))) or (
            _TOTAL.fullmatch(first) and _only_sums(row, filled, positions)
        ):
            skipped.append(f"row {number} ({quoted(first)})")
            continue
        after_gap = False
        if len(row) > width and _spills(row, width, ragged):
            findings.problem(
                f"{grid.source}, row {number}: this row has {len(row)} cells, but the header has "
                f"{width}. Put quotes around any cell that holds {grid.delimiter!r}."
            )
        elif len(row) < needed:
            short.append(number)
        rows.append((number, row[:width] + [""] * (width - len(row))))
    if _ends_in_bare_sums(rows, positions):
        skipped.append(f"row {rows.pop()[0]} (the sums of the rows above)")
    if skipped:
        findings.warn(f"{grid.source}: left out as a total or a note: {some(skipped)}.")
    if short:
        findings.warn(
            f"{grid.source}, row {some(short)}: fewer cells than the header has; "
            "the last ones are read as empty."
        )
    return rows


def _spills(row: list[Cell], width: int, ragged: bool) -> bool:
    """Whether a long row has cells out of place, and not just a spare delimiter at its end."""
    # An unquoted 1,200 shifts the later cells along, even where the last of them is empty.
    split_number = re.search(r"(^|,)\W?[1-9]\d{0,2},\d{3}(,|$)", ",".join(map(cell_text, row)))
    return any(cell != "" for cell in row[width:]) or (ragged and bool(split_number))


def _only_sums(row: list[Cell], filled: int, positions: Mapping[str, int]) -> bool:
    """Whether a row labelled "Total" holds only numbers, unlike a garage of that name."""
    words = sum(isinstance(cell, str) and bool(re.search(r"[^\W\d]{2}", cell)) for cell in row)
    label = cell_text(next(cell for cell in row if cell != "")).lower()
    # "SUM" is also a plausible code for Summit Garage, which would have a position.
    placed = any(
        name.endswith("lat") and row[position : position + 1] not in ([], [""])
        for name, position in positions.items()
    )
    return words == 1 and (not placed or label != "sum" or filled == 1)


def _ends_in_bare_sums(rows: Rows, positions: Mapping[str, int]) -> bool:
    """Whether the last row is what AutoSum leaves: no id or label, and each cell a column's sum."""
    key = positions.get("id", positions.get("route"))
    if key is None or len(rows) < 3 or rows[-1][1][key] != "":
        return False
    for position, last in enumerate(rows[-1][1]):
        if last != "":
            cells = [row[position] for _, row in rows if row[position] != ""]
            style = Style(decimal_marks(cells))
            try:
                *parts, total = (
                    parse_number(cell, style) if isinstance(cell, str) else cell for cell in cells
                )
            except ValueError:
                return False
            if abs(sum(parts) - total) > 0.01:
                return False
    return True


def _id_fix(value: str, ids: Sequence[str], kind: str) -> str:
    for known in ids:
        if known.lstrip("0") == value.lstrip("0"):
            return f"Did you mean '{known}'? Spreadsheets drop leading zeros: format ids as text."
    hint = suggestion(value, ids)
    return (
        hint
        if hint.startswith("Did")
        else f"Add it to the {kind}s table. Or {hint[0].lower()}{hint[1:]}"
    )
