"""The positions in a case, and the slips made in typing them."""

from collections.abc import Iterable, Mapping

import numpy as np
import shapely

from geodata.earth import straight_km
from geodata.findings import Findings, some
from geodata.formats.features import Layer
from geodata.formats.tables.table import Table
from solver.arrays import Bools, Floats

#: No bus deadheads this far, so a point this far from the rest of the case is suspect.
_FAR_KM = 300
#: No bus route goes this far.
_ABSURD_KM = 5000


def table_points(table: Table, prefix: str = "") -> Floats:
    """The [row, 2] lon, lat of a pair of columns; NaN where a cell is empty."""
    return np.array([table[f"{prefix}lon"], table[f"{prefix}lat"]], dtype=float).T


def check_positions(tables: Iterable[Table], layers: Mapping[str, Layer], found: Findings) -> None:
    """Report half-given positions, and those that a swap or a lost sign has sent far away."""
    groups = [
        (table, column.name.removesuffix("lat"))
        for table in tables
        for column in table.layout.columns
        if column.kind == "lat"
    ]
    points = [table_points(table, prefix) for table, prefix in groups]
    for (table, prefix), own in zip(groups, points, strict=True):
        _check_pairs(table, prefix, own, found)
    every = np.concatenate([np.empty((0, 2)), *points])
    every = every[~np.isnan(every).any(axis=1)]
    if not len(every):
        return
    centre = _centre(every)
    for (table, prefix), own in zip(groups, points, strict=True):
        far = []
        for index in np.flatnonzero(straight_km(own, centre) > _FAR_KM).tolist():
            if cause := _slip(own[index], centre):
                found.problem(f"{table.place(index, f'{prefix}lat')}: {cause}")
            else:
                far.append(table.row_numbers[index])
        if far:
            found.warn(
                f"{table.source}, row {some(far)}: over {_FAR_KM} km from the rest of the case. "
                f"Check {prefix}lat and {prefix}lon."
            )
    for layer in layers.values():
        own = shapely.get_coordinates(layer.geometries)
        if len(own) and straight_km(own, centre).min() > _FAR_KM:
            if cause := _slip(np.median(own, axis=0), centre):
                found.problem(f"{layer.source}: {cause}")
            else:
                found.warn(f"{layer.source}: this is over {_FAR_KM} km from the rest of the case.")


def misplaced(points: Floats) -> Bools:
    """Which lon, lat points a swap, a lost sign or a placeholder has sent far from the rest."""
    wrong = np.zeros(len(points), dtype=bool)
    known = points[~np.isnan(points).any(axis=1)]
    if len(known):
        centre = _centre(known)
        km = straight_km(points, centre)
        far = np.flatnonzero(km > _FAR_KM)
        wrong[far] = [not point.all() or bool(_slip(point, centre)) for point in points[far]]
        wrong |= km > _ABSURD_KM
    return wrong


def _centre(points: Floats) -> Floats:
    """One of the points, since the median of two distant clusters can lie between them."""
    return np.asarray(points[np.argmin(straight_km(points, np.median(points, axis=0)))])


def _check_pairs(table: Table, prefix: str, points: Floats, findings: Findings) -> None:
    names = (f"{prefix}lon", f"{prefix}lat")
    absent = [name for name in names if name not in table.columns]
    for index in np.flatnonzero(np.isnan(points).sum(axis=1) == 1).tolist():
        if absent:
            findings.problem(f"{table.source}: the column '{absent[0]}' is missing. Add it.")
            return
        if index not in table.faulty:
            table.faulty.add(index)
            findings.problem(
                f"{table.place(index, names[int(np.isnan(points[index, 1]))])}: this has no value. "
                "Give both the latitude and the longitude."
            )


def _slip(point: Floats, centre: Floats) -> str | None:
    lon, lat = point
    where = (
        f"latitude {lat:g}, longitude {lon:g} is {straight_km(point, centre):,.0f} km from the "
        f"rest of the case (near {centre[1]:.2f}, {centre[0]:.2f})"
    )
    if lon == lat == 0:
        return f"{where}. Replace the zeros with the real position."
    repairs = (
        ((lat, lon), "Latitude and longitude look swapped, here or in the rest: swap them."),
        ((-lon, lat), "The longitude's sign looks wrong: west is negative."),
        ((lon, -lat), "The latitude's sign looks wrong: south is negative."),
    )
    for repaired, fix in repairs:
        if straight_km(np.array(repaired), centre) < _FAR_KM / 3:
            return f"{where}. {fix}"
    return None
