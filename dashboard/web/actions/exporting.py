"""The Export menu's command."""

import logging
from dataclasses import replace

import flask

from dashboard.exports.formats import ExportError, check_format, export
from dashboard.reporting.study import Study
from dashboard.web.actions.call import Call, download
from dashboard.web.service.saved import slug
from dashboard.web.service.screen import reference_results, screen_for
from solver.errors import InputError
from solver.plan import Status

#: How long an export waits for a solve to end before it takes the best plans so far.
_EXPORT_WAIT_SECONDS = 3
_log = logging.getLogger(__name__)


def export_view(call: Call) -> flask.Response:
    format = call.text("format")
    check_format(format)
    study = _best_so_far(call)
    try:
        data = export(study, format)
    except ExportError as error:
        _log.exception("An export failed")
        raise InputError(str(error)) from None
    name = f"{slug(study.case.network.name)}-{slug(call.screen.scenario.name)}.{format}"
    return download(data, name)


def _best_so_far(call: Call) -> Study:
    """The page's own study, in which a plan still being improved counts as not proved best."""
    study, jobs = call.screen.study, call.screen.jobs
    call.workspace.solves.wait(lambda: all(job.done for job in jobs), _EXPORT_WAIT_SECONDS)
    # The plans may have come only now, and the finding with them.
    later = screen_for(call.workspace, call.request, call.state).reference_jobs
    call.workspace.solves.wait(lambda: all(j.done for j in later.values()), _EXPORT_WAIT_SECONDS)
    view = study.view.model_copy(update={"picking": None, "present": False})
    study = replace(study, view=view, references=reference_results(later, view.plan))
    results = [
        job.result_for(old.problem.scenario)
        for job, old in zip(jobs, (study.result, study.other), strict=False)
        if old
    ]
    study = replace(study, result=results[0], other=results[1] if study.other else None)
    for pane in (study.shown,) if study.view.mode == "one" else (study.shown, study.against):
        plan = pane.result.plans.get(pane.name)
        if pane.name == "today" or (plan and plan.status != Status.UNKNOWN):
            continue
        if pane.name in pane.result.pending:
            raise InputError(
                f"“{study.title(pane)}” is still being solved, so there is nothing to export yet. "
                "Try again when its card shows a cost, or choose another plan."
            )
        if failure := next((job.failure for job in jobs if job.failure), ""):
            raise InputError(f"{failure} There is nothing to export. Solve again first.")
        if not pane.result.plans and any(job.stop.is_set() for job in jobs):
            raise InputError("The solve was stopped, with nothing to export. Solve again first.")
    settled = [replace(result, pending=frozenset()) for result in results]
    return replace(study, result=settled[0], other=settled[1] if study.other else None)
