"""Routes and garages as GeoJSON, with flat attributes that a GIS can filter and colour by."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from dashboard.exports import notes
from dashboard.exports.records import one_plan, provenance
from dashboard.reporting.answers.land import Land
from dashboard.reporting.colours import MUTED
from dashboard.reporting.comparison import route_uses
from dashboard.reporting.study import Study
from dashboard.reporting.tables import four_panes, garage_list, sizes
from solver.limits import SIZE_LIMITS
from solver.plan import GarageUse
from solver.problem.network import Garage

#: A geometry, None where the case has no coordinates, and its attributes.
Feature = tuple[dict[str, Any] | None, dict[str, Any]]


def geojson(study: Study) -> bytes:
    land, study = list(_land(study)), one_plan(study)
    # On every feature as well, since a GIS drops what the collection says of itself.
    about = provenance(study)
    collection = {
        "type": "FeatureCollection",
        "name": notes.subject(study),
        **about,
        "changes": notes.changes(study),
        "currency": study.currency,
        "attribution": study.case.settings.attribution,
        "made_by": notes.stamp(),
        "features": [
            {"type": "Feature", "geometry": geometry, "properties": attributes | about}
            for geometry, attributes in (*_routes(study), *_garages(study))
        ]
        + [{"type": "Feature", "geometry": shape, "properties": own} for shape, own in land],
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _routes(study: Study) -> Iterator[Feature]:
    problem, uses = study.result.problem, route_uses(study.shown)
    shown = study.shown.plan
    by_plan = {pane.name: pane.plan.homes if pane.plan else {} for pane in four_panes(study)}
    for r, route in enumerate(problem.routes):
        lines = [line.round(6).tolist() for line in study.case.route_lines.get(route.id, ())]
        use = uses.get(route.id)
        homes = list(use.peak) if use else []
        attributes = {
            "kind": "route",
            "id": route.id,
            "name": route.name,
            "colour": study.colours[homes[0]] if homes else MUTED,
            "buses": int(problem.route_loads[r].max()),
            "annual_deadhead": round(use.deadhead, 2) if use else None,
            "bus_type": route.bus_type,
            "garage": homes[0] if homes else None,
            "garage_name": garage_list(study, homes) or None,
            "is_split": len(homes) > 1 if homes else None,
        }
        if shown and shown.beyond_range:
            attributes["beyond_range"] = route.id in shown.beyond_range
        for name, plan in by_plan.items():
            attributes[f"garage_{name}"] = ";".join(plan.get(route.id, ())) or None
        yield {"type": "MultiLineString", "coordinates": lines} if lines else None, attributes


def _garages(study: Study) -> Iterator[Feature]:
    plan = study.shown.plan
    uses = {use.id: use for use in plan.garages} if plan else {}
    by_plan = {pane.name: sizes(pane) for pane in four_panes(study)}
    for garage in study.shown.problem.garages:
        use = uses.get(garage.id)
        attributes = {
            "kind": "garage",
            "id": garage.id,
            "name": garage.name,
            "colour": study.colours[garage.id],
            "buses": use.active if use else None,
            "status": garage.status,
            "open": use.open if use else None,
            "size": use.size if use else None,
            **{limit.key: getattr(garage, limit.key) for limit in SIZE_LIMITS},
            **(_fleets(study, garage, use) if study.shown.problem.fleets.typed else {}),
            **{f"size_{name}": sized.get(garage.id) for name, sized in by_plan.items()},
        }
        point = {"type": "Point", "coordinates": [garage.lon, garage.lat]}
        yield None if garage.lat is None or garage.lon is None else point, attributes


def _fleets(study: Study, garage: Garage, use: GarageUse | None) -> dict[str, float | None]:
    names = study.shown.problem.fleets.names
    fleets = {f"fleet_{name}": use.fleet.get(name, 0) if use else None for name in names}
    return {**fleets, "kw": use.kw if use else None, "max_kw": garage.max_kw}


def _land(study: Study) -> Iterator[Feature]:
    """The cells of a search for land, and its spots."""
    if not (study.land and (surface := study.land.surface)):
        return
    survey, answer = surface.survey, Land(study.case, study.land)
    half = np.array([survey.lons[1] - survey.lons[0], survey.lats[1] - survey.lats[0]]) / 2
    corners = half * [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    for (row, column), saving in zip(survey.cells, surface.savings.tolist(), strict=True):
        ring = (corners + np.array([survey.lons[column], survey.lats[row]])).round(6).tolist()
        attributes = {"kind": "land", "estimated_saving": round(saving)}
        yield {"type": "Polygon", "coordinates": [ring]}, attributes
    for point in answer.points:
        site = answer.site(point)
        yield (
            {"type": "Point", "coordinates": [site.lon, site.lat]},
            {
                "kind": "spot",
                "name": answer.label(point),
                "saving": point.saving and round(point.saving),
                "size": point.plan.garages[-1].size if point.plan.cost else None,
                "plan_status": answer.status(point),
            },
        )
