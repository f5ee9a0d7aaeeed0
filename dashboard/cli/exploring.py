"""`busbarn explore`, and the same questions for a briefing."""

import json
import threading
from argparse import Namespace
from functools import partial

from dashboard import console
from dashboard.cli import running
from dashboard.cli.report import table_lines, title
from dashboard.reporting.answers import answer_to
from geodata.cases.case import Case
from solver.errors import InputError
from solver.explore.answer import check_question, explore
from solver.explore.question import Exploration, Question
from solver.plan import RESULT_FORMAT
from solver.problem.scenario import Scenario


def questions_in(arguments: Namespace, case: Case, scenario: Scenario) -> list[Question]:
    """Checked, so that a mistake is told before any solving."""
    asked: list[dict[str, object]] = [
        {"kind": k}
        for k in ("moves", "sites", "rules", "confidence", "worth")
        if getattr(arguments, k)
    ]
    asked += [{"kind": "sweep", **sweep} for sweep in arguments.sweep]
    questions = [Question.parse({**one, "scenario": scenario}, "--sweep") for one in asked]
    for question in questions:
        check_question(case.network, question)
    return questions


def answers(
    case: Case, questions: list[Question], time_limit: float, stop: threading.Event
) -> tuple[Exploration, ...]:
    latest: list[Exploration] = []

    def progress() -> str:
        return answer_to(case, latest[-1]).finding if latest else "Working."

    work = partial(explore, case.network, time_limit=time_limit, stop=stop, on_update=latest.append)
    return tuple(running.until_interrupted(partial(work, q), stop, progress) for q in questions)


def run(arguments: Namespace) -> int:
    case, scenario = running.case_and_scenario(arguments.case, arguments.scenario)
    questions = questions_in(arguments, case, scenario)
    if not questions:
        raise InputError(
            "Ask a question: --moves, --sites, --rules, --confidence, --worth or "
            "--sweep KEY=LOW:HIGH."
        )
    explorations = answers(case, questions, arguments.time_limit, threading.Event())
    if arguments.json:
        whole = {"format": RESULT_FORMAT, "case": case.network.name, "scenario": scenario.name}
        console.show([json.dumps(whole | {"explorations": [e.to_json() for e in explorations]})])
    else:
        lines = [title(case, scenario)]
        for explored in (answer_to(case, exploration) for exploration in explorations):
            table = table_lines(explored.table, case.settings.currency)
            lines += ["", explored.title, explored.finding, "", *table]
            if not any(point.plan.cost for point in explored.exploration.points):
                lines += dict.fromkeys(
                    r for p in explored.exploration.points for r in p.plan.reasons
                )
        console.show(lines)
    answered = all(any(point.plan.cost for point in e.points) for e in explorations)
    return running.DONE if answered else running.NO_PLAN
