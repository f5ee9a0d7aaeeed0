"""Tells which of a case's tables a file holds, by its headings."""

import re
from collections.abc import Collection, Iterable
from pathlib import PurePosixPath

from geodata.cases.parts import (
    KML_SUFFIXES,
    LAYER_SUFFIXES,
    Files,
    named_workbook,
    open_layer,
    part_name,
)
from geodata.findings import Findings
from geodata.formats.json_lists import read_json_list
from geodata.formats.tables.cells import cell_text
from geodata.formats.tables.columns import GARAGES, LAYOUTS, Layout, plain
from geodata.formats.tables.grid import HEADER_SEARCH_ROWS, Grid, known_headings, parse_delimited
from geodata.formats.tables.shapes import is_line, is_wkt
from solver.errors import InputError

_ANY_TABLE = Layout(
    "any",
    tuple(column for layout in LAYOUTS.values() for column in layout.columns),
    id_stand_ins=GARAGES.id_stand_ins,
)
_WORDS = {name: f"{name[:-1]}s?" for name in LAYOUTS} | {"garages": "(garage|depot)s?"}


def table_kind(files: Files, file: str, among: Collection[str] = tuple(LAYOUTS)) -> str:
    """A key of `LAYOUTS`. The file's name only breaks a tie; failing that, an `InputError` asks."""
    suffix = PurePosixPath(file.lower()).suffix
    unheard = Findings()  # whoever reads the table gets the same warnings
    if suffix in KML_SUFFIXES:
        return GARAGES.name
    if suffix == ".json" and (grid := read_json_list(files[file](), file, _ANY_TABLE, unheard)):
        kinds = _likeliest(grid, among)
    elif suffix in LAYER_SUFFIXES:
        shapes = open_layer(files, file, GARAGES.name, unheard).geometries
        if len(shapes) and all(map(is_line, shapes)) and not _named([GARAGES.name], file):
            raise InputError(
                f"{file}: this layer holds lines, so it is not garages. Is it routes or streets? "
                f"Call it routes{suffix} or streets{suffix}, and try again."
            )
        return GARAGES.name
    elif book := named_workbook(files[file](), file):
        kinds = []
        for sheet in book.sheet_names:
            with unheard.collecting():
                own = _likeliest(book.grid(sheet), among)
                kinds += _named(own, sheet) or own
        if not kinds:
            unheard.raise_problems()
    else:
        kinds = _likeliest(parse_delimited(files[file](), file, _ANY_TABLE, unheard), among)
    kinds = list(dict.fromkeys(kinds))
    chosen = kinds if len(kinds) == 1 else _named(kinds or among, file)
    if len(chosen) != 1:
        raise _which(file, kinds, suffix)
    return chosen[0]


def refuse_other_table(grid: Grid, layout: Layout) -> None:
    """Raise `InputError` if a table that was given as `layout` is plainly another."""
    kinds = _likeliest(grid)
    if layout.name in LAYOUTS and kinds and layout.name not in kinds:
        raise InputError(
            f"{grid.source}: its headings are those of {' or '.join(kinds)}, not of "
            f"{layout.name}. Choose the table of {layout.name}, whose columns include "
            f"{', '.join(column.name for column in layout.columns[:4])}."
        )


def missing_tables(files: Files) -> dict[str, str]:
    """The usual name for each file, of several, that is a case's only garages or only routes."""
    absent = {"garages.csv", "routes.csv"} - {part_name(file) for file in files}
    claims: dict[str, list[str]] = {}
    for file in files:
        if absent and part_name(file) is None:
            with Findings().collecting():
                claims.setdefault(table_kind(files, file), []).append(file)
    return {
        own[0]: name
        for kind, own in claims.items()
        if len(own) == 1 and f"{kind}.csv" in absent
        if part_name(name := kind + PurePosixPath(own[0]).suffix) == f"{kind}.csv"
        if not name.lower().endswith(".shp")  # its companions go by its name
    }


def _likeliest(grid: Grid, among: Collection[str] = tuple(LAYOUTS)) -> list[str]:
    """The tables of which the header names the most columns; none if it names hardly any."""
    top = grid.rows[:HEADER_SEARCH_ROWS]
    scores = {
        name: max((known_headings(row, layout) for row in top), default=0)
        for name, layout in LAYOUTS.items()
        if name in among
    }
    # One position a row counts double: a list of garages may have "buses" and "group" too.
    if _has_sites(grid):
        scores[GARAGES.name] += 2
    best = max(scores.values())
    return [name for name, score in scores.items() if score == best > 1]


def _has_sites(grid: Grid) -> bool:
    top = [row[:1000] for row in grid.rows[:HEADER_SEARCH_ROWS]]
    for row in top:
        names = (plain(cell_text(cell)) for cell in row)
        if {"lat", "lon"} <= {GARAGES.headings[n][0].name for n in names if n in GARAGES.headings}:
            return True
    return any(is_wkt(cell) and "LINE" not in str(cell)[:40].upper() for r in top for cell in r)


def _named(kinds: Iterable[str], name: str) -> list[str]:
    return [
        kind for kind in kinds if re.search(rf"(?<![a-z]){_WORDS[kind]}(?![a-z])", name.lower())
    ]


def _which(file: str, kinds: list[str], suffix: str) -> InputError:
    if not kinds:
        return InputError(
            f"{file}: its headings do not say which table this is. Is it garages (id, lat, lon) "
            "or routes (id, buses, start_lat, ...)? Start it with a row of such column names."
        )
    names = " or ".join(f"{kind}{suffix}" for kind in kinds)
    return InputError(
        f"{file}: is this {' or '.join(kinds)}? Its headings fit "
        f"{'both' if len(kinds) == 2 else 'each'}. Call it {names}, and try again."
    )
