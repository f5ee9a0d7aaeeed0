"""Explorations in a planner's words and figures, for the page, the terminal and the briefing."""

from dashboard.reporting.answers.answer import Answer
from dashboard.reporting.answers.confidence import Confidence
from dashboard.reporting.answers.land import Land
from dashboard.reporting.answers.moves import Moves
from dashboard.reporting.answers.rules import Rules
from dashboard.reporting.answers.sites import Sites
from dashboard.reporting.answers.sweep import Sweep
from dashboard.reporting.answers.worth import Worth
from dashboard.reporting.answers.years import Years
from geodata.cases.case import Case
from solver.explore.question import Exploration

__all__ = ["Answer", "answer_to"]

_ANSWERS: dict[str, type[Answer]] = {
    "moves": Moves,
    "sites": Sites,
    "sweep": Sweep,
    "rules": Rules,
    "confidence": Confidence,
    "worth": Worth,
    "land": Land,
    "years": Years,
}


def answer_to(case: Case, exploration: Exploration) -> Answer:
    return _ANSWERS[exploration.question.kind](case, exploration)
