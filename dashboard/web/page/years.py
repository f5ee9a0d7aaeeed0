"""The Explore tab's question on the years ahead: the stages, and their timeline."""

import json
from collections.abc import Iterator
from dataclasses import replace

from dashboard.reporting.answers.years import Room, Years
from dashboard.reporting.changes import changes_of
from dashboard.reporting.colours import MUTED
from dashboard.reporting.study import Study
from dashboard.web.page.exploring import asked, finding, pick, stopper
from dashboard.web.page.markup import Child, Node, button, command, el, icon
from solver.errors import listed
from solver.explore.question import Question
from solver.explore.years import yearly_growth
from solver.problem.overrides import changed_garages
from solver.problem.scenario import Scenario

_FEW_YEARS = 6
_GENERAL = {
    "growth_percent": "Growth in all (%)",
    "electric_percent": "Electric share (%)",
    "max_moves": "Most routes that may move",
}
_OF_A_GARAGE = {
    "works": "Shut {} for works",
    "auto": "Reopen or allow {}",
    "open": "Open {}",
    "closed": "Close {}",
    "max_buses": "{}: maximum",
    "max_kw": "{}: power limit (kW)",
}


def years(study: Study) -> Child:
    exploration, scenario = asked(study, "years"), study.result.problem.scenario
    if exploration and exploration.concerns(scenario):
        scenario = exploration.question.scenario
    answer = Years(study.case, exploration) if exploration else None
    question = Question(kind="years", scenario=scenario)
    if exploration:
        question = exploration.question.model_copy(update={"scenario": scenario})
    # A command works on the scenario with the stages, even while one of them is on the map.
    args = {"staged": bool(exploration and exploration.question.scenario is scenario)}
    controls: Child = _ask(question, args, again=bool(exploration))
    if exploration and not exploration.done:
        controls = stopper("years")
    elif exploration and scenario.stages and exploration.question.scenario is scenario:
        controls = controls if exploration.stopped else None
    editor = el(
        ".stack.answer.stages",
        _form(study, question, args),
        _chips(study, scenario, args),
        controls,
    )
    if answer is None:
        text = (
            "Find the year in which today’s garages run out of room. Or add stages, such as a "
            "garage shut for rebuilding, and each is solved from the one before."
        )
        return [editor, el(".scroll", el("p", text))]
    return [
        editor,
        el(".scroll.years", finding(study, answer), _timeline(study, answer), tab_index=0),
    ]


def _ask(question: Question, args: dict[str, bool], *, again: bool) -> Node:
    growth = el(
        "input",
        name="yearly_growth",
        type="number",
        min="0.01",
        max="25",
        step="any",
        required=True,
        defaultValue=yearly_growth(question),
    )
    return el(
        "form.sweep",
        None
        if question.scenario.stages
        else el("label", "With no stages, growth a year (%)", growth),
        el("button.button.primary", "Run again" if again else "Find out", type="submit", id="ask"),
        data_command="ask",
        data_args=json.dumps({"kind": "years", **args}),
    )


def _form(study: Study, question: Question, args: dict[str, bool]) -> Node:
    scenario = question.scenario
    garages = changed_garages(study.case.network, scenario)
    options = [el("option", label, value=key) for key, label in _GENERAL.items()] + [
        el(
            "optgroup",
            (
                el("option", words.format(g.name), value=f"{key} {g.id}")
                for key, words in _OF_A_GARAGE.items()
            ),
            label=g.name,
        )
        for g in garages
    ]
    year = scenario.stages[-1].year if scenario.stages else question.first_year + 1
    return el(
        "form.stage-form",
        el(
            "input", name="year", type="number", required=True, defaultValue=year, aria_label="Year"
        ),
        el("select", options, name="what", aria_label="What changes that year"),
        el(
            "input",
            name="value",
            type="number",
            step="any",
            aria_label="Its value, if it has one",
            placeholder="value",
        ),
        el("button.button", "Add", type="submit", id="add-stage"),
        data_command="add-to-stage",
        data_args=json.dumps(args),
    )


def _chips(study: Study, scenario: Scenario, args: dict[str, bool]) -> Node:
    def chip(year: int, text: str, paths: object) -> Node:
        more = {**args, "year": year, "paths": paths}
        remove = command(
            icon("close"), "take-from-stage", "", more, aria_label=f"Remove: {year}, {text}"
        )
        return el("li.chip", el("span", el("strong", str(year)), f" {text}"), remove)

    def chips() -> Iterator[Node]:
        for stage in scenario.stages:
            changes = changes_of(study.case, scenario, stage)
            yield from (chip(stage.year, change.text, change.paths) for change in changes)
            yield from () if changes else [chip(stage.year, "No change", [])]

    return el("ul", chips(), id="stages")


def _timeline(study: Study, answer: Years) -> Child:
    current, points = study.result.problem.scenario.changes(), answer.points
    shown = next(
        (
            p
            for p in points
            if p.scenario.name == study.result.problem.scenario.name
            and p.scenario.changes() == current
        ),
        None,
    )
    heads = (
        el(
            "th",
            button(
                answer.label(point),
                pick(answer.exploration.question.scenario if point is shown else point.scenario),
                "button" if point.plan.cost else "button.bad",
                pressed=point is shown,
                title="Show this year on the map",
            ),
            scope="col",
        )
        for point in points
    )
    costs = (
        el("td", study.rounded(point.total), title=answer.status(point))
        if point.total is not None
        else el("td.bad", answer.status(point))
        for point in points
    )
    moves = (
        el("td", "–" if moved is None else f"{len(moved):,}", title=listed(moved or [], most=40))
        for moved in answer.moved
    )
    garages = (
        _row(answer.name(id), own, study.colours.get(id, MUTED)) for id, own in answer.rooms.items()
    )
    body = el(
        "tbody",
        el("tr", el("th", "Cost a year", scope="row"), costs),
        el("tr", el("th", "Routes that move", scope="row"), moves),
        garages,
    )
    head = el("thead", el("tr", el("th", "Size / maximum", scope="col"), heads))
    return (
        el(
            "table.timeline.long" if len(points) > _FEW_YEARS else "table.timeline",
            head,
            body,
            id="timeline",
        )
        if points
        else None
    )


def _row(name: str, rooms: list[Room], colour: str) -> Node:
    """Over many years, a maximum that never changes is given once."""
    maximums = {room.most for room in rooms}
    once = rooms[0].most if len(rooms) > _FEW_YEARS and len(maximums) == 1 else None

    def cell(room: Room) -> Node:
        text = replace(room, most=None).text if once else room.text
        if room.idle or room.need is None:
            return el("td.works" if room.idle == "works" else "td.quiet", text)
        full = f"{min(1, room.need / room.most):.1%}" if room.most else "0%"
        return el("td.room", text, style={"--full": full, "--colour": colour})

    head = el("th", name, el("span.quiet", f" / {once:,}") if once else None, scope="row")
    return el("tr", head, map(cell, rooms))
