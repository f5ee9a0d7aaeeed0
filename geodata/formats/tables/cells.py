"""One cell, read as its column's kind of value."""

import re
import unicodedata

from geodata.findings import quoted
from geodata.formats.tables.columns import Column, plain
from geodata.formats.tables.numbers import Style, parse_degrees, parse_number, plain_number
from geodata.limits import MAX_BUSES_IN_A_CELL
from solver.errors import suggestion
from solver.limits import POWER, SIZE_LIMITS
from solver.problem.scenario import MAX_KW
from solver.problem.validation import MAX_BUSES, MAX_MONEY

#: Text, or a number that a workbook stored as a number.
Cell = str | float
Value = str | float | None

#: What people and databases write in a number column to mean "nothing here".
NO_NUMBER = frozenset({"-", "–", "—", "n/a", "na", "nan", "null", "none", "\\n"})
EXCEL_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|ERROR!|#+)")
_MAX_TEXT = 200


class Date(str):
    """A workbook cell that holds a date or a time."""


def tidy_cell(cell: Cell) -> Cell:
    """Without outer or invisible spaces, and with accents in one form."""
    if type(cell) is not str:
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\u00a0", " ")
    cell = cell.strip()
    # Exporters write ="007" to keep Excel from dropping the zeros.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if float(cell).is_integer() else repr(float(cell))


def cell_words(value: object) -> str:
    """A checked value, spelled as in a clean file."""
    if isinstance(value, int | float):
        return plain_number(value)
    return "" if value is None else str(value)


def id_text(cell: Cell) -> str:
    """An id as text. `7.0` is what a spreadsheet or pandas makes of `7`."""
    return re.sub(r"^(\d+)[.,]00?$", r"\1", cell_text(cell))


def parse_cell(cell: Cell, column: Column, style: Style) -> Value:
    """The value (None if empty), or a `ValueError` that says what to write."""
    if isinstance(cell, str):
        if not cell:
            return None
        if EXCEL_ERROR.fullmatch(cell):
            raise ValueError(f"{quoted(cell)} is a spreadsheet error. Fix it, or type the value.")
        if isinstance(cell, Date) and column.kind != "text":
            raise ValueError(
                f"the spreadsheet has made this a date ({cell}). Format the cell as "
                f"{'text' if column.kind == 'id' else 'general'} and type it again."
            )
    if column.kind == "id":
        text = id_text(cell)
        if len(text) > _MAX_TEXT:
            raise ValueError(f"{quoted(text)} is over {_MAX_TEXT} characters long. Shorten it.")
        return text
    if column.kind == "text":
        return cell_text(cell)
    if column.kind == "choice":
        return _choice(cell_text(cell), column)
    if isinstance(cell, str) and cell.lower() in NO_NUMBER:
        return None
    if column.kind in ("lat", "lon"):
        return _coordinate(cell, column.kind)
    return _quantity(cell, column, style)


def _choice(text: str, column: Column) -> str:
    for choice, synonyms in column.choices.items():
        if plain(text) in map(plain, [choice, *synonyms.split()]):
            return choice
    raise ValueError(f"{quoted(text)} is not a {column.name}. {suggestion(text, column.choices)}")


def _coordinate(cell: Cell, kind: str) -> float:
    value = parse_degrees(cell, "NS" if kind == "lat" else "EW") if isinstance(cell, str) else cell
    shown = quoted(cell_text(cell))
    if abs(value) > 360:
        raise ValueError(
            f"{shown} is not in degrees: it looks like a projected coordinate (metres or feet), "
            "or has lost its decimal point. Give WGS84 latitude and longitude."
        )
    if kind == "lat" and abs(value) > 85:
        raise ValueError(
            f"{shown} is not a latitude (-85 to 85). If latitude and longitude are swapped, "
            "swap them back."
        )
    if abs(value) > 180:
        raise ValueError(f"{shown} is not a longitude. Give -180 to 180, with west negative.")
    return value


def _quantity(cell: Cell, column: Column, style: Style) -> float:
    # A count or a power of 1.200 is as likely to be a thousand and more, unlike 1.200 km.
    fractional = column.kind == "measure" and column.name not in ("count", POWER.key)
    if column.name == POWER.key and isinstance(cell, str):
        cell = re.sub(r"(?i)(?<=\d) ?kw$", "", cell)
    value = parse_number(cell, style, fractional=fractional) if isinstance(cell, str) else cell
    most = MAX_MONEY if column.kind == "money" else MAX_BUSES_IN_A_CELL
    if any(column.name == limit.key for limit in SIZE_LIMITS):
        most = MAX_BUSES
    elif column.name == POWER.key:
        most = MAX_KW
    if value < 0:
        raise ValueError(f"{quoted(cell_text(cell))} is negative. Write 0 or more.")
    if not value <= most:
        raise ValueError(f"{quoted(cell_text(cell))} is too large. Write at most {most:,.0f}.")
    if column.kind != "buses":
        return float(value)
    # A formula such as =50*1.1 leaves 55.00000000000001 behind.
    if abs(value - round(value)) > 1e-9:
        raise ValueError(f"{quoted(cell_text(cell))} is not a whole number of buses. Round it.")
    return round(value)
