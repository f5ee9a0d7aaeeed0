"""The briefing's pages for the explorations that have been run."""

from collections.abc import Iterator

from dashboard.exports.furniture import blank_page, table_pages
from dashboard.exports.pages import ACCENT, Bars, Page, Series
from dashboard.maps.colours import tint
from dashboard.story import tables
from dashboard.story.explored import Explored
from dashboard.story.study import Study


def explored_pages(study: Study) -> Iterator[Page]:
    if (equipped := tables.upgrades_table(study)).rows:
        yield from table_pages(study, "Garages to equip", study.title(study.shown), equipped)
    for exploration in study.explorations:
        explored = Explored(study.case, exploration)
        if explored.points and exploration.concerns(study.result.problem.scenario):
            if len(explored.points) > 1:
                yield _chart_page(study, explored)
            yield from table_pages(study, explored.title, explored.conclusion, explored.table)


def _chart_page(study: Study, explored: Explored) -> Page:
    points = explored.points
    page, room = blank_page(study, explored.title, explored.conclusion)
    unproved = any(point.plan.cost and not explored.proved(point) for point in points)
    name = (
        f"{explored.amount_title}, by {explored.value_title[0].lower()}{explored.value_title[1:]}"
    )
    series = Series(
        name + " (pale: not proved)" * unproved,
        [explored.amount(point) for point in points],
        ACCENT,
        [ACCENT if explored.proved(point) else tint(ACCENT, 0.65) for point in points],
    )
    labels = [explored.label(point) + ("" if point.plan.cost else " no plan") for point in points]
    page.blocks.append(Bars(room, labels, [series], currency=study.currency))
    return page
