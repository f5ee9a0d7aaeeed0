"""The garages, routes and costs tables, as the solver's own types."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geodata.findings import Findings, quoted, some
from geodata.formats.tables.cells import NO_NUMBER, parse_cell
from geodata.formats.tables.columns import Column
from geodata.formats.tables.numbers import Style
from geodata.formats.tables.table import Table
from solver.arrays import Floats, Ints
from solver.errors import suggestion
from solver.problem.network import DAYS, SLOTS, Garage, Network, Route

DEMAND_COLUMNS = tuple(f"{day}_{period}" for day, period in SLOTS)
#: The columns that hold a number for each of some bus types, and how each is written.
_BY_TYPE = (Column("upgrades", "money"), Column("type_limits", "buses"))
_HOW = {
    "upgrades": "its yearly price, as in trolley=150000;electric=90000",
    "type_limits": "its most buses, as in electric=60;articulated=100",
}


def bus_type_list(text: str) -> tuple[str, ...]:
    """`Diesel; trolley` as ("diesel", "trolley")."""
    words = (bus_type_word(word) for word in re.split(r"[;,|\n]", text))
    return tuple(dict.fromkeys(word for word in words if word))


def read_garages(table: Table, findings: Findings) -> tuple[Garage, ...]:
    table.refuse_duplicates(["id"], findings)
    garages = []
    for index, row in enumerate(table.records()):
        row.setdefault("name", row.setdefault("id", ""))
        row["bus_types"] = bus_type_list(row.get("bus_types", ""))
        for column in _BY_TYPE:
            try:
                row[column.name] = _by_type(row.get(column.name, ""), column)
            except ValueError as error:
                findings.problem(f"{table.place(index, column.name)}: {error}")
                row[column.name] = {}
        garage = Garage(**row)
        if garage.max_buses is not None and garage.min_buses > garage.max_buses:
            findings.problem(
                f"{table.place(index, 'min_buses')}: the minimum, {garage.min_buses}, is above "
                f"the maximum, {garage.max_buses}. Lower it, or raise max_buses."
            )
        garages.append(garage)
    # Lists and charts show names alone, so those that repeat get their ids.
    uses = Counter(garage.name for garage in garages)
    return tuple(replace(g, name=f"{g.name} ({g.id})") if uses[g.name] > 1 else g for g in garages)


def read_routes(table: Table, findings: Findings) -> tuple[Route, ...]:
    table.refuse_duplicates(["id"], findings)
    routes = tuple(
        Route(
            id=row.get("id", ""),
            name=row.get("name", row.get("id", "")),
            buses=tuple(row.get(column, 0) for column in DEMAND_COLUMNS),
            bus_type=bus_type_word(row.get("bus_type", "diesel")),
            current_garage=row.get("current_garage"),
            group=row.get("group"),
            reliefs=tuple(row.get(f"{day}_reliefs", 0) for day in DAYS),
            longest_run_km=row.get("longest_run_km"),
        )
        for row in table.records()
    )
    if not any(column in table.columns for column in DEMAND_COLUMNS):
        findings.problem(
            f"{table.source}: no column gives the number of buses. Add 'buses', or "
            "weekday_all_day, weekday_am, weekday_pm and the same for saturday and sunday."
        )
    if idle := [route.id for route in routes if not any(route.buses)]:
        findings.warn(f"{table.source}: routes that have no buses: {some(idle)}.")
    homeless = [route.id for route in routes if any(route.buses) and not route.current_garage]
    if homeless and any(route.current_garage for route in routes):
        findings.warn(
            f"{table.source}: there is no plan for today, because these routes have no "
            f"current_garage: {some(homeless)}."
        )
    return routes


def warn_of_homeless_types(
    table: Table, routes: Sequence[Route], garages: Sequence[Garage], findings: Findings
) -> None:
    """A type that no garage takes is usually a misspelling, though a scenario may add a home."""
    taken = {name for garage in garages for name in (*garage.bus_types, *garage.upgrades)}
    firsts = {route.bus_type: n for n, route in reversed(list(enumerate(routes)))}
    for bus_type, index in firsts.items():
        if all(garage.upgrade_price(bus_type) is None for garage in garages):
            findings.warn(
                f"{table.place(index, 'bus_type')}: no garage takes {quoted(bus_type)} buses. "
                f"{suggestion(bus_type, sorted(taken))}"
            )


def warn_of_idle_keys(network: Network, source: str, findings: Findings) -> None:
    """A type that no route has is usually a misspelling, though a scenario may bring it in."""
    used = sorted({route.bus_type for route in network.routes})
    limited = [name for garage in network.garages for name in garage.type_limits]
    for place, names in ((f"{source}, bus_types", network.bus_kinds), ("type_limits", limited)):
        for name in dict.fromkeys(names):
            if name not in used and (near := difflib.get_close_matches(name, used, 1, 0.7)):
                findings.warn(
                    f"{place}: no route has {quoted(name)} buses. Did you mean '{near[0]}'?"
                )
    if network.relief_cost_per_hour and not any(any(route.reliefs) for route in network.routes):
        findings.warn(
            f"{source}, relief_cost_per_hour: no route has reliefs, so this adds nothing. Give "
            "the routes weekday_reliefs."
        )


def slot_indices(table: Table) -> Ints:
    """Each row's position in `SLOTS`; -1 where its day or period was faulty."""
    positions = {slot: position for position, slot in enumerate(SLOTS)}
    slots = zip(table["day"], table["period"], strict=True)
    return np.array([positions.get(slot, -1) for slot in slots], dtype=np.int64)


def read_costs(
    table: Table | None, routes: Sequence[Route], garages: Sequence[Garage], findings: Findings
) -> Floats:
    """The given annual costs as [route, slot, garage], NaN where none is given."""
    costs = np.full((len(routes), len(SLOTS), len(garages)), np.nan)
    if table is not None and len(table):
        table.refuse_duplicates(["route", "day", "period", "garage"], findings)
        cells = np.array(
            [
                table.look_up("route", [route.id for route in routes], "route", findings),
                slot_indices(table),
                table.look_up("garage", [garage.id for garage in garages], "garage", findings),
            ]
        )
        known = (cells >= 0).all(axis=0)
        costs[tuple(cells[:, known])] = np.array(table["annual_cost"], dtype=float)[known]
    return costs


def bus_type_word(word: str) -> str:
    return unicodedata.normalize("NFKC", word).strip().lower()


def _by_type(text: str, column: Column) -> dict[str, float]:
    numbers: dict[str, float] = {}
    if column.kind == "buses" and text.lower() in NO_NUMBER:
        return numbers
    # A comma separates types only before a word; before digits it belongs to a number.
    for part in filter(str.strip, re.split(r"[;|\n]|,(?=\s*[^\W\d])", text)):
        bus_type, _, number = (
            piece.strip() for piece in part.partition("=" if "=" in part else ":")
        )
        value = parse_cell(number, column, Style())
        if not bus_type or not isinstance(value, int | float) or bus_type_word(bus_type) in numbers:
            raise ValueError(
                f"{quoted(text)} cannot be read. Give each type once with {_HOW[column.name]}."
            )
        numbers[bus_type_word(bus_type)] = value
    return numbers
