"""The date that each feed is read on, for each of the three timetables."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from geodata.gtfs.limits import MAX_TRIPS_A_DAY
from geodata.gtfs.trips import FeedTrips
from geodata.gtfs.week import WORKDAYS, Week, fit_week
from solver.errors import InputError


def choose_dates(
    feeds: Sequence[FeedTrips], wanted: Sequence[date]
) -> tuple[Week, list[dict[str, date]]]:
    """The feeds' common week, and each feed's dates. Doubts are added to its remarks."""
    week = _week(feeds)
    given = week.timetables_of(wanted)
    chosen = [_dates(own, week, given) for own in feeds]
    for when in given.values():
        if all(own.on(when).empty for own in feeds):
            raise InputError(f"{feeds[0].feed.name}: no buses run on {when}. Leave that date out.")
    return week, chosen


def _week(feeds: Sequence[FeedTrips]) -> Week:
    tables = []
    for own in feeds:
        workday = own.calendar.usual_date(WORKDAYS)
        dates = [workday, *(own.calendar.usual_date([day], workday) for day in range(7))]
        trips = [own.on(day).groupby("route_id")["departures"].sum() for day in dates]
        tables.append(pd.concat(trips, axis=1).fillna(0).to_numpy(float).T)
    trips_by_route = np.hstack(tables)
    shares = [[own.calendar.share_of_weeks(day) for own in feeds] for day in range(7)]
    known = [max((share for share in own if share is not None), default=None) for own in shares]
    return fit_week(trips_by_route[0], trips_by_route[1:], known)


def _dates(own: FeedTrips, week: Week, given: dict[str, date]) -> dict[str, date]:
    calendar, name = own.calendar, own.feed.name
    dates: dict[str, date] = {}
    workday = calendar.usual_date(WORKDAYS)
    for kind, weekdays in week.read_from.items():
        # The weekend is taken from the same season as the weekday.
        usual = calendar.usual_date(weekdays, workday)
        if kind in given:
            dates[kind] = given[kind]
            if usual and own.on(given[kind]).empty:
                raise InputError(
                    f"{name}: no buses run on {given[kind]}. Choose another date, such as {usual}."
                )
        elif usual:
            dates[kind] = usual
            alike = [day for day in weekdays if week.runs[day] == kind]
            if doubt := calendar.busier_dates(usual, alike, week.name(kind)):
                own.remarks.append(doubt)
    for when in dates.values():
        if own.on(when)["departures"].sum() > MAX_TRIPS_A_DAY:
            raise InputError(
                f"{name}: {when} has more than the {MAX_TRIPS_A_DAY:,} trips "
                "that Busbarn reads. Check headway_secs in frequencies.txt, or cut the feed down."
            )
    return dates
