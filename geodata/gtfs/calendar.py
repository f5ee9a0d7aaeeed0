"""Which services run on which dates, and the usual date of each day type."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property

import numpy as np

from geodata.findings import quoted
from geodata.gtfs.feeds import Feed, converted
from geodata.gtfs.progress import Progress
from solver.errors import InputError
from solver.network import DAYS, Bools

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
    """Dates written as YYYY-MM-DD, at most one of each day type. Blank texts are skipped."""
    dates = []
    for text in filter(None, map(str.strip, texts)):
        try:
            dates.append(date.fromordinal(_ordinal(text)))
        except ValueError:
            raise InputError(f"{quoted(text)} is not a date. Write it as YYYY-MM-DD.") from None
    by_day_type(dates)
    return dates


def by_day_type(dates: Sequence[date]) -> dict[str, date]:
    chosen: dict[str, date] = {}
    for day in dates:
        if (other := chosen.setdefault(day_type(day), day)) != day:
            raise InputError(
                f"{other} and {day} are both {day_type(day)} dates. Give at most one weekday, "
                "one Saturday and one Sunday."
            )
    return chosen


class Calendar:
    """The weekly patterns, then the exceptions, of the services that have bus trips."""

    def __init__(self, feed: Feed, trips: Mapping[str, float], progress: Progress) -> None:
        """`trips` is each service's number of trips."""
        self._services = np.array(list(trips), dtype=object)
        self._trips = np.array(list(trips.values()))
        self._progress = progress.part(0.5, 1)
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
        ordinals = set(days[self._added].tolist())
        lasting = self._first[self._last - self._first > 366]
        for first, last in set(zip(self._first.tolist(), self._last.tolist(), strict=True)):
            start = max(first, min(lasting[lasting <= last].max(initial=0), last - 366))
            ordinals.update(range(int(start), int(min(last, start + 366)) + 1))
        self._dates = [date.fromordinal(ordinal) for ordinal in sorted(ordinals)[-20_000:]]

    def services(self, day: date) -> set[str]:
        return set(self._services[self._running(day)])

    def usual_dates(self) -> dict[str, date]:
        """For each day type with service, a date that runs its commonest timetable."""
        counts = self._counts
        chosen: dict[str, date] = {}
        for kind in DAYS:
            if kind in counts:
                usual = _commonest(counts[kind])
                # The weekend is taken from the same season as the weekday.
                anchor = chosen.get("weekday", usual[len(usual) // 2])
                chosen[kind] = min((abs(day - anchor), day) for day in usual)[1]
        return chosen

    def doubts(self, usual: Mapping[str, date]) -> Iterator[str]:
        """Where one of these usual dates may not be the one to plan for."""
        weeks = len({day.isocalendar()[:2] for own in self._counts.values() for day in own})
        for kind, when in usual.items():
            counts, name = self._counts[kind], DAY_NAMES[kind]
            busier = {day: n for day, n in counts.items() if n > _BUSIER * counts[when]}
            if len(busier) >= _OFTEN:
                day = _commonest(busier)[0]
                yield (
                    f"The {name} timetable is busier on {len(busier):,} of {len(counts):,} dates, "
                    f"such as {day} ({busier[day]:,.0f} trips). To plan for those, give that date."
                )
            if 3 * len(counts) < weeks:
                yield (
                    f"The feed has {name} buses on only {len(counts):,} of its dates, in {weeks:,} "
                    f"weeks. If that is usual, lower days_per_year.{kind}."
                )

    @cached_property
    def _counts(self) -> dict[str, dict[date, float]]:
        """By day type, the trips on each date that has any."""
        counts: dict[str, dict[date, float]] = {}
        for position, day in enumerate(self._dates):
            if position % 100 == 0:
                self._progress(position / len(self._dates))
            if trips := self._trips[self._running(day)].sum():
                counts.setdefault(day_type(day), {})[day] = trips
        return counts

    def _running(self, day: date) -> Bools:
        ordinal = day.toordinal()
        running = np.zeros(len(self._services), dtype=bool)
        in_force = (self._first <= ordinal) & (ordinal <= self._last)
        running[self._weekly[in_force & self._runs[day.weekday()]]] = True
        if (rows := self._exceptions.get(ordinal)) is not None:
            running[self._excepted[rows]] = self._added[rows]
        return running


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
