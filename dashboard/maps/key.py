"""The map's key, stated once. The page, the pictures and the web export each draw its symbols."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from dashboard.maps.atlas import atlas_of
from dashboard.maps.shading import shading
from dashboard.maps.sites import MOST_LABELLED, standings
from dashboard.reporting import words
from dashboard.reporting.study import Pane, Study

Symbol = Literal[
    "route",
    "patch",
    "split",
    "deadhead",
    "existing",
    "candidate",
    "closed",
    "forced",
    "breach",
    "shade",
]


@dataclass(frozen=True)
class KeyEntry:
    #: None for a remark on the labels.
    symbol: Symbol | None
    name: str
    #: Said where there is room.
    meaning: str = ""
    #: Of a "shade".
    colour: str = ""

    @property
    def in_full(self) -> str:
        return f"{self.name}: {self.meaning}" if self.meaning else self.name


_ROUTE = KeyEntry("route", "Route, in its garage’s colour")
_MOVED_ROUTE = KeyEntry("route", "Route that moves, in its garage’s colour")
_PATCH = KeyEntry("patch", "A route’s middle, in its garage’s colour")
_SPLIT = KeyEntry("split", "Split route", "run from more than one garage")
_DEADHEAD = KeyEntry("deadhead", "Deadhead")
_GARAGE = KeyEntry("existing", "Garage")
_CANDIDATE = KeyEntry("candidate", "Candidate site")
_CLOSED = KeyEntry("closed", "Closed")
_FORCED = KeyEntry("forced", "Forced", "set open or closed by the scenario")
_BREACH = KeyEntry("breach", "Out of limits")
_NAME_LABELS = KeyEntry(None, "Labels: a garage’s name, or its id")


def map_key(study: Study, panes: Sequence[Pane]) -> list[KeyEntry]:
    """What is on these maps, and nothing else."""
    sites = [standing for pane in panes for standing in standings(pane)]
    plans = [pane.plan for pane in panes if pane.plan]
    crowded = any(len(pane.problem.garages) > MOST_LABELLED for pane in panes)
    line = _MOVED_ROUTE if study.view.mode == "changed" else _ROUTE
    unit = words.size_unit(study.result.problem)
    size_labels = KeyEntry(None, f"Labels: {unit}es / maximum")
    shown = {
        _PATCH if atlas_of(study.case).patches else line: bool(plans) and not study.land,
        _SPLIT: any(plan.split_routes for plan in plans),
        _DEADHEAD: bool(plans and study.route),
        _GARAGE: True,
        _CANDIDATE: any(site.garage.status == "candidate" for site in sites),
        _CLOSED: not all(site.open for site in sites),
        _FORCED: any(site.state != "auto" for site in sites),
        _BREACH: any(site.breach for site in sites),
        size_labels: not crowded and any(site.size and site.maximum for site in sites),
        _NAME_LABELS: crowded,
    }
    return [*shade_key(study), *(entry for entry, is_shown in shown.items() if is_shown)]


def shade_key(study: Study) -> list[KeyEntry]:
    bands = [KeyEntry("shade", band.meaning, colour=band.area.colour) for band in shading(study)]
    return [KeyEntry(None, "Estimate, a year"), *bands] if bands else []


def short_key(study: Study, pane: Pane) -> list[KeyEntry]:
    """For the page, where it floats over the map and must not change size at each click."""
    candidates = any(garage.status == "candidate" for garage in pane.problem.garages)
    patches = [_PATCH] if atlas_of(study.case).patches else []
    return [_GARAGE, *([_CANDIDATE] if candidates else []), _CLOSED, *patches, _SPLIT]
