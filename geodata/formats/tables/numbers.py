"""Numbers as people write them: `$1,200`, `1 200,50`, `49.22°N`.

`1.200` and `1,200` can each be read two ways. The rest of the file decides where it can, and
where it cannot the cell is refused.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from geodata.findings import quoted

_CURRENCY = r"(?:[A-Z]{0,3}[$€£¥₹₩₽₪₺]|USD|CAD|AUD|NZD|EUR|GBP|CHF|MXN|SEK|NOK|DKK|kr\.?|zł|Kč)"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY})? ?"
    r"(?P<digits>[-+]?[\d.,][\d.,' ]*?(?:[eE][-+]?\d+)?)"
    rf" ?(?P<after>{_CURRENCY})?"
)
_BARE = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = {
    point: re.compile(
        rf"[-+]?[1-9]\d{{0,2}}(?:(?:[{group}' ]\d{{3}})+|(?:,\d\d)+[{group}]\d{{3}})"
        rf"(?:[{point}]\d*)?"
    )
    for point, group in (".,", ",.")
}
_DEGREES = re.compile(
    r"([NSEW])? ?(-?[\d.,]+) ?[°o]? ?(?:([\d.,]+) ?' ?(?:([\d.,]+) ?(?:\"|''))?)? ?([NSEW])?"
)
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "′": "'", "”": '"'})


@dataclass(frozen=True)
class Style:
    """The decimal marks that a column, and its whole file, plainly use."""

    column_marks: frozenset[str] = frozenset()
    file_marks: frozenset[str] = frozenset()
    semicolons: bool = False


def decimal_marks(cells: Iterable[object], degrees: bool = False) -> frozenset[str]:
    """The marks that some cell uses as a decimal mark beyond doubt."""
    marks = set()
    for cell in cells:
        if not isinstance(cell, str) or cell.isdigit():
            continue
        mark = "." if cell.rfind(".") > cell.rfind(",") else ","
        if mark in marks:
            continue
        found = _DRESSED.fullmatch(_tidy(cell))
        digits = found["digits"] if found else ""
        if digits.count(mark) == 1 and (degrees or not _TWO_WAYS.fullmatch(digits)):
            marks.add(mark)
    return frozenset(marks)


def parse_number(text: str, style: Style, *, fractional: bool = False) -> float:
    """The value, or a `ValueError` that says what to write.

    `fractional` is for quantities such as kilometres, where three decimals are no surprise.
    """
    tidy = _tidy(text)
    if _BARE.fullmatch(tidy) and not _TWO_WAYS.fullmatch(tidy):
        return float(tidy)
    if tidy.startswith("(") and tidy.endswith(")"):
        tidy = f"-{tidy[1:-1]}"
    found = _DRESSED.fullmatch(tidy)
    if found:
        digits = found["sign"] + found["digits"]
        if two_ways := _TWO_WAYS.fullmatch(digits):
            mark = two_ways[1]
            dollars = (found["before"] or "").endswith(("$", "£"))
            decimal = _is_decimal(mark, style, fractional, dollars)
            if decimal is None:
                small = float(digits.replace(",", "."))
                raise ValueError(
                    f"{quoted(text)} is ambiguous: '{mark}' may mark thousands or decimals. "
                    f"Write {digits.replace(mark, '')} or {plain_number(small)}."
                )
            return float(digits.replace(mark, "." if decimal else ""))
        if _BARE.fullmatch(digits.replace(",", ".")):
            return float(digits.replace(",", "."))
        for point, pattern in _GROUPED.items():
            if pattern.fullmatch(digits):
                return float(re.sub(rf"[^-+\d{point}]", "", digits).replace(",", "."))
    if text.startswith("="):
        raise ValueError(f"{quoted(text)} is a formula with no result. Write its value.")
    raise ValueError(f"{quoted(text)} is not a number. Write digits only, such as 1200 or 12.5.")


def parse_degrees(text: str, hemispheres: str) -> float:
    """A coordinate; `hemispheres` is "NS" or "EW". Its one mark is always a decimal mark."""
    # Accounting formats show a western longitude as (123.05) or 123.05-.
    tidy = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", _tidy(text))
    if _BARE.fullmatch(tidy.replace(",", ".")):
        return float(tidy.replace(",", "."))
    found = _DEGREES.fullmatch(tidy)
    if found:
        side = found[1] or found[5] or hemispheres[0]
        if side not in hemispheres:
            raise ValueError(f"{quoted(text)}: latitude and longitude look swapped. Swap them.")
        parts = [(part or "0").replace(",", ".") for part in found.group(2, 3, 4)]
        if all(_BARE.fullmatch(part) for part in parts):
            size = sum(abs(float(part)) / 60**place for place, part in enumerate(parts))
            return -size if side in "SW" or parts[0].startswith("-") else size
    raise ValueError(f"{quoted(text)} is not a coordinate. Write degrees, such as -123.0205.")


def plain_number(value: float) -> str:
    """The shortest text that reads back as exactly `value`, and in only one way."""
    text = str(int(value)) if value == int(value) else repr(float(value))
    return f"{text}0" if _TWO_WAYS.fullmatch(text) else text


def _is_decimal(mark: str, style: Style, fractional: bool, dollars: bool) -> bool | None:
    other = "," if mark == "." else "."
    if style.column_marks == {mark}:
        return True
    if style.column_marks == {other} or style.file_marks == {other}:
        return False
    if fractional and (style.file_marks == {mark} or (mark == ".") != style.semicolons):
        return True
    if mark == "," and not style.file_marks and (dollars or not style.semicolons):
        return None if fractional else False
    return None


def _tidy(text: str) -> str:
    if len(text) > 60:
        return ""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
