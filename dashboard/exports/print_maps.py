"""Maps for a page: each with its caption, and one key for them all."""

from dataclasses import replace

import numpy as np

from dashboard.exports.canvas import Canvas
from dashboard.exports.pages import Box, Maps, Paragraph
from dashboard.exports.paint import mark, paint, stroke
from dashboard.maps.compose import compose, reframed
from dashboard.maps.key import KeyEntry, Symbol, map_key
from dashboard.maps.scene import Line, Marker
from dashboard.maps.space import text_width
from dashboard.reporting.colours import ALARM, INK, MUTED, PALETTE
from dashboard.reporting.study import Pane

_CAPTION, _KEY_ROW, _KEY_TEXT, _GAP = 26, 21, 13, 10

_DASH = np.array([[-12.0, 0], [12, 0]])
_SITE = Marker(0, 0, "square", 6, MUTED, INK, 1)
#: The markers or lines that make each symbol of the key, around (0, 0).
_SHAPES: dict[Symbol | None, list[Marker | Line]] = {
    "route": [Line(_DASH, PALETTE[0], 3)],
    "patch": [Line(_DASH, PALETTE[0] + "78", 12)],
    "split": [
        Line(_DASH, INK, 5.6),
        Line(_DASH, PALETTE[0], 4),
        Line(_DASH, PALETTE[3], 4, (8, 8)),
        Line(_DASH, "#ffffff", 4, (2, 6)),
    ],
    "deadhead": [Line(_DASH, PALETTE[0], 3, (3, 3))],
    "existing": [replace(_SITE, size=11)],
    "candidate": [replace(_SITE, shape="diamond", size=9)],
    "closed": [Marker(0, 0, "square", 10, "#ffffff", MUTED, 1.6)],
    "forced": [Marker(0, 0, "circle", 15, "#ffffff", INK, 1.4), _SITE],
    "breach": [Marker(0, 0, "circle", 15, "#ffd9d9", ALARM, 2), _SITE],
}


def print_maps(canvas: Canvas, maps: Maps) -> None:
    box, study = maps.box, maps.study
    rows = _key_rows(map_key(study, maps.panes), box.width)
    width = (box.width + _GAP) / len(maps.panes) - _GAP
    height = box.height - _CAPTION - _KEY_ROW * len(rows) - 5
    for n, pane in enumerate(maps.panes):
        area = Box(box.x + n * (width + _GAP), box.y + _CAPTION, width, height)
        title, note = study.caption(pane)
        caption = Paragraph(f"{title}: {note}" if note else title, 16, bold=True, most_lines=1)
        canvas.write(caption, area.x, box.y, width)
        notice = _notice(pane, area)
        covered = [((width / 2, height), 2 * width, 2 * (notice[0].height + 10))] if notice else []
        paint(canvas.panel(area), compose(reframed(study), pane, width, height, covered))
        if notice:
            canvas.rectangle(notice[0], "white", ALARM)
            y = notice[0].y + 8
            for paragraph in notice[1]:
                y = canvas.write(paragraph, notice[0].x + 12, y, notice[0].width - 24)
    for n, row in enumerate(rows):
        y = box.y + _CAPTION + height + 5 + _KEY_ROW * (n + 0.5)
        for x, entry in row:
            shade: list[Marker | Line] = [Line(_DASH, entry.colour, 12)] if entry.colour else []
            for shape in _SHAPES.get(entry.symbol, shade):
                _draw(canvas, shape, box.x + x + 13, y)
            left = box.x + x + 30 * bool(entry.symbol)
            canvas.write(Paragraph(entry.name, _KEY_TEXT), left, y - 8.5, box.width)


def _notice(pane: Pane, area: Box) -> tuple[Box, list[Paragraph]] | None:
    """Why there is no plan, across the top of its map."""
    if not pane.reasons:
        return None
    paragraphs = [Paragraph(reason, 15, most_lines=3) for reason in pane.reasons[-2:]]
    height = 16 + sum(paragraph.height(area.width - 44) for paragraph in paragraphs)
    return Box(area.x + 10, area.y + 10, area.width - 20, height), paragraphs


def _draw(canvas: Canvas, symbol: Marker | Line, x: float, y: float) -> None:
    if isinstance(symbol, Marker):
        mark(canvas.page, replace(symbol, x=x, y=y))
    else:
        stroke(canvas.page, replace(symbol, points=symbol.points + np.array([x, y])))


def _key_rows(entries: list[KeyEntry], width: float) -> list[list[tuple[float, KeyEntry]]]:
    rows: list[list[tuple[float, KeyEntry]]] = [[]]
    x = 0.0
    for entry in entries:
        needed = 30 * bool(entry.symbol) + text_width(entry.name, _KEY_TEXT)
        if x + needed > width:
            rows.append([])
            x = 0
        rows[-1].append((x, entry))
        x += needed + 12
    return rows
