"""The Explore tab: the questions that follow an optimum."""

from dashboard.reporting.answers import answer_to
from dashboard.reporting.study import Study
from dashboard.web.page.controls import Option, SweepRange, chart, choice, sweep_fields
from dashboard.web.page.electric import electric
from dashboard.web.page.explore_chart import explore_chart
from dashboard.web.page.exploring import asked, finding, pick, stopper
from dashboard.web.page.land import land
from dashboard.web.page.markup import Child, button, command, el, scenario_data, view
from dashboard.web.page.sweeps import sweep_options
from dashboard.web.page.widgets import plain_table
from dashboard.web.page.years import years
from dashboard.web.service.screen import Screen

_TOPICS = {
    "moves": "How many routes need to move?",
    "sites": "What if a site falls through?",
    "sweep": "Does it hold if we grow, or costs are wrong?",
    "confidence": "How sure is this?",
    "land": "Where would a new garage pay?",
    "years": "Can we get through the next ten years?",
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
    own = {"land": land, "years": years, "types": electric}.get(topic)
    body = own(study) if own else _answer(screen, topic)
    return [el(".topics", topics), body]


def _answer(screen: Screen, kind: str) -> Child:
    study = screen.study
    exploration = asked(study, kind)
    if exploration is None:
        ask = None if kind == "rules" else _ask(study, kind, "Find out")  # rules are priced unasked
        return el(".stack.answer", el("p", _INTRODUCTIONS[kind]), ask)
    explored = answer_to(study.case, exploration)
    controls: Child = None
    if not exploration.done:
        controls = stopper(kind)
    elif kind == "sweep" or exploration.stopped or not exploration.concerns(screen.scenario):
        controls = _ask(study, kind, "Run again")
    picks = [pick(point.scenario) for point in explored.points]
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
    text = el(
        ".stack.answer",
        finding(study, explored),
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
    was = study.view.questions.get("sweep")
    last = SweepRange(key=was.assumption, low=was.low, high=was.high) if was else None
    return el(
        "form.sweep",
        sweep_fields(list(sweep_options(study.result.problem)), last),
        el("button.button.primary", label, type="submit", id="ask"),
        data_command="ask",
        data_args='{"kind": "sweep"}',
    )
