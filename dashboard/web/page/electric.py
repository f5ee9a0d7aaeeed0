"""The Explore tab's question on electric buses."""

from dashboard.reporting import tables, words
from dashboard.reporting.fleets import charging_sentence, charging_table
from dashboard.reporting.study import Study
from dashboard.web.page.markup import Child, Node, el
from dashboard.web.page.widgets import form_field, plain_table
from solver.problem.electrifying import USUAL_KW


def electric(study: Study) -> Child:
    problem = study.result.problem
    kind = problem.kind("electric")

    def number(label: str, name: str, **more: object) -> Node:
        return form_field(label, name, type="number", min="0", step="any", **more)

    form = el(
        "form.answer.pairs",
        number("Share of the fleet (%)", "share", max="100"),
        form_field(
            "Or these routes", "routes", placeholder=", ".join(list(problem.route_index)[:3])
        ),
        form_field("Their new bus type", "type", required=True, defaultValue="electric"),
        number("Power for each bus (kW)", "kw", defaultValue=kind.kw or USUAL_KW),
        number("Range (km)", "range_km", defaultValue=kind.range_km, placeholder="any"),
        number(f"Equipping a garage ({study.currency} a year)", "price"),
        el("button.button.primary", "Change the routes", type="submit", id="change-type"),
        data_command="change-type",
    )
    sentence, equipped = charging_sentence(study), tables.upgrades_table(study)
    far = len(study.shown.plan.beyond_range) if study.shown.plan else 0
    caution = f" The longest run is beyond the range on {words.count(far, 'route')}." * bool(far)
    note = (
        "A share takes the routes with the shortest runs first. Each garage’s chargers, power and"
    )
    return [
        form,
        el(
            ".scroll",
            el("p", el("strong", sentence), el("span.caution", caution)) if sentence else None,
            plain_table(charging_table(study.shown), study.currency) if sentence else None,
            plain_table(equipped, study.currency) if equipped.rows else None,
            el("p.quiet", f"{note} price are under Assumptions."),
            tab_index=0,
            id="equipped",
        ),
    ]
