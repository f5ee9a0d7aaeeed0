"""From a tab's request to the `Screen` that answers it."""

import time
from contextlib import suppress
from dataclasses import dataclass

from dashboard.reporting import words
from dashboard.reporting.study import Study
from dashboard.web.service.foresight import likely_next
from dashboard.web.service.library import Opened, is_key
from dashboard.web.service.solves import TABLE_PAIRS, Job, key_of
from dashboard.web.service.state import Request, State
from dashboard.web.service.workspace import BUNDLED, Workspace
from geodata.cases.case import Case
from geodata.gtfs.record import ImportRecord
from solver.errors import InputError
from solver.explore.answer import check_question
from solver.explore.question import Question
from solver.plan import Result
from solver.problem.overrides import check_scenario
from solver.problem.scenario import Scenario
from solver.references import Reference, needed_references

#: How long a reply may wait for a first plan, which spares the map a grey flash.
_FIRST_PLAN_SECONDS = 0.6
_POLL_SECONDS = 0.5


@dataclass(frozen=True)
class Entry:
    """A preset or a saved scenario."""

    scenario: Scenario
    saved: bool
    #: Why it cannot be used with this case, if it cannot.
    fault: str = ""


@dataclass(frozen=True)
class Screen:
    study: Study
    #: The scenario's job first, then that of the scenario compared with.
    jobs: tuple[Job, ...]
    reference_jobs: dict[Reference, Job]
    entries: tuple[Entry, ...]
    #: A job for each usable entry, while a table of them is showing.
    entry_jobs: dict[str, Job]
    unreadable: tuple[str, ...]
    #: The name or key of the case shown; the names of those always at hand; those opened.
    case_key: str
    named_cases: tuple[str, ...]
    opened: tuple[Opened, ...]
    #: Whether the case is the planner's own, and its import's record if the feeds are at hand.
    has_setup: bool
    record: ImportRecord | None
    #: The scenario's own name, without the note that it has been edited.
    name_to_save: str
    #: Whether any of this may still change, so that the tab must ask again.
    busy: bool

    @property
    def scenario(self) -> Scenario:
        return self.study.result.problem.scenario


def screen_for(workspace: Workspace, request: Request, state: State) -> Screen:
    """Start or go on with the solves that the state needs. Raises `InputError` if it is bad."""
    case, view = workspace.case_of(state), state.view
    saved, unreadable = workspace.shelf(state).read()
    entries = (
        *(_entry(case, preset, saved=False) for preset in case.presets.values()),
        *(_entry(case, scenario, saved=True) for scenario in saved),
    )
    scenarios = [_titled(case, state.scenario, entries)]
    if view.against_scenario is not None and view.mode != "one":
        scenarios.append(view.against_scenario)
    tabled = [e.scenario for e in entries if not e.fault and view.tab in ("scenarios", "about")]
    if view.tab == "about":
        tabled = [case.presets[key] for key in case.settings.published if key in case.presets]
    del tabled[TABLE_PAIRS // max(1, len(case.network.routes) * len(case.network.garages)) :]

    def watch() -> tuple[list[Job], dict[Reference, Job]]:
        latest = workspace.solves.latest(request.tab, case, scenarios[0])
        wanted = needed_references(latest, view.plan) if latest else {}
        later = [*wanted.values(), *tabled]
        found = workspace.solves.watch(request.tab, request.number, case, scenarios, later)
        references = {kind: found.pop(len(scenarios)) for kind in wanted}
        for job in references.values() if found[0].stop.is_set() else ():
            if not job.done:  # Stop ends all that the finding waits for
                job.stop.set()
        return found, references

    jobs, reference_jobs = watch()
    _wait_for_news(workspace, request, [*jobs, *reference_jobs.values()], view.plan)
    settled = jobs[0].done
    jobs, reference_jobs = watch()  # a first plan may have come, and now needs its references
    awaited = [*jobs, *reference_jobs.values()]
    explorations = workspace.explorations.watch(request.tab, case, _questions(case, state))
    exploring = not all(exploration.done for exploration in explorations)
    if exploring:  # which is a real request too, whichever tab's guesses are being solved
        workspace.solves.drop_guesses()
    if exploring and request.poll and all(job.done for job in awaited):
        time.sleep(_POLL_SECONDS)
    # First, or a solve could end unseen.
    busy = exploring or not settled or not all(job.done for job in awaited)
    results = [job.result_for(scenario) for job, scenario in zip(jobs, scenarios, strict=False)]
    likely = [] if busy else likely_next(results[0], view.plan)
    workspace.solves.foresee(request.tab, case, likely)
    title = scenarios[0].name
    named = tuple(dict.fromkeys([workspace.case.network.name, BUNDLED]))
    return Screen(
        study=Study(
            case,
            results[0],
            view,
            results[1] if len(results) > 1 else None,
            tuple(explorations),
            references=reference_results(reference_jobs, view.plan),
            edited=is_key(state.case) and case.network.name in named,
        ),
        jobs=tuple(jobs[: len(scenarios)]),
        reference_jobs=reference_jobs,
        entries=entries,
        entry_jobs={s.name: job for s, job in zip(tabled, jobs[len(scenarios) :], strict=True)},
        unreadable=tuple(unreadable),
        case_key=state.case or case.network.name,
        named_cases=named,
        opened=tuple(workspace.library.listed(workspace.opened_folder)),
        has_setup=not case.settings.reconstruction,
        record=workspace.library.record(state.case) if is_key(state.case) else None,
        name_to_save=title
        if any(e.scenario.name == title for e in entries)
        else state.scenario.name,
        busy=busy,
    )


def near_its_end(result: Result, name: str) -> bool:
    """Whether a plan is final, or close enough to its bound to draw conclusions from."""
    plan = result.plans.get(name)
    return name not in result.pending or bool(plan and plan.gap is not None and plan.gap < 0.02)


def reference_results(jobs: dict[Reference, Job], plan: str) -> dict[Reference, Result]:
    results = {kind: job.result for kind, job in jobs.items()}
    return {kind: result for kind, result in results.items() if near_its_end(result, plan)}


def _questions(case: Case, state: State) -> list[Question]:
    """Those asked that still fit the case, and the cost of the scenario's rules."""
    asked = {q.kind: q for q in state.view.questions.values()}
    questions = {**asked, "rules": Question(kind="rules", scenario=state.scenario)}
    fitting = []
    for question in questions.values():
        with suppress(InputError):
            check_question(case.network, question)
            fitting.append(question)
    return fitting


def _wait_for_news(workspace: Workspace, request: Request, jobs: list[Job], shown: str) -> None:
    def milestones() -> list[object]:
        return [
            (job.result.pending, [bool(plan.cost) for plan in job.result.plans.values()])
            for job in jobs
        ]

    def drawable() -> bool:
        plan = jobs[0].result.plans.get(shown)
        return jobs[0].done or bool(plan and plan.cost) or jobs[0].seconds > _FIRST_PLAN_SECONDS

    if not request.poll:
        workspace.solves.wait(drawable, _FIRST_PLAN_SECONDS)
    elif not all(job.done for job in jobs):
        before = milestones()
        # Redrawing a large map at every small improvement would make panning jerk.
        pause = _POLL_SECONDS * min(4, max(1, len(jobs[0].result.problem.routes) / 150))
        workspace.solves.wait(lambda: milestones() != before, pause)


def _entry(case: Case, scenario: Scenario, *, saved: bool) -> Entry:
    try:
        check_scenario(case.network, scenario)
    except InputError as error:
        return Entry(scenario, saved, error.problems[0])
    return Entry(scenario, saved)


def _titled(case: Case, scenario: Scenario, entries: tuple[Entry, ...]) -> Scenario:
    """A scenario that no longer is what its name stands for says so in its name."""
    key = key_of(case, scenario)
    alike = [e.scenario.name for e in entries if key_of(case, e.scenario) == key]
    if scenario.name in alike or all(e.scenario.name != scenario.name for e in entries):
        return scenario
    name = alike[0] if alike else f"{words.shortened(scenario.name, 190)} (edited)"
    return scenario.model_copy(update={"name": name})
