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


def _plot_area(
    canvas: Canvas, box: Box, series: list[Series], left: float, below: float = 24
) -> tuple[Axes, Box]:
    """Bare axes under a legend. Their labels are written on the page, in the page's font."""
    x = box.x + left
    for one in series:
        swatch = Box(x, box.y + 3, 12, 12)
        canvas.rectangle(swatch, "white" if one.hollow else one.colour, one.colour)
        canvas.write(Paragraph(one.name, 14), x + 18, box.y, box.width)
        x += text_width(one.name, 14) + 40
    area = Box(box.x + left, box.y + 32, box.width - left - 30, box.height - 32 - below)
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
    box = bars.box
    box = box._replace(width=box.width - max((text_width(e, 15) for e in bars.ends), default=20))
    axes, area = _plot_area(canvas, box, bars.series, min(max(120, widest + 12), 480))
    rows = len(bars.categories)
    values = (_stacked if bars.stacked else _side_by_side)(bars, axes)
    axes.set_ylim(rows - 0.5, -0.5)
    axes.set_xlim(left=0)
    width = area.x - box.x - 10
    for n, name in enumerate(bars.categories):
        label = Paragraph(name, 15 if rows <= 10 else 12, most_lines=2)
        y = area.y + area.height * (n + 0.5) / rows - label.height(width) / 2
        canvas.write(label, box.x, y, width, "right")
    size = 15 if bars.stacked else min(14, 0.9 * area.height / rows / len(bars.series))
    for row, end, text in values:
        x = area.x + end / axes.get_xlim()[1] * area.width + 5
        y = area.y + area.height * (row + 0.5) / rows - size * 0.66
        canvas.write(Paragraph(text, size, bold=bars.stacked), x, y, box.width)
    for label, share in _money_ticks(axes, "x", bars.currency):
        canvas.write(label, area.x + share * area.width - 70, area.bottom + 4, 140, "center")


def _stacked(bars: Bars, axes: Axes) -> list[tuple[float, float, str]]:
    """Draws them, and gives the row, the end and the words of each."""
    ends = np.zeros(len(bars.categories))
    for one in bars.series:
        values = np.nan_to_num(np.array(one.values, dtype=float))
        axes.barh(range(len(ends)), values, 0.62, left=ends, color=one.colours or one.colour)
        ends = ends + values
    return list(zip(range(len(ends)), ends, bars.ends, strict=True))


def _side_by_side(bars: Bars, axes: Axes) -> list[tuple[float, float, str]]:
    height, labels = 0.86 / len(bars.series), []
    for n, one in enumerate(bars.series):
        rows = np.arange(len(bars.categories)) - 0.43 + height * (n + 0.5)
        axes.barh(
            rows,
            np.array(one.values, dtype=float),
            height * 0.86,
            color="white" if one.hollow else one.colours or one.colour,
            edgecolor=one.colour if one.hollow else "none",
        )
        labels += [
            (r, v, f"{v:,.0f}") for r, v in zip(rows, one.values, strict=True) if v is not None
        ]
    return labels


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
    axes, area = _plot_area(canvas, box, [], 120, 52)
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
