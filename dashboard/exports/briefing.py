"""The briefing's pages, for both the PDF and the slides."""

from collections.abc import Iterator
from dataclasses import replace

from dashboard.exports import notes
from dashboard.exports.explored_pages import explored_pages
from dashboard.exports.page_layout import (
    TILE_HEIGHT,
    appendix_pages,
    blank_page,
    grids,
    stamped,
    table_pages,
    tiles,
)
from dashboard.exports.pages import Bars, Box, Maps, Page, Paragraph, Series, Text, text_from
from dashboard.reporting import tables, words
from dashboard.reporting.charts import PLAN_TINTS
from dashboard.reporting.colours import INK, MUTED, tint
from dashboard.reporting.study import Pane, Study, pane_of
from dashboard.reporting.tables import Table
from solver.costs import COMPONENTS
from solver.limits import LIMITS

_MOST_CHARTED = 10
_MOST_CHANGES = 5
_MOST_MOVES = 14


def briefing(study: Study) -> list[Page]:
    # A briefing shows whole plans, whatever is picked out or replayed on the screen.
    view = study.view.model_copy(
        update={"route": None, "garage": None, "step": None, "only_splits": False}
    )
    if view.mode == "one":
        view = view.model_copy(update={"against": None})
        if view.plan == "today":
            view = view.model_copy(update={"plan": "unsplit"})
    study = replace(study, view=view)
    note = f"Buses, with spares. {notes.size_note(study)}".strip()
    sizes, long_sizes = _placed(study, "Garage sizes", note, tables.garages_table(study))
    moves, long_moves = _moves(study)
    pages = [
        _finding(study),
        _plans(study),
        *_maps(study),
        *_sizes(study, note, "the appendix" if long_sizes else "the next page"),
        *sizes,
        *moves,
        *explored_pages(study),
        *table_pages(study, "Assumptions and sources", "", notes.assumptions_table(study)),
        *long_sizes,
        *long_moves,
    ]
    return stamped(pages)


def _placed(study: Study, title: str, subtitle: str, table: Table) -> tuple[list[Page], list[Page]]:
    """A table's pages for the body and for the appendix, where it goes if one is not enough."""
    pages = list(table_pages(study, title, subtitle, table))
    if len(pages) == 1:
        return pages, []
    return [], list(appendix_pages(study, title, subtitle, table))


def _finding(study: Study) -> Page:
    page, room = blank_page(study, study.headline, notes.subject(study))
    page.blocks.extend(tiles(study, room._replace(y=room.y + 14)))
    changes = notes.changes(study) or ["None: this is the base case."]
    if len(changes) > _MOST_CHANGES:
        changes[_MOST_CHANGES - 1 :] = [
            f"and {len(changes) - _MOST_CHANGES + 1} more, listed with the assumptions"
        ]
    top, width = room.y + TILE_HEIGHT + 44, room.width / 2 - 20
    left = [_heading("Changes from the base case"), *(_point(text, 1) for text in changes)]
    if reasons := study.shown.reasons:
        told = dict.fromkeys((reasons[0], reasons[-1]))  # the last says what would fix it
        left += [_heading("Why there is no plan", 18), *(_point(text, 3) for text in told)]
    elif plan := study.shown.plan:
        sites = words.site_changes(study.shown.problem, plan, 20)
        if len(_point(sites, 99).lines(width)) > 5:
            sites = words.site_changes(study.shown.problem, plan)
        left += [
            _heading(f"Sites: {words.PLAN_TITLES[study.shown.name].lower()}", 18),
            _point(sites, 5),
        ]
    right = [
        _heading("The four plans"),
        *(
            _point(f"{words.PLAN_TITLES[name]}: {text}.", 2)
            for name, text in words.PLAN_MEANINGS.items()
        ),
        _point("Deadhead is the empty running between a garage and a route.", 2),
    ]
    for x, paragraphs in ((room.x, left), (room.x + width + 25, right)):
        page.blocks.append(_shrunk_into(Box(x, top, width, room.bottom - top), paragraphs))
    return page


def _shrunk_into(room: Box, paragraphs: list[Paragraph]) -> Text:
    for less in range(8):
        smaller = [replace(paragraph, size=paragraph.size - less) for paragraph in paragraphs]
        text = text_from(room.x, room.y, room.width, smaller)
        if text.box.height <= room.height:
            break
    return text


def _heading(text: str, space_before: float = 0) -> Paragraph:
    return Paragraph(text, 21, bold=True, space_before=space_before)


def _point(text: str, most_lines: int) -> Paragraph:
    return Paragraph(text, 19, most_lines=most_lines, space_before=6)


def _plans(study: Study) -> Page:
    table = tables.plans_table(study)
    measured = any(column.key == "hours" for column in table.columns)
    note = " Hours, distance and CO₂ are for deadhead only." if measured else ""
    page, room = blank_page(study, "What each plan costs", f"A year.{note}")
    (grid,) = grids(study, table, room)
    page.blocks.append(grid)
    costs = {
        words.PLAN_TITLES[p.name]: p.plan.cost
        for p in tables.four_panes(study)
        if p.plan and p.plan.cost
    }
    series = [
        Series(
            part.title,
            [dict(c.parts())[part] for c in costs.values()],
            part.colour,
        )
        for part in COMPONENTS
    ]
    if series := [one for one in series if any(one.values)]:
        top = grid.box.bottom + 24
        box = room._replace(y=top, height=min(room.bottom - top, 110 + 70 * len(costs)))
        page.blocks.append(Bars(box, list(costs), series, stacked=True, currency=study.currency))
    return page


def _maps(study: Study) -> Iterator[Page]:
    paired = replace(study, view=study.view.model_copy(update={"mode": "pair"}))
    before, after = study.against, study.shown
    pairs: list[tuple[str, tuple[Pane, ...]]] = [("Before and after", (before, after))]
    if before.name == after.name and study.other is None:
        pairs = [("The plan on the map", (after,))]
    split = pane_of(study.result, "split")
    whole = after if after.name in ("heuristic", "unsplit") else pane_of(study.result, "unsplit")
    if split.plan and split.plan.split_routes and whole.plan and before.name != "split":
        pairs.append(("Giving every route one garage", (split, whole)))
    for title, panes in pairs:
        page, room = blank_page(study, title)
        page.blocks.append(Maps(room, paired, panes))
        yield page


def _sizes(study: Study, note: str, table: str) -> Iterator[Page]:
    """`table` says where the table of every garage is."""
    panes = tables.four_panes(study)
    by_plan = [tables.sizes(pane) for pane in panes]
    ranges = {
        g.id: [sizes.get(g.id, 0) for sizes in by_plan if sizes]
        for g in study.result.problem.garages
    }
    used = [garage for garage in study.result.problem.garages if any(ranges[garage.id])]
    if len(used) > _MOST_CHARTED:
        used.sort(key=lambda g: (min(ranges[g.id]) - max(ranges[g.id]), -max(ranges[g.id])))
        del used[_MOST_CHARTED:]
        note += f" The {len(used)} garages that differ most between the plans; {table} has all."
    series = [
        Series(
            words.PLAN_TITLES[pane.name],
            [sizes.get(garage.id) for garage in used],
            tint(INK, PLAN_TINTS[pane.name]),
            [tint(study.colours[garage.id], PLAN_TINTS[pane.name]) for garage in used],
        )
        for pane, sizes in zip(panes, by_plan, strict=True)
        if sizes
    ]
    for limit in LIMITS:
        allowed = [getattr(garage, limit.key) for garage in used]
        if limit.is_upper and any(allowed):
            series.append(Series(limit.noun.capitalize(), allowed, MUTED, hollow=True))
    if used:
        page, room = blank_page(study, "Garage sizes against their limits", note)
        page.blocks.append(Bars(room, [garage.name for garage in used], series))
        yield page


def _moves(study: Study) -> tuple[list[Page], list[Page]]:
    """As `_placed`, but the body keeps the top of a long table."""
    table = tables.moved_table(study)
    if not table.rows:
        return [], []
    if all(name == id for id, name, *_ in table.rows):
        table = Table(
            table.columns[:1] + table.columns[2:], [row[:1] + row[2:] for row in table.rows]
        )
    title = f"Routes that move: {len(table.rows)}"
    subtitle = (
        f"From {study.title(study.against)} to {study.title(study.shown)}. "
        "Buses at each route’s peak; money a year."
    )
    body, appendix = _placed(study, title, subtitle, table)
    if appendix:
        subtitle += " The first few, in order of saving; the appendix has them all."
        top = Table(table.columns, table.rows[:_MOST_MOVES])
        body = [next(table_pages(study, title, subtitle, top))]
    return body, appendix
