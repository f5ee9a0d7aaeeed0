"""Maps for a page: each with its caption, and one key for them all."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dashboard.exports.canvas import Canvas
from dashboard.exports.pages import Box, Maps, Paragraph
from dashboard.exports.paint import mark, paint, stroke
from dashboard.maps.compose import compose, reframed
from dashboard.maps.scene import Line, Marker
from dashboard.maps.sites import standings
from dashboard.maps.space import text_width
from dashboard.reporting.colours import ALARM, INK, MUTED, PALETTE
from dashboard.reporting.study import Pane, Study

_CAPTION, _KEY_ROW, _KEY_TEXT, _GAP = 26, 21, 13, 10

#: What a symbol means, and the markers or lines that make it, drawn around (0, 0).
_Entry = tuple[str, list[Marker | Line]]


def print_maps(canvas: Canvas, maps: Maps) -> None:
    box, study = maps.box, maps.study
    rows = _key_rows(list(_key(study, maps.panes)), box.width)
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
        for x, (text, symbols) in row:
            for symbol in symbols:
                _draw(canvas, symbol, box.x + x + 13, y)
            canvas.write(
                Paragraph(text, _KEY_TEXT), box.x + x + 30 * bool(symbols), y - 8.5, box.width
            )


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


def _key(study: Study, panes: tuple[Pane, ...]) -> Iterator[_Entry]:
    """Only what is on these maps."""
    shown = [standing for pane in panes for standing in standings(pane)]
    dash = np.array([[-12.0, 0], [12, 0]])
    small = Marker(0, 0, "square", 6, MUTED, INK, 1)
    if any(pane.plan for pane in panes):
        what = "Route that moves" if study.view.mode == "changed" else "Route"
        yield f"{what}, in its garage’s colour", [Line(dash, PALETTE[0], 3)]
    if any(pane.plan and pane.plan.split_routes for pane in panes):
        lines = [
            (INK, 5.6, ()),
            (PALETTE[0], 4, ()),
            (PALETTE[3], 4, (8, 8)),
            ("#ffffff", 4, (2, 6)),
        ]
        yield "Split route", [Line(dash, *line) for line in lines]
    if study.route:
        yield "Deadhead", [Line(dash, PALETTE[0], 3, (3, 3))]
    yield "Garage", [replace(small, size=11)]
    if any(standing.garage.status == "candidate" for standing in shown):
        yield "Candidate", [replace(small, shape="diamond", size=9)]
    if not all(standing.open for standing in shown):
        yield "Closed", [Marker(0, 0, "square", 10, "#ffffff", MUTED, 1.6)]
    if any(standing.state != "auto" for standing in shown):
        yield "Forced", [Marker(0, 0, "circle", 15, "#ffffff", INK, 1.4), small]
    if any(standing.breach for standing in shown):
        yield "Out of limits", [Marker(0, 0, "circle", 15, "#ffd9d9", ALARM, 2), small]
    if len(shown) <= 25 and any(s.size and s.garage.max_buses for s in shown):
        yield "Labels: buses / maximum", []
    elif len(shown) > 25:
        yield "Labels: a garage’s name, or its id", []


def _key_rows(entries: list[_Entry], width: float) -> list[list[tuple[float, _Entry]]]:
    rows: list[list[tuple[float, _Entry]]] = [[]]
    x = 0.0
    for entry in entries:
        needed = 30 * bool(entry[1]) + text_width(entry[0], _KEY_TEXT)
        if x + needed > width:
            rows.append([])
            x = 0
        rows[-1].append((x, entry))
        x += needed + 12
    return rows
