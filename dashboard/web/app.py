"""The Dash app: one server callback draws the page, and a few in the browser carry events."""

import mimetypes
import re
from typing import Any

import dash_ag_grid  # noqa: F401 - importing it makes Dash serve its scripts
import flask
from dash import ClientsideFunction, Dash, Input, Output, no_update
from dash.exceptions import PreventUpdate

from dashboard.assets_folder import ASSETS
from dashboard.web.guards import guard
from dashboard.web.opening import PAGE_START
from dashboard.web.page.layout import MAP_PARTS, PANELS, layout
from dashboard.web.page.render import render
from dashboard.web.service.state import Request
from dashboard.web.service.workspace import Workspace
from solver.errors import InputError

_INDEX = (
    PAGE_START
    + """{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">
{%css%}
</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""
)


#: Python takes these from the Windows registry, where other programs often set them wrongly.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".ttf": "font/ttf"}


class _Dash(Dash):
    def interpolate_index(self, *parts: Any, **named: Any) -> str:
        """The grid's script is large and seldom needed, so assets/grid.js loads it when it is."""
        page: str = super().interpolate_index(*parts, **named)  # type: ignore[no-untyped-call]
        script = r'<script src="([^"]*/dash_ag_grid/dash_ag_grid[^"]*)"></script>'
        return re.sub(script, r'<meta id="grid-script" content="\1">', page)


def create_app(workspace: Workspace) -> Dash:
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)
    app = _Dash(
        __name__,
        title="Busbarn",
        update_title="",
        assets_folder=str(ASSETS),
        index_string=_INDEX,
        add_log_handler=False,
    )
    app.layout = layout()
    guard(app.server, any_host=workspace.team)
    app.server.after_request(workspace.mark_browser)

    def command(name: str) -> flask.Response:
        from dashboard.web.actions.routing import run_command  # no first screen waits for this

        return run_command(workspace, name)

    app.server.add_url_rule("/command/<name>", "command", command, methods=["POST"])

    @app.callback(
        [Output(name, "tree") for name in PANELS]
        + [Output(name, "data") for name in (*MAP_PARTS, "reply")],
        Input("request", "data"),
        prevent_initial_call=True,
    )
    def draw(data: object) -> list[Any]:
        try:
            request = Request.parse(data, "The request")
        except InputError:
            raise PreventUpdate from None
        parts, reply = render(workspace, request)
        return [*(parts.get(name, no_update) for name in (*PANELS, *MAP_PARTS)), reply]

    def in_browser(function: str, *inputs: Input) -> None:
        app.clientside_callback(  # type: ignore[no-untyped-call]
            ClientsideFunction("busbarn", function), *inputs, prevent_initial_call=True
        )

    in_browser("replied", Input("reply", "data"))
    in_browser("drawMaps", *(Input(name, "data") for name in MAP_PARTS))
    for graph in ("map", "map-left"):
        in_browser("mapClicked", Input(graph, "clickData"))
        in_browser("mapHovered", Input(graph, "hoverData"))
        in_browser("mapMoved", Input(graph, "relayoutData"))
    return app
