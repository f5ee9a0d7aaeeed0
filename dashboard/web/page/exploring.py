"""What the Explore tab's questions have in common."""

from dashboard.reporting.answers import Answer
from dashboard.reporting.study import Study
from dashboard.web.page.markup import Edit, Node, command, el, scenario_data, view
from solver.explore.question import Exploration
from solver.problem.scenario import Scenario


def asked(study: Study, kind: str) -> Exploration | None:
    return next((e for e in study.explorations if e.question.kind == kind), None)


def pick(scenario: Scenario) -> list[Edit]:
    """Puts a scenario's best unsplit plan on the map."""
    return [(("scenario",), scenario_data(scenario)), *view(plan="unsplit", step=None)]


def finding(study: Study, explored: Answer) -> Node:
    current = explored.exploration.concerns(study.result.problem.scenario)
    outdated = "This was run for an earlier scenario. " * (not current)
    said = (el("span.caution", outdated), el("strong", explored.finding))
    return el("p", said, id="finding", role="status")


def stopper(kind: str) -> Node:
    stop = command("Stop", "stop-exploring", "button", {"kind": kind}, id="stop-exploring")
    return el(".progress", el("span.spinner"), stop)
