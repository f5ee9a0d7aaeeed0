"""Records with named values, such as a map layer's features, as the grid of a table."""

from collections.abc import Mapping, Sequence

import shapely

from geodata.findings import quoted, some
from geodata.formats.features import Layer
from geodata.formats.tables.cells import Cell
from geodata.formats.tables.columns import GARAGES, plain
from geodata.formats.tables.grid import Grid, too_many_cells
from geodata.limits import MAX_TABLE_CELLS
from solver.errors import InputError


def records_grid(records: Sequence[Mapping[str, object]], source: str) -> Grid:
    """A header of every name that occurs, and then a row for each record."""
    names = _every_name(records, source)
    rows = ([_cell(record.get(name)) for name in names] for record in records)
    return Grid(source, [names, *rows], header_row=0)


def garage_grid(layer: Layer) -> Grid:
    """A layer of sites as a table. A site drawn as an area stands at its centre."""

    def is_position(name: str) -> bool:
        known = GARAGES.headings.get(plain(name))
        return known is not None and known[0].kind in ("lat", "lon")

    names = [name for name in _every_name(layer.properties, layer.source) if not is_position(name)]
    headings = [GARAGES.unclipped(name) for name in names]
    if not any(plain(name) in (*GARAGES.headings, *GARAGES.id_stand_ins) for name in headings):
        raise InputError(
            f"{layer.source}: the features have no 'id' property, only "
            f"{some([quoted(name) for name in names]) or 'geometry'}. Add one."
        )
    rows: list[list[Cell]] = [[*headings, "lat", "lon"]]
    for properties, centre in zip(
        layer.properties, shapely.centroid(layer.geometries), strict=True
    ):
        position: list[Cell] = [centre.y, centre.x] if centre else ["", ""]
        rows.append([*(_cell(properties.get(name)) for name in names), *position])
    return Grid(f"{layer.source} (feature 1 is row 2)", rows)


def _every_name(records: Sequence[Mapping[str, object]], source: str) -> list[str]:
    names = list(dict.fromkeys(name for record in records for name in record))
    if len(names) * len(records) > MAX_TABLE_CELLS:
        raise too_many_cells(source)
    return names


def _cell(value: object) -> Cell:
    if isinstance(value, list):
        return ";".join(map(str, value))
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return value
    return "" if value is None else str(value)
