"""What is on a map, in drawing order. Places are Mercator kilometres; sizes are pixels."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dashboard.maps.frame import Frame
from solver.arrays import Floats
from solver.problem.scenario import Scenario

_GAP = np.full((1, 2), np.nan)


def joined(paths: Iterable[Floats]) -> Floats:
    """Paths as one array, parted by rows of NaN."""
    return np.concatenate([part for path in paths for part in (path, _GAP)] or [np.empty((0, 2))])


@dataclass(frozen=True, eq=False)
class Area:
    #: (n, 2) rings without holes, parted by rows of NaN.
    points: Floats
    colour: str
    role: str = ""
    #: An edge would show the cuts in a colour that lets others through.
    is_edged: bool = True


@dataclass(frozen=True, eq=False)
class Line:
    #: (n, 2) paths, parted by rows of NaN.
    points: Floats
    colour: str
    width: float
    #: Lengths drawn and skipped in turn; empty is solid.
    dash: tuple[float, ...] = ()
    #: What the line stands for: "routes:<garage id>", "split", "deadhead", and so on.
    role: str = ""


@dataclass(frozen=True)
class Marker:
    x: float
    y: float
    shape: Literal["square", "diamond", "circle", "x"]
    #: The width of the square or circle; a diamond is that square turned.
    size: float
    fill: str
    outline: str
    outline_width: float


@dataclass(frozen=True)
class Label:
    """Text centred on its place."""

    x: float
    y: float
    text: str
    size: float
    colour: str
    bold: bool = False
    italic: bool = False
    #: Whether a white edge lifts it off what is beneath.
    halo: bool = True
    #: Whether it names part of the basemap, and so stays true at any zoom.
    place: bool = False


@dataclass(frozen=True)
class Site:
    """A garage that can be clicked."""

    id: str
    marker: Marker
    open: bool
    tip: tuple[str, ...]
    #: What a click or a drag does, to end the tooltip; empty if nothing.
    action: str = ""
    #: A site that the scenario added can be dragged.
    movable: bool = False
    #: Not on the map of a scenario that is only compared with.
    switchable: bool = True


@dataclass(frozen=True)
class Badge:
    """The number on a split route."""

    route: str
    marker: Marker
    label: Label


@dataclass(frozen=True)
class Spot:
    """A numbered place for a new garage."""

    marker: Marker
    label: Label
    tip: tuple[str, ...]
    #: What a click on it goes to.
    scenario: Scenario


@dataclass(frozen=True, eq=False)
class Ground:
    """The basemap, which no plan changes."""

    background: str
    areas: tuple[Area, ...]
    lines: tuple[Line, ...]


@dataclass(frozen=True)
class ScaleBar:
    pixels: float
    text: str


@dataclass(frozen=True, eq=False)
class Scene:
    frame: Frame
    ground: Ground
    #: Stand-ins for routes that have no lines, or the shading of a search for land.
    patches: tuple[Area, ...]
    lines: tuple[Line, ...]
    #: The pale backing of the garages' labels.
    plates: Area
    badges: tuple[Badge, ...]
    #: Drawn under and over the sites' own markers.
    rings: tuple[Marker, ...]
    sites: tuple[Site, ...]
    crosses: tuple[Marker, ...]
    labels: tuple[Label, ...]
    #: None for a case with no coordinates, which has nothing to draw.
    scale_bar: ScaleBar | None
    attribution: str
    spots: tuple[Spot, ...] = ()
