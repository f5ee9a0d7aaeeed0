"""What can be asked, and what comes back."""

from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field

from solver.plan import Plan
from solver.problem.scenario import GarageChange, Scenario, Year
from solver.problem.survey import Surface, Within
from solver.problem.validation import Settings

Kind = Literal["moves", "sites", "sweep", "rules", "confidence", "worth", "land", "years"]


class Question(Settings):
    kind: Kind
    scenario: Scenario = Scenario()
    #: For a sweep: what is varied, such as "growth_percent" or "garages.E4.max_buses", and how.
    assumption: Annotated[str, Field(max_length=300)] = ""
    low: float = 0
    high: float = 0
    steps: Annotated[int, Field(ge=2, le=41)] = 9
    #: For land: the new garage's size and costs, over those of `typical_site`, and where to look.
    site: GarageChange = GarageChange()
    within: Within = "anywhere"
    #: For the years of a scenario that has no stages: the first, and the growth in each.
    first_year: Year = Field(default_factory=lambda: date.today().year)
    yearly_growth: Annotated[float, Field(gt=0, le=25)] | None = None


@dataclass(frozen=True)
class Point:
    #: Routes moved, the rank of a set of sites or a spot, an assumption's value, a year, or the
    #: number of a rule, a draw or a garage.
    value: float
    #: The scenario whose best unsplit plan this is.
    scenario: Scenario
    plan: Plan
    #: For a rule: its keys in the scenario that was asked about.
    lifted: tuple[tuple[str, ...], ...] = ()
    #: For a rule of a plan that is not proved best: what lifting it would save. `plan` keeps it.
    estimated_saving: float | None = None
    #: For a draw: what the recommended plan, left as it is, then saves on the finding's baseline,
    #: which is "today" or a `Reference`. For a candidate: what it saves a year, were it free.
    saving: float | None = None
    baseline_kind: str = ""
    #: The plan that a candidate's or a spot's `saving` is measured from.
    baseline: Plan | None = None
    #: For a year with no plan: see `what_is_missing`.
    missing: dict[str, float] = field(default_factory=dict)

    @property
    def total(self) -> float | None:
        return self.plan.cost.total if self.plan.cost else None

    @property
    def sites(self) -> frozenset[str]:
        return frozenset(use.id for use in self.plan.garages if use.open)


@dataclass(frozen=True)
class Exploration:
    question: Question
    #: In order of value.
    points: tuple[Point, ...] = ()
    #: What today's plan costs under the question's scenario, if there is one.
    today: float | None = None
    done: bool = False
    #: Whether it was stopped before its end.
    stopped: bool = False
    #: Whether what stopped it was a failure.
    failed: bool = False
    #: For land.
    surface: Surface | None = None

    def concerns(self, scenario: Scenario) -> bool:
        """Whether this was asked of `scenario`, or `scenario` is one of its answers."""
        picked = () if self.question.kind == "rules" else (p.scenario for p in self.points)
        return any(scenario.changes() == s.changes() for s in (self.question.scenario, *picked))

    def to_json(self) -> dict[str, Any]:
        return {
            "question": self.question.kind,
            "assumption": self.question.assumption or None,
            "today": self.today,
            "stopped": self.stopped,
            "points": [
                {
                    "value": point.value,
                    "status": point.plan.status.value,
                    "total": point.total,
                    "bound": point.plan.bound,
                    "estimated_saving": point.estimated_saving,
                    "saving": point.saving,
                    "missing": point.missing,
                    "open": sorted(point.sites),
                    "scenario": point.scenario.changes(),
                }
                for point in self.points
            ],
        }
