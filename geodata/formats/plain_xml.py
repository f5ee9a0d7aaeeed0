"""Walks XML that stands alone: no DTD, and so no entity that swells or names another file."""

import re
from collections.abc import Callable
from contextlib import suppress
from xml.parsers import expat

from geodata.findings import Findings
from geodata.formats.text import decode
from solver.errors import InputError

_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["'](?!utf)([\w-]{1,30})""", re.IGNORECASE)
_MAX_DEPTH = 100


def xml_text(data: bytes, source: str, findings: Findings) -> str:
    """Decoded as it declares, or else like any text file."""
    if declared := _ENCODING.match(data):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode()).lstrip()
    return decode(data, source, findings).lstrip()


def walk_xml(
    document: str | bytes,
    source: str,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    text: Callable[[str], object],
) -> None:
    """Call back for each tag and text. Tags lose their namespace prefix; attributes keep it."""
    depth = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > _MAX_DEPTH:
            raise InputError(f"{source}: this is nested over {_MAX_DEPTH} deep. Export it again.")
        start(tag.rpartition(":")[2], attributes)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag.rpartition(":")[2])

    def refuse_doctype(*_: object) -> None:
        raise InputError(
            f"{source}: this has a <!DOCTYPE>, which can stand for other files. Remove it, or "
            "export the file again."
        )

    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = opened
    parser.EndElementHandler = closed
    parser.CharacterDataHandler = text
    try:
        parser.Parse(document, True)
    except (expat.ExpatError, UnicodeError):
        raise InputError(
            f"{source}, line {parser.ErrorLineNumber}: this is not valid XML "
            f"({expat.ErrorString(parser.ErrorCode) or 'a broken character'}). Export it again."
        ) from None
