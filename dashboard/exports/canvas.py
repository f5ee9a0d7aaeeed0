"""A 16:9 Matplotlib page measured in screen pixels, from the top left."""

import logging
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties

from dashboard.assets_folder import ASSETS
from dashboard.maps.colours import INK

WIDTH, HEIGHT = 1280, 720
#: At this resolution a point is a pixel, so the scene's sizes carry over as they are.
POINTS_PER_INCH = 72


@cache
def font(size: float, bold: bool = False) -> FontProperties:
    _register_fonts()
    return FontProperties(family=["Inter", "DejaVu Sans"], size=size, weight=600 if bold else 400)


@cache
def _register_fonts() -> None:
    # Otherwise each use of the fallback font's nearest weight is reported.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    for path in sorted((ASSETS / "fonts").glob("*.ttf")):
        font_manager.fontManager.addfont(path)


class Canvas:
    def __init__(self) -> None:
        size = (WIDTH / POINTS_PER_INCH, HEIGHT / POINTS_PER_INCH)
        self.figure = Figure(figsize=size, dpi=POINTS_PER_INCH)
        self.page = self.panel(0, 0, WIDTH, HEIGHT)
        self.page.set(xlim=(0, WIDTH), ylim=(HEIGHT, 0), zorder=1)
        self.page.set_axis_off()

    def panel(self, x: float, y: float, width: float, height: float) -> Axes:
        box = (x / WIDTH, 1 - (y + height) / HEIGHT, width / WIDTH, height / HEIGHT)
        return self.figure.add_axes(box)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        colour: str = INK,
        *,
        bold: bool = False,
        **more: Any,
    ) -> None:
        """`y` is the middle of the line. Dollar signs are never read as mathematics."""
        more = {"va": "center_baseline", **more}
        self.page.text(
            x, y, text, color=colour, fontproperties=font(size, bold), parse_math=False, **more
        )
