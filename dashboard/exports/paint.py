"""A scene drawn with Matplotlib, as dashboard/maps/figure.py draws it with Plotly."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patheffects import Stroke

from dashboard.exports.fonts import font
from dashboard.exports.pages import printable
from dashboard.maps.scene import Area, Label, Line, Marker, Scene
from dashboard.reporting.colours import INK, MUTED

_SHAPES = {"square": "s", "diamond": "D", "circle": "o", "x": "x"}


def paint(axes: Axes, scene: Scene) -> None:
    frame = scene.frame
    axes.set(xlim=(frame.west, frame.east), ylim=(frame.south, frame.north), xticks=[], yticks=[])
    axes.set_facecolor(scene.ground.background)
    axes.spines[:].set_color("#dde2e7")
    for area in scene.ground.areas:
        _area(axes, area)
    for line in scene.ground.lines:
        stroke(axes, line)
    for area in scene.patches:
        _area(axes, area)
    for line in scene.lines:
        stroke(axes, line)
    _area(axes, scene.plates)
    for badge in scene.badges:
        mark(axes, badge.marker)
        _label(axes, badge.label)
    for label in scene.labels:
        _label(axes, label)
    for marker in (*scene.rings, *(site.marker for site in scene.sites), *scene.crosses):
        mark(axes, marker)
    for spot in scene.spots:
        mark(axes, spot.marker)
        _label(axes, spot.label)
    if bar := scene.scale_bar:
        corners = [(12, 17), (12, 12), (12 + bar.pixels, 12), (12 + bar.pixels, 17)]
        stroke(axes, Line(np.array([frame.point(*corner) for corner in corners]), INK, 1.5))
        _label(axes, Label(*frame.point(16, 22), bar.text, 11, INK), "left")
    if scene.attribution:
        _label(axes, Label(*frame.point(frame.width - 4, 8), scene.attribution, 10, MUTED), "right")


def _area(axes: Axes, area: Area) -> None:
    ends = np.flatnonzero(np.isnan(area.points[:, 0]))
    rings = [ring[:-1] for ring in np.split(area.points, ends + 1) if len(ring) > 1]
    edge = "white" if area.role else area.colour
    shapes = PolyCollection(
        rings, facecolor=area.colour, edgecolor=edge, linewidths=0.5 * area.is_edged, zorder=2
    )
    axes.add_collection(shapes, autolim=False)


def stroke(axes: Axes, line: Line) -> None:
    # Matplotlib measures dashes in line widths.
    style = (0, tuple(length / line.width for length in line.dash)) if line.dash else "-"
    axes.plot(
        *line.points.T,
        color=line.colour,
        linewidth=line.width,
        linestyle=style,
        solid_capstyle="butt",
        zorder=2,
    )


def mark(axes: Axes, marker: Marker) -> None:
    axes.plot(
        marker.x,
        marker.y,
        marker=_SHAPES[marker.shape],
        markersize=marker.size,
        markerfacecolor=marker.fill,
        markeredgecolor=marker.outline,
        markeredgewidth=marker.outline_width,
        zorder=2,
    )


def _label(axes: Axes, label: Label, align: str = "center") -> None:
    # Matplotlib turns text with a halo into outlines, so the halo is drawn apart from the text.
    halo = [[Stroke(linewidth=2.5, foreground="white")]] if label.halo else []
    text = printable(label.text)
    for effects in (*halo, []):
        axes.text(
            label.x,
            label.y,
            text,
            color=label.colour,
            fontproperties=font(text, label.size, label.bold),
            ha=align,
            va="center_baseline",
            path_effects=effects,
            zorder=2,
        )
