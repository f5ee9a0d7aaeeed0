"""The briefing's pages for the explorations that have been run."""

import math
from collections.abc import Iterator

from dashboard.exports.page_layout import blank_page, table_pages
from dashboard.exports.pages import ACCENT, Bars, Box, Curve, Dots, Page, Series
from dashboard.reporting import tables
from dashboard.reporting.colours import ALARM, MUTED, tint
from dashboard.reporting.explored import Explored
from dashboard.reporting.study import Study
from solver.plan import Status


def explored_pages(study: Study) -> Iterator[Page]:
    if (equipped := tables.upgrades_table(study)).rows:
        yield from table_pages(study, "Garages to equip", study.title(study.shown), equipped)
    for exploration in study.explorations:
        explored = Explored(study.case, exploration)
        if explored.points and exploration.concerns(study.result.problem.scenario):
            if len(explored.points) > 1 and any(map(explored.amount, explored.points)):
                yield _chart_page(study, explored)
            yield from table_pages(study, explored.title, explored.conclusion, explored.table)


def _chart_page(study: Study, explored: Explored) -> Page:
    page, room = blank_page(study, explored.title, explored.conclusion)
    chart = _curve if explored.kind in ("moves", "sweep") else _bars
    page.blocks.append(chart(explored, room, study.currency))
    return page


def _curve(explored: Explored, room: Box, currency: str) -> Curve:
    line = [(point.value, explored.amount(point)) for point in explored.points]
    floor, step = _scale([amount for _, amount in line if amount is not None])
    kinds: dict[str, Dots] = {}
    for point, (value, amount) in zip(explored.points, line, strict=True):
        if amount is None:  # it sits on the axis, where it cannot be read as an amount
            colour = ALARM if point.plan.status == Status.INFEASIBLE else MUTED
            dots = Dots(explored.status(point).capitalize(), [], colour, crosses=True)
        elif explored.proved(point):
            dots = Dots("Proved best", [], ACCENT)
        else:
            dots = Dots("Not proved", [], ACCENT, hollow=True)
        kinds.setdefault(dots.name, dots).points.append(
            (value, floor if amount is None else amount)
        )
    return Curve(
        room,
        explored.value_title,
        explored.amount_title,
        line,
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


def _bars(explored: Explored, room: Box, currency: str) -> Bars:
    points = explored.points
    unproved = any(point.plan.cost and not explored.proved(point) for point in points)
    series = Series(
        f"{explored.amount_title}, a year" + " (pale: not proved)" * unproved,
        [explored.amount(point) for point in points],
        ACCENT,
        [ACCENT if explored.proved(point) else tint(ACCENT, 0.65) for point in points],
    )
    labels = [
        explored.label(point) + ("" if point.plan.cost else f" ({explored.status(point)})")
        for point in points
    ]
    box = room._replace(height=min(room.height, 110 + 70 * len(points)))
    return Bars(box, labels, [series], stacked=True, currency=currency)
