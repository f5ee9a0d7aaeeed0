"""The surface of a search for land, as bands of colour, and its best spots."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from dashboard.maps.frame import Frame, project
from dashboard.maps.ground import area_of
from dashboard.maps.scene import Area, Label, Marker, Spot
from dashboard.maps.space import Space
from dashboard.reporting import words
from dashboard.reporting.answers.land import Land
from dashboard.reporting.colours import INK
from dashboard.reporting.study import Study
from geodata.cases.case import Case
from solver.arrays import Floats
from solver.problem.survey import Surface

#: Not green or blue, which are parks and water.
_GAINS = ("#ecd9f0", "#d6aee0", "#b878c9", "#9145a8", "#611c78")
_LOSSES = ("#efefec", "#e4e3dc", "#e3dfc0", "#e0d68a", "#d1bd3c")
_OPACITY = "b8"
_BANDS = len(_GAINS)
#: If fewer places than this share would pay, those that lose least are shaded too.
_FEW_PAY = 0.1
_SPOT_SIZE = 24


@dataclass(frozen=True, eq=False)
class Band:
    area: Area
    meaning: str


@lru_cache(maxsize=8)
def bands_of(case: Case, surface: Surface) -> tuple[Band, ...]:
    """The best first."""
    import contourpy

    survey, savings = surface.survey, surface.savings
    grid = np.full((len(survey.lats), len(survey.lons)), np.nan)
    grid[tuple(survey.cells.T)] = savings
    low = 0 if (savings > 0).mean() >= _FEW_PAY else float(np.quantile(savings, 0.6))
    least = max((savings.max() - low) / _BANDS, 1)
    power = 10 ** math.floor(math.log10(least))
    step = next(n * power for n in (1, 2, 2.5, 5, 10) if n * power >= least)
    tops = [n * step for n in range(math.ceil(savings.max() / step), math.floor(low / step), -1)]
    contours = contourpy.contour_generator(
        survey.lons, survey.lats, _spread(grid), fill_type="OuterOffset"
    )
    reach = _reach(case, surface)
    colours = {True: list(_GAINS), False: list(_LOSSES)}
    bands = []
    for top in tops[:_BANDS]:
        rings = (
            np.split(xy, ends[1:-1])
            for xy, ends in zip(*contours.filled(top - step, top), strict=True)
        )
        shapes = [shapely.Polygon(outer, holes) for outer, *holes in rings if len(outer) > 3]
        shape = shapely.make_valid(shapely.MultiPolygon(shapes), method="structure")
        ends = sorted(abs(end) for end in (top - step, top))
        span = " to ".join(words.rounded_money(end, case.settings.currency) for end in ends)
        area = area_of(shapely.transform(shape & reach, project), colours[top > 0].pop() + _OPACITY)
        bands.append(Band(area, f"{'Saves' if top > 0 else 'Loses'} {span}"))
    return tuple(bands)


def _spread(grid: Floats) -> Floats:
    """Empty cells take their neighbours' mean, so that the colour reaches a full cell's edge."""
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(grid, 1, constant_values=np.nan), (3, 3)
    )
    counts = (~np.isnan(around)).sum(axis=(2, 3))
    means = np.nansum(around, axis=(2, 3)) / np.where(counts, counts, np.nan)
    return np.where(np.isnan(grid), means, grid)


def _reach(case: Case, surface: Surface) -> BaseGeometry:
    """The usable cells, with their corners rounded, less the water."""
    survey = surface.survey
    rows, columns = survey.cells.T
    cells = shapely.union_all(shapely.box(columns - 0.5, rows - 0.5, columns + 0.5, rows + 0.5))
    side = np.array([survey.lons[1] - survey.lons[0], survey.lats[1] - survey.lats[0]])
    corner = np.array([survey.lons[0], survey.lats[0]])
    reach: BaseGeometry = shapely.transform(
        cells.buffer(-0.4).buffer(0.4, 3), lambda xy: corner + xy * side
    )
    for kind in ("land", "water"):
        if shapes := [shapely.make_valid(f.geometry) for f in case.basemap if f.kind == kind]:
            whole = shapely.union_all(shapes).simplify(side[0] / 20)
            reach = reach & whole if kind == "land" else reach - whole
    return reach


def shading(study: Study) -> tuple[Band, ...]:
    return bands_of(study.case, study.land.surface) if study.land and study.land.surface else ()


def spots(study: Study, frame: Frame, space: Space) -> Iterator[Spot]:
    """All but the one that is on the map as a garage."""
    answer = Land(study.case, study.land) if study.land else None
    for point in reversed(answer.points) if answer else ():
        assert answer
        site = answer.site(point)
        place = project([(site.lon or 0, site.lat or 0)])
        if point.scenario.changes() != study.result.problem.scenario.changes():
            east, north = place[0].tolist()
            x, y = frame.pixels(place)[0].tolist()
            space.take((x, y), _SPOT_SIZE, _SPOT_SIZE)
            yield Spot(
                Marker(east, north, "circle", _SPOT_SIZE - 4, "#ffffff", INK, 2),
                Label(east, north, f"{point.value:g}", 12, INK, bold=True, halo=False),
                (
                    answer.label(point),
                    answer.outcome(point),
                    "Click to add it as a site",
                ),
                point.scenario,
            )
