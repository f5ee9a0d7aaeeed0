"""A page drawn with Matplotlib, for PNG, SVG and PDF."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, MultipleLocator

from dashboard.exports.canvas import Canvas
from dashboard.exports.pages import (
    CELL_PADDING,
    HEIGHT,
    RULE,
    WIDTH,
    Bars,
    Box,
    Curve,
    Dots,
    Grid,
    Maps,
    Page,
    Paragraph,
    Series,
    Text,
)
from dashboard.exports.print_maps import print_maps
from dashboard.maps.space import text_width
from dashboard.reporting import words
from dashboard.reporting.colours import ACCENT, MUTED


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
            case Curve():
                _curve(canvas, block)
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
            align = "right" if numeric else "left"
            canvas.write(cell, left + CELL_PADDING, top + grid.padding, inner, align)


def _plot_area(canvas: Canvas, box: Box, series: list[Series], left: float) -> tuple[Axes, Box]:
    """Bare axes under a legend. Their labels are written on the page, in the page's font."""
    x = box.x + left
    for one in series:
        swatch = Box(x, box.y + 3, 12, 12)
        canvas.rectangle(swatch, "white" if one.hollow else one.colour, one.colour)
        canvas.write(Paragraph(one.name, 14), x + 18, box.y, box.width)
        x += text_width(one.name, 14) + 40
    area = Box(box.x + left, box.y + 32, box.width - left - 30, box.height - 32 - 52)
    axes = canvas.panel(area)
    axes.set_axis_off()
    return axes, area


def _ticks(axes: Axes, axis: str, step: float = 0) -> Iterator[tuple[float, float]]:
    """Each round value in view, and how far along the axis it lies."""
    low, high = axes.get_xlim() if axis == "x" else axes.get_ylim()
    locator = MultipleLocator(step) if step else MaxNLocator(6, steps=[1, 2, 5, 10], integer=True)
    (axes.xaxis if axis == "x" else axes.yaxis).set_major_locator(locator)
    for tick in axes.get_xticks() if axis == "x" else axes.get_yticks():
        if low <= tick <= high:
            (axes.axvline if axis == "x" else axes.axhline)(
                tick, color=RULE, linewidth=0.8, zorder=0
            )
            yield tick, (tick - low) / (high - low)


def _bars(canvas: Canvas, bars: Bars) -> None:
    widest = max(text_width(name, 15) for name in bars.categories)
    left = min(max(120, widest + 12), 480) if bars.stacked else 50
    axes, area = _plot_area(canvas, bars.box, bars.series, left)
    (_stacked if bars.stacked else _upright)(canvas, bars, axes, area)


def _stacked(canvas: Canvas, bars: Bars, axes: Axes, area: Box) -> None:
    places = np.arange(len(bars.categories))
    ends = np.zeros(len(places))
    for one in bars.series:
        values = np.nan_to_num(np.array(one.values, dtype=float))
        starts = np.where(values > 0, ends, 0)
        axes.barh(places, values, 0.62, left=starts, color=one.colours or one.colour)
        ends += np.maximum(values, 0)
    axes.set_ylim(len(places) - 0.5, -0.5)
    width = area.x - bars.box.x - 10
    for n, name in enumerate(bars.categories):
        label = Paragraph(name, 15 if len(places) <= 8 else 12, most_lines=2)
        y = area.y + area.height * (n + 0.5) / len(places) - label.height(width) / 2
        canvas.write(label, bars.box.x, y, width, "right")
    for label, share in _money_ticks(axes, "x", bars.currency):
        canvas.write(label, area.x + share * area.width - 70, area.bottom + 4, 140, "center")


def _money_ticks(
    axes: Axes, axis: str, currency: str, step: float = 0
) -> Iterator[tuple[Paragraph, float]]:
    """In millions only where that rounds nothing away."""
    ticks = list(_ticks(axes, axis, step))
    round_enough = all(round(tick) % 10_000 == 0 for tick, _ in ticks)
    write = words.rounded_money if round_enough else words.money
    for tick, share in ticks:
        yield Paragraph(write(tick, currency).replace(".00M", "M"), 13, MUTED), share


def _curve(canvas: Canvas, curve: Curve) -> None:
    box = curve.box
    axes, area = _plot_area(canvas, box, [], 120)
    canvas.write(Paragraph(curve.y_title, 14, bold=True), box.x, box.y, 220)
    axes.plot(*np.array(curve.line, dtype=float).reshape(-1, 2).T, color=ACCENT, linewidth=2)
    x = box.x + 240
    for dots in curve.dots:
        _dots(axes, dots, dots.points)
        _dots(canvas.page, dots, [(x, box.y + 9)])
        canvas.write(Paragraph(dots.name, 14), x + 12, box.y, box.width)
        x += text_width(dots.name, 14) + 40
    axes.set_ylim(curve.floor, max(axes.get_ylim()[1], curve.floor + 1.5 * curve.step))
    for tick, share in _ticks(axes, "x"):
        label = Paragraph(f"{tick + 0:,.10g}", 13, MUTED)
        canvas.write(label, area.x + share * area.width - 70, area.bottom + 7, 140, "center")
    for label, share in _money_ticks(axes, "y", curve.currency, curve.step):
        canvas.write(label, box.x, area.bottom - share * area.height - 9, 114, "right")
    title = Paragraph(curve.x_title, 14, bold=True, most_lines=1)
    canvas.write(title, area.x, area.bottom + 28, area.width, "center")


def _dots(axes: Axes, dots: Dots, points: list[tuple[float, float]]) -> None:
    axes.plot(
        *np.array(points).T,
        "x" if dots.crosses else "o",
        markersize=9,
        clip_on=False,
        markeredgewidth=2,
        color=dots.colour,
        markerfacecolor="white" if dots.hollow else dots.colour,
    )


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
        canvas.write(Paragraph(f"{tick:,g}", 13, MUTED), area.x - 116, y, 110, "right")
