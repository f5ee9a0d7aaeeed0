"""Finds a table's header row, and which heading is which column."""

import difflib
import re
import unicodedata
from collections.abc import Sequence

from geodata.findings import Findings, quoted, some
from geodata.formats.tables.cells import cell_text, tidy_cell
from geodata.formats.tables.columns import LONE_DEMAND, NUMERIC, Layout, plain
from geodata.formats.tables.grid import HEADER_SEARCH_ROWS, Grid, id_stand_in, known_headings
from solver.errors import InputError
from solver.problem.network import DAYS

_OTHER_UNIT = re.compile(
    r"[(\[][^)\]]*(000|thousand|million|mile|hour|month|week|daily|per day|[$£€] ?[km]\b|\bk\b)",
    re.IGNORECASE,
)
_EACH, _YEARLY = r"(per|each|/) ?(bus|space|vehicle)", r"year|annu|\byr\b"
#: What, in brackets, would make a column another one.
_OTHER_UNITS_OF = {
    "build_cost": f"{_EACH}|{_YEARLY}",
    "build_cost_per_bus": _YEARLY,
    "sale_value": f"{_EACH}|{_YEARLY}",
    "running_cost": _EACH,
    "max_kw": r"\b[mg]w|kwh|va\b",
}
#: Power, area, volume and what else a site has a capacity of. "12 m" or "150 kW" describes a bus.
_NOT_BUSES = re.compile(
    r"(?<![a-z\d])(?<!\d )([kmg]wh?|[km]va|(kilo|mega)?watts?|amps?|(m|ft|km)\^?[23]|sq ?(m|ft)|sf"
    r"|sq|square|acres?|ha|hectares?|lit(re|er)s?|gal(lon)?s?|tons?|tonnes?|kg|%|pct|percent"
    r"|seats|passengers|staff|cars|chargers)(?![a-z\d])"
)


def find_header(grid: Grid, layout: Layout) -> tuple[int, list[str]]:
    """The index of the header row, and its headings."""
    if grid.header_row is not None:
        return grid.header_row, [cell_text(tidy_cell(cell)) for cell in grid.rows[grid.header_row]]
    scores = [known_headings(row, layout) for row in grid.rows[:HEADER_SEARCH_ROWS]]
    if not any(scores):
        top = grid.rows[:HEADER_SEARCH_ROWS]
        scores = [int(id_stand_in(row, layout) is not None) for row in top]
    if not any(scores):
        empty = not any(tidy_cell(cell) != "" for row in grid.rows for cell in row)
        raise InputError(
            f"{grid.source}: {'this is empty' if empty else 'no header row was found'}. Start it "
            f"with a row of column names: {', '.join(column.name for column in layout.columns)}."
        )
    index = scores.index(max(scores))
    return index, [cell_text(tidy_cell(cell)) for cell in grid.rows[index]]


def match_columns(
    headings: Sequence[str], layout: Layout, place: str, findings: Findings, wkt: int | None = None
) -> dict[str, int]:
    """The position of each known column. `place` names the header row in messages.

    `wkt` is the position of a column of shapes, which stands for `lat` and `lon`.
    """
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, heading in enumerate(headings):
        if plain(heading) in layout.headings:
            column, rank = layout.headings[plain(heading)]
            if column.kind != "buses" or not _counts_no_buses(heading):
                claims.setdefault(column.name, []).append((rank, position))
    positions = {name: min(claimants)[1] for name, claimants in claims.items()}
    _drop_total_of_buses(positions, headings)
    if wkt is not None:
        positions |= {"lat": wkt, "lon": wkt}
    absent = [column.name for column in layout.columns if column.name not in positions]
    if "id" in absent and (stand_in := id_stand_in(headings, layout)) is not None:
        positions = {name: at for name, at in positions.items() if at != stand_in}
        positions["id"] = stand_in

    problems = [
        f"{place}: there are two columns called {quoted(headings[min(claimants)[1]])}. "
        "Remove or rename one."
        for claimants in claims.values()
        if [rank for rank, _ in claimants].count(min(claimants)[0]) > 1
    ]
    problems += [
        f"{place}: the column {quoted(heading)} is in other units than Busbarn's. Give whole "
        f"buses, plain money, km, kW or minutes, and call it '{column.name}'."
        for column in layout.columns
        if column.kind in NUMERIC and column.name in positions and not column.name.startswith(DAYS)
        if positions[column.name] != wkt
        if _is_in_other_units(heading := headings[positions[column.name]], column.name)
    ]
    taken = set(positions.values())
    unknown = [name for position, name in enumerate(headings) if name and position not in taken]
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
    refused = [name for name in hints if plain(name) in layout.headings and _counts_no_buses(name)]
    for heading in refused:
        findings.warn(f"{place}: the column {quoted(heading)} is not used, as it is not in buses.")
    if others := [quoted(name) for name in unknown if not hints.get(name) and name not in refused]:
        findings.warn(f"{place}: columns that Busbarn does not use: {some(others)}.")
    return positions


def _is_in_other_units(heading: str, column: str) -> bool:
    own = _OTHER_UNITS_OF.get(column)
    return bool(_OTHER_UNIT.search(heading) or (own and re.search(rf"(?i)[(\[].*({own})", heading)))


def _counts_no_buses(heading: str) -> bool:
    """Whether the heading names another unit, as "Capacity (kW)" and "capacitySqFt" do."""
    text = unicodedata.normalize("NFKC", heading[:200])
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[_.-]", " ", text).casefold()
    # Column names of databases and shapefiles often run the unit on.
    return bool(_NOT_BUSES.search(words) or re.search(r"([km]wh?|sqm|sqft|m2|acres)$", words))


def _drop_total_of_buses(positions: dict[str, int], headings: Sequence[str]) -> None:
    """Beside peak columns, `buses` is probably their total, and would count them twice."""
    position = positions.get("weekday_all_day")
    peaks = "weekday_am" in positions or "weekday_pm" in positions
    if position is not None and peaks and plain(headings[position]) in LONE_DEMAND:
        del positions["weekday_all_day"]


def _nearest(heading: str, absent: Sequence[str], layout: Layout) -> str | None:
    if _counts_no_buses(heading):
        return None
    known = {key: column.name for key, (column, _) in layout.headings.items()}
    free = [key for key, name in known.items() if name in absent]
    nearest = difflib.get_close_matches(plain(heading), free, n=1, cutoff=0.75)
    return known[nearest[0]] if nearest else None
