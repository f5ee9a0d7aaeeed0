"""The briefing's pages, for both the PDF and the slides."""

from collections.abc import Iterator
from dataclasses import replace

from dashboard.exports import notes
from dashboard.exports.explored_pages import explored_pages
from dashboard.exports.page_layout import (
    appendix_pages,
    blank_page,
    grids,
    stamped,
    table_pages,
)
from dashboard.exports.pages import Bars, Maps, Page, Series
from dashboard.exports.picture import slide
from dashboard.reporting import tables, titles, words
from dashboard.reporting.charts import PLAN_TINTS, earnings
from dashboard.reporting.colours import INK, MUTED, tint
from dashboard.reporting.fleets import charging_sentence, charging_table, fleets_table
from dashboard.reporting.money import board_view
from dashboard.reporting.study import Study, pane_of
from dashboard.reporting.tables import Table
from solver.costs import COMPONENTS
from solver.limits import SIZE_LIMITS

_MOST_CHARTED = 7
_MOST_MOVES = 14


def briefing(study: Study) -> list[Page]:
    # A briefing shows whole plans, whatever is picked out or replayed on the screen.
    view = study.view.model_copy(
        update={"route": None, "garage": None, "step": None, "only_splits": False, "topic": "moves"}
    )
    if view.mode == "one":
        view = view.model_copy(update={"against": None})
        if view.plan == "today":
            view = view.model_copy(update={"plan": "unsplit"})
    study = replace(study, view=view)
    note = f"{words.sizes_are(study.result.problem)}. {notes.size_note(study)}".strip()
    sizes, long_sizes = _placed(
        study, "Each garage’s size in each plan", note, tables.garages_table(study)
    )
    moves, long_moves = _moves(study)
    pages = [
        slide(replace(study, view=view.model_copy(update={"mode": "one"}))),
        _plans(study),
        *_money(study),
        *_maps(study),
        *_sizes(study, note, "the appendix" if long_sizes else "the next page"),
        *sizes,
        *_fleets(study),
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


def _plans(study: Study) -> Page:
    table = tables.plans_table(study)
    measured = any(column.key == "hours" for column in table.columns)
    note = " Hours, distance and CO₂ are for deadhead only." if measured else ""
    page, room = blank_page(study, titles.of_plans(study), f"Money a year.{note}")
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
        if not part.earned
    ]
    ends = [f"{study.rounded(c.total)} {earnings(study, c)}".strip() for c in costs.values()]
    if series := [one for one in series if any(one.values)]:
        top = grid.box.bottom + 24
        box = room._replace(y=top, height=min(room.bottom - top, 110 + 70 * len(costs)))
        page.blocks.append(
            Bars(box, list(costs), series, stacked=True, currency=study.currency, ends=ends)
        )
    return page


def _money(study: Study) -> Iterator[Page]:
    if board := board_view(study.finding):
        yield from table_pages(study, board.sentence, board.note, board.table)


def _fleets(study: Study) -> Iterator[Page]:
    if (table := fleets_table(study.shown)).rows:
        title = f"Each garage’s fleets in {words.PLAN_NOUNS[study.shown.name]}"
        yield from table_pages(study, title, "Buses of each type, with spares.", table)
    if sentence := charging_sentence(study):
        note = "One charger for each bus."
        yield from table_pages(study, sentence, note, charging_table(study.shown))


def _maps(study: Study) -> Iterator[Page]:
    paired = replace(study, view=study.view.model_copy(update={"mode": "pair"}))
    before, after = study.against, study.shown
    pairs = []
    if before.name != after.name or study.other:
        pairs.append((titles.of_moves(study, before, after), (before, after)))
    split = pane_of(study.result, "split")
    whole = after if after.name in ("heuristic", "unsplit") else pane_of(study.result, "unsplit")
    if split.plan and split.plan.split_routes and whole.plan:
        title = replace(study.finding, shown=whole.name).whole_routes.removesuffix(".")
        pairs = [pair for pair in pairs if before.name != "split" or study.other]
        pairs.append((title, (split, whole)))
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
    for limit in SIZE_LIMITS:
        allowed = [getattr(garage, limit.key) for garage in used]
        if limit.is_upper and any(allowed):
            series.append(Series(limit.noun.capitalize(), allowed, MUTED, hollow=True))
    if used:
        page, room = blank_page(study, titles.of_sizes(study), note)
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
    title = titles.of_moves(study, study.against, study.shown)
    subtitle = "Buses at each route’s peak; money a year."
    body, appendix = _placed(study, title, subtitle, table)
    if appendix:
        subtitle += " The first few, in order of saving; the appendix has them all."
        top = Table(table.columns, table.rows[:_MOST_MOVES])
        body = [next(table_pages(study, title, subtitle, top))]
    return body, appendix
