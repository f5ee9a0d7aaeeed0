"""Changes values in a TOML file, and leaves its comments and its layout as they are."""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any

import tomli_w
import tomlkit
from tomlkit.exceptions import TOMLKitError


def with_values(text: str, values: Mapping[str, Any]) -> str:
    """Valid TOML with these top-level keys set. Within a table, only what differs is touched."""
    old = tomllib.loads(text)
    wanted = {**old, **values}
    for edited in _edits(text, old, wanted):
        for candidate in (_with_lost_comments(text, edited), edited):
            with suppress(tomllib.TOMLDecodeError):
                if tomllib.loads(candidate) == wanted:
                    return candidate
    raise ValueError("these values cannot be written as TOML")


def _edits(text: str, old: Mapping[str, Any], wanted: Mapping[str, Any]) -> Iterator[str]:
    # New keys go first, where they cannot come between a comment and the table that it is about.
    new = {k: v for k, v in wanted.items() if k not in old and not isinstance(v, Mapping)}
    with suppress(TOMLKitError):
        document = tomlkit.parse(tomli_w.dumps(new) + text)
        _update(document, {**old, **new}, wanted)
        yield tomlkit.dumps(document)
    # For a layout that tomlkit garbles: the values matter more than their places.
    yield tomli_w.dumps(wanted)


def _update(table: Any, old: Mapping[str, Any], wanted: Mapping[str, Any]) -> None:
    for key in old.keys() - wanted.keys():
        del table[key]
    for key, value in wanted.items():
        was = old.get(key)
        if was == value:
            continue
        # An emptied table is written afresh, since it may have had no heading of its own.
        if isinstance(was, Mapping) and isinstance(value, Mapping) and value:
            _update(table[key], was, value)
        elif isinstance(was, list) and value == [item for item in was if item in value]:
            for index in reversed([n for n, item in enumerate(was) if item not in value]):
                del table[key][index]
        else:
            table[key] = _item(value)


def _item(value: object) -> object:
    """Text is spelled by tomli-w, since tomlkit uses escapes that Python's own reader refuses."""
    if isinstance(value, list):
        return [_item(item) for item in value]
    if isinstance(value, Mapping):
        return {key: _item(item) for key, item in value.items()}
    if not isinstance(value, str):
        return value
    line = tomli_w.dumps({"key": value}, multiline_strings="\r" not in value)
    return tomlkit.value(line.removeprefix("key = ").rstrip("\n"))


def _with_lost_comments(before: str, after: str) -> str:
    """tomlkit counts the comments above a heading with the table before, and drops them with it."""
    old, new = before.split("\n"), after.split("\n")
    kept = set(new)
    lines = []
    for _, start, end, new_start, new_end in SequenceMatcher(None, old, new).get_opcodes():
        lines += new[new_start:new_end]
        lines += [x for x in old[start:end] if x.lstrip().startswith("#") and x not in kept]
    return "\n".join(lines)
