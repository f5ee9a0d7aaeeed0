"""The briefing's pages for the explorations that have been run."""

import math
from collections.abc import Iterator
from dataclasses import replace

from dashboard.exports.page_layout import blank_page, table_pages
from dashboard.exports.pages import Bars, Box, Curve, Dots, Maps, Page, Paragraph, Series, text_from
from dashboard.reporting import tables, words
from dashboard.reporting.answers import Answer, answer_to
from dashboard.reporting.answers.answer import Mark
from dashboard.reporting.answers.land import Land
from dashboard.reporting.answers.years import Years
from dashboard.reporting.colours import ACCENT, ALARM, MUTED, tint
from dashboard.reporting.study import Study
from dashboard.reporting.tables import Table

_COLUMN = 250
_YEARS_A_PAGE = 11


def explored_pages(study: Study) -> Iterator[Page]:
    if (equipped := tables.upgrades_table(study)).rows:
        garages = words.count(len({row[0] for row in equipped.rows}), "garage")
        yield from table_pages(
            study, f"The plan equips {garages} for other buses", study.title(study.shown), equipped
        )
    for exploration in study.explorations:
        explored = answer_to(study.case, exploration)
        if explored.points and exploration.concerns(study.result.problem.scenario):
            charted = len(explored.points) > 1 and any(map(explored.amount, explored.points))
            if isinstance(explored, Land):
                view = study.view.model_copy(update={"topic": "land", "mode": "one"})
                yield land_page(replace(study, view=view), explored)
                charted = True
            elif isinstance(explored, Years):
                yield from _years_pages(study, explored)
                charted = True
            elif charted:
                yield _chart_page(study, explored)
            if (table := explored.table).rows:
                title, note = explored.table_title, ""
                if not charted:
                    title, note = explored.conclusion, explored.title
                if most := explored.most_rows:
                    table = replace(table, rows=table.rows[:most])
                yield from table_pages(study, title, note, table)


def land_page(study: Study, explored: Land) -> Page:
    page, room = blank_page(study, explored.conclusion, explored.title)
    maps = room._replace(width=room.width - _COLUMN - 14)
    spots = [
        paragraph
        for point in explored.points
        for paragraph in (
            Paragraph(explored.label(point), 15, bold=True, most_lines=2, space_before=16),
            Paragraph(explored.outcome(point), 15),
        )
    ]
    page.blocks.append(text_from(room.x + maps.width + 14, room.y + 10, _COLUMN, spots))
    page.blocks.append(Maps(maps, study, (study.shown,)))
    return page


def _years_pages(study: Study, explored: Years) -> Iterator[Page]:
    page, room = blank_page(
        study, explored.conclusion, f"{explored.title} {words.sizes_are(study.result.problem)}."
    )
    rooms = list(zip(*explored.rooms.values(), strict=True))
    needs: list[float | None] = [
        sum(garage.need or 0 for garage in year) if point.plan.cost else problem.network_size
        for point, problem, year in zip(explored.points, explored.problems, rooms, strict=True)
    ]
    in_use = [[garage.most for garage in year if not garage.idle] for year in rooms]
    limits: list[float | None] = [None if None in own else sum(filter(None, own)) for own in in_use]
    colours = [ACCENT if point.plan.cost else ALARM for point in explored.points]
    series = [
        Series("Need" + " (red: no plan)" * (ALARM in colours), needs, ACCENT, colours),
        Series("Room in the garages in use", limits, MUTED, hollow=True),
    ]
    years = [explored.label(point) for point in explored.points]
    box = room._replace(height=min(room.height, 90 + 90 * len(years)))
    page.blocks.append(Bars(box, years, [one for one in series if any(one.values)]))
    yield page
    timeline, title = explored.timeline, "Each garage’s size against its maximum, year by year"
    for first in range(1, len(timeline.columns), _YEARS_A_PAGE):
        part = slice(first, first + _YEARS_A_PAGE)
        rows = [row[:1] + row[part] for row in timeline.rows]
        table = Table(timeline.columns[:1] + timeline.columns[part], rows)
        yield from table_pages(study, title, f"{words.sizes_are(study.result.problem)}.", table)


def _chart_page(study: Study, explored: Answer) -> Page:
    page, room = blank_page(study, explored.conclusion, explored.title)
    chart = _bars if explored.chart == "bars" else _curve
    page.blocks.append(chart(explored, room, study.currency))
    return page


def _curve(explored: Answer, room: Box, currency: str) -> Curve:
    line = [(explored.position(point), explored.amount(point)) for point in explored.points]
    floor, step = _scale([amount for _, amount in line if amount is not None])
    kinds: dict[Mark, Dots] = {}
    for point, (value, amount) in zip(explored.points, line, strict=True):
        mark = explored.mark(point)
        dots = Dots(mark.name, [], mark.colour, mark.shape == "ring", mark.shape == "cross")
        # With no amount it sits on the axis, where it cannot be read as one.
        kinds.setdefault(mark, dots).points.append((value, floor if amount is None else amount))
    return Curve(
        room,
        explored.value_title,
        explored.axis_title,
        line if explored.chart == "curve" else [],
        list(kinds.values()),
        currency,
        floor,
        step,
    )


def _scale(amounts: list[float]) -> tuple[float, float]:
    """A round amount below them all, and a round step that spans them in a few ticks."""
    low, high = min(amounts), max(amounts)
    least = max((high - low or abs(low) / 10) / 6, 1)
    power = 10 ** math.floor(math.log10(least))
    step = next(n * power for n in (1, 2, 5, 10) if n * power >= least)
    return math.floor(low / step - 0.2) * step, step


def _bars(explored: Answer, room: Box, currency: str) -> Bars:
    points = explored.points
    unproved = any(point.plan.cost and not explored.proved(point) for point in points)
    series = Series(
        explored.axis_title + " (pale: not proved)" * unproved,
        [explored.amount(point) for point in points],
        ACCENT,
        [ACCENT if explored.proved(point) else tint(ACCENT, 0.65) for point in points],
    )
    labels = [
        explored.label(point) + ("" if point.plan.cost else f" ({explored.status(point)})")
        for point in points
    ]
    box = room._replace(height=min(room.height, 110 + 70 * len(points)))
    ends = ["" if value is None else words.money(value, currency) for value in series.values]
    return Bars(box, labels, [series], stacked=True, currency=currency, ends=ends)
