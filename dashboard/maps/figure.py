"""A scene as a Plotly figure of SVG traces.

Figures are plain data: Plotly's validating classes would take longer than the solve.
"""

import base64
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from dashboard.maps.atlas import atlas_of
from dashboard.maps.frame import Frame
from dashboard.maps.scene import Area, Ground, Label, Line, Marker, Scene
from dashboard.maps.tiles import TILE_CREDIT, tile_images
from dashboard.reporting.charts import FONT, plain
from dashboard.reporting.colours import INK, MUTED
from dashboard.reporting.route_facts import route_tips
from dashboard.reporting.study import Pane, Study
from solver.arrays import Floats

Trace = dict[str, Any]

_HALO = ", ".join(f"{x}px {y}px 1.5px #fff" for x in (-1, 0, 1) for y in (-1, 0, 1))


def ground_traces(ground: Ground) -> list[Trace]:
    """Apart from the rest, because the browser needs them only once."""
    return [_area(area) for area in ground.areas] + [_line(line) for line in ground.lines]


def plan_figure(study: Study, pane: Pane, scene: Scene) -> dict[str, Any]:
    """Everything that goes over `ground_traces`."""
    sites = _markers([site.marker for site in scene.sites], "garages") | {
        "customdata": [[site.id, site.open, site.movable, site.switchable] for site in scene.sites],
        "hovertext": [_tip([*site.tip, *filter(None, [site.action])]) for site in scene.sites],
        "hoverinfo": "text",
    }
    traces = [
        *(_area(patch) for patch in scene.patches),
        *(_line(line) for line in scene.lines if len(line.points)),
        _route_targets(study, pane, scene),
        _area(scene.plates),
        _markers([badge.marker for badge in scene.badges], "split badges"),
        _labels([badge.label for badge in scene.badges]),
        _labels(scene.labels),
        _markers(scene.rings, "rings"),
        sites,
        _markers(scene.crosses, "crosses"),
        *_spots(scene),
    ]
    return {"data": traces, "layout": _layout(scene, tiles=study.view.tiles)}


def _spots(scene: Scene) -> list[Trace]:
    """Each carries, as JSON, the edits that a click makes."""
    scenarios = ({"name": spot.scenario.name, **spot.scenario.changes()} for spot in scene.spots)
    markers = _markers([spot.marker for spot in scene.spots], "spots") | {
        "customdata": [json.dumps([[["scenario"], scenario]]) for scenario in scenarios],
        "hovertext": [_tip(spot.tip) for spot in scene.spots],
        "hoverinfo": "text",
    }
    return [markers, _labels([spot.label for spot in scene.spots])] if scene.spots else []


def _trace(mode: str, **more: Any) -> Trace:
    return {"type": "scatter", "mode": mode, "hoverinfo": "skip", **more}


def _xy(points: Floats) -> dict[str, Any]:
    return {
        axis: {"dtype": "f4", "bdata": base64.b64encode(values.astype("<f4").tobytes()).decode()}
        for axis, values in zip("xy", points.T, strict=True)
    }


def _area(area: Area) -> Trace:
    edge = {"width": 0.5 * area.is_edged, "color": "#ffffff" if area.role else area.colour}
    fill = {"fill": "toself", "fillcolor": area.colour}
    return _trace("lines", **_xy(area.points), **fill, line=edge, name=area.role)


def _line(line: Line) -> Trace:
    dash = ",".join(f"{length:.1f}px" for length in line.dash) or "solid"
    style = {"color": line.colour, "width": line.width, "dash": dash}
    return _trace("lines", **_xy(line.points), line=style, name=line.role)


def _markers(markers: Sequence[Marker], name: str) -> Trace:
    return _trace(
        "markers",
        name=name,
        x=[marker.x for marker in markers],
        y=[marker.y for marker in markers],
        marker={
            "symbol": ["x-thin" if marker.shape == "x" else marker.shape for marker in markers],
            "size": [marker.size for marker in markers],
            "color": [marker.fill for marker in markers],
            "opacity": 1,
            "line": {
                "color": [marker.outline for marker in markers],
                "width": [marker.outline_width for marker in markers],
            },
        },
    )


def _labels(labels: Sequence[Label]) -> Trace:
    return _trace(
        "text",
        x=[label.x for label in labels],
        y=[label.y for label in labels],
        text=[plain(label.text) for label in labels],
        textfont={
            "size": [label.size for label in labels],
            "color": [label.colour for label in labels],
            "weight": [600 if label.bold else 400 for label in labels],
            "style": ["italic" if label.italic else "normal" for label in labels],
            "shadow": [_HALO if label.halo else "none" for label in labels],
        },
    )


def _tip(lines: Sequence[str]) -> str:
    return "<br>".join([f"<b>{plain(lines[0])}</b>", *map(plain, lines[1:])])


def _route_targets(study: Study, pane: Pane, scene: Scene) -> Trace:
    """Unseen points along the routes, since Plotly hovers and clicks only on points.

    `meta` has each route's id and tooltip once, with the route of each point; the browser
    spreads them out.
    """
    frame, problem = scene.frame, pane.problem
    points, routes = atlas_of(study.case).targets(frame, spacing=9)
    # A pointer near a garage or a badge is meant for it.
    taken = [(site.marker, 17.0) for site in scene.sites] + [(s.marker, 20.0) for s in scene.spots]
    for marker, reach in taken + [(badge.marker, badge.marker.size) for badge in scene.badges]:
        clear = np.hypot(*(points - (marker.x, marker.y)).T) > reach * frame.km_per_pixel
        points, routes = points[clear], routes[clear]
    badges = [(badge.marker.x, badge.marker.y) for badge in scene.badges]
    points = np.concatenate([points, np.reshape(badges, (-1, 2))])
    routes = np.append(routes, [problem.route_index[badge.route] for badge in scene.badges])
    tips = [_tip(lines) for lines in route_tips(study, pane)]
    meta = {"ids": list(problem.route_index), "tips": tips, "routes": routes.astype(int).tolist()}
    return _trace("lines", **_xy(points), name="route targets", line={"width": 0}, meta=meta) | {
        "hoverinfo": "text"
    }


def _axis(low: float, high: float) -> dict[str, Any]:
    return {"visible": False, "range": [low, high]}


def _layout(scene: Scene, *, tiles: bool) -> dict[str, Any]:
    frame: Frame = scene.frame
    corner = {"xref": "paper", "yref": "paper", "y": 0, "yanchor": "bottom", "showarrow": False}
    notes, shapes = [], []
    if attribution := (TILE_CREDIT if tiles else plain(scene.attribution)):
        font = {"size": 10, "color": MUTED}
        notes.append(
            corner
            | {"x": 1, "xanchor": "right", "text": attribution, "font": font}
            | {"bgcolor": "rgba(255,255,255,0.8)"}
        )
    if bar := scene.scale_bar:
        notes.append(
            corner | {"x": 0, "xanchor": "left", "xshift": 13, "yshift": 13, "text": bar.text}
        )
        shapes.append(
            {
                "type": "path",
                "path": f"M12,17L12,12L{12 + bar.pixels:.1f},12L{12 + bar.pixels:.1f},17",
            }
            | {"xref": "paper", "xsizemode": "pixel", "xanchor": 0}
            | {"yref": "paper", "ysizemode": "pixel", "yanchor": 0}
            | {"line": {"color": INK, "width": 1.5}}
        )
    return {
        "xaxis": _axis(frame.west, frame.east),
        "yaxis": _axis(frame.south, frame.north) | {"scaleanchor": "x"},
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "plot_bgcolor": "#f2f2ef" if tiles else scene.ground.background,
        "font": {"family": FONT, "size": 11, "color": INK},
        "showlegend": False,
        "dragmode": "pan",
        "hovermode": "closest",
        "hoverdistance": 9,
        "hoverlabel": {
            "bgcolor": INK,
            "bordercolor": INK,
            "align": "left",
            "font": {"family": FONT, "size": 12, "color": "#ffffff"},
        },
        "annotations": notes,
        "shapes": shapes,
        "images": tile_images(frame) if tiles and scene.scale_bar else [],
    }
