"""A feed's bus routes, and the ids that a planner knows them by."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from geodata.formats.tables.cells import EXCEL_ERROR, cell_text, id_text, tidy_cell
from geodata.gtfs.choices import Choices, Names
from geodata.gtfs.feeds import Feed
from geodata.gtfs.stop_times import whole_number
from geodata.progress import Progress

_MODES = (
    ("tram", (0, 5, *range(900, 1000))),
    ("metro", (1, 12, *range(400, 700))),
    ("rail", (2, *range(100, 200), *range(300, 400))),
    ("ferry", (4, *range(1000, 1100), 1200)),
    ("cable car", (6, 7, *range(1300, 1500))),
    ("taxi", (*range(1500, 1600),)),
)
#: Road services that no garage's own fleet runs day in, day out.
_NOT_REGULAR = {714: "rail replacement", 715: "call taxi", 717: "shared taxi"}
OTHER_AGENCY = "other agencies"


@dataclass(frozen=True, order=True)
class BusRoute:
    """Rows of routes.txt that agree in all of this, in one feed or in several, are one route."""

    short_name: str
    bus_type: str
    agency: str
    long_name: str


@dataclass(frozen=True)
class FeedRoutes:
    #: The routes to import, and the time zone of each one's agency, by route_id.
    buses: dict[str, BusRoute]
    time_zones: dict[str, str]
    #: Those of `buses` whose type says that riders book them.
    on_demand: set[str]
    #: Why each of the others is not: its mode and type, or `OTHER_AGENCY`.
    others: dict[str, str]
    #: Each agency's name, by its id.
    agencies: dict[str, str]


def read_routes(feed: Feed, choices: Choices, progress: Progress) -> FeedRoutes:
    agencies = feed.table("agency", "", "agency_id agency_name agency_timezone", progress)
    names = dict(zip(agencies["agency_id"], map(_as_text, agencies["agency_name"]), strict=True))
    zones = dict(zip(agencies["agency_id"], agencies["agency_timezone"], strict=True))
    optional = "agency_id route_short_name route_long_name"
    table = feed.table("routes", "route_id route_type", optional, progress)
    fix = "Write the type's number: 3 for a bus."
    types = [int(kind) for kind in feed.parsed("routes", table["route_type"], whole_number, fix)]
    owners = [key if key in names else next(iter(names), "") for key in table["agency_id"]]
    wanted = {key for name in choices.agencies for key in agencies_called(name, names)}
    theirs = [not choices.agencies or owner in wanted for owner in owners]
    present = {kind for kind, own in zip(types, theirs, strict=True) if own}
    read = (
        set(choices.route_types)
        or {kind for kind in present if _is_bus(kind) and kind not in _NOT_REGULAR}
        or set(filter(_is_bus, present))
    )
    routes = FeedRoutes({}, {}, set(), {}, names)
    for (key, _, _, short, long), kind, owner, own in zip(
        table.to_numpy(), types, owners, theirs, strict=True
    ):
        if not own:
            routes.others[key] = OTHER_AGENCY
        elif kind in read:
            called = _as_id(short) or _as_id(long if len(long) <= 30 else "") or _as_id(key)
            bus_type = "trolley" if kind in (11, 800) else "diesel"
            agency, name = names.get(owner, ""), _as_text(long)[:150]
            routes.buses[key] = BusRoute(called or "Route", bus_type, agency, name)
            routes.time_zones[key] = zones.get(owner, "")
            if kind in _NOT_REGULAR:
                routes.on_demand.add(key)
        else:
            routes.others[key] = f"{_mode(kind)} (type {kind})"
    return routes


def agencies_called(wanted: str, agencies: Mapping[str, str]) -> list[str]:
    """The ids of the agencies that have this id or name."""
    return Names({key: (key, name) for key, name in agencies.items()}).find(wanted)


def _is_bus(kind: int) -> bool:
    return kind in (3, 11) or 200 <= kind <= 299 or 700 <= kind <= 800


def _mode(kind: int) -> str:
    others = (mode for mode, kinds in _MODES if kind in kinds)
    return _NOT_REGULAR.get(kind, "bus") if _is_bus(kind) else next(others, "other")


def route_ids(routes: Sequence[BusRoute]) -> list[str]:
    """Short names, with as little added as tells apart the routes that share one."""
    ids = [route.short_name for route in routes]
    marks: tuple[Callable[[BusRoute], str], ...] = (
        lambda route: "trolley" if route.bus_type == "trolley" else "",
        lambda route: _initials(route.agency),
        lambda route: route.long_name[:30].strip(),
    )
    for mark in marks:
        kinds = Counter(key for key, _ in set(zip(ids, map(mark, routes), strict=True)))
        ids = [
            f"{key} {mark(route)}".strip() if kinds[key] > 1 else key
            for key, route in zip(ids, routes, strict=True)
        ]
    taken: dict[str, None] = {}
    for key in ids:
        unique, number = key, 1
        while unique in taken:
            number += 1
            unique = f"{key} ({number})"
        taken[unique] = None
    return list(taken)


def _as_text(text: str) -> str:
    """As the case's tables will read it back. A feed made in a spreadsheet may hold its errors."""
    text = cell_text(tidy_cell(" ".join(text.split())))
    return "" if EXCEL_ERROR.fullmatch(text) else text


def _as_id(text: str) -> str:
    text = _as_text(text)[:40].strip()
    return id_text(text) if any(map(str.isalnum, text)) else ""


def _initials(agency: str) -> str:
    if len(agency) <= 12:
        return agency
    return "".join(word[0] for word in agency.split() if word[0].isupper()) or agency[:12].strip()
