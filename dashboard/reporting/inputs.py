"""What the figures rest on: which inputs are given, estimated or placeholders."""

from dashboard.reporting import words
from geodata.cases.case import Case
from geodata.contents.settings import Basis, CaseSettings
from solver.errors import listed
from solver.problem.problem import Problem

_NAMES = {
    "rates": "rates",
    "buses": "bus counts",
    "travel": "travel times",
    "current_garages": "today’s garages",
}
_VERBS: dict[Basis, str] = {
    "placeholder": "are placeholders",
    "estimated": "are estimated",
    "given": "are as given",
}
_DEFAULTS = CaseSettings()
_RATES = ("cost_per_hour", "cost_per_km")


def input_bases(case: Case, problem: Problem) -> dict[str, Basis]:
    """By key of case.toml's [inputs], for the inputs that these figures use."""
    settings, said = case.settings, case.settings.inputs
    # Cases imported before [inputs] existed say so only among their sources.
    imported = any(source.startswith("GTFS feed ") for source in settings.sources)
    usual: Basis = "estimated" if settings.reconstruction else "given"
    bases: dict[str, Basis] = {}
    if problem.uses_rates:
        bases["rates"] = _rates(settings, problem, imported, usual)
    bases["buses"] = said.buses or ("estimated" if imported else usual)
    bases["travel"] = said.travel or ("estimated" if problem.uses_rates else usual)
    if problem.knows_today:
        bases["current_garages"] = said.current_garages or usual
    return bases


def rests_on(case: Case, problem: Problem) -> str:
    """One line, the least certain first."""
    bases = input_bases(case, problem)
    names = _NAMES if problem.uses_rates else _NAMES | {"travel": "deadhead costs"}
    clauses = [
        f"{listed(own)} {verb}"
        for basis, verb in _VERBS.items()
        if (own := [names[key] for key in bases if bases[key] == basis])
    ]
    costed = "deadhead" if problem.relief is None else "deadhead, reliefs"
    return f"{words.sentence('; '.join(clauses))} Only {costed} and garages are costed."


def _rates(settings: CaseSettings, problem: Problem, imported: bool, usual: Basis) -> Basis:
    """Placeholders stop being so once the hourly rate, which is most of the bill, is replaced."""
    said = settings.inputs.rates
    if problem.scenario.cost_per_hour is not None:
        return "given" if said == "placeholder" else said or usual
    default = settings.cost_per_hour == _DEFAULTS.cost_per_hour
    if said == "placeholder" and imported and not default:
        return "given"
    unset = imported or not settings.model_fields_set.intersection(_RATES)
    return said or ("placeholder" if default and unset else usual)
