"""What pages have in common: the title and footer, the plans' tiles, and tables that run on."""

import math
from collections.abc import Iterator
from dataclasses import replace

from dashboard.exports import notes
from dashboard.exports.pages import (
    CAUTION,
    CELL_PADDING,
    HEIGHT,
    INNER,
    MARGIN,
    WASH,
    WIDTH,
    Block,
    Box,
    Grid,
    Page,
    Paragraph,
    Text,
    text_from,
)
from dashboard.maps.space import text_width
from dashboard.reporting import words
from dashboard.reporting.colours import ACCENT, ALARM, MUTED
from dashboard.reporting.study import Study
from dashboard.reporting.tables import Table, cell_text, four_panes
from solver.plan import Status

TILE_HEIGHT = 86
_STAMP_WIDTH = 190
_APPENDIX_TEXT, _GUTTER = 11, 28


def blank_page(study: Study, title: str, subtitle: str = "") -> tuple[Page, Box]:
    """A page with its heading and footer, and the room between them."""
    fits = [(24, 1), (21, 1), (24, 2)]  # size, and the most lines at that size
    size = next((s for s, most in fits if len(Paragraph(title, s).lines(INNER)) <= most), 19)
    heading = text_from(MARGIN, 24, INNER, [Paragraph(title, size, bold=True, most_lines=3)])
    blocks: list[Block] = []
    top = heading.box.bottom
    if subtitle:
        below = text_from(MARGIN, top + 2, INNER, [Paragraph(subtitle, 15, MUTED, most_lines=3)])
        blocks.append(below)
        top = below.box.bottom
    width = INNER - _STAMP_WIDTH
    small = [Paragraph(f"{notes.subject(study)} · {notes.source(study)}", 11, MUTED, most_lines=2)]
    cautions = " ".join([study.rests_on, *notes.caveats(study)])
    small.insert(0, Paragraph(cautions, 13, CAUTION, most_lines=4))
    bottom = HEIGHT - 14 - sum(paragraph.height(width) for paragraph in small)
    blocks.append(text_from(MARGIN, bottom, width, small))
    return Page(heading, blocks), Box(MARGIN, top + 10, INNER, bottom - top - 18)


def stamped(pages: list[Page]) -> list[Page]:
    """Add the date to each page, and its number if there are several."""
    box = Box(WIDTH - MARGIN - _STAMP_WIDTH, HEIGHT - 28.3, _STAMP_WIDTH, 15)
    for number, page in enumerate(pages, start=1):
        stamp = notes.stamp() + (f" · {number}/{len(pages)}" if len(pages) > 1 else "")
        page.blocks.append(Text(box, [Paragraph(stamp, 11, MUTED)], right_aligned=True))
    return pages


def tiles(study: Study, room: Box, *, stacked: bool = False) -> Iterator[Text]:
    """Each plan's total, in a row or a column; the plans on the map are outlined."""
    panes = four_panes(study)
    shown = {pane.name for pane in study.panes if pane.result is study.result}
    width = room.width if stacked else (room.width + 10) / len(panes) - 10
    for n, pane in enumerate(panes):
        plan = study.result.plans.get(pane.name)
        figure, note = "–", "not solved"
        if plan and plan.cost:
            figure, note = study.money(plan.cost.total), words.status_words(plan)
            if plan.split_routes:
                note = f"{len(plan.split_routes)} split · {note}"
        elif plan:
            figure, note = "No plan", words.status_words(plan)
        bad = plan and (plan.violations or plan.status in (Status.INFEASIBLE, Status.UNKNOWN))
        paragraphs = [
            Paragraph(f"{words.PLAN_TITLES[pane.name]}, a year", 14, bold=True),
            Paragraph(figure, 23 if len(figure) < 17 else 17, bold=True, most_lines=1),
            Paragraph(note, 13 if len(note) < 33 else 10.5, ALARM if bad else MUTED, most_lines=1),
        ]
        x, y = (
            (room.x, room.y + n * (TILE_HEIGHT + 6))
            if stacked
            else (room.x + n * (width + 10), room.y)
        )
        yield Text(
            Box(x, y, width, TILE_HEIGHT), paragraphs, WASH, ACCENT if pane.name in shown else ""
        )


def grids(
    study: Study, table: Table, room: Box, size: float = 14, *, dense: bool = False
) -> list[Grid]:
    """The table in as many parts as it takes to fit `room`, each under the heading."""
    texts, titles = _texts(study, table), [column.title for column in table.columns]
    numeric = [column.kind not in ("text", "garage") for column in table.columns]
    padding = 2 if dense else 4

    def needs(size: float) -> list[float]:
        return _needs(titles, texts, size, dense=dense)

    def figures_width(size: float) -> float:
        return sum(width for width, number in zip(needs(size), numeric, strict=True) if number)

    while size > 9 and figures_width(size) > 0.8 * room.width:  # a figure must never wrap
        size -= 1
    widths = _shared_out(needs(size), numeric, room.width)

    def height(row: list[Paragraph]) -> float:
        cells = zip(row, widths, strict=True)
        return 2 * padding + max(p.height(w - 2 * CELL_PADDING) for p, w in cells)

    heading = [Paragraph(title, size, MUTED, bold=True) for title in titles]
    parts: list[tuple[list[list[Paragraph]], list[float]]] = [([heading], [height(heading)])]
    for row in ([Paragraph(text, size, most_lines=16) for text in line] for line in texts):
        needed = height(row)
        if sum(parts[-1][1]) + needed > room.height:
            parts.append(([heading], [height(heading)]))
        parts[-1][0].append(row)
        parts[-1][1].append(needed)
    return [
        Grid(room._replace(height=sum(heights)), widths, numeric, rows, heights, padding)
        for rows, heights in parts
    ]


def _texts(study: Study, table: Table) -> list[list[str]]:
    return [
        [cell_text(*pair, study.currency) for pair in zip(row, table.columns, strict=True)]
        for row in table.rows
    ]


def _needs(titles: list[str], texts: list[list[str]], size: float, *, dense: bool) -> list[float]:
    """Each column's width if nothing wraps, other than a `dense` table's headings."""
    return [
        max(text_width(text, size) for text in (*(title.split() if dense else [title]), *cells))
        + 2 * CELL_PADDING
        + 2
        for title, *cells in zip(titles, *texts, strict=True)
    ]


def _shared_out(needs: list[float], numeric: list[bool], width: float) -> list[float]:
    """Spare width goes to every column; a shortage comes off the widest columns of text."""
    if sum(needs) <= width:
        return [need * width / sum(needs) for need in needs]
    cap = width
    while True:
        widths = [
            need if number else min(need, cap) for need, number in zip(needs, numeric, strict=True)
        ]
        if sum(widths) <= width or cap < 40:
            return widths
        cap -= 4


def table_pages(study: Study, title: str, subtitle: str, table: Table) -> Iterator[Page]:
    _, room = blank_page(study, f"{title} (continued)", subtitle)
    parts = grids(study, table, room, 18) if len(table.rows) < 16 else []
    for n, grid in enumerate(parts if len(parts) == 1 else grids(study, table, room)):
        page, _ = blank_page(study, f"{title} (continued)" if n else title, subtitle)
        page.blocks.append(grid)
        yield page


def appendix_pages(study: Study, title: str, subtitle: str, table: Table) -> Iterator[Page]:
    """A long table in small type, in two columns to a page where that saves pages."""
    title = f"Appendix · {title}"
    _, room = blank_page(study, f"{title} (continued)", subtitle)
    half = room._replace(width=(room.width - _GUTTER) / 2)
    parts, across = grids(study, table, room, _APPENDIX_TEXT, dense=True), 1
    halves = grids(study, table, half, _APPENDIX_TEXT, dense=True)
    legible = halves[0].rows[0][0].size == _APPENDIX_TEXT
    if legible and len(parts) > 1 and math.ceil(len(halves) / 2) < len(parts):
        parts, across = halves, 2
    for first in range(0, len(parts), across):
        page, _ = blank_page(study, f"{title} (continued)" if first else title, subtitle)
        for n, grid in enumerate(parts[first : first + across]):
            box = grid.box._replace(x=room.x + n * (half.width + _GUTTER))
            page.blocks.append(replace(grid, box=box))
        yield page
