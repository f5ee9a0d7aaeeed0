"""What a tab draws over the map for the route under the pointer."""

import flask
import numpy as np

from dashboard.maps.routes import hovered_lines
from dashboard.web.actions.call import Call
from solver.arrays import Floats


def route_lines(call: Call) -> flask.Response:
    study = call.screen.study
    pane = study.panes[0] if call.text("map") == "map-left" else study.shown
    return flask.jsonify(
        lines=[
            {
                "paths": _paths(line.points),
                "colour": line.colour,
                "width": line.width,
                "dash": line.dash,
            }
            for line in hovered_lines(study, pane, call.text("route"))
        ]
    )


def _paths(points: Floats) -> list[object]:
    """Split at the rows of NaN, which JSON cannot hold."""
    parts = np.split(points.round(3), np.flatnonzero(np.isnan(points[:, 0])))
    paths = (part[~np.isnan(part[:, 0])] for part in parts)
    return [path.tolist() for path in paths if len(path)]
