"""From a plan to the scene that shows it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from dashboard.maps.atlas import Atlas, atlas_of
from dashboard.maps.frame import Frame, project
from dashboard.maps.ground import ground_of
from dashboard.maps.names import place_names
from dashboard.maps.routes import lit_routes, route_lines, route_patches
from dashboard.maps.scene import Area, Badge, Label, Marker, ScaleBar, Scene, joined
from dashboard.maps.shading import shading, spots
from dashboard.maps.sites import SiteLayer
from dashboard.maps.space import Box, Space, text_width
from dashboard.reporting.colours import INK
from dashboard.reporting.study import Pane, Study
from geodata.earth import KM_PER_MILE
from solver.arrays import Floats
from solver.problem.network import Garage

_LONGEST_BADGE = 4
#: More would bury the map, so they then keep their distance.
_MOST_BADGES = 30


def compose(
    study: Study, pane: Pane, width: float, height: float, covered: Iterable[Box] = ()
) -> Scene:
    """The map of `pane` at the study's zoom, laid out for `width` by `height` pixels.

    Nothing is written in the `covered` boxes, where something floats over the map.
    """
    atlas = atlas_of(study.case)
    attribution = study.case.settings.attribution
    if atlas.box is None:
        frame = Frame.around((0, 0, 1, 1), width, height)
        note = Label(0.5, 0.5, "This case has no coordinates, so there is no map.", 14, INK)
        ground, none = ground_of(study.case, frame), Area(joined([]), INK)
        return Scene(frame, ground, (), (), none, (), (), (), (), (note,), None, "")
    frame = _frame(study, atlas, width, height)
    scale_bar = _scale_bar(frame, study.case.settings.distance_unit)
    space = Space(frame, _detail(study, pane, atlas, frame))
    for spot, width_taken, height_taken in covered:
        space.take(spot, width_taken, height_taken)
    space.take((0, 0), 2 * (scale_bar.pixels + 20), 68)
    space.take((width, 0), 2 * text_width(attribution, 10), 36)
    scale = _symbol_scale(atlas.box, frame)
    if study.view.present:
        scale = max(scale * 1.3, min(width / 1000, 2.2))
    sites = SiteLayer(study, pane, frame, space, scale)
    numbered = tuple(spots(study, frame, space))
    sites.label(pressing=True)
    badges = tuple(_badges(study, pane, atlas, frame, space, 10 * min(max(1, scale) ** 1.5, 1.6)))
    sites.label(pressing=False)
    return Scene(
        frame=frame,
        ground=ground_of(study.case, frame),
        patches=tuple([band.area for band in shading(study)] or route_patches(study, pane, atlas)),
        lines=(*route_lines(study, pane, atlas, frame), *sites.leaders),
        plates=sites.plates,
        badges=badges,
        rings=tuple(sites.rings),
        sites=tuple(sites.sites),
        crosses=tuple(sites.crosses),
        labels=(*place_names(study.case, frame, space, max(1, scale) ** 0.6), *sites.labels),
        scale_bar=scale_bar,
        attribution=attribution,
        spots=numbered,
    )


def _frame(study: Study, atlas: Atlas, width: float, height: float) -> Frame:
    if study.view.camera:
        return Frame.around(study.view.camera, width, height)
    assert atlas.box is not None
    box = list(atlas.box)
    frame, sites = Frame.around(box, width, height, 10), _places(study.result.problem.garages)
    if frame.holds(sites).all():
        return frame
    points = np.concatenate([np.reshape(box, (2, 2)), sites])
    return Frame.around([*points.min(axis=0), *points.max(axis=0)], width, height, 24)


def _places(garages: Iterable[Garage]) -> Floats:
    return project([(g.lon, g.lat) for g in garages if g.lat is not None and g.lon is not None])


def reframed(study: Study) -> Study:
    """For a map of another shape than the screen's: its view without what lies beyond the city."""
    camera, box = study.view.camera, atlas_of(study.case).box
    if camera is None or box is None:
        return study
    city = np.concatenate([np.reshape(box, (2, 2)), _places(study.result.problem.garages)])
    low, high = np.maximum(camera[:2], city.min(axis=0)), np.minimum(camera[2:], city.max(axis=0))
    if (high - low < 0.01).any():
        return study
    whole = np.allclose(high - low, np.ptp(city, axis=0))
    view = study.view.model_copy(update={"camera": None if whole else [*low, *high]})
    return replace(study, view=view)


def _symbol_scale(box: tuple[float, float, float, float], frame: Frame) -> float:
    across = math.hypot(box[2] - box[0], box[3] - box[1]) / frame.km_per_pixel
    return round(min(max((across / 850) ** 0.8, 0.75), 1.2 if frame.height > 700 else 1), 2)


def _detail(study: Study, pane: Pane, atlas: Atlas, frame: Frame) -> Floats:
    """The pixels that labels should leave uncovered: those of the routes being looked at."""
    points, routes = atlas.targets(frame, spacing=4)
    if lit := lit_routes(study, pane):
        points = points[np.isin(routes, [pane.problem.route_index[route] for route in lit])]
    return frame.pixels(points)


def _scale_bar(frame: Frame, unit: str) -> ScaleBar:
    per_pixel = frame.ground_km_per_pixel / (KM_PER_MILE if unit == "miles" else 1)
    power = 10.0 ** math.floor(math.log10(per_pixel * 110))
    length = max(n * power for n in (1, 2, 5) if n * power <= per_pixel * 110)
    return ScaleBar(length / per_pixel, f"{length:g} {'mi' if unit == 'miles' else 'km'}")


def _badges(
    study: Study, pane: Pane, atlas: Atlas, frame: Frame, space: Space, text_size: float
) -> Iterator[Badge]:
    """A badge on each split route, where there is room and fewest other split routes run."""
    lit = lit_routes(study, pane)
    split = [r for r in (pane.plan.split_routes if pane.plan else ()) if lit is None or r in lit]
    if not split:
        return
    points, routes = atlas.along(frame, spacing=6)
    on_split = np.isin(routes, [pane.problem.route_index[route] for route in split])
    pixels, routes = frame.pixels(points[on_split]), routes[on_split]
    _, cell, crowd = np.unique(pixels // 30, axis=0, return_inverse=True, return_counts=True)
    by_id = all(len(route) <= _LONGEST_BADGE for route in split)
    for number, route in enumerate(split, start=1):
        text = route if by_id else str(number)
        size = max(1.6 * text_size, text_width(text, text_size) + 3)
        room = size + (1 if len(split) <= _MOST_BADGES else 22)
        mine = np.flatnonzero(routes == pane.problem.route_index[route])
        off_middle = np.abs(np.linspace(-2, 2, len(mine)))
        spots = pixels[mine[np.argsort(crowd[cell[mine]] + off_middle, kind="stable")]]
        beside = [
            spots + np.array(step) * size * 0.6 for step in ((0, 1), (0, -1), (1, 0), (-1, 0))
        ]
        if spot := space.claim(np.concatenate([spots, *beside]).tolist(), room, room):
            x, y = frame.point(*spot)
            label = Label(x, y, text, text_size, "#ffffff", bold=True, halo=False)
            yield Badge(route, Marker(x, y, "circle", size, INK, "#ffffff", 1.2), label)
