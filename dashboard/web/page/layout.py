"""The page's fixed frame, which the panels and maps fill."""

from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

PANELS = (
    "header",
    "rail",
    "results",
    "toolbar",
    "over-left",
    "over-map",
    "inspector",
    "replay-bar",
    "drawer",
    "refusal",
)
MAP_PARTS = ("ground", "left-figure", "map-figure")


class Panel(Component):
    _namespace, _type = "busbarn", "Panel"
    _children_props: list[str] = []  # noqa: RUF012
    _base_nodes = ["children"]  # noqa: RUF012

    def __init__(self, id: str) -> None:
        self._prop_names = self.available_properties = ["id", "tree"]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(id=id)  # type: ignore[no-untyped-call]


def layout() -> html.Div:
    maps = html.Div(
        [_pane("left", "map-left", "over-left"), _pane("front", "map", "over-map")],
        className="maps",
        role="group",
        tabIndex=0,
        **_named("Map. Arrow keys pan; plus and minus zoom."),
    )
    main = html.Main(
        [
            Panel("results"),
            Panel("toolbar"),
            html.Div([maps, Panel("inspector")], className="stage"),
            Panel("replay-bar"),
        ]
    )
    return html.Div(
        [
            html.Header(Panel("header")),
            main,
            html.Aside(Panel("rail"), className="rail-frame", **_named("Garages and assumptions")),
            html.Section(Panel("drawer"), className="drawer-frame", **_named("Tables and charts")),
            Panel("refusal"),
            Panel("notices"),
            *(dcc.Store(id=name) for name in ("request", "reply", *MAP_PARTS)),
        ],
        id="busbarn",
    )


def _named(label: str) -> dict[str, Any]:
    return {"aria-label": label}


def _pane(side: str, graph_id: str, overlay_id: str) -> html.Div:
    graph = dcc.Graph(
        id=graph_id,
        className="map",
        figure={"layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}},
        responsive=True,
        clear_on_unhover=True,
        config={
            "scrollZoom": True,
            "displayModeBar": False,
            "doubleClick": False,
            "showTips": False,
            "showSendToCloud": False,
        },
    )
    return html.Div([graph, Panel(overlay_id)], className=f"pane {side}")
