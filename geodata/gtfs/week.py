"""Which three timetables stand for the week, and how many days a year each runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import permutations

import numpy as np

from geodata.contents.settings import DaysPerYear
from geodata.gtfs.calendar import DAY_NAMES, day_type, rival_dates
from solver.arrays import Floats
from solver.problem.network import DAYS

WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
WORKDAYS = (0, 1, 2, 3, 4)
_USUAL = DaysPerYear()
#: The days a year of each day of the week. Public holidays run Sunday's timetable.
_DAYS_A_YEAR = (*[_USUAL.weekday / 5] * 5, _USUAL.saturday, _USUAL.sunday)
#: Another day takes Saturday's or Sunday's place only to mend this share of a weekday's trips.
_WORTH_A_CHANGE = 0.2
#: A day with buses in fewer of the weeks than this counts only for those.
_RARE = 1 / 3


@dataclass(frozen=True)
class Week:
    #: By timetable, the days of the week (Monday is 0) from which its date is chosen.
    read_from: dict[str, tuple[int, ...]]
    #: By day of the week, its timetable; None with no buses.
    runs: tuple[str | None, ...]
    days_per_year: dict[str, float]

    def name(self, kind: str) -> str:
        days = self.read_from.get(kind, ())
        return WEEKDAY_NAMES[days[0]] if len(days) == 1 else DAY_NAMES[kind]

    def timetables_of(self, dates: Sequence[date]) -> dict[str, date]:
        """The timetable that each of a planner's dates replaces."""
        chosen: dict[str, date] = {}
        for day in sorted(set(dates), key=date.weekday):
            own = [kind for kind, days in self.read_from.items() if days == (day.weekday(),)]
            usual = day_type(day)
            # Where Friday has Saturday's place, a Saturday belongs to the timetable that it runs.
            displaced = usual != "weekday" and self.name(usual) != DAY_NAMES[usual]
            kind = own[0] if own else (displaced and self.runs[day.weekday()]) or usual
            if chosen.setdefault(kind, day) != day:
                raise rival_dates(chosen[kind], day, self.name(kind))
        return chosen

    def sentence(self) -> str | None:
        """How the days are counted, unless it is as everyone would expect."""
        if all(days == getattr(_USUAL, kind) for kind, days in self.days_per_year.items()) and all(
            self.name(kind) == DAY_NAMES[kind] for kind in DAYS
        ):
            return None
        parts = []
        for kind in DAYS:
            if days := [WEEKDAY_NAMES[day][:3] for day in range(7) if self.runs[day] == kind]:
                kept = "" if self.name(kind) == DAY_NAMES[kind] else f", in the {kind} columns"
                parts.append(
                    f"the {self.name(kind)} timetable {self.days_per_year[kind]:g} "
                    f"({', '.join(days)}{kept})"
                )
        return f"Days a year, from the feed's week: {'; '.join(parts)}."


def fit_week(workday: Floats, days: Floats, shares: Sequence[float | None]) -> Week:
    """`workday` is the usual weekday's trips by route, and `days` those of Monday to Sunday.

    `shares` is the share of weeks in which each day has buses, or None where that is unknown.
    """
    days = days.copy()
    days[[day for day in WORKDAYS if shares[day] is None]] = workday
    weights = np.array([1 if share is None or share >= _RARE else share for share in shares])

    def distances(weekend: Sequence[int]) -> Floats:
        """[day, timetable], with no buses at all as a fourth timetable."""
        timetables = np.array([workday, *days[list(weekend)], 0 * workday])
        # Half by route and half in total, so that a day of other routes is still a day of work.
        apart = days[:, None] - timetables
        return np.asarray((abs(apart).sum(axis=2) + abs(apart.sum(axis=2))) / 2)

    def error(weekend: Sequence[int]) -> float:
        changes = (weekend[0] != 5) + (weekend[1] != 6)
        # The last term keeps Friday before Saturday, where either place would do.
        price = changes * (_WORTH_A_CHANGE * workday.sum() + 1) + (weekend[0] > weekend[1]) / 2
        return float(weights @ distances(weekend).min(axis=1) + price)

    weekend = min(permutations(range(7), 2), key=error)
    nearest = distances(weekend)
    nearest[:, :3][:, [not own.any() for own in (workday, *days[list(weekend)])]] = np.inf
    # A day that has buses is never mapped to none.
    nearest[days.any(axis=1), 3] = np.inf
    runs = [(*DAYS, None)[index] for index in nearest.argmin(axis=1)]
    read_from: dict[str, tuple[int, ...]] = {"weekday": WORKDAYS}
    for kind, day in zip(DAYS[1:], weekend, strict=True):
        read_from[kind] = (day,)
        if days[day].any():
            runs[day] = kind
    per_year = {
        kind: round(
            sum(_DAYS_A_YEAR[day] * float(weights[day]) for day in range(7) if runs[day] == kind), 1
        )
        or getattr(_USUAL, kind)
        for kind in DAYS
    }
    return Week(read_from, tuple(runs), per_year)
