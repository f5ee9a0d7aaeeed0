"""What every export must say about itself: what it shows, and how far to trust it."""

import datetime
from collections.abc import Iterator
from dataclasses import asdict

from dashboard.reporting import words
from dashboard.reporting.caveats import caveats as caveats_of
from dashboard.reporting.changes import changes_of, kind_facts
from dashboard.reporting.money import has_one_off_sums
from dashboard.reporting.study import Study
from dashboard.reporting.tables import Column, Table, fuel_use
from solver.limits import SIZE_LIMITS


def subject(study: Study) -> str:
    """The case and the scenario."""
    return f"{study.case_title} · Scenario: {study.result.problem.scenario.name}"


def changes(study: Study) -> list[str]:
    return [change.text for change in changes_of(study.case, study.result.problem.scenario)]


def changes_in_brief(study: Study) -> str:
    found = changes(study)
    if len(found) > 6:
        found[5:] = [f"{len(found) - 5} more changes"]
    return "; ".join(found)


def source(study: Study) -> str:
    study_name = study.case.settings.published_by
    return "Source: Busbarn, on " + (
        f"a case after {study_name}" if study_name else "the case’s files"
    )


def caveats(study: Study) -> list[str]:
    return [caveat.text for caveat in caveats_of(study.case, study.result, study.other)]


def size_note(study: Study) -> str:
    """For sizes beside limits, since today's plan answers to the case's own limits."""
    own = {garage.id: garage for garage in study.case.network.garages}
    changed = any(
        getattr(own.get(garage.id), limit.key, None) != getattr(garage, limit.key)
        for garage in study.result.problem.garages
        if garage.status == "existing"
        for limit in SIZE_LIMITS
    )
    if changed and study.result.today:
        return "The limits shown are the scenario’s; today’s plan is held to the case’s own."
    return ""


def stamp() -> str:
    return f"Busbarn, {datetime.date.today().isoformat()}"


def _further_settings(study: Study) -> Iterator[tuple[str, str]]:
    problem = study.result.problem
    for name, kind in problem.kinds.items():
        facts = {key: value for key, value in asdict(kind).items() if value}
        yield f"{name.capitalize()} buses", kind_facts(facts, study.currency)
    if problem.relief is not None:
        rate = words.rate(problem.setting("relief_cost_per_hour"), study.currency)
        yield "Reliefs", f"{rate} for each hour of a driver’s travel"
    if has_one_off_sums(problem):
        percent, years = problem.setting("discount_percent"), problem.setting("life_years")
        yield "One-off sums", f"Spread over {years:g} years, at {percent:g}%"


def assumptions_table(study: Study) -> Table:
    """The settings in force, the scenario's changes, and the case's sources."""
    problem, settings = study.result.problem, study.case.settings
    days = settings.days_per_year
    rows: list[tuple[str, str]] = [
        ("Change from base", text) for text in changes(study) or ["None"]
    ]
    rows.append(("Spare buses", f"{float(problem.spares.factor - 1) * 100:g}%"))
    if problem.uses_rates:
        per_hour, per_km = (words.rate(rate, study.currency) for rate in problem.rates)
        rows += [
            ("Deadhead rates", f"{per_hour} an hour and {per_km} a km"),
            (
                "Days a year",
                f"{days.weekday:g} weekdays, {days.saturday:g} Saturdays, {days.sunday:g} Sundays",
            ),
            ("Diesel use", f"{fuel_use(study):g} litres per 100 km, at 2.69 kg of CO₂ a litre"),
        ]
    if problem.uses_given_costs:
        rows.append(
            (
                "Deadhead costs",
                "Partly given by the case" if problem.uses_rates else "Given by the case",
            )
        )
    rows += _further_settings(study)
    rows.append(("Inputs", study.rests_on))
    rows += [("Caution", text) for text in (*caveats(study), *study.case.warnings)]
    rows += [
        ("About the case", " ".join(p.split())) for p in settings.notes.split("\n\n") if p.strip()
    ]
    rows += [
        (title, words.sentence(words.PLAN_MEANINGS[name]))
        for name, title in words.PLAN_TITLES.items()
    ]
    rows.append(("Deadhead", "The empty running between a garage and a route."))
    method = "Willoughby and Uyeno (2001), Transportation Research E 37, 71–83, for the heuristic"
    sources = [*settings.sources, settings.attribution]
    if not any("Willoughby" in source for source in sources):
        sources.append(method)
    rows += [("Source", source) for source in sources if source]
    return Table((Column("Item"), Column("Detail")), list(rows))
