"""From feeds to the service that a planner has chosen."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import PurePath

from geodata.findings import quoted
from geodata.gtfs.choices import Choices
from geodata.gtfs.dates import choose_dates
from geodata.gtfs.feeds import FeedSource, open_feed
from geodata.gtfs.routes import FeedRoutes, agencies_called, read_routes
from geodata.gtfs.timetable import Timetable, read_timetable
from geodata.gtfs.trips import read_trips
from geodata.gtfs.week import Week
from geodata.progress import Progress
from solver.errors import InputError, suggestion


def read_feeds(
    sources: Sequence[FeedSource], choices: Choices, progress: Progress
) -> tuple[list[Timetable], Week]:
    if not sources:
        raise InputError("There is no feed to import. Give at least one GTFS zip or folder.")
    opening = progress.part(0, 0, "Reading the calendar")
    with ExitStack() as stack:
        feeds = [stack.enter_context(open_feed(source)) for source in sources]
        routes = [read_routes(feed, choices, opening) for feed in feeds]
        _check_agencies(choices.agencies, routes)
        theirs = [
            read_trips(feed, own, choices, opening)
            for feed, own in zip(feeds, routes, strict=True)
            if not choices.agencies
            or any(agencies_called(name, own.agencies) for name in choices.agencies)
        ]
        week, dates = choose_dates(theirs, choices.dates)
        timetables = []
        for index, own in enumerate(theirs):
            words = f"Reading {PurePath(own.feed.name).name or 'the feed'}"
            part = progress.part(index / len(theirs), (index + 1) / len(theirs), words)
            timetables.append(read_timetable(own, dates[index], part))
    return timetables, week


def _check_agencies(wanted: Sequence[str], routes: Sequence[FeedRoutes]) -> None:
    known = [name or key for own in routes for key, name in own.agencies.items()]
    if strangers := [w for w in wanted if not any(agencies_called(w, r.agencies) for r in routes)]:
        raise InputError(
            f"agency.txt: there is no agency {quoted(name)}. {suggestion(name, known)}"
            for name in strangers
        )
