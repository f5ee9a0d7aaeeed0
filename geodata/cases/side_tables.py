"""A table that is named on its own, outside any case, in whatever form it was saved."""

from functools import partial
from pathlib import Path

from geodata.cases.parts import Files, open_table
from geodata.cases.table_kinds import refuse_other_table
from geodata.findings import Findings
from geodata.formats.features import SHAPEFILE_PARTS
from geodata.formats.files import read_whole
from geodata.formats.tables.columns import GARAGES, LEGS, Layout
from geodata.formats.tables.table import Table, read_table
from solver.errors import InputError

PAIRS = Layout("pairs", tuple(column for column in LEGS.columns if column.kind in ("lat", "lon")))


def read_side_table(path: Path, layout: Layout, findings: Findings) -> Table:
    """Faulty cells go to `findings`; a file that is unusable or has no rows raises `InputError`."""
    return table_among(files_beside(path), path.name, layout, findings)


def files_beside(path: Path) -> Files:
    """The file, with the others of its shapefile if it is one."""
    data = read_whole(path)
    files: Files = {path.name: lambda: data}
    if path.suffix.lower() == ".shp":
        for sibling in path.parent.iterdir():
            if (
                sibling.stem.lower() == path.stem.lower()
                and sibling.suffix.lower() in SHAPEFILE_PARTS
            ):
                files[sibling.name] = partial(read_whole, sibling)
    return files


def table_among(files: Files, name: str, layout: Layout, findings: Findings) -> Table:
    """As `read_side_table`, for one of some files that are already at hand, such as uploads."""
    grid = open_table(files, name, layout, findings)
    if layout.name == GARAGES.name:
        refuse_other_table(grid, layout)
    table = read_table(grid, layout, findings)
    if not len(table):
        raise InputError(f"{table.source}: there are no rows under the header. Add some.")
    return table
