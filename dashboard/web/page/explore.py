"""The Explore tab: the questions that follow an optimum."""

from dashboard.reporting import tables
from dashboard.reporting.answers import answer_to
from dashboard.reporting.study import Study
from dashboard.web.page.controls import Option, SweepRange, chart, choice, sweep_fields
from dashboard.web.page.electric import electric
from dashboard.web.page.explore_chart import explore_chart
from dashboard.web.page.markup import Child, button, command, el, scenario_data, view
from dashboard.web.page.sweeps import sweep_options
from dashboard.web.page.widgets import plain_table
from dashboard.web.service.screen import Screen

_TOPICS = {
    "moves": "How many routes need to move?",
    "sites": "What if a site falls through?",
    "sweep": "Does it hold if we grow, or costs are wrong?",
    "confidence": "How sure is this?",
    "land": "What about another piece of land?",
    "worth": "What is a candidate site worth?",
    "rules": "What does a rule for a route cost?",
    "types": "Which garages for electric buses?",
}
_INTRODUCTIONS = {
    "moves": "See the saving for each number of routes moved, from the fewest that will do.",
    "sites": "Find the five best different sets of open garages, each with its extra cost.",
    "sweep": "Vary one assumption, and see where the choice of sites changes.",
    "confidence": "Travel times are estimates. Solve again with twenty sets of errors, of the "
    "size measured in Boston, and see how often the answer holds.",
    "worth": "Find the price, paid once, at which each candidate breaks even against the best plan "
    "without it.",
    "rules": "Pick a route on the map or in the Routes tab to pin it, forbid a garage, or tie "
    "it to another route. What each rule costs then shows here.",
}


def explore(screen: Screen) -> Child:
    study, topic = screen.study, screen.study.view.topic
    topics = (
        button(title, view(topic=key), "item", pressed=key == topic, id=f"topic-{key}")
        for key, title in _TOPICS.items()
    )
    body = (
        _land(study)
        if topic == "land"
        else electric(study)
        if topic == "types"
        else _answer(screen, topic)
    )
    return [el(".topics", topics), body]


def _answer(screen: Screen, kind: str) -> Child:
    study = screen.study
    exploration = next((e for e in study.explorations if e.question.kind == kind), None)
    if exploration is None:
        ask = None if kind == "rules" else _ask(study, kind, "Find out")  # rules are priced unasked
        return el(".stack.answer", el("p", _INTRODUCTIONS[kind]), ask)
    explored = answer_to(study.case, exploration)
    controls: Child
    if not exploration.done:
        stop = command("Stop", "stop-exploring", "button", {"kind": kind}, id="stop-exploring")
        controls = el(".progress", el("span.spinner"), stop)
    elif kind == "sweep" or exploration.stopped or not exploration.concerns(screen.scenario):
        controls = _ask(study, kind, "Run again")
    else:
        controls = None
    picks = [
        [(("scenario",), scenario_data(p.scenario)), *view(plan="unsplit", step=None)]
        for p in explored.points
    ]
    current = screen.scenario.changes()
    choices = [
        Option(label=explored.choice(point), edits=edits)
        for point, edits in zip(explored.points, picks, strict=True)
    ]
    own: Option = {
        "label": "the scenario asked about",
        "edits": [(("scenario",), scenario_data(exploration.question.scenario))],
    }
    chosen = next(
        (n + 1 for n, p in enumerate(explored.points) if p.scenario.changes() == current), 0
    )
    picker = choice("Show on the map", [own, *choices], chosen, id="pick-point")
    outdated = "This was run for an earlier scenario. " * (
        not exploration.concerns(screen.scenario)
    )
    text = el(
        ".stack.answer",
        el(
            "p",
            el("span.caution", outdated),
            el("strong", explored.finding),
            id="finding",
            role="status",
        ),
        el(".row.pick", el("span.quiet", "On the map"), picker) if explored.pickable else None,
        controls,
    )
    charted = any(kind != "rules" or explored.amount(p) is not None for p in explored.points)
    label = f"{explored.axis_title}. {explored.finding}"
    figure = explore_chart(explored, picks, chosen - 1)
    table = explored.table if kind == "confidence" and exploration.done else None
    return [
        text,
        chart(figure, label) if charted else None,
        el(".scroll", plain_table(table, study.currency), tab_index=0)
        if table and table.rows
        else None,
    ]


def _ask(study: Study, kind: str, label: str) -> Child:
    if kind == "rules":
        return command(label, "ask", "button", {"kind": kind})
    if kind != "sweep":
        return command(label, "ask", "button.primary", {"kind": kind}, id="ask")
    asked = study.view.questions.get("sweep")
    last = SweepRange(key=asked.assumption, low=asked.low, high=asked.high) if asked else None
    return el(
        "form.sweep",
        sweep_fields(list(sweep_options(study.result.problem)), last),
        el("button.button.primary", label, type="submit", id="ask"),
        data_command="ask",
        data_args='{"kind": "sweep"}',
    )


def _land(study: Study) -> Child:
    problem = study.result.problem
    added = problem.garages[len(problem.network.garages) :]
    args: dict[str, object] = {"command": "add-site", "words": "Click the map where the site is."}
    intro = (
        "Add a candidate site to this scenario, and Busbarn opens it if it pays. Drag it to "
        "try another spot. Its limits are in the garage list, its costs under Assumptions."
    )
    table = tables.garages_table(study)
    rows = [row for row in table.rows if row[0] in {garage.id for garage in added}]
    removers = (command(f"Remove {g.name}", "remove-site", "link", {"id": g.id}) for g in added)
    return [
        el(
            ".stack.answer",
            el("p", intro),
            command("Add a site", "place", "button.primary", args, id="add-site"),
            removers,
        ),
        el(
            ".scroll",
            plain_table(tables.Table(table.columns, rows), study.currency) if rows else None,
            tab_index=0,
        ),
    ]
