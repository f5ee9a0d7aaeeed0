"""PowerPoint's own charts, with their data behind them."""

import io
from collections.abc import Sequence
from typing import Any

import xlsxwriter
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
)

from dashboard.exports.pages import RULE, Bars, Curve, Series, printable
from dashboard.exports.slide_style import colour, fill, length, place, set_font
from dashboard.reporting.colours import ACCENT, INK, tint


def _workbook(categories: list[str], series: list[Series]) -> bytes:
    """The chart's data. python-pptx would write a garage named "=1+1" as a formula."""
    file = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(file, options) as book:
        sheet = book.add_worksheet()
        for row, name in enumerate(categories, start=1):
            sheet.write_string(row, 0, name)
        for column, one in enumerate(series, start=1):
            sheet.write_column(0, column, [one.name, *one.values])
    return file.getvalue()


def _money_format(currency: str) -> str:
    symbol = "".join(letter for letter in printable(currency) if letter != '"')
    return f'"{symbol}"#,##0' if symbol else "#,##0"


def add_bars(shapes: Any, bars: Bars) -> None:
    stacked = bars.stacked and len(bars.series) > 1
    categories = [printable(name) for name in bars.categories]
    if stacked:  # a stack cannot have a label of its own
        categories = [
            f"{n}: {printable(end)}" for n, end in zip(categories, bars.ends, strict=True)
        ]
    data: Any = CategoryChartData()  # type: ignore[no-untyped-call]
    data.categories = categories
    for one in bars.series:
        data.add_series(one.name, one.values)
    kind = XL_CHART_TYPE.BAR_STACKED if stacked else XL_CHART_TYPE.BAR_CLUSTERED
    chart = shapes.add_chart(kind, *place(bars.box), data).chart
    chart.part.chart_workbook.update_from_xlsx_blob(_workbook(categories, bars.series))
    _style(chart, bars.currency)
    chart.category_axis.reverse_order = True
    chart.value_axis.visible = False  # every bar has its value
    chart.value_axis.minimum_scale = 0
    chart.category_axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    chart.plots[0].gap_width = 60
    for drawn, one in zip(chart.plots[0].series, bars.series, strict=True):
        drawn.invert_if_negative = False
        fill(drawn.format.fill, "#ffffff" if one.hollow else one.colour)
        if one.hollow:
            drawn.format.line.color.rgb = colour(one.colour)
        for n, code in enumerate(one.colours):
            fill(drawn.points[n].format.fill, code)
        labels = drawn.data_labels
        labels.show_value, labels.number_format_is_linked = not stacked, False
        labels.number_format = _money_format(bars.currency)
        set_font(labels.font, 13 if bars.stacked else 11, INK)


def add_curve(shapes: Any, curve: Curve) -> None:
    data: Any = XyChartData()  # type: ignore[no-untyped-call]
    every: list[tuple[str, Sequence[tuple[float, float | None]]]] = [
        (curve.y_title, curve.line or curve.dots[0].points[:1])
    ]
    every += [(dots.name, dots.points) for dots in curve.dots]
    for name, points in every:
        series = data.add_series(name)
        for point in points:
            series.add_data_point(*point)
    chart = shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *place(curve.box), data).chart
    _style(chart, curve.currency)
    for axis, title in ((chart.category_axis, curve.x_title), (chart.value_axis, curve.y_title)):
        axis.tick_label_position = XL_TICK_LABEL_POSITION.LOW
        run = axis.axis_title.text_frame.paragraphs[0].add_run()
        run.text = printable(title)
        set_font(run.font, 14, INK, bold=True)
    chart.value_axis.minimum_scale, chart.value_axis.major_unit = curve.floor, curve.step
    line, *marked = chart.plots[0].series
    line.marker.style, line.format.line.color.rgb = XL_MARKER_STYLE.NONE, colour(ACCENT)
    line.format.line.width = length(2)
    for drawn, dots in zip(marked, curve.dots, strict=True):
        drawn.format.line.fill.background()
        marker = drawn.marker
        marker.style = XL_MARKER_STYLE.DIAMOND if dots.crosses else XL_MARKER_STYLE.CIRCLE
        marker.size, marker.format.line.color.rgb = 8, colour(dots.colour)
        # Pale, not white: LibreOffice draws a marker with no outline.
        fill(marker.format.fill, tint(dots.colour, 0.65) if dots.hollow else dots.colour)


def _style(chart: Any, currency: str) -> None:
    set_font(chart.font, 14, INK)
    chart.has_title, chart.has_legend = False, True
    chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
    values = chart.value_axis
    values.major_gridlines.format.line.color.rgb = colour(RULE)
    values.format.line.fill.background()
    values.tick_labels.number_format = _money_format(currency)
    values.tick_labels.number_format_is_linked = False
