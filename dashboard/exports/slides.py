"""The briefing as PowerPoint slides, with titles, text, tables and charts that can be edited."""

import io
from typing import Any

from pptx import Presentation
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.util import Emu

from dashboard.exports import notes
from dashboard.exports.briefing import briefing
from dashboard.exports.canvas import POINTS_PER_INCH, Canvas, drawing
from dashboard.exports.pages import (
    CELL_PADDING,
    HEIGHT,
    LEADING,
    WASH,
    WIDTH,
    Bars,
    Curve,
    Grid,
    Maps,
    Paragraph,
    Text,
    printable,
)
from dashboard.exports.print_maps import print_maps
from dashboard.exports.slide_charts import add_bars, add_curve
from dashboard.exports.slide_style import colour, fill, length, place, set_font
from dashboard.reporting.study import Study

_TITLE_ONLY = 5


def slides(study: Study) -> bytes:
    deck: Any = Presentation()
    _widen(deck)
    deck.core_properties.title = printable(notes.subject(study))[:250]
    deck.core_properties.author = deck.core_properties.last_modified_by = "Busbarn"
    deck.core_properties.comments = ""
    for page in briefing(study):
        shapes = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY]).shapes
        title = shapes.title
        title.left, title.top, title.width, title.height = place(page.title.box)
        _text(title, page.title)
        for block in page.blocks:
            match block:
                case Text():
                    _text(shapes.add_textbox(*place(block.box)), block)
                case Grid():
                    _table(shapes, block)
                case Maps():
                    _maps(shapes, block)
                case Bars():
                    add_bars(shapes, block)
                case Curve():
                    add_curve(shapes, block)
    file = io.BytesIO()
    deck.save(file)
    return file.getvalue()


def _widen(deck: Any) -> None:
    """The built-in template is 4:3; slides that people add later should fit 16:9 too."""
    stretch = length(WIDTH) / deck.slide_width
    deck.slide_width, deck.slide_height = length(WIDTH), length(HEIGHT)
    shapes = [shape for page in (deck.slide_master, *deck.slide_layouts) for shape in page.shapes]
    for shape, (left, top, width, height) in [
        (s, (s.left, s.top, s.width, s.height)) for s in shapes
    ]:
        shape.left, shape.top = Emu(int(left * stretch)), top
        shape.width, shape.height = Emu(int(width * stretch)), height


def _write(frame: Any, paragraphs: list[Paragraph], width: float, *, right: bool) -> None:
    for n, paragraph in enumerate(paragraphs):
        line = frame.add_paragraph() if n else frame.paragraphs[0]
        line.alignment = PP_ALIGN.RIGHT if right else PP_ALIGN.LEFT
        line.space_before = length(paragraph.space_before)
        line.line_spacing = length(paragraph.size * LEADING)
        run = line.add_run()
        run.text = paragraph.fitted(width)
        set_font(run.font, paragraph.size, paragraph.colour, bold=paragraph.bold)


def _text(shape: Any, text: Text) -> None:
    frame, padding = shape.text_frame, length(text.padding)
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = (
        True,
        MSO_AUTO_SIZE.NONE,
        MSO_ANCHOR.TOP,
    )
    frame.margin_left = frame.margin_right = frame.margin_top = padding
    frame.margin_bottom = 0
    if text.fill:
        fill(shape.fill, text.fill)
    if text.outline:
        shape.line.color.rgb = colour(text.outline)
    _write(frame, text.paragraphs, text.box.width - 2 * text.padding, right=text.right_aligned)


def _table(shapes: Any, grid: Grid) -> None:
    table = shapes.add_table(len(grid.rows), len(grid.widths), *place(grid.box)).table
    for column, width in zip(table.columns, grid.widths, strict=True):
        column.width = length(width)
    for n, (row, cells, height) in enumerate(zip(table.rows, grid.rows, grid.heights, strict=True)):
        row.height = length(height)
        for cell, paragraph, width, right in zip(
            row.cells, cells, grid.widths, grid.numeric, strict=True
        ):
            cell.margin_left = cell.margin_right = length(CELL_PADDING)
            cell.margin_top = cell.margin_bottom = length(grid.padding - 1)
            fill(cell.fill, "#e3e8ed" if n == 0 else "#ffffff" if n % 2 else WASH)
            _write(cell.text_frame, [paragraph], width - 2 * CELL_PADDING, right=right)


def _maps(shapes: Any, maps: Maps) -> None:
    file = io.BytesIO()
    with drawing():
        canvas = Canvas(maps.box)
        print_maps(canvas, maps)
        canvas.figure.savefig(file, format="png", dpi=2 * POINTS_PER_INCH)
    picture = shapes.add_picture(file, *place(maps.box))
    captions = "; ".join(": ".join(maps.study.caption(pane)) for pane in maps.panes)
    picture._element.nvPicPr.cNvPr.set("descr", printable(f"Map. {captions}"))  # the alt text
