"""The finding, and a card for each of the four plans."""

from dashboard.reporting import words
from dashboard.reporting.study import Study
from dashboard.web.page.markup import Child, Node, button, command, el, view
from dashboard.web.service.screen import Screen, near_its_end
from solver.plan import PLANS, Plan, Status

#: A solve shorter than this shows no clock and no Stop button.
_LONG_SECONDS = 2
#: More letters than two lines hold on a laptop.
_LONG_FINDING = 250


def results(screen: Screen) -> Node:
    sentences, has_garages = _headline(screen), screen.study.result.problem.garages
    size = "long" if sum(map(len, sentences)) > _LONG_FINDING else ""
    return el(
        ".results",
        el(
            ".lead",
            el(
                ".words",
                el(
                    f"p.headline.figure.{size}",
                    _emphasised(sentences),
                    id="headline",
                    role="status",
                ),
                el("p.rests-on", screen.study.rests_on if has_garages else None, id="rests-on"),
            ),
            _progress(screen),
        ),
        el(
            ".cards",
            (_card(screen.study, name) for name in PLANS),
            role="group",
            aria_label="Plans",
        ),
    )


def _emphasised(sentences: list[str]) -> Child:
    return [el("strong", sentences[0]), *(f" {sentence}" for sentence in sentences[1:])]


def _headline(screen: Screen) -> list[str]:
    result, shown = screen.study.result, screen.study.view.plan
    if not result.problem.garages:
        routes = words.count(len(result.problem.routes), "route")
        buses = words.count(result.problem.peak_buses, "bus")
        return [f"{routes} need {buses} at the peak.", "Add garages to get a plan."]
    if screen.jobs[0].failure:
        return [screen.jobs[0].failure, "Your scenario is unchanged."]
    if not all(near_its_end(result, name) for name in ("split", "unsplit", shown)):
        return ["Working out the plans…"]
    return screen.study.finding.sentences


def _progress(screen: Screen) -> Child:
    running = [job for job in screen.jobs if not job.done]
    if running and running[0].started is None:
        return el(".progress", el("span.spinner"), "Waiting for a free solver")
    if running and (seconds := max(job.seconds for job in running)) >= _LONG_SECONDS:
        stop = command("Stop", "stop", "button", id="stop", title="Keep the best plans so far")
        return el(".progress", el("span.spinner"), f"{seconds:.0f} s", stop)
    if not running and any(job.failure or job.stop.is_set() for job in screen.jobs):
        return el(".progress", command("Solve again", "retry", "button", id="retry"))
    if not running and (longer := max(job.longer_limit or 0 for job in screen.jobs)):
        title = f"The time ran out before the proof. Search for up to {max(longer, 1):,.0f} s"
        return el(
            ".progress",
            command("Search longer", "search-longer", "button", id="longer", title=title),
        )
    return None


def _card(study: Study, name: str) -> Node:
    plan, pending = study.result.plans.get(name), name in study.result.pending
    figure, notes = _figures(study, name, plan, pending)
    return button(
        [
            el("span.card-title", words.PLAN_TITLES[name], _tag(name, plan, pending)),
            el("span.card-figure.figure", figure),
            el("span.card-note.figure", " · ".join(notes) or " "),
        ],
        view(plan=name, step=None),
        "card",
        pressed=study.view.plan == name,
        id=f"plan-{name}",
        title=f"{words.PLAN_TITLES[name]}: {words.PLAN_MEANINGS[name]}",
        data_total=f"{plan.cost.total:.0f}" if plan and plan.cost and not pending else "",
    )


def _tag(name: str, plan: Plan | None, pending: bool) -> Child:
    if pending:
        gap = plan.gap if plan else None
        text = "solving" if gap is None else f"within {max(gap, 0.0001):.2%}"
        return el("span.tag.figure", el("span.spinner"), text)
    if plan is None or plan.cost is None or name == "heuristic":
        return None
    if plan.status == Status.FEASIBLE:
        text = "not proved" if plan.gap is None else f"within {max(plan.gap, 0.0001):.2%}"
        return el("span.tag.warn.figure", text, title="Not proved best")
    tone = "bad" if plan.violations else "good"
    return el(f"span.tag.{tone}.figure", words.status_words(plan))


def _why_no_today(study: Study) -> str:
    routes = study.case.network.routes
    missing = sum(any(route.buses) and not route.current_garage for route in routes)
    if any(route.current_garage for route in routes):
        return f"no garage for {words.count(missing, 'route')}" if missing else "costs are missing"
    return "no current garages given"


def _figures(study: Study, name: str, plan: Plan | None, pending: bool) -> tuple[Child, list[str]]:
    if not study.result.problem.garages:
        return "–", []
    if plan is None or plan.cost is None:
        if pending:
            return "…", []
        if plan is None:
            return "–", [_why_no_today(study) if name == "today" else "not solved"]
        return "No plan" if plan.status == Status.INFEASIBLE else "None found", []
    figure = [study.rounded(plan.cost.total), el("span.unit", " a year")]
    if name == "today":
        over = sum(broken.buses for broken in plan.violations if broken.kind == "over_max")
        garages = words.count(sum(use.open for use in plan.garages), "garage")
        growth = study.result.problem.scenario.growth_percent
        note = (
            f"{words.count(over, 'bus')} over {'' if growth else 'today’s '}limits"
            if over
            else garages
        )
        if any(own.growth_percent for own in study.result.problem.scenario.routes.values()):
            return figure, ["service changed", note]
        return figure, [f"with {growth:+g}% growth", note] if growth else [note]
    other = "today" if name == "split" else "split"
    notes = []
    against = study.result.plans.get(other)
    if against and against.cost and near_its_end(study.result, other):
        change = round(plan.cost.total - against.cost.total)
        side = "over" if change > 0 else "under"
        notes.append(
            f"{study.rounded(abs(change))} {side} {other}" if change else f"same as {other}"
        )
    limit = study.result.problem.scenario.max_moves
    if limit is not None:
        notes.append(f"≤ {limit} moved" if name == "unsplit" else "no move limit")
    if plan.split_routes or limit is None:
        notes.append(f"{len(plan.split_routes) or 'none'} split")
    return figure, notes
