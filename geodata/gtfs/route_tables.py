"""A planner's tables of routes: today's garages, bus types and groups."""

from dataclasses import replace

from geodata.contents.records import bus_type_word
from geodata.findings import Findings, quoted
from geodata.formats.tables.cells import parse_cell
from geodata.formats.tables.columns import COSTS, ROUTES, Column, Layout
from geodata.formats.tables.numbers import Style
from geodata.formats.tables.table import Table
from geodata.gtfs.choices import RouteFacts, loosely
from solver.errors import InputError

FACTS = ("bus_type", "current_garage", "group")
ROUTE_LIST = Layout("routes", tuple(c for c in ROUTES.columns if c.name in ("id", "name", *FACTS)))
_SHARED = {column.name: column for column in COSTS.columns}
_AMOUNT = Column("trips", "measure", "buses weekday_trips weekday_buses vehicles pvr count")
CURRENT = Layout(
    "current",
    (
        replace(_SHARED["route"], synonyms=f"{_SHARED['route'].synonyms} route_short_name id"),
        replace(_SHARED["garage"], synonyms=f"{_SHARED['garage'].synonyms} current_garage"),
        _AMOUNT,
    ),
)


def listed_facts(table: Table, garages: Table | None, findings: Findings) -> dict[str, RouteFacts]:
    """The columns of a `ROUTE_LIST` that it has."""
    if not any(name in table.columns for name in FACTS):
        raise InputError(
            f"{table.source}: this says nothing of its routes. Add a column called "
            f"{', '.join(FACTS[:-1])} or {FACTS[-1]}."
        )
    table.refuse_duplicates(["id"], findings)
    columns = {
        "bus_type": [word and bus_type_word(word) for word in table["bus_type"]],
        "current_garage": _garage_ids(table, "current_garage", garages, findings),
        "group": table["group"],
    }
    return {
        name: RouteFacts(table.source, {r: v for r, v in zip(table["id"], cells, strict=True) if v})
        for name, cells in columns.items()
        if any(cells)
    }


def listed_garages(table: Table, garages: Table | None, findings: Findings) -> RouteFacts:
    """From a `CURRENT` table. A route listed twice goes where its number is largest."""
    named = _garage_ids(table, "garage", garages, findings)
    amounts = _amounts(table)
    totals: dict[str, dict[str, float]] = {}
    for index, (route, garage) in enumerate(zip(table["route"], named, strict=True)):
        if route is None or garage is None:
            continue
        own = totals.setdefault(route, {})
        own[garage] = own.get(garage, 0) + (amounts[index] if amounts else 0)
        if len(own) > 1 and not amounts:
            findings.problem(
                f"{table.place(index, 'route')}: {quoted(route)} is at more than one garage. "
                "Keep one row, or add a column of trips or buses: the largest wins."
            )
    homes = {route: max(own, key=own.__getitem__) for route, own in totals.items()}
    return RouteFacts(table.source, homes)


def _garage_ids(
    table: Table, column: str, garages: Table | None, findings: Findings
) -> list[str | None]:
    """A column's garages, which may be given by name."""
    pairs = list(zip(garages["id"], garages["name"], strict=True)) if garages else []
    ids = {key: key for key, _ in pairs if key is not None}
    by_name = {loosely(name): key for key, name in pairs if name}
    named = [g if g is None or g in ids else by_name.get(loosely(g), g) for g in table[column]]
    table = replace(table, columns={**table.columns, column: named})
    table.look_up(column, list(ids), "garage", findings)
    return named


def _amounts(table: Table) -> list[float]:
    """The column of trips or buses; failing that, the first further column of numbers."""
    if _AMOUNT.name in table.columns:
        return [amount or 0 for amount in table[_AMOUNT.name]]
    for _, cells in table.extras:
        try:
            values = [parse_cell(cell, _AMOUNT, Style()) for cell in cells]
        except ValueError:
            continue
        if any(values):
            return [float(value or 0) for value in values]
    return []
