"""Puts text into a workbook's cell so that it stays that text."""

from typing import Any


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> bool:
    """Whether all of it fits. XlsxWriter's own `write` makes formulas and links of text."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, unless it comes in pieces.
        pieces = [text[0], text[1], text[2:], *([style] if style else [])]
        return not sheet.write_rich_string(row, column, *pieces)
    return not sheet.write_string(row, column, text, style)
