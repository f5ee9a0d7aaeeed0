"""How far the case's route lines are from TransLink's 2016 lines of the same numbers."""

from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

from tools.vancouver.sources import read_geojson, to_metres

STEP_METRES = 100


def distances(case: Path, data: Path) -> dict[str, NDArray[np.float64]]:
    """For each route that ran in 2016, metres to its real line from every 100 m of ours."""
    real = {
        properties["route"].lstrip("0"): to_metres(line)
        for properties, line in read_geojson(data / "vancouver" / "route_shapes_2016.geojson")
    }
    found = {}
    for properties, degrees in read_geojson(case / "routes.geojson"):
        if (route := properties["id"]) in real:
            line = to_metres(degrees)
            assert isinstance(line, shapely.LineString)
            points = shapely.line_interpolate_point(line, np.arange(0, line.length, STEP_METRES))
            found[route] = shapely.distance(points, real[route])
    return found


def comparison(case: Path, data: Path) -> str:
    by_route = distances(case, data)
    metres = np.concatenate(list(by_route.values()))
    medians = {route: float(np.median(values)) for route, values in by_route.items()}
    far = [f"{route} ({median:,.0f} m)" for route, median in medians.items() if median > 250]
    return "\n".join(
        [
            f"Routes compared: {len(by_route)}",
            f"Median distance: {np.median(metres):,.0f} m",
            f"Length within 250 m: {np.mean(metres <= 250):.0%}",
            f"Routes with a median over 250 m: {', '.join(far) or 'none'}",
        ]
    )
