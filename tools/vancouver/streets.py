"""The street graph: `streets.csv` joined at its corners, and paths along it."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise

import shapely

from tools.vancouver.sources import (
    METRES,
    Feature,
    Position,
    metres_between,
    positions,
    table,
)

#: An empty bus's average speed, signals and traffic included.
SPEED_KMH = {"downtown": 18, "city": 28, "arterial": 38, "rural": 50, "highway": 70}
#: A street that ends this near another meets it, and corners this close are one corner.
CORNER_METRES = 90
#: A path keeps to the streets that its corners name unless another is this much shorter.
OTHER_STREET_FACTOR = 2

Link = frozenset[Position]


@dataclass(frozen=True)
class Street:
    name: str
    speed_class: str
    points: tuple[Position, ...]


class StreetGraph:
    """Streets that share an exact vertex wherever they meet."""

    def __init__(self) -> None:
        drawn = [
            Street(row["name"], row["speed_class"], tuple(positions(row["points"])))
            for row in table("streets")
        ]
        self.streets = {street.name: street for street in _join(drawn)}
        self._links: dict[Position, list[tuple[Position, str]]] = defaultdict(list)
        for street in self.streets.values():
            for a, b in pairwise(street.points):
                self._links[a].append((b, street.name))
                self._links[b].append((a, street.name))

    def corner(self, name: str) -> tuple[Position, set[str]]:
        """Find `A & B`, `start of A`, `end of A` or `A at LAT LON`; also give its streets."""
        if name.startswith(("start of ", "end of ")):
            which, street = name.split(" of ", 1)
            return self.streets[street].points[0 if which == "start" else -1], {street}
        if " at " in name:
            street, point = name.split(" at ")
            near = positions(point)[0]
            return min(self.streets[street].points, key=lambda p: metres_between(p, near)), {street}
        first, second = name.split(" & ")
        shared = set(self.streets[first].points) & set(self.streets[second].points)
        if len(shared) != 1:
            raise ValueError(f"{name}: these streets meet {len(shared)} times, not once.")
        return shared.pop(), {first, second}

    def path(self, corners: Sequence[str]) -> list[Position]:
        """Every vertex on the shortest way through the named corners."""
        found = [self.corner(name) for name in corners]
        line = [found[0][0]]
        for (start, leaving), (end, reaching) in pairwise(found):
            line += self._shortest(start, end, leaving | reaching)[1:]
        return line

    def features(self, wired: set[Link]) -> Iterator[Feature]:
        """The streets, cut where the trolley wires begin and end."""
        for street in self.streets.values():
            for has_wire, run in groupby(pairwise(street.points), lambda ab: Link(ab) in wired):
                links = list(run)
                properties = {
                    "name": street.name,
                    "class": "highway" if street.speed_class == "highway" else "street",
                    "speed_kmh": SPEED_KMH[street.speed_class],
                } | ({} if has_wire else {"barred": "trolley"})
                yield properties, shapely.LineString([links[0][0], *(b for _, b in links)])

    def _shortest(self, start: Position, end: Position, named: set[str]) -> list[Position]:
        queue = [(0.0, [start])]
        reached = set()
        while queue:
            length, line = heapq.heappop(queue)
            here = line[-1]
            if here == end:
                return line
            if here not in reached:
                reached.add(here)
                for there, street in self._links[here]:
                    factor = 1 if street in named else OTHER_STREET_FACTOR
                    step = factor * metres_between(here, there)
                    heapq.heappush(queue, (length + step, [*line, there]))
        raise ValueError(f"No street joins {start} to {end}.")


def _join(streets: Sequence[Street]) -> Iterator[Street]:
    lines = {street.name: shapely.LineString(street.points * METRES) for street in streets}
    corners: list[Position] = []
    corners_on: dict[str, set[Position]] = defaultdict(set)
    for first, second in combinations(lines, 2):
        for point in _meetings(lines[first], lines[second]):
            corner = next((c for c in corners if metres_between(c, point) < CORNER_METRES), point)
            if corner not in corners:
                corners.append(corner)
            corners_on[first].add(corner)
            corners_on[second].add(corner)
    for street in streets:
        own = corners_on[street.name]
        bends = {p for p in street.points if all(metres_between(p, c) > CORNER_METRES for c in own)}
        line = lines[street.name]
        along = {p: line.project(shapely.Point(p * METRES)) for p in own | bends}
        points = sorted(along, key=lambda p: (along[p], p))
        yield Street(street.name, street.speed_class, tuple(points))


def _meetings(a: shapely.LineString, b: shapely.LineString) -> list[Position]:
    """Where two streets, in metres, cross or one ends at the other."""
    if not a.dwithin(b, CORNER_METRES):
        return []
    points = list(shapely.get_parts(a.intersection(b))) if a.intersects(b) else []
    for street, other in ((a, b), (b, a)):
        for end in shapely.get_parts(street.boundary):
            if end.dwithin(other, CORNER_METRES) and not any(
                end.dwithin(point, 2 * CORNER_METRES) for point in points
            ):
                points.append(other.interpolate(other.project(end)))
    degrees = shapely.get_coordinates(points) / METRES
    return sorted((round(lon, 4), round(lat, 4)) for lon, lat in degrees.tolist())
