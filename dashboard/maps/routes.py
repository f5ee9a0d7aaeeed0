"""The routes of a plan as lines: side by side on shared streets, and split ones on top."""

from collections.abc import Iterator

import numpy as np

from dashboard.maps.atlas import Atlas, Segments, atlas_of
from dashboard.maps.frame import Frame, project
from dashboard.maps.scene import Area, Line, joined
from dashboard.reporting.colours import INK, tint
from dashboard.reporting.study import Pane, Study
from solver.arrays import Floats, Ints

_NO_PLAN = "#b4bcc4"
#: A change of lane is spread over this many lanes' widths, before and after.
_EASING_LANES = 5


def lit_routes(study: Study, pane: Pane) -> set[str] | None:
    """The routes to draw at full strength while the rest fade; None when nothing is singled out."""
    view, plan = study.view, pane.plan
    if plan is None:
        return None
    if study.route:
        return {study.route.id}
    if view.garage:
        return {route for route, homes in plan.homes.items() if view.garage in homes}
    if view.mode == "changed":
        return plan.moved_from(study.against.plan or plan)
    if pane.move:
        return {*plan.split_routes, *pane.move.routes}
    if study.land:
        return set()
    return set(plan.split_routes) if view.only_splits else None


def route_lines(study: Study, pane: Pane, atlas: Atlas, frame: Frame) -> Iterator[Line]:
    routes = pane.problem.routes
    width = _line_width(atlas, frame)
    if study.view.picking:
        yield from _picked(study, atlas, width, width * frame.km_per_pixel)
        return
    if pane.plan is None or (study.land and not (study.route or study.view.garage)):
        (points,) = _lanes(atlas.segments, np.zeros(len(routes), dtype=np.int64), 0, 1)
        if not study.land:
            yield Line(points, _NO_PLAN, width, role="no plan")
        elif not atlas.patches:
            yield Line(points, INK + "38", 0.8, role="under the shading")
        return
    homes = [pane.plan.homes.get(route.id, ()) for route in routes]
    lit = lit_routes(study, pane)
    strong = [lit is None or route.id in lit for route in routes]

    def whole(wanted: bool, paler: float, width: float) -> Iterator[Line]:
        index = pane.problem.garage_index
        at = [
            index[home[0]] if home and is_lit == wanted and (len(home) == 1 or not wanted) else -1
            for home, is_lit in zip(homes, strong, strict=True)
        ]
        lanes = _lanes(atlas.segments, np.array(at), width * frame.km_per_pixel, len(index))
        for garage, points in zip(index, lanes, strict=True):
            if len(points):
                colour = tint(study.colours[garage], paler)
                yield Line(points, colour, width, role=f"routes:{garage}")

    if atlas.patches:  # they stand in for all but a few lines
        yield from whole(True, 0, width) if study.view.garage else ()
    elif lit is not None:
        yield from whole(False, 0.76, width * 0.8)
        yield from whole(True, 0, width * 1.45)
    else:  # whole routes step back a little, so that split ones carry across a room
        yield from whole(True, 0.4 if pane.plan.split_routes else 0, width)

    picked = [study.route.id] if study.route else list(pane.move.routes if pane.move else ())
    split = [r for r, route in enumerate(routes) if len(homes[r]) > 1 and strong[r]]
    yield from _heavy(study, atlas, {r: homes[r] for r in split}, width * 1.4, "split")
    chosen = {r: homes[r] for r, route in enumerate(routes) if route.id in picked and homes[r]}
    if study.route:
        yield from _deadhead(study, pane, study.route.id)
    yield from _heavy(study, atlas, chosen, width + 3.5, "picked")


def _picked(study: Study, atlas: Atlas, width: float, lane_km: float) -> Iterator[Line]:
    """Today's garages as far as they are known, with the one in hand standing out."""
    network = study.case.network
    ids = [None, *(garage.id for garage in network.garages)]
    at = np.array([ids.index(study.todays_homes.get(route.id)) for route in network.routes])
    for id, points in zip(ids, _lanes(atlas.segments, at, lane_km, len(ids)), strict=True):
        in_hand = id == study.view.picking
        colour = tint(study.colours[id], 0 if in_hand else 0.4) if id else _NO_PLAN
        yield Line(points, colour, width * (1.6 if in_hand else 1), role=f"routes:{id or ''}")


def hovered_lines(study: Study, pane: Pane, route: str) -> Iterator[Line]:
    """One route and its deadhead paths, to lay over a map that is already drawn."""
    if pane.plan and (homes := pane.plan.homes.get(route)):
        yield from _deadhead(study, pane, route)
        r = pane.problem.route_index[route]
        yield from _heavy(study, atlas_of(study.case), {r: homes}, 4.5, "picked")


def _line_width(atlas: Atlas, frame: Frame) -> float:
    """Thicker as the map is enlarged, thinner where there are many routes or close streets."""
    assert atlas.box is not None
    network_pixels = (atlas.box[3] - atlas.box[1]) / frame.km_per_pixel
    width = 0.9 * (network_pixels / len(atlas.paths)) ** 0.5
    width = min(width, 0.6 + 0.3 * atlas.street_spacing / frame.km_per_pixel)
    return round(float(np.clip(width, 1.3, 3.2)), 1)


def _lanes(segments: Segments, garage_of: Ints, lane_km: float, garages: int) -> list[Floats]:
    """Each garage's streets, drawn once, and moved aside where other garages use them too."""
    garage = garage_of[segments.route]
    used = np.flatnonzero(garage >= 0)
    pairs, first = np.unique(segments.street[used] * garages + garage[used], return_index=True)
    street = pairs // garages
    opens, closes = np.searchsorted(street, street), np.searchsorted(street, street, side="right")
    lane = np.arange(len(pairs)) - (opens + closes - 1) / 2
    order = np.argsort(first)
    kept, lane = used[first][order], lane[order]

    shift = segments.across[kept] * lane[:, None] * lane_km
    return [
        _shifted(segments.start[kept[mine]], segments.end[kept[mine]], shift[mine], lane_km)
        for mine in (garage[kept] == g for g in range(garages))
    ]


def _shifted(start: Floats, end: Floats, shift: Floats, lane_km: float) -> Floats:
    """Pieces joined into paths. Each eases from lane to lane, or every junction would be a blot."""
    if not len(start):
        return np.empty((0, 2))
    opens = np.append(True, (end[:-1] != start[1:]).any(axis=1))
    closes = np.append(opens[1:], True)
    lengths = np.hypot(*(end - start).T)
    reach = np.append(0, lengths.cumsum())
    path = opens.cumsum() - 1
    points = np.stack([start, end, np.full(start.shape, np.nan)], axis=1)
    if lane_km:
        summed = np.vstack([(0, 0), (shift * lengths[:, None]).cumsum(axis=0)])
        first, last = reach[:-1][opens][path], reach[1:][closes][path]
        for side, at in enumerate((reach[:-1], reach[1:])):
            low = np.maximum(at - _EASING_LANES * lane_km, first)
            high = np.minimum(at + _EASING_LANES * lane_km, last)
            for axis, sums in enumerate(summed.T):
                gain = np.interp(high, reach, sums) - np.interp(low, reach, sums)
                points[:, side, axis] += gain / np.maximum(high - low, 1e-9)
    return np.asarray(points[np.column_stack([opens, np.ones_like(opens), closes])])


def route_patches(study: Study, pane: Pane, atlas: Atlas) -> Iterator[Area]:
    """Each in its route's garage's colour, where the atlas has patches."""
    if atlas.patches is None or pane.plan is None:
        return
    lit = lit_routes(study, pane)
    alike: dict[tuple[str, bool], list[Floats]] = {}
    for r, outline in zip(atlas.patches.route, atlas.patches.outlines, strict=True):
        route = pane.problem.routes[r].id
        if homes := pane.plan.homes.get(route):
            alike.setdefault((homes[0], lit is None or route in lit), []).append(outline)
    for (garage, strong), outlines in alike.items():
        opacity = "78" if strong else "1c"
        yield Area(joined(outlines), study.colours[garage] + opacity, f"routes:{garage}")


def _heavy(
    study: Study, atlas: Atlas, homes: dict[int, tuple[str, ...]], width: float, role: str
) -> Iterator[Line]:
    """Routes with a dark edge, dashed in the colours of all their garages."""
    alike: dict[tuple[str, ...], Ints] = {}
    for r, garages in homes.items():
        alike.setdefault(tuple(sorted(garages)), np.full(len(atlas.paths), -1))[r] = 0
    # Each street once, or the dashes of routes that share it would fill each other's gaps.
    streets = {garages: _lanes(atlas.segments, at, 0, 1)[0] for garages, at in alike.items()}
    if streets:
        yield Line(joined(streets.values()), INK, width + 1.6, role=role)
    dash = 2.2 * width
    for garages, points in streets.items():
        for n, garage in enumerate(garages):
            pattern = ((len(garages) - n) * dash, n * dash) if n else ()
            yield Line(points, study.colours[garage], width, pattern, role)
        if len(garages) > 1:  # white ticks keep the dashes plain without colour
            yield Line(points, "#ffffff", width, (dash / 4, dash * 3 / 4), role)


def _deadhead(study: Study, pane: Pane, route: str) -> Iterator[Line]:
    for home in pane.plan.homes.get(route, ()) if pane.plan else ():
        garage = pane.problem.garages[pane.problem.garage_index[home]]
        if garage.lat is not None and garage.lon is not None:
            types = tuple(each.bus_type for each in pane.problem.routes)
            paths = study.case.deadhead_paths(route, garage.lat, garage.lon, types)
            points = joined(project(path) for path in paths)
            yield Line(points, "#ffffff", 5.5, role="deadhead")
            yield Line(points, study.colours[home], 3, (3, 3), "deadhead")
