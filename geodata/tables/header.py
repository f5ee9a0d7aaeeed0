"""Finds a table's header row, and which heading is which column."""

import difflib
import re
from collections.abc import Sequence

from geodata.findings import Findings, quoted, some
from geodata.tables.cells import cell_text, tidy_cell
from geodata.tables.columns import LONE_DEMAND, NUMERIC, Layout, plain
from geodata.tables.grid import HEADER_SEARCH_ROWS, Grid, known_headings
from solver.errors import InputError
from solver.network import DAYS

_OTHER_UNIT = re.compile(
    r"[(\[][^)\]]*(000|thousand|million|mile|hour|month|week|daily|per day|[$£€] ?[km]\b|\bk\b)",
    re.IGNORECASE,
)


def find_header(grid: Grid, layout: Layout) -> tuple[int, list[str]]:
    """The index of the header row, and its headings."""
    scores = [known_headings(row, layout) for row in grid.rows[:HEADER_SEARCH_ROWS]]
    if not any(scores):
        empty = not any(tidy_cell(cell) != "" for row in grid.rows for cell in row)
        raise InputError(
            f"{grid.source}: {'this is empty' if empty else 'no header row was found'}. Start it "
            f"with a row of column names: {', '.join(column.name for column in layout.columns)}."
        )
    index = scores.index(max(scores))
    return index, [cell_text(tidy_cell(cell)) for cell in grid.rows[index]]


def match_columns(
    headings: Sequence[str], layout: Layout, place: str, findings: Findings
) -> dict[str, int]:
    """The position of each known column. `place` names the header row in messages."""
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, heading in enumerate(headings):
        if plain(heading) in layout.headings:
            column, rank = layout.headings[plain(heading)]
            claims.setdefault(column.name, []).append((rank, position))
    positions = {name: min(claimants)[1] for name, claimants in claims.items()}
    _drop_total_of_buses(positions, headings)

    problems = [
        f"{place}: there are two columns called {quoted(headings[min(claimants)[1]])}. "
        "Remove or rename one."
        for claimants in claims.values()
        if [rank for rank, _ in claimants].count(min(claimants)[0]) > 1
    ]
    problems += [
        f"{place}: the column {quoted(heading)} is in other units than Busbarn's. Give whole "
        f"buses, plain money per year, km or minutes, and call it '{column.name}'."
        for column in layout.columns
        if column.kind in NUMERIC and column.name in positions and not column.name.startswith(DAYS)
        if _OTHER_UNIT.search(heading := headings[positions[column.name]])
    ]
    taken = set(positions.values())
    unknown = [name for position, name in enumerate(headings) if name and position not in taken]
    absent = [column.name for column in layout.columns if column.name not in positions]
    hints = {heading: _nearest(heading, absent, layout) for heading in unknown[:200]}
    for column in layout.columns:
        if column.required and column.name not in positions:
            near = [heading for heading, hint in hints.items() if hint == column.name]
            fix = f"Rename {quoted(near[0])} to it." if near else "Add it."
            problems.append(f"{place}: the column '{column.name}' is missing. {fix}")
    if problems:
        raise InputError(problems)

    for heading, hint in hints.items():
        if hint:
            findings.warn(
                f"{place}: the column {quoted(heading)} is not used. Did you mean '{hint}'?"
            )
    if others := [quoted(heading) for heading in unknown if not hints.get(heading)]:
        findings.warn(f"{place}: columns that Busbarn does not use: {some(others)}.")
    return positions


def _drop_total_of_buses(positions: dict[str, int], headings: Sequence[str]) -> None:
    """Beside peak columns, `buses` is probably their total, and would count them twice."""
    position = positions.get("weekday_all_day")
    peaks = "weekday_am" in positions or "weekday_pm" in positions
    if position is not None and peaks and plain(headings[position]) in LONE_DEMAND:
        del positions["weekday_all_day"]


def _nearest(heading: str, absent: Sequence[str], layout: Layout) -> str | None:
    known = {key: column.name for key, (column, _) in layout.headings.items()}
    free = [key for key, name in known.items() if name in absent]
    nearest = difflib.get_close_matches(plain(heading), free, n=1, cutoff=0.75)
    return known[nearest[0]] if nearest else None
