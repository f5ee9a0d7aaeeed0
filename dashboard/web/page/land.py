"""The Explore tab's question on land: the search, and sites added by hand."""

from dashboard.reporting import tables
from dashboard.reporting.answers.land import Land
from dashboard.reporting.study import Study
from dashboard.web.page.controls import upload
from dashboard.web.page.exploring import asked, finding, pick, stopper
from dashboard.web.page.markup import Child, Node, button, command, el
from dashboard.web.page.widgets import form_field, plain_table
from geodata.travel.land import zones_of
from solver.explore.land import typical_site
from solver.explore.question import Question

#: The new garage's keys that the form sets.
SITE_FIELDS = {
    "max_buses": "Most buses",
    "min_buses": "Fewest buses",
    "build_cost": "To build ({}, once)",
    "cost_per_bus": "Each bus ({} a year)",
}
_ZONES = {"anywhere": "Anywhere", "industrial": "On industrial land", "parcels": "In my parcels"}


def land(study: Study) -> Child:
    exploration = asked(study, "land")
    question = exploration.question if exploration else Question(kind="land")
    _, site, _ = typical_site(study.result.problem)
    site |= question.site.model_dump(exclude_none=True)
    site.setdefault("min_buses", study.result.problem.scenario.candidate_min_buses)
    zones = ["anywhere", *zones_of(study.case.basemap)]
    options = (el("option", _ZONES[zone], value=zone) for zone in zones)
    where = el(
        "select", options, name="within", aria_label="Where to look", defaultValue=question.within
    )
    args: dict[str, object] = {"command": "add-site", "words": "Click the map where the site is."}
    form = el(
        "form.answer.pairs",
        (
            form_field(
                label.format(study.currency),
                key,
                type="number",
                min="0",
                step="1" if key.endswith("_buses") else "any",
                defaultValue=site.get(key),
                placeholder="any" if key == "max_buses" else "0",
            )
            for key, label in SITE_FIELDS.items()
        ),
        el(
            ".row.across",
            el("button.button.primary", "Shade the map", type="submit", id="ask"),
            where if zones[1:] else None,
        ),
        el(
            ".row.across",
            command("Add a site by hand", "place", "button", args, id="add-site"),
            upload("Add parcels…", "add-parcels", style="button", multiple=True),
        ),
        data_command="ask",
        data_args='{"kind": "land"}',
    )
    spots = _spots(study, Land(study.case, exploration)) if exploration else _introduction()
    return [form, el(".scroll", spots, _added(study), tab_index=0)]


def _introduction() -> Node:
    return el(
        "p",
        "Shade the map by what one more garage would save a year at each place, and solve the five "
        "best spots. Or add a site by hand, and drag it about: Busbarn opens it if it pays. Its "
        "limits are then in the garage list, and its costs under Assumptions.",
    )


def _spots(study: Study, answer: Land) -> Child:
    current = study.result.problem.scenario.changes()
    items = (
        button(
            el(
                "span.row",
                el("span.name", answer.label(point)),
                el("span.amount", answer.outcome(point)),
            ),
            pick(answer.exploration.question.scenario if chosen else point.scenario),
            "item",
            pressed=chosen,
        )
        for point in answer.points
        for chosen in [point.scenario.changes() == current]
    )
    clear = button("Clear the shading", [(("view", "questions", "land"), None)], "link")
    return [
        finding(study, answer),
        el(".spots", items),
        el("p", clear) if answer.exploration.done else stopper("land"),
    ]


def _added(study: Study) -> Child:
    problem, table = study.result.problem, tables.garages_table(study)
    added = problem.garages[len(problem.network.garages) :]
    rows = table.rows[len(problem.network.garages) :]
    return [
        plain_table(tables.Table(table.columns, rows), study.currency) if rows else None,
        (el("p", command(f"Remove {g.name}", "remove-site", "link", {"id": g.id})) for g in added),
    ]
