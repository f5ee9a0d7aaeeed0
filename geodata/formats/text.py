"""Turns the bytes of a text file into text, whichever program saved it."""

import codecs
import re
import tomllib
from typing import Any

from geodata.findings import Findings, quoted
from geodata.formats.files import too_large
from geodata.limits import MAX_TOML_BYTES
from solver.errors import InputError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ODD_SPACES = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u200b": None})


def decode(data: bytes, source: str, findings: Findings | None = None) -> str:
    """The text, with `\\n` line ends. A guessed encoding is warned of in `findings`.

    With nowhere to warn, the only guess made is the safe one, Windows-1252.
    """
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF")):
        raise _not_text(source)
    declared = _evident_encoding(data)
    try:
        text = data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        if declared or _partly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{source}, line {line}: this mixes encodings, or is damaged. "
                "Retype the line and save the file as UTF-8."
            ) from None
        text = _from_code_page(data, source, findings)
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise _not_text(source)
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def toml_text(data: bytes, source: str, findings: Findings | None = None) -> str:
    """Without the odd spaces and the code fence that come along from a web page or a chat."""
    text = decode(data, source, findings).translate(_ODD_SPACES)
    return re.sub(r"(?m)^```\w* *$", "", text) if text.lstrip().startswith("```") else text


def parse_toml(data: bytes, source: str, findings: Findings | None = None) -> dict[str, Any]:
    """The keys and values of a TOML file, or an `InputError` that shows the faulty line."""
    if len(data) > MAX_TOML_BYTES:
        raise too_large(source, MAX_TOML_BYTES)
    text = toml_text(data, source, findings)
    try:
        values = tomllib.loads(text)
        repr(values)  # fails on a number too long, or tables too deep, for any message to quote
        return values
    except (ValueError, RecursionError) as error:
        lines = text.rstrip("\n").split("\n")
        found = re.search(r"at line (\d+)", str(error))
        number = min(int(found[1]), len(lines)) if found else len(lines)
        line = lines[number - 1]
        cause = str(error).split(" (at ")[0][:100]
        raise InputError(
            f"{source}, line {number}: {quoted(line.strip())} is not valid TOML ({cause}). "
            f"{_toml_fix(line, cause)}"
        ) from None


def _toml_fix(line: str, cause: str) -> str:
    if re.search("[“”‘’]", line):
        return 'Replace the curly quotes with straight ones (").'
    if "twice" in cause or "overwrite" in cause:
        return "Give each key and each [table] once."
    return 'Write key = value, with text in "quotes" and numbers as 1200 or 12.5.'


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as a zero beside every ASCII letter.
    head = data[:200]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _partly_utf8(data: bytes) -> bool:
    text = data[:1_000_000].decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    return len(re.findall("[\u00c0-\u017f\u2010-\u20ac]", text)) >= broken > 0


def _from_code_page(data: bytes, source: str, findings: Findings | None) -> str:
    encoding = "cp1252"
    # Western text has lone accents; detectors misjudge it on short files. Runs of high bytes
    # mean another script, which they judge well.
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
        if findings is None:
            raise InputError(f"{source}: the encoding is not UTF-8. Save the file as UTF-8.")
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", data[:20_000]))
        best = from_bytes(words).best()
        encoding = best.encoding if best else encoding
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        raise _not_text(source) from None
    if findings is None:
        return text
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    findings.warn(
        f"{source}: not UTF-8, so read as {encoding.replace('cp125', 'Windows-125')}. "
        f"If {quoted(word[0] if word else '')} looks wrong, save the file as UTF-8."
    )
    return text


def _not_text(source: str) -> InputError:
    return InputError(
        f"{source}: this is not a text file that Busbarn can read. Save it as UTF-8 text "
        "(in Excel: Save As, CSV UTF-8); renaming a file does not convert it."
    )
