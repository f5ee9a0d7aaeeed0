"""Garages on the map: their markers, labels and tooltips."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dashboard.maps.frame import Frame, project
from dashboard.maps.scene import Area, Label, Line, Marker, Site, joined
from dashboard.maps.space import Space, Spot, text_width
from dashboard.reporting import words
from dashboard.reporting.colours import ALARM, INK, MUTED
from dashboard.reporting.fleets import bindings, gauges_at
from dashboard.reporting.study import Pane, Study
from solver.arrays import Floats
from solver.limits import MAXIMUM, SIZE_LIMITS, Gauge
from solver.problem.network import Garage
from solver.problem.scenario import State

_LONGEST_NAME = 26
#: With more garages than this, a map may have no room to label their sizes.
MOST_LABELLED = 25


@dataclass(frozen=True)
class Standing:
    """How a garage stands in one plan."""

    garage: Garage
    state: State
    open: bool
    #: None with no plan.
    size: int | None
    #: "12 over" or "3 under"; empty within the limits.
    breach: str
    #: A candidate that would cost nothing to build.
    uncosted: bool
    #: Such as "power limit binds"; empty where only its size limits do.
    binds: str

    @property
    def maximum(self) -> int | None:
        """The limit that its size is shown against."""
        most: int | None = getattr(self.garage, MAXIMUM.key)
        return most

    @property
    def _short_binds(self) -> str:
        return self.binds if len(self.binds) < _LONGEST_NAME else "limits bind"

    @property
    def notable(self) -> bool:
        return bool(self.breach) or self.state != "auto"

    @property
    def caption(self) -> str:
        if not self.open:
            if self.state in ("closed", "works"):
                return "forced closed" if self.state == "closed" else "shut for works"
            return "closed" if self.garage.status == "existing" else "not opened"
        most = self.maximum
        if self.size is None:
            size = "" if most is None else f"max {most:,}"
        else:
            size = words.count(self.size, "bus") if most is None else f"{self.size:,} / {most:,}"
        forced = "forced open" if self.state == "open" else ""
        notes = (
            size,
            self.breach or self._short_binds,
            forced,
            "not costed" if self.uncosted else "",
        )
        return " · ".join(note for note in notes if note)


def standings(pane: Pane) -> list[Standing]:
    problem, plan = pane.problem, pane.plan
    breaches = {
        g: _breach(gauge)
        for g, gauges in (gauges_at(pane) if plan and plan.violations else {}).items()
        for gauge in reversed(gauges)
        if gauge.breach
    }
    bound = bindings(pane) if len(problem.limits.caps) > 1 else {}
    found = []
    for g, (garage, state) in enumerate(zip(problem.garages, problem.states, strict=True)):
        presumed = state == "open" or (state == "auto" and garage.status == "existing")
        is_open = plan.garages[g].open if plan else presumed
        size = plan.garages[g].size if plan else None
        breach, uncosted = breaches.get(g, ""), garage in problem.uncosted_sites
        unseen = g in bound and any(one.limit not in SIZE_LIMITS for one in bound[g].gauges)
        binds = bound[g].phrase if unseen else ""
        found.append(Standing(garage, state, is_open, size, breach, uncosted, binds))
    return found


def _breach(gauge: Gauge) -> str:
    text = f"{gauge.amount(gauge.breach)} {'over' if gauge.limit.is_upper else 'under'}"
    return f"{text} its {gauge.noun}" if gauge.bus_type else text


class SiteLayer:
    """Markers take their room when this is made; labels take theirs in `label`."""

    def __init__(self, study: Study, pane: Pane, frame: Frame, space: Space, scale: float) -> None:
        self.frame, self.space = frame, space
        self.sites: list[Site] = []
        self.rings: list[Marker] = []
        self.crosses: list[Marker] = []
        self.labels: list[Label] = []
        self._plates: list[Floats] = []
        self._leaders: list[tuple[Spot, Spot]] = []
        self._in_view: list[tuple[Standing, Spot, float]] = []
        placed = [
            (standing, project([(garage.lon, garage.lat)]))
            for standing in standings(pane)
            if (garage := standing.garage).lat is not None and garage.lon is not None
        ]
        seen = np.array([frame.pixels(point)[0] for _, point in placed if frame.holds(point)[0]])
        spread = np.ptp(seen, axis=0).prod() if len(seen) > MOST_LABELLED else np.inf
        self._crowded = min(frame.width * frame.height, spread) < 16_000 * len(seen)
        #: Markers and labels shrink with the network, so that they do not bury it.
        self._scale = 0.66 if self._crowded else scale
        for standing, point in placed:
            reach = self._mark(study, pane, standing, *point[0].tolist())
            if frame.holds(point)[0]:
                x, y = frame.pixels(point)[0].tolist()
                space.take((x, y), 2 * reach, 2 * reach)
                self._in_view.append((standing, (x, y), reach))

    def _mark(self, study: Study, pane: Pane, standing: Standing, x: float, y: float) -> float:
        """Add one garage's markers, and return how far they reach from its centre."""
        garage, colour = standing.garage, study.colours[standing.garage.id]
        existing = garage.status == "existing"
        size = 17 * self._scale * (1 if existing else 0.88) * (1 if standing.open else 0.8)
        fill, outline = (colour, INK) if standing.open else ("#ffffff", colour)
        marker = Marker(x, y, "square" if existing else "diamond", size, fill, outline, 1.8)
        self.sites.append(
            Site(
                garage.id,
                marker,
                standing.open,
                _tip(pane, standing),
                _action(study, pane, standing),
                movable=pane.result is study.result and _is_added(pane, garage),
                switchable=pane.result is study.result,
            )
        )
        if not standing.open and (existing or standing.state != "auto"):
            self.crosses.append(Marker(x, y, "x", size * 0.5, INK, INK, 1.8))
        reach = size * 0.71 + 1
        if standing.notable:
            reach += 4
            ring = ("#ffd9d9", ALARM, 3) if standing.breach else ("#ffffff", INK, 1.8)
            self.rings.append(Marker(x, y, "circle", 2 * reach, *ring))
        return reach

    def label(self, *, pressing: bool) -> None:
        """Give each garage the fullest label that fits, the notable and hemmed-in ones first.

        On a crowded map only notable labels are `pressing`; the rest wait for the split badges.
        """

        centres = np.array([centre for _, centre, _ in self._in_view])

        def priority(entry: tuple[Standing, Spot, float]) -> tuple[bool, bool, bool, float]:
            standing, centre, _ = entry
            hemmed_in = float(np.exp(-np.hypot(*(centres - centre).T) / 60).sum())
            return (not standing.breach, standing.state == "auto", not standing.open, -hemmed_in)

        for standing, centre, reach in sorted(self._in_view, key=priority):
            if pressing != (standing.notable or not self._crowded):
                continue
            neighbours = int((np.hypot(*(centres - centre).T) < 55).sum()) - 1
            for rows, distance in self._wordings(standing, neighbours):
                if self._write(standing, rows, centre, reach, distance):
                    break

    def _wordings(self, standing: Standing, neighbours: int) -> Iterator[tuple[list[str], float]]:
        """Each with how far from its garage it may stand."""
        name, far = words.shortened(standing.garage.name, _LONGEST_NAME), 100 * self._scale
        if standing.notable or (standing.open and not self._crowded):
            yield [row for row in (name, standing.caption) if row], far
        if not self._crowded or neighbours < 3 or not standing.open:
            yield [name], 0 if self._crowded else far
        yield [min(standing.garage.id, name, key=len)], 0

    def _write(
        self, standing: Standing, rows: list[str], centre: Spot, reach: float, distance: float
    ) -> bool:
        size = max(10.5, (12.5 if len(rows) > 1 else 11.5) * self._scale**0.6)
        pitch = size + 1.5
        width, height = max(text_width(row, size) for row in rows) + 3, pitch * len(rows) + 3
        found = self.space.claim_beside(centre, reach + 1, width, height, distance)
        if found is None:
            return False
        spot, leader_end = found
        half = np.array([width, height]) / 2
        corners = spot + half * [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
        self._plates.append(np.array([self.frame.point(*corner) for corner in corners]))
        if leader_end:
            self._leaders.append((centre, leader_end))
        colour = ALARM if standing.breach else INK if standing.open else MUTED
        for n, row in enumerate(rows):
            place = self.frame.point(spot[0], spot[1] + pitch * ((len(rows) - 1) / 2 - n))
            self.labels.append(Label(*place, row, size - n, colour, bold=n == 0, halo=False))
        return True

    @property
    def plates(self) -> Area:
        return Area(joined(self._plates), "#ffffffdd")

    @property
    def leaders(self) -> tuple[Line, Line]:
        """Thin lines to the labels that had to stand off."""
        paths = (np.array([self.frame.point(*end) for end in ends]) for ends in self._leaders)
        points = joined(paths)
        return Line(points, "#ffffff", 3.2, role="leader"), Line(points, INK, 1.1, role="leader")


def _is_added(pane: Pane, garage: Garage) -> bool:
    return pane.problem.garage_index[garage.id] >= len(pane.problem.network.garages)


def _tip(pane: Pane, standing: Standing) -> tuple[str, ...]:
    garage = standing.garage
    lines = [garage.name, f"{garage.status.capitalize()} site · {standing.caption}".rstrip(" ·")]
    if pane.plan and standing.open:
        lines.append(
            words.count(sum(garage.id in homes for homes in pane.plan.homes.values()), "route")
        )
    return tuple(lines)


def _action(study: Study, pane: Pane, standing: Standing) -> str:
    problem = study.result.problem
    g = problem.garage_index.get(standing.garage.id)
    if g is None or pane.result is not study.result:
        return ""
    if study.view.picking:
        return "Click to pick its routes"
    if problem.states[g] != "auto":
        click = "Click to let Busbarn decide again"
    else:
        click = "Click to close it" if standing.open else "Click to open it"
    return f"{click}, or drag to move it" if _is_added(pane, standing.garage) else click
