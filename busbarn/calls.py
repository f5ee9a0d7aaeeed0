"""The public calls that go beyond reading and solving. Each loads its libraries when first used."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from geodata.cases.case import Case
from solver.errors import InputError, suggestion
from solver.explore import answer
from solver.explore.question import Exploration, Question
from solver.plan import Result
from solver.problem.scenario import Scenario
from solver.references import needed_references
from solver.solve import solve

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from dashboard.reporting.study import Study

File = str | Path


def import_gtfs(
    feeds: File | Sequence[File],
    garages: File,
    *,
    routes: File | None = None,
    skip_routes: Sequence[str] = (),
    osm: File | None = None,
    out: File | None = None,
) -> Case:
    """A case from timetables, as `busbarn import-gtfs` makes it. `out` must not exist yet."""
    from geodata.cases.copying import check_destination, copy_case
    from geodata.cases.side_tables import read_side_table
    from geodata.gtfs.assembling import import_case, with_map
    from geodata.gtfs.choices import Choices

    if out is not None:
        check_destination(out, force=False)
    paths = [Path(feed) for feed in ([feeds] if isinstance(feeds, str | Path) else feeds)]
    if not paths:
        raise InputError("No feed is given. Name a GTFS zip or folder.")
    own = {"garages": garages, "routes": routes}
    tables = {name: partial(read_side_table, Path(path)) for name, path in own.items() if path}
    skipped = [skip_routes] if isinstance(skip_routes, str) else skip_routes
    imported = import_case(paths, tables, Choices(skip_routes=tuple(skipped)))
    if osm is not None:
        imported = with_map(imported, Path(osm), str(osm), None)
    if out is not None:
        copy_case(imported.case, out)
    return imported.case


@dataclass(frozen=True)
class Answer:
    """What `explore` found."""

    finding: str
    _exploration: Exploration

    def __repr__(self) -> str:
        return f"Answer({self.finding!r})"

    def to_json(self) -> dict[str, Any]:
        return self._exploration.to_json()


def explore(
    case: Case,
    question: str,
    scenario: Scenario | None = None,
    *,
    time_limit: float = 60,
    **options: object,
) -> Answer:
    """Ask one of the questions of `busbarn explore`, with up to `time_limit` seconds a point."""
    from dashboard.reporting.answers import answer_to

    _check_case(case)
    if not time_limit > 0:
        raise InputError(f"The time limit is {time_limit}. Give a number of seconds above 0.")
    asked = {**options, "kind": question, "scenario": scenario or Scenario()}
    found = answer.explore(case.network, Question.parse(asked, "explore"), time_limit=time_limit)
    return Answer(answer_to(case, found).finding, found)


def export(
    case: Case,
    result: Result,
    path: File,
    *,
    plan: str = "unsplit",
    answers: Answer | Iterable[Answer] = (),
    time_limit: float = 60,
) -> None:
    """Write the export that `path`'s suffix names, in place of any file that is there."""
    from dashboard.exports import formats
    from geodata.formats.files import write_whole

    format = Path(path).suffix.lower().removeprefix(".")
    formats.check_format(format)
    _check_case(case)
    answers = [answers] if isinstance(answers, Answer) else answers
    explorations = tuple(one._exploration for one in answers)
    if not all(one.concerns(result.problem.scenario) for one in explorations):
        raise InputError("An answer is for another scenario than the result. Ask it of the same.")
    wanted = {} if format in formats.WITHOUT_A_FINDING else needed_references(result, plan)
    references = {
        kind: solve(case.network, scenario, plans=[plan], time_limit=time_limit)
        for kind, scenario in wanted.items()
    }
    study = _study(case, result, plan, {"explorations": explorations, "references": references})
    write_whole(path, formats.export(study, format))


def to_geodataframe(case: Case, result: Result, plan: str = "unsplit") -> "GeoDataFrame":
    """A row for each route and garage, with the attributes of the GeoJSON export."""
    from geopandas import GeoDataFrame

    from dashboard.exports.geojson import geojson

    features = json.loads(geojson(_study(case, result, plan, {})))["features"]
    return GeoDataFrame.from_features(features, crs="EPSG:4326")


def _check_case(case: object) -> None:
    if not isinstance(case, Case):
        raise InputError(
            "This takes the case itself, and not its network. Pass what read_case gave."
        )


def _study(case: Case, result: Result, plan: str, more: Mapping[str, Any]) -> "Study":
    from dashboard.reporting.study import Study
    from dashboard.reporting.view import View

    _check_case(case)
    if result.problem.network is not case.network:
        raise InputError("The result is of another case. Solve this case's network.")
    if plan not in result.plans:
        raise InputError(f"The result has no plan '{plan}'. {suggestion(plan, result.plans)}")
    scenario = result.problem.scenario
    if scenario.name == Scenario().name and scenario.changes():  # as the page names it
        named = scenario.model_copy(update={"name": f"{scenario.name} (edited)"})
        result = replace(result, problem=replace(result.problem, scenario=named))
    return Study(case, result, View.model_validate({"plan": plan, "topic": "land"}), **more)
