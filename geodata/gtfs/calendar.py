"""Which services run on which dates, and the usual date of each day type."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from datetime import date
from itertools import combinations

import numpy as np

from geodata.findings import quoted
from geodata.gtfs.feeds import Feed, converted
from geodata.progress import Progress
from solver.arrays import Bools
from solver.errors import InputError
from solver.problem.network import DAYS

_WEEK = "monday tuesday wednesday thursday friday saturday sunday"
_DATE_FIX = "Write a date as YYYYMMDD."
#: Dates whose trips differ by less than this share run much the same timetable.
_ALIKE = 0.02
#: A timetable with this many times the usual trips, on this many dates, is worth pointing out.
_BUSIER = 1.05
_OFTEN = 5
DAY_NAMES = dict(zip(DAYS, ("weekday", "Saturday", "Sunday"), strict=True))


def day_type(day: date) -> str:
    return DAYS[max(day.weekday() - 4, 0)]


def parse_dates(texts: Iterable[str]) -> list[date]:
    """Dates written as YYYY-MM-DD. Blank texts are skipped."""
    dates = []
    for text in filter(None, map(str.strip, texts)):
        try:
            dates.append(date.fromordinal(_ordinal(text)))
        except ValueError:
            raise InputError(f"{quoted(text)} is not a date. Write it as YYYY-MM-DD.") from None
    # Friday may have a timetable of its own, which only the feed can tell.
    for one, other in combinations(dict.fromkeys(dates), 2):
        if day_type(one) == day_type(other) and (one.weekday() == 4) == (other.weekday() == 4):
            raise rival_dates(one, other, day_type(one))
    return dates


def rival_dates(one: date, other: date, kind: str) -> InputError:
    return InputError(
        f"{one} and {other} are both {kind} dates. Give at most one weekday, "
        "one Saturday and one Sunday."
    )


class Calendar:
    """The weekly patterns, then the exceptions, of the services that have bus trips."""

    def __init__(self, feed: Feed, trips: Mapping[str, float], progress: Progress) -> None:
        """`trips` is each service's number of trips."""
        self._services = np.array(list(trips), dtype=object)
        self._trips = np.array(list(trips.values()))
        self._progress = progress
        index = {service: position for position, service in enumerate(trips)}
        reading = progress.part(0, 0)

        weekly = feed.table("calendar", f"service_id {_WEEK} start_date end_date", "", reading)
        weekly = weekly[weekly["service_id"].isin(index)]
        self._weekly = converted(weekly["service_id"], index.get, int)
        self._first = feed.parsed("calendar", weekly["start_date"], _ordinal, _DATE_FIX)
        self._last = feed.parsed("calendar", weekly["end_date"], _ordinal, _DATE_FIX)
        self._runs = [
            feed.parsed("calendar", weekly[day], lambda t: "01".index(t or "0"), "Write 0 or 1.")
            > 0
            for day in _WEEK.split()
        ]

        name = "calendar_dates"
        rows = feed.table(name, "service_id date exception_type", "", reading)
        rows = rows[rows["service_id"].isin(index)]
        self._excepted = converted(rows["service_id"], index.get, int)
        fix = "Write 1 for an added date or 2 for a cancelled one."
        self._added = feed.parsed(name, rows["exception_type"], ("2", "1").index, fix) > 0
        days = feed.parsed(name, rows["date"], _ordinal, _DATE_FIX).astype(int)
        self._exceptions = rows.groupby(days).indices

        # A pattern that runs "until 2099" says nothing new after a year. The year that counts is
        # the first in which the other such patterns have begun too.
        self._dates: list[date] = []
        for opens, closes in (_valid_ordinals(feed, reading), (0, math.inf)):
            firsts, lasts = np.maximum(self._first, opens), np.minimum(self._last, closes)
            ordinals = {day for day in days[self._added].tolist() if opens <= day <= closes}
            lasting = firsts[lasts - firsts > 366]
            for first, last in set(zip(firsts.tolist(), lasts.tolist(), strict=True)):
                start = max(first, min(lasting[lasting <= last].max(initial=0), last - 366))
                ordinals.update(range(int(start), int(min(last, start + 366)) + 1))
            self._dates = [date.fromordinal(ordinal) for ordinal in sorted(ordinals)[-20_000:]]
            #: The trips on each date that has any, within feed_info.txt's dates if there are some.
            self.trips = self._count_trips()
            if self.trips:
                break

    def services(self, day: date) -> set[str]:
        return set(self._services[self._running(day)])

    def usual_date(self, weekdays: Collection[int], near: date | None = None) -> date | None:
        """A date that runs the commonest timetable of these days of the week (Monday is 0)."""
        if not (counts := self.trips_on(weekdays)):
            return None
        usual = _commonest(counts)
        anchor = near or usual[len(usual) // 2]
        return min((abs(day - anchor), day) for day in usual)[1]

    def trips_on(self, weekdays: Collection[int]) -> dict[date, float]:
        return {day: trips for day, trips in self.trips.items() if day.weekday() in weekdays}

    def share_of_weeks(self, weekday: int) -> float | None:
        """In how many of the feed's weeks that day has buses; None if the feed is too short."""
        own = [day for day in self._dates if day.weekday() == weekday]
        weeks = len({day.isocalendar()[:2] for day in self.trips})
        if weeks <= 2:
            cancelled = [
                day
                for day in own
                if not self._added[self._exceptions.get(day.toordinal(), [])].all()
            ]
            span = (self._dates[-1] - self._dates[0]).days + 1
            # A holiday in the only week says nothing of the others.
            if (span < 7 and not own) or (own and cancelled == own):
                return None
        return min(1, len(self.trips_on([weekday])) / weeks)

    def busier_dates(self, usual: date, weekdays: Collection[int], name: str) -> str | None:
        """A sentence, where the usual date may not be the one to plan for."""
        counts = self.trips_on(weekdays)
        busier = {day: n for day, n in counts.items() if n > _BUSIER * self.trips[usual]}
        if len(busier) < _OFTEN:
            return None
        day = _commonest(busier)[0]
        return (
            f"The {name} timetable is busier on {len(busier):,} of {len(counts):,} dates, "
            f"such as {day} ({busier[day]:,.0f} trips). To plan for those, give that date."
        )

    def _count_trips(self) -> dict[date, float]:
        counts = {}
        for position, day in enumerate(self._dates):
            if position % 100 == 0:
                self._progress(0)
            if trips := self._trips[self._running(day)].sum():
                counts[day] = trips
        return counts

    def _running(self, day: date) -> Bools:
        ordinal = day.toordinal()
        running = np.zeros(len(self._services), dtype=bool)
        in_force = (self._first <= ordinal) & (ordinal <= self._last)
        running[self._weekly[in_force & self._runs[day.weekday()]]] = True
        if (rows := self._exceptions.get(ordinal)) is not None:
            running[self._excepted[rows]] = self._added[rows]
        return running


def _valid_ordinals(feed: Feed, progress: Progress) -> tuple[float, float]:
    """The first and last dates that feed_info.txt vouches for. It is optional, so slips pass."""
    rows = feed.table("feed_info", "", "feed_start_date feed_end_date", progress)
    bounds = [0, math.inf]
    for side, (column, outermost) in enumerate(zip(rows, (min, max), strict=True)):
        with suppress(ValueError):
            bounds[side] = outermost(map(_ordinal, rows[column]))
    return bounds[0], bounds[1]


def _commonest(trips: Mapping[date, float]) -> list[date]:
    # A few services often outlast the rest of a feed by months; their dates are not usual.
    floor = max(trips.values()) / 3
    dates = Counter(count for count in trips.values() if count >= floor)
    counts, repeats = np.array(list(dates)), np.array(list(dates.values()))
    alike = {count: repeats[abs(counts - count) <= _ALIKE * count].sum() for count in dates}
    centre = max(dates, key=lambda count: (alike[count], dates[count], count))
    near = [count for count in dates if abs(count - centre) <= _ALIKE * centre]
    usual = max(near, key=lambda count: (dates[count], count))
    return [day for day, count in trips.items() if count == usual]


def _ordinal(text: str) -> int:
    found = re.fullmatch(r"(\d{4})-?(\d\d)-?(\d\d)", text)
    if not found:
        raise ValueError(text)
    return date(*map(int, found.groups())).toordinal()
