"""Which plans are being looked at, and how. Links store this, so keys are only ever added."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from solver.explore.question import Kind, Question
from solver.problem.scenario import Scenario
from solver.problem.validation import Settings, Text

PlanName = Literal["today", "split", "heuristic", "unsplit"]
SetupLine = Literal["dates", "routes", "buses", "garages", "today", "rates", "legs", "map", "check"]


def _box(edges: list[float]) -> list[float]:
    west, south, east, north = edges
    if not (east - west > 1e-3 and north - south > 1e-3 and max(map(abs, edges)) < 1e6):
        raise ValueError("the map's edges must be west, south, east and north, in that order.")
    return edges


class View(Settings):
    plan: PlanName = "unsplit"
    mode: Literal["one", "pair", "changed"] = "one"
    #: The plan compared with, and its scenario where that is another one.
    against: PlanName | None = None
    against_scenario: Scenario | None = None
    #: The map's edges in Web Mercator kilometres; None fits the whole network.
    camera: (
        Annotated[list[float], Field(min_length=4, max_length=4), AfterValidator(_box)] | None
    ) = None
    tiles: bool = False
    editing: Literal["garages", "routes", "settings"] = "garages"
    topic: Kind | Literal["types"] = "moves"
    #: What has been asked in the Explore tab, each of the scenario as it then was.
    questions: dict[Kind, Question] = Field(default={})
    only_splits: bool = False
    #: How many of the heuristic's moves have been replayed; None is not replaying.
    step: Annotated[int, Field(ge=0)] | None = None
    route: Text | None = None
    garage: Text | None = None
    rail: Literal["garages", "assumptions", "setup"] = "garages"
    #: The open line of the set-up.
    setup: SetupLine | None = None
    #: While today's garages are picked on the map: the one in hand, and each route's so far.
    picking: Text | None = None
    picked: dict[Text, Text] = Field(default={})
    present: bool = False
    tab: (
        Literal["routes", "garages", "costs", "flows", "scenarios", "explore", "edit", "about"]
        | None
    ) = None
