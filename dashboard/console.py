"""Writing to a terminal or a pipe, whatever its encoding and whatever a case's names hold."""

import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TextIO

from solver.errors import InputError

# Control characters move the cursor or recolour the terminal; bidi controls reorder its text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_IN_ASCII = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("‘’", "'"),
    **dict.fromkeys("“”", '"'),
    "…": "...",
    "€": "EUR",
    "£": "GBP",
}


def printable(text: str, stream: TextIO | None = None) -> str:
    """One line that the stream (standard output by default) shows as plain text."""
    text = re.sub(r"[\t\r\n]+", " ", text)
    text = _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)
    if text.isascii():
        return text
    encoding = getattr(stream or sys.stdout, "encoding", None) or "utf-8"
    return "".join(_encodable(character, encoding) for character in text)


def show(lines: Iterable[str]) -> None:
    """Results, to standard output. A reader that has gone, like `head`, is no error."""
    try:
        _write(sys.stdout, lines)
    except BrokenPipeError:
        _discard(sys.stdout)
    except OSError as error:
        _discard(sys.stdout)
        raise InputError(
            f"The result cannot be written ({error.strerror}). Send it somewhere else."
        ) from None


def show_table(lines: Sequence[str]) -> None:
    """As `show`, but in UTF-8 where the stream's own encoding would lose letters."""
    stream = sys.stdout
    if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
        try:
            "".join(lines).encode(stream.encoding)
        except UnicodeEncodeError:
            stream.reconfigure(encoding="utf-8")
            lines = [f"\N{ZERO WIDTH NO-BREAK SPACE}{lines[0]}", *lines[1:]]  # so that Excel knows
    show(lines)


def tell(line: str) -> None:
    """Progress, warnings and errors, to standard error."""
    try:
        _write(sys.stderr, [line])
    except OSError:
        _discard(sys.stderr)


def aligned(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Rows as lines of columns: the first `left` of them flush left, the rest flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        padded = [cell + gaps[n] if n < left else gaps[n] + cell for n, cell in enumerate(row)]
        lines.append("  ".join(padded).rstrip())
    return lines


def _width(text: str) -> int:
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )


def _encodable(character: str, encoding: str) -> str:
    try:
        character.encode(encoding)
    except UnicodeEncodeError:
        unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
        return _IN_ASCII.get(character) or unaccented or ascii(character)[1:-1]
    return character


def _write(stream: TextIO | None, lines: Iterable[str]) -> None:
    if stream is not None:
        stream.write("".join(f"{printable(line, stream)}\n" for line in lines))
        stream.flush()


def _discard(stream: TextIO) -> None:
    """Python flushes again as it exits, and would report the same failure with a traceback."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
