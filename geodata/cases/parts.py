"""Finds the parts of a case in a folder, a zip or a workbook, and opens each."""

import difflib
import posixpath
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from geodata.cases.settings_sheet import settings_values
from geodata.findings import Findings, some
from geodata.formats.archives import Archive
from geodata.formats.features import (
    SHAPEFILE_PARTS,
    Layer,
    read_geojson,
    read_geopackage,
    read_shapefile,
)
from geodata.formats.files import read_whole
from geodata.formats.json_lists import read_json_list
from geodata.formats.kml import read_kml
from geodata.formats.site_grids import garage_grid
from geodata.formats.tables.cells import cell_text
from geodata.formats.tables.columns import GARAGES, LAYOUTS, Layout
from geodata.formats.tables.grid import HEADER_SEARCH_ROWS, Grid, known_headings, parse_delimited
from geodata.formats.tables.sheet_marks import warn_of_hidden
from geodata.formats.text import parse_toml
from geodata.formats.workbooks.kinds import WORKBOOK_SUFFIXES, AnyWorkbook, open_workbook
from geodata.formats.workbooks.xlsx import Workbook, damaged_workbook
from solver.errors import InputError

LAYERS = ("routes", "streets", "basemap")
_OTHER_NAMES = {"depots": "garages", "settings": "case"}
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES)
KML_SUFFIXES = (".kml", ".kmz")
#: Such a file is often kept beside the table that was made from it, so that table goes first.
_ORIGINALS = (".xlsm", ".xls", ".ods", *KML_SUFFIXES)
LAYER_SUFFIXES = (".geojson", ".json", ".gpkg", ".shp", ".zip")
CLEAN_NAMES = ("case.toml", *(f"{n}.csv" for n in LAYOUTS), *(f"{n}.geojson" for n in LAYERS))

Files = dict[str, Callable[[], bytes]]


@dataclass
class Parts:
    """A case's files, opened but not yet checked against each other."""

    name: str
    settings: dict[str, Any] = field(default_factory=dict)
    #: The bytes of case.toml, whose comments a copy keeps.
    settings_file: bytes | None = None
    grids: dict[str, Grid] = field(default_factory=dict)
    layers: dict[str, Layer] = field(default_factory=dict)
    #: The file or sheet that held each part, by the part's usual file name; damaged ones too.
    found: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)


def in_memory(files: Mapping[str, bytes]) -> Files:
    return {name: partial(bytes, data) for name, data in files.items()}


def part_name(file_name: str) -> str | None:
    """The usual name of the part that a file holds ("Depots.xlsx" is "garages.csv"), if any."""
    path = PurePosixPath(file_name.lower())
    stem = path.name.split(".")[0].strip()
    stem = _OTHER_NAMES.get(stem, stem)
    # Windows hides suffixes, so people save "garages.csv.csv" and "case.toml.txt".
    if not set(path.suffixes) <= {*_TABLE_SUFFIXES, *LAYER_SUFFIXES, *KML_SUFFIXES, ".toml"}:
        return None
    if path.suffix in KML_SUFFIXES:
        return "garages.csv" if stem == "garages" else None
    if stem == "case":
        return "case.toml" if ".toml" in path.suffixes else None
    if path.suffix in LAYER_SUFFIXES and stem != "garages":
        return f"{stem}.geojson" if stem in LAYERS else None
    return f"{stem}.csv" if stem in LAYOUTS and path.suffix not in ("", ".toml") else None


def rival_files(folder: Path) -> list[str]:
    """The files in a folder that hold a part of a case, but that a clean copy would not replace."""
    with suppress(OSError):
        return [
            path.name
            for path in sorted(folder.iterdir())
            if (part := part_name(path.name)) and path.is_file()
            # These three are always written, and these kinds of file yield to them.
            if path.suffix.lower() not in (".txt", *_ORIGINALS)
            or part not in ("case.toml", "garages.csv", "routes.csv")
            if not ((folder / part).exists() and path.samefile(folder / part))
        ]
    return []


def open_folder(folder: Path, findings: Findings) -> Parts:
    try:
        names = [path.name for path in sorted(folder.iterdir()) if not path.is_dir()]
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be read ({error.strerror}). Check its permissions."
        ) from None
    files: Files = {
        name: partial(read_whole, folder / name) for name in names if name[0] not in ".~"
    }
    return open_files(files, folder.resolve().name, findings)


def open_packed(data: bytes, file_name: str, findings: Findings) -> Parts:
    """The parts in a zip or a workbook, told apart by what they hold."""
    name = Path(file_name).stem
    if book := open_workbook(data, file_name):
        return _open_workbook(book, name, findings)
    if not data.startswith(b"PK"):
        raise InputError(
            f"{file_name}: this is not a case. Give the folder that holds garages.csv and "
            "routes.csv, a zip of it, or a workbook (.xlsx, .xls or .ods)."
        )
    archive = Archive(data, file_name)
    tables = [path for path in archive.paths if part_name(path) in ("garages.csv", "routes.csv")]
    tables = [path for path in tables if not path.lower().endswith(_ORIGINALS)] or tables
    folders = sorted({posixpath.dirname(path) for path in tables}) or [""]
    if len(folders) > 1 and folders[0]:
        raise InputError(f"{file_name}: this holds several cases ({some(folders)}). Zip only one.")
    files: Files = {
        posixpath.basename(path): partial(archive.read, path)
        for path in archive.paths
        if posixpath.dirname(path) == folders[0]
    }
    return open_files(files, name, findings)


def open_files(files: Files, name: str, findings: Findings) -> Parts:
    if "stop_times.txt" in files and "garages.csv" not in files:
        raise InputError(
            f"{name}: this is a GTFS feed, not a case. A case needs garages.csv and routes.csv."
        )
    parts = Parts(name)
    # A .txt file is a table only for want of a better one: GTFS has a routes.txt too.
    better = {part_name(file) for file in files if not file.lower().endswith((".txt", *_ORIGINALS))}
    spare = {file for file in files if file.lower().endswith(".txt") and part_name(file) in better}
    originals = [file for file in files if file.lower().endswith(_ORIGINALS)]
    made = {part_name(file): file for file in files if file not in spare and file not in originals}
    for file in originals:
        if (part := part_name(file)) and part in made:
            spare.add(file)
            findings.warn(f"{file}: this is not read, since {made[part]} holds the same table.")
    claims = [(file, None if file in spare else part_name(file)) for file in files]
    for part, file in _assign(claims, parts, findings):
        stem = part.partition(".")[0]
        with findings.collecting():
            if part == "case.toml":
                parts.settings_file = files[file]()
                parts.settings = parse_toml(parts.settings_file, file, findings)
            elif part.endswith(".geojson"):
                parts.layers[stem] = open_layer(files, file, stem, findings)
            else:
                parts.grids[stem] = open_table(files, file, LAYOUTS[stem], findings)
    return parts


def open_table(files: Files, file: str, layout: Layout, findings: Findings) -> Grid:
    """One of `files` as a table, whatever its name: text, a workbook, JSON, or a map of garages."""
    suffix = PurePosixPath(file.lower()).suffix
    if suffix == ".json" and (grid := read_json_list(files[file](), file, layout, findings)):
        return grid
    if suffix in LAYER_SUFFIXES and layout.name == GARAGES.name:
        return garage_grid(open_layer(files, file, layout.name, findings))
    data = files[file]()
    if suffix in KML_SUFFIXES and layout.name == GARAGES.name:
        return read_kml(data, file, findings)
    if book := named_workbook(data, file):
        return _only_sheet(book, layout)
    return parse_delimited(data, file, layout, findings)


def named_workbook(data: bytes, file: str) -> AnyWorkbook | None:
    """None unless the file is called a workbook, and for an ".xls" export that is plain text."""
    if not file.lower().endswith(WORKBOOK_SUFFIXES):
        return None
    if book := open_workbook(data, file):
        return book
    if not file.lower().endswith(".xls"):
        return Workbook(data, file)  # which says what is wrong with it
    if data[:100].lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<"):  # a web page
        raise damaged_workbook(file)
    return None


def _open_workbook(book: AnyWorkbook, name: str, findings: Findings) -> Parts:
    parts = Parts(name)
    claims = [
        (sheet, part_name(sheet) or part_name(f"{sheet}.csv") or part_name(f"{sheet}.toml"))
        for sheet in book.sheet_names
    ]
    for part, sheet in _assign(claims, parts, findings):
        stem = part.partition(".")[0]
        with findings.collecting():
            grid = book.grid(sheet)
            parts.found[part] = grid.source
            if part == "case.toml":
                parts.settings = settings_values(grid)
                filled = [n for n, row in enumerate(grid.rows, 1) if any(row)]
                warn_of_hidden(grid.marks, filled, {}, grid.source, findings)
            elif part.endswith(".geojson"):
                text = "".join(cell_text(row[0]) for row in grid.rows[1:] if row)
                parts.layers[stem] = read_geojson(text.encode(), grid.source, findings)
            else:
                parts.grids[stem] = grid
    return parts


def _assign(
    claims: Iterable[tuple[str, str | None]], parts: Parts, findings: Findings
) -> list[tuple[str, str]]:
    """Record which file or sheet holds each part, and point out near misses."""
    for name, part in claims:
        if part is None:
            if not name.lower().endswith(SHAPEFILE_PARTS[1:]):
                parts.unused.append(name)
        elif parts.found.setdefault(part, name) != name:
            findings.problem(
                f"{name}: {parts.found[part]} holds the same part of the case. Remove one of them."
            )
    absent = [part for part in CLEAN_NAMES if part not in parts.found]
    for name in parts.unused:
        spelled = name.lower() if "." in name else f"{name.lower()}.csv"
        for near in difflib.get_close_matches(spelled, absent, n=1, cutoff=0.8):
            wanted = near if "." in name else near.removesuffix(".csv")
            say = findings.problem if near in ("garages.csv", "routes.csv") else findings.warn
            say(f"{name}: this is not read. Did you mean to call it '{wanted}'?")
    return list(parts.found.items())


def _only_sheet(book: AnyWorkbook, layout: Layout) -> Grid:
    """The sheet named for the table, or else the only one with a header like the table's."""
    table = layout.name
    named = [sheet for sheet in book.sheet_names if part_name(f"{sheet}.csv") == f"{table}.csv"]
    grids = [book.grid(sheet) for sheet in named or book.sheet_names]
    filled = [grid for grid in grids if grid.rows]
    if len(filled) > 1:
        filled = [
            grid
            for grid in filled
            if any(known_headings(row, layout) > 1 for row in grid.rows[:HEADER_SEARCH_ROWS])
        ]
    if len(filled) != 1:
        raise InputError(f"{book.source}: which sheet is the table? Call one sheet '{table}'.")
    return filled[0]


def open_layer(files: Files, file: str, name: str, findings: Findings) -> Layer:
    path = PurePosixPath(file.lower())
    if path.suffix == ".gpkg":
        return read_geopackage(files[file](), file, name)
    if path.suffix not in (".shp", ".zip"):
        return read_geojson(files[file](), file, findings)
    if path.suffix == ".zip":
        archive = Archive(files[file](), file)
        files = {inner: partial(archive.read, inner) for inner in archive.paths}
        shapes = [inner for inner in files if inner.lower().endswith(".shp")]
        if len(shapes) != 1:
            raise InputError(f"{file}: this holds {len(shapes)} shapefiles. Zip exactly one.")
        path = PurePosixPath(shapes[0].lower())
    suffixes = {str(path.with_suffix(suffix)): suffix for suffix in SHAPEFILE_PARTS}
    found = {suffixes[n.lower()]: read() for n, read in files.items() if n.lower() in suffixes}
    return read_shapefile(found, file)
