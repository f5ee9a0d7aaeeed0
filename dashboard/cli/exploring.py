"""`busbarn explore`, and the same questions for a briefing."""

import json
import threading
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import get_args

from dashboard import console
from dashboard.cli import running
from dashboard.cli.report import table_lines, title
from dashboard.reporting.answers import answer_to
from dashboard.reporting.answers.years import Years
from dashboard.reporting.inputs import rests_on
from geodata.cases.case import Case, case_from_files
from geodata.cases.parcels import with_parcels
from geodata.cases.side_tables import files_beside
from geodata.formats.tables.numbers import Style, parse_number
from solver.errors import InputError
from solver.explore.answer import check_question, explore
from solver.explore.question import Exploration, Question
from solver.plan import RESULT_FORMAT
from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario
from solver.problem.survey import Within


def questions_in(arguments: Namespace, case: Case, scenario: Scenario) -> list[Question]:
    """Checked, so that a mistake is told before any solving."""
    asked: list[dict[str, object]] = [
        {"kind": k}
        for k in ("moves", "sites", "rules", "confidence", "worth")
        if getattr(arguments, k)
    ]
    asked += [{"kind": "sweep", **sweep} for sweep in arguments.sweep]
    for kind, options in (("land", ("site", "within")), ("years", ("yearly_growth",))):
        given = [name.replace("_", "-") for name in options if getattr(arguments, name)]
        if given and not getattr(arguments, kind):
            raise InputError(f"--{given[0]}: this goes with --{kind}. Add that.")
    if arguments.land:
        within = arguments.within or "anywhere"
        within = within if within in get_args(Within) else "parcels"
        asked.append(
            {"kind": "land", "site": dict(map(_site_key, arguments.site)), "within": within}
        )
    if arguments.years:
        if scenario.stages and arguments.yearly_growth:
            raise InputError("--yearly-growth: the scenario has stages. Give the growth in those.")
        asked.append({"kind": "years", "yearly_growth": arguments.yearly_growth})
    questions = [Question.parse({**one, "scenario": scenario}, f"--{one['kind']}") for one in asked]
    for question in questions:
        check_question(case.network, question)
    return questions


def _site_key(text: str) -> tuple[str, float]:
    key, _, value = text.partition("=")
    try:
        number = parse_number(value, Style())
    except ValueError:
        raise InputError(f"--site: write '{text}' like max_buses=200.") from None
    return key.strip(), int(number) if number.is_integer() else number


def asked_of(arguments: Namespace) -> tuple[Case, Scenario]:
    """The case, with any layer of parcels that is named, and the scenario."""
    case, scenario = running.case_and_scenario(arguments.case, arguments.scenario)
    if arguments.within not in (None, *get_args(Within)):
        from geodata.cases.copying import case_files  # pandas is slow to load

        path = Path(arguments.within)
        files, _ = with_parcels(case_files(case), files_beside(path), path.name)
        case = case_from_files(files, case.network.name)
    return case, scenario


def answers(
    case: Case, questions: list[Question], time_limit: float, stop: threading.Event
) -> tuple[Exploration, ...]:
    latest: list[Exploration] = []

    def progress() -> str:
        return answer_to(case, latest[-1]).finding if latest else "Working."

    work = partial(explore, case.network, time_limit=time_limit, stop=stop, on_update=latest.append)
    return tuple(running.until_interrupted(partial(work, q), stop, progress) for q in questions)


def run(arguments: Namespace) -> int:
    case, scenario = asked_of(arguments)
    questions = questions_in(arguments, case, scenario)
    if not questions:
        raise InputError(
            "Ask a question: --moves, --sites, --rules, --confidence, --worth, --land, --years "
            "or --sweep KEY=LOW:HIGH."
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
            if isinstance(explored, Years):
                lines += ["", *table_lines(explored.timeline, "")]
            elif not any(point.plan.cost for point in explored.exploration.points):
                lines += dict.fromkeys(
                    r for p in explored.exploration.points for r in p.plan.reasons
                )
        console.show([*lines, "", rests_on(case, build_problem(case.network, scenario))])
    answered = all(any(point.plan.cost for point in e.points) for e in explorations)
    return running.DONE if answered else running.NO_PLAN
