"""What a planner tells an import: which service is theirs, and what they know of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fnmatch import fnmatchcase
from typing import Generic, TypeVar

T = TypeVar("T")
#: An id, a short name, and any other name.
_RANKS = 3


@dataclass(frozen=True)
class RouteFacts:
    """One column of a planner's table, by route as it is listed there."""

    source: str
    values: Mapping[str, str]


@dataclass(frozen=True)
class Choices:
    #: Each replaces the usual date of its timetable.
    dates: tuple[date, ...] = ()
    #: Ids or names. With none, every agency is read.
    agencies: tuple[str, ...] = ()
    #: Ids, short names or GTFS route_ids; `*` and `?` are wildcards.
    skip_routes: tuple[str, ...] = ()
    #: GTFS route types. With none, those of ordinary buses.
    route_types: tuple[int, ...] = ()
    #: The real weekday figures, without spares, that the schedule is fitted to.
    peak_buses: int | None = None
    pull_outs: int | None = None
    #: By column of routes.csv: `bus_type`, `current_garage` and `group`.
    routes: Mapping[str, RouteFacts] = field(default_factory=dict)
    #: The lon, lat of today's garages, by id.
    garages: Mapping[str, tuple[float, float]] = field(default_factory=dict)


def loosely(name: str) -> str:
    """A route's or garage's name without its case, spaces and leading zeros."""
    return re.sub(r"(?<!\d)0+(?=\d)|[\s_-]", "", name.casefold())


class Names(Generic[T]):
    """Finds what a planner means by a name. Each thing has several, the surest first."""

    def __init__(self, names: Mapping[T, Sequence[str]]) -> None:
        self._names = names
        self._index: dict[tuple[int, bool, str], list[T]] = {}
        for thing, own in names.items():
            for rank, name in enumerate(own):
                self._index.setdefault((min(rank, _RANKS - 1), False, name), []).append(thing)
                self._index.setdefault((min(rank, _RANKS - 1), True, loosely(name)), []).append(
                    thing
                )

    def find(self, name: str) -> list[T]:
        """By the surest name that fits, exactly or loosely; failing that, by `*` and `?`."""
        for rank in range(_RANKS):
            for key in ((rank, False, name), (rank, True, loosely(name))):
                if key in self._index:
                    return self._index[key]
        if not {"*", "?"} & set(name):
            return []
        pattern = name.casefold().replace("[", "[[]")
        # Not by route_id, which is often a number that looks like another route's name.
        return [
            thing
            for thing, own in self._names.items()
            if any(fnmatchcase(known.casefold(), pattern) for known in own[: _RANKS - 1])
        ]
