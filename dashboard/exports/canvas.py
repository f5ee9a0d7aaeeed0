"""A Matplotlib figure that is measured in screen pixels, from the top left."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from dashboard.exports.fonts import font
from dashboard.exports.pages import LEADING, Box, Paragraph

#: At this resolution a point is a pixel, so the scene's sizes carry over as they are.
POINTS_PER_INCH = 72
#: Matplotlib's fonts and settings are shared by all threads.
_LOCK = threading.Lock()


@contextmanager
def drawing() -> Iterator[None]:
    """Draw inside this: text stays text, and a dollar sign is never mathematics."""
    settings: Any = {
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
        "text.parse_math": False,
        "text.usetex": False,
    }
    with _LOCK, matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


class Canvas:
    def __init__(self, extent: Box) -> None:
        """`extent` is the part of a page that the figure holds."""
        self.extent = extent
        size = (extent.width / POINTS_PER_INCH, extent.height / POINTS_PER_INCH)
        self.figure = Figure(figsize=size, dpi=POINTS_PER_INCH, facecolor="white")
        self.page = self.panel(extent)
        self.page.set(
            xlim=(extent.x, extent.x + extent.width), ylim=(extent.bottom, extent.y), zorder=1
        )
        self.page.set_axis_off()

    def panel(self, box: Box) -> Axes:
        whole = self.extent
        left, bottom = (box.x - whole.x) / whole.width, (whole.bottom - box.bottom) / whole.height
        return self.figure.add_axes(
            (left, bottom, box.width / whole.width, box.height / whole.height)
        )

    def rectangle(self, box: Box, fill: str, outline: str = "") -> None:
        shape = Rectangle((box.x, box.y), box.width, box.height, linewidth=1.5)
        shape.set(facecolor=fill, edgecolor=outline or "none")
        self.page.add_artist(shape)

    def write(
        self, paragraph: Paragraph, x: float, y: float, width: float, align: str = "left"
    ) -> float:
        """Write down from `y` in a column that starts at `x`, and return where that ends."""
        size, y = paragraph.size, y + paragraph.space_before
        x += {"left": 0, "center": width / 2, "right": width}[align]
        if paragraph.swatch:
            self.rectangle(Box(x, y + 0.25 * size, 0.8 * size, 0.8 * size), paragraph.swatch)
            x += 1.3 * size
        for line in paragraph.lines(width):
            self.figure.text(
                x,
                y + size,
                line,
                color=paragraph.colour,
                fontproperties=font(line, size, paragraph.bold),
                ha=align,
                transform=self.page.transData,
            )
            y += size * LEADING
        return y
