"""Each route's line, its buses, and where they enter and leave service."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from solver.problem.network import SLOTS
from tools.vancouver.sources import Position, table
from tools.vancouver.streets import StreetGraph

#: Buses in service at the peak. With 5% spares these are the published 78, 114, 132, 166 and
#: 410, of which 250 are trolleys.
ACTIVE_BUSES = {
    ("E1", "diesel"): 74,
    ("E2", "diesel"): 108,
    ("E3", "diesel"): 125,
    ("E4", "diesel"): 158,
    ("E5", "diesel"): 152,
    ("E5", "trolley"): 238,
}

#: Percent of a route's peak buses out at weekday midday, on Saturday and on Sunday.
OFF_PEAK_PERCENT = {
    "trunk": (60, 55, 40),
    "local": (55, 45, 35),
    "commuter": (35, 30, 25),
    "peak": (0, 0, 0),
}
#: The morning's extra buses as a percent of the afternoon's, on routes that run all day.
MORNING_PERCENT = 90

#: The share of pull-outs and of pull-ins at the outer ends; the rest are at the hub.
OUTER_SHARE = {"all_day": (0.7, 0.7), "am": (0.8, 0.2), "pm": (0.2, 0.8)}


@dataclass(frozen=True)
class Route:
    id: str
    name: str
    bus_type: str
    garage: str
    line: list[Position]
    #: Where the morning's riders are bound. A crosstown route has none.
    hub: Position | None
    #: One count for each of `SLOTS`.
    buses: tuple[int, ...]

    def pulls(self) -> Iterator[tuple[str, str, str, Position, float]]:
        """(day, period, kind, place, runs a bus) for every slot that has buses."""
        outer = [end for end in (self.line[0], self.line[-1]) if end != self.hub]
        for (day, period), buses in zip(SLOTS, self.buses, strict=True):
            if not buses:
                continue
            for kind, share in zip(("out", "in"), OUTER_SHARE[period], strict=True):
                for end in outer:
                    yield day, period, kind, end, (share if self.hub else 1) / len(outer)
                if self.hub:
                    yield day, period, kind, self.hub, 1 - share


def routes(graph: StreetGraph) -> list[Route]:
    rows = table("routes")
    peak = _peak_buses(rows)
    built = []
    for row in rows:
        marked = row["corners"].split(" > ")
        hubs = [graph.corner(name[1:])[0] for name in marked if name.startswith("*")]
        built.append(
            Route(
                id=row["id"],
                name=row["name"],
                bus_type=row["bus_type"],
                garage=row["garage"],
                line=graph.path([name.removeprefix("*") for name in marked]),
                hub=hubs[0] if hubs else None,
                buses=_buses(peak[row["id"]], row["service"]),
            )
        )
    return built


def _peak_buses(rows: Sequence[dict[str, str]]) -> dict[str, int]:
    """Share each garage's buses among its routes by size, by largest remainder."""
    sizes: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for row in rows:
        sizes[row["garage"], row["bus_type"]][row["id"]] = int(row["size"])
    peak: dict[str, int] = {}
    for fleet, size in sizes.items():
        total = ACTIVE_BUSES[fleet]
        exact = {route: Fraction(total * size[route], sum(size.values())) for route in size}
        left = total - sum(int(share) for share in exact.values())
        lucky = sorted(exact, key=lambda route: -(exact[route] % 1))[:left]
        peak |= {route: int(share) + (route in lucky) for route, share in exact.items()}
    return peak


def _buses(peak: int, service: str) -> tuple[int, ...]:
    midday, saturday, sunday = (_part(peak, percent) for percent in OFF_PEAK_PERCENT[service])
    afternoon = peak - midday
    morning = _part(afternoon, MORNING_PERCENT) if midday else afternoon
    return (midday, morning, afternoon, saturday, 0, 0, sunday, 0, 0)


def _part(buses: int, percent: int) -> int:
    """Rounded half up, but never down to no service at all."""
    return max((buses * percent + 50) // 100, 1) if buses and percent else 0
