"""What an import was told and what it found, kept so that it can be shown and done again."""

from typing import Annotated, Literal

from pydantic import Field

from solver.problem.validation import Settings

RECORD_FORMAT = 1
#: The minutes from each count of `Day.buses_out` to the next, from midnight.
STEP_MINUTES = 10

Topic = Literal["dates", "routes", "buses", "travel", "warnings"]


class Day(Settings):
    name: str
    #: Several where the feeds differ.
    dates: list[str]
    peak: int
    pull_outs: int
    buses_out: list[int]


class ImportRecord(Settings):
    format: Annotated[int, Field(ge=1)] = RECORD_FORMAT
    feeds: list[str]
    #: What was asked for; see `Choices`.
    dates: list[str] = Field(default=[])
    peak_buses: int | None = None
    pull_outs: int | None = None
    #: The routes left out, by id: the cells of routes.csv that they get back if they return.
    left_out: dict[str, dict[str, str]] = Field(default={})
    #: By timetable.
    days: dict[str, Day]
    remarks: dict[Topic, list[str]]
    #: Checksums of what the import made, which tell whether the planner has changed it since.
    made: dict[str, int] = Field(default={})
