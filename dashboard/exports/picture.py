"""The current view as one slide."""

import base64
import io
from collections.abc import Iterator

from dashboard.assets_folder import ASSETS
from dashboard.exports import notes
from dashboard.exports.canvas import POINTS_PER_INCH, drawing
from dashboard.exports.explored_pages import land_page
from dashboard.exports.page_layout import TILE_HEIGHT, blank_page, stamped, tiles
from dashboard.exports.pages import Box, Maps, Page, Paragraph, text_from
from dashboard.exports.print_page import print_page
from dashboard.maps.sites import standings
from dashboard.reporting import words
from dashboard.reporting.answers.land import Land
from dashboard.reporting.colours import MUTED
from dashboard.reporting.comparison import moved_routes
from dashboard.reporting.study import Study
from dashboard.reporting.tables import garage_list

_COLUMN = 270
#: Beyond so many open garages, only those that open or close are listed.
_MOST_LISTED = 20


def picture(study: Study, format: str) -> bytes:
    """`format` is "png" (2560 by 1440 pixels) or "svg"."""
    file = io.BytesIO()
    with drawing():
        print_page(*stamped([slide(study)])).savefig(file, format=format, dpi=2 * POINTS_PER_INCH)
    return (
        file.getvalue().replace(b"</style>", _font_faces() + b"</style>", 1)
        if format == "svg"
        else file.getvalue()
    )


def _font_faces() -> bytes:
    """The SVG's text stays text, so the file carries its typeface."""
    face = b"@font-face{font-family:Inter;font-weight:%d;src:url(data:font/ttf;base64,%s)}"
    return b"".join(
        face % (weight, base64.b64encode((ASSETS / "fonts" / f"Inter-{name}.ttf").read_bytes()))
        for weight, name in ((400, "Regular"), (600, "SemiBold"))
    )


def slide(study: Study) -> Page:
    if study.land:
        return land_page(study, Land(study.case, study.land))
    lead, *rest = study.finding.sentences
    rest += study.shown.reasons[1:][-1:]  # what would give a plan
    changes = f"Changes from the base case: {notes.changes_in_brief(study)}."
    page, room = blank_page(study, lead, " ".join([*rest, *[changes] * bool(notes.changes(study))]))
    if len(study.panes) == 2:
        maps = room._replace(height=room.height - TILE_HEIGHT - 4)
        page.blocks.extend(tiles(study, room._replace(y=maps.bottom + 4)))
    else:
        maps = room._replace(width=room.width - _COLUMN - 14)
        column = Box(maps.x + maps.width + 14, room.y, _COLUMN, room.height)
        stack = list(tiles(study, column, stacked=True))
        top = stack[-1].box.bottom + 8
        details = _fitting(list(_details(study)), _COLUMN, room.bottom - top)
        page.blocks.extend([*stack, text_from(column.x, top, _COLUMN, details)])
    page.blocks.append(Maps(maps, study, study.panes))
    return page


def _details(study: Study) -> Iterator[Paragraph]:
    """Under the tiles: the routes that moved, or else each open garage's colour and size."""
    if study.view.mode == "changed":
        for move in moved_routes(study.against, study.shown):
            text = f"Route {move.route.id} → {garage_list(study, move.targets)}"
            yield Paragraph(text, 13, most_lines=1, swatch=study.colours[move.targets[0]])
        return
    garages = sorted(standings(study.shown), key=lambda standing: -(standing.size or 0))
    listed = [standing for standing in garages if standing.size]
    changed = [s for s in garages if s.open == (s.garage.status == "candidate")]
    if len(listed) > _MOST_LISTED and changed:
        listed = changed
    else:
        listed += [standing for standing in changed if not standing.open]
    unit = words.size_unit(study.shown.problem)
    for standing in listed:
        size = words.count(standing.size, unit) if standing.size else standing.caption
        text = f"{words.shortened(standing.garage.name, 22)}: {size}"
        yield Paragraph(text, 13, most_lines=1, swatch=study.colours[standing.garage.id])


def _fitting(lines: list[Paragraph], width: float, height: float) -> list[Paragraph]:
    most = int(height // lines[0].height(width)) if lines else 0
    if len(lines) <= most or most < 2:
        return lines[:most]
    return [*lines[: most - 1], Paragraph(f"and {len(lines) - most + 1} more", 13, MUTED)]
