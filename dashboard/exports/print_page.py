"""A page drawn with Matplotlib, for PNG, SVG and PDF."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dashboard.exports.canvas import Canvas
from dashboard.exports.pages import (
    CELL_PADDING,
    HEIGHT,
    RULE,
    WIDTH,
    Bars,
    Box,
    Grid,
    Maps,
    Page,
    Paragraph,
    Series,
    Text,
)
from dashboard.exports.print_maps import print_maps
from dashboard.maps.colours import MUTED
from dashboard.maps.space import text_width
from dashboard.story import words


def print_page(page: Page) -> Figure:
    canvas = Canvas(Box(0, 0, WIDTH, HEIGHT))
    for block in (page.title, *page.blocks):
        match block:
            case Text():
                _text(canvas, block)
            case Grid():
                _grid(canvas, block)
            case Maps():
                print_maps(canvas, block)
            case Bars():
                _bars(canvas, block)
    return canvas.figure


def _text(canvas: Canvas, text: Text) -> None:
    box, padding = text.box, text.padding
    if text.fill:
        canvas.rectangle(box, text.fill, text.outline)
    y, align = box.y + padding, "right" if text.right_aligned else "left"
    for paragraph in text.paragraphs:
        y = canvas.write(paragraph, box.x + padding, y, box.width - 2 * padding, align)


def _grid(canvas: Canvas, grid: Grid) -> None:
    lefts = grid.box.x + np.cumsum([0, *grid.widths])
    tops = grid.box.y + np.cumsum([0, *grid.heights])
    canvas.page.hlines(tops[1:], lefts[0], lefts[-1], [MUTED] + [RULE] * len(tops), linewidth=0.8)
    for row, top in zip(grid.rows, tops, strict=False):
        for cell, left, width, numeric in zip(row, lefts, grid.widths, grid.numeric, strict=False):
            inner = width - 2 * CELL_PADDING
            canvas.write(cell, left + CELL_PADDING, top + 4, inner, "right" if numeric else "left")


def _plot_area(canvas: Canvas, box: Box, series: list[Series], left: float) -> tuple[Axes, Box]:
    """Bare axes under a legend. Their labels are written on the page, in the page's font."""
    x = box.x + left
    for one in series:
        swatch = Box(x, box.y + 3, 12, 12)
        canvas.rectangle(swatch, "white" if one.hollow else one.colour, one.colour)
        canvas.write(Paragraph(one.name, 14), x + 18, box.y, 300)
        x += text_width(one.name, 14) + 40
    area = Box(box.x + left, box.y + 32, box.width - left - 30, box.height - 32 - 52)
    axes = canvas.panel(area)
    axes.set_axis_off()
    return axes, area


def _ticks(axes: Axes, axis: str) -> Iterator[tuple[float, float]]:
    """Each round value in view, and how far along the axis it lies."""
    low, high = axes.get_xlim() if axis == "x" else axes.get_ylim()
    axes.locator_params(axis, nbins=6)  # type: ignore[arg-type]
    for tick in axes.get_xticks() if axis == "x" else axes.get_yticks():
        if low <= tick <= high:
            (axes.axvline if axis == "x" else axes.axhline)(
                tick, color=RULE, linewidth=0.8, zorder=0
            )
            yield tick, (tick - low) / (high - low)


def _bars(canvas: Canvas, bars: Bars) -> None:
    axes, area = _plot_area(
        canvas, bars.box, bars.series, 120 if bars.stacked or bars.currency else 50
    )
    (_stacked if bars.stacked else _upright)(canvas, bars, axes, area)


def _stacked(canvas: Canvas, bars: Bars, axes: Axes, area: Box) -> None:
    places = np.arange(len(bars.categories))
    ends = np.zeros(len(places))
    for one in bars.series:
        values = np.nan_to_num(np.array(one.values, dtype=float))
        axes.barh(places, values, 0.62, left=np.where(values > 0, ends, 0), color=one.colour)
        ends += np.maximum(values, 0)
    axes.set_ylim(len(places) - 0.5, -0.5)
    for n, name in enumerate(bars.categories):
        y = area.y + area.height * (n + 0.5) / len(places) - 10
        canvas.write(Paragraph(name, 15), bars.box.x, y, 110, "right")
    for tick, share in _ticks(axes, "x"):
        label = Paragraph(words.rounded_money(tick, bars.currency).replace(".00M", "M"), 13, MUTED)
        canvas.write(label, area.x + share * area.width - 70, area.bottom + 4, 140, "center")


def _upright(canvas: Canvas, bars: Bars, axes: Axes, area: Box) -> None:
    places, width = np.arange(len(bars.categories)), 0.8 / len(bars.series)
    for n, one in enumerate(bars.series):
        axes.bar(
            places - 0.4 + width * (n + 0.5),
            np.array(one.values, dtype=float),
            width * 0.88,
            color="white" if one.hollow else one.colours or one.colour,
            edgecolor=one.colour if one.hollow else "none",
        )
    axes.set_xlim(-0.5, len(places) - 0.5)
    step = area.width / len(places)
    for n, name in enumerate(bars.categories):
        label = Paragraph(
            name, 14 if len(places) <= 4 else 12 if len(places) <= 22 else 9, most_lines=3
        )
        canvas.write(label, area.x + n * step + 2, area.bottom + 5, step - 4, "center")
    for tick, share in _ticks(axes, "y"):
        y = area.bottom - share * area.height - 9
        text = words.rounded_money(tick, bars.currency) if bars.currency else f"{tick:,g}"
        canvas.write(Paragraph(text, 13, MUTED), area.x - 116, y, 110, "right")
