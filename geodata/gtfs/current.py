"""Today's garage of each imported route, from a table of `route,garage`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from geodata.findings import Findings, quoted, some
from geodata.tables.cells import parse_cell
from geodata.tables.columns import COSTS, Column, Layout
from geodata.tables.numbers import Style
from geodata.tables.table import Table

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


def listed_garages(table: Table, garages: Table, findings: Findings) -> dict[str, str]:
    """By route as it is listed. A route listed twice goes where its number is largest."""
    ids = list(garages["id"])
    by_name = {_key(name): key for key, name in zip(ids, garages["name"], strict=True) if name}
    named = [g if g is None or g in ids else by_name.get(_key(g), g) for g in table["garage"]]
    table = replace(table, columns={**table.columns, "garage": named})
    table.look_up("garage", [key for key in ids if key is not None], "garage", findings)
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
    return {route: max(own, key=own.__getitem__) for route, own in totals.items()}


def current_garages(
    listed: dict[str, str], route_ids: Sequence[str], source: str, findings: Findings
) -> list[str]:
    """Each route's garage, or "". Case, spaces and leading zeros are forgiven where safe."""
    alike: dict[str, list[str]] = {}
    for route in route_ids:
        alike.setdefault(_key(route), []).append(route)
    homes = {route: listed[route] for route in route_ids if route in listed}
    strangers = []
    for route in [route for route in listed if route not in homes]:
        matches = alike.get(_key(route), [])
        if len(matches) == 1 and matches[0] not in homes:
            homes[matches[0]] = listed[route]
        else:
            strangers.append(route)
    if strangers:
        findings.warn(f"{source}: left out, as no imported route has the id: {some(strangers)}.")
    if homeless := [route for route in route_ids if route not in homes]:
        findings.warn(
            f"{source}: no garage is given for route {some(homeless)}. There is no plan for today "
            "until every route has a current_garage."
        )
    return [homes.get(route, "") for route in route_ids]


def _key(text: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)|[\s_-]", "", text.casefold())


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
