"""case.toml as a sheet of `setting, value` rows, for a case that is kept in a workbook."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from geodata.findings import quoted
from geodata.formats.tables.cells import Cell, cell_text
from geodata.formats.tables.grid import Grid
from geodata.formats.tables.numbers import Style, parse_number
from solver.errors import InputError

HEADER = ("setting", "value")
#: Settings that stay text even when they look like a number or a list.
_TEXT = ("name", "currency", "notes", "attribution", "published_by", "pin", "group", "bus_type")
_ID_TABLES = (
    *("garages", "routes", "presets", "published"),
    *("upgrades", "speed_factors", "bus_types", "type_limits"),
)


def settings_rows(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Cell]]:
    """One row for each value, under its dotted TOML key. Lists are written as in JSON."""
    for key, value in values.items():
        bare = re.fullmatch(r"[A-Za-z0-9_-]+", key)
        name = prefix + (key if bare else json.dumps(key, ensure_ascii=False))
        if isinstance(value, dict) and value:
            yield from settings_rows(value, f"{name}.")
        elif isinstance(value, bool | list | dict):
            yield name, json.dumps(value, ensure_ascii=False)
        else:
            yield name, value


def settings_values(grid: Grid) -> dict[str, Any]:
    """The nested values that the rows stand for."""
    values: dict[str, Any] = {}
    problems = []
    for number, row in enumerate(grid.rows, 1):
        key, cell, *_ = [*row, "", ""]
        name = cell_text(key).strip()
        if not name or name.lower() in ("setting", "key"):
            continue
        try:
            *parents, last = _key_path(name)
            is_text = last in _TEXT and not (parents and parents[-1] in _ID_TABLES)
            if cell == "" and not (is_text and last in ("currency", "group")):
                continue
            table = values
            for parent in parents:
                table = table.setdefault(parent, {})
            if last in table:
                raise ValueError
            table[last] = cell_text(cell) if is_text else _value(cell)
        except (ValueError, TypeError, AttributeError, RecursionError):
            problems.append(
                f"{grid.source}, row {number}: {quoted(name)} is not a setting's name, or is given "
                "twice. Write each once, such as spare_percent or days_per_year.weekday."
            )
    if problems:
        raise InputError(problems)
    return values


def _key_path(name: str) -> list[str]:
    if '"' not in name:
        name = re.sub(r"\s+", "_", name)
    node: Any = tomllib.loads(f"{name} = 0")
    path = []
    while isinstance(node, dict):
        ((key, node),) = node.items()
        path.append(key)
    return path


def _value(cell: Cell) -> object:
    if not isinstance(cell, str):
        return cell
    with suppress(ValueError):
        number = parse_number(cell, Style())
        return int(number) if number.is_integer() else number
    try:
        value = json.loads(cell)
    except (ValueError, RecursionError):
        return cell
    # A number that could be read two ways, such as 1.200, stays text and is refused by its key.
    return cell if isinstance(value, float) else value
