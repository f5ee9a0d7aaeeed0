"""For routes that have no lines: each is the patch of the city that is nearest to its middle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from solver.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Patches:
    """Parallel, for the routes that have a place."""

    route: Ints
    middles: Floats
    outlines: list[Floats]


def patches_around(paths: Sequence[Sequence[Floats]]) -> Patches:
    route = np.array([r for r, own in enumerate(paths) if own])
    middles = np.array([np.concatenate(paths[r]).mean(axis=0) for r in route])
    spacing = max(float(np.sqrt(np.ptp(middles, axis=0).prod() / len(route))), 0.1)
    # Routes between the same two ends each need a patch of their own.
    turns = np.arange(len(route))
    middles += spacing / 50 * np.column_stack([np.cos(turns), np.sin(turns)])
    points = shapely.multipoints(middles)
    reach = shapely.buffer(shapely.get_parts(points), 1.5 * spacing, quad_segs=4)
    cells = shapely.voronoi_polygons(points, extend_to=shapely.union_all(reach), ordered=True)
    cut = shapely.intersection(shapely.get_parts(cells), reach)
    return Patches(route, middles, [shapely.get_coordinates(cell) for cell in cut])
