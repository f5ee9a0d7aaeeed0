"""One HTML file with the interactive map, which needs no server and no network."""

import base64
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from dashboard.assets_folder import ASSETS
from dashboard.exports import notes
from dashboard.exports.records import one_plan, status
from dashboard.maps.atlas import atlas_of
from dashboard.maps.compose import compose
from dashboard.maps.figure import ground_traces, plan_figure
from dashboard.maps.frame import EARTH_KM, Frame
from dashboard.maps.ground import ground_of
from dashboard.maps.key import map_key
from dashboard.maps.scene import joined
from dashboard.maps.sites import standings
from dashboard.reporting import tables, words
from dashboard.reporting.charts import plain
from dashboard.reporting.study import Pane, Study
from geodata.earth import KM_PER_MILE

_HERE = Path(__file__).parent
#: Labels are laid out for this size, so a narrower window shrinks the whole map.
_WIDTH, _HEIGHT = 1120, 600
_TEMPLATES = Environment(
    loader=FileSystemLoader(_HERE),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}


def web_page(study: Study) -> bytes:
    study = one_plan(study)
    panes, atlas = tables.four_panes(study), atlas_of(study.case)
    names = [pane.name for pane in panes]
    miles = study.case.settings.distance_unit == "miles"
    data: dict[str, Any] = {"first": study.view.plan if study.view.plan in names else "unsplit"}
    if atlas.box:
        data |= {
            "ground": ground_traces(ground_of(study.case, _finer(atlas.box))),
            "maps": {name: _map(one_plan(study, name)) for name in names},
            "size": [_WIDTH, _HEIGHT],
            "unit": "mi" if miles else "km",
            "unitKm": KM_PER_MILE if miles else 1,
            "earthKm": EARTH_KM,
        }
    page = _TEMPLATES.get_template("web.html.jinja").render(
        subject=notes.subject(study),
        headline=study.headline,
        changes=notes.changes(study),
        caveats=[study.rests_on, *notes.caveats(study)],
        size_note=notes.size_note(study),
        plans=[_plan(study, pane) for pane in panes],
        has_map=bool(atlas.box),
        costs=tables.plans_table(study),
        garages=tables.garages_table(study),
        routes=tables.routes_table(study),
        assumptions=notes.assumptions_table(study),
        cell_text=partial(tables.cell_text, currency=study.currency),
        stamp=notes.stamp(),
        data=data,
        styles=_fonts() + _source("web.css"),
        scripts=[*([get_plotlyjs()] if atlas.box else []), _source("web.js")],
    )
    return page.encode()


def _finer(box: tuple[float, float, float, float]) -> Frame:
    """The file has one basemap for every zoom, so that is drawn for twice the first."""
    return Frame.around(box, 2 * _WIDTH, 2 * _HEIGHT)


def _source(name: str) -> str:
    return (_HERE / name).read_text(encoding="utf-8")


def _fonts() -> str:
    """The labels' places were measured in this typeface."""
    faces = []
    for name, weight in (("Regular", 400), ("SemiBold", 600)):
        font = base64.b64encode((ASSETS / "fonts" / f"Inter-{name}.ttf").read_bytes()).decode()
        source = f"url(data:font/ttf;base64,{font})"
        faces.append(f"@font-face{{font-family:Inter;font-weight:{weight};src:{source}}}")
    return "".join(faces)


def _map(study: Study) -> dict[str, Any]:
    """The scene in two layers, since the garages' labels fit only the zoom they were made for."""
    pane = study.shown
    scene = compose(study, pane, _WIDTH, _HEIGHT, [((_WIDTH - 30, _HEIGHT - 60), 60, 120)])
    sites = tuple(replace(site, action="") for site in scene.sites)
    lasting = replace(
        scene,
        sites=sites,
        lines=tuple(line for line in scene.lines if line.role != "leader"),
        labels=tuple(label for label in scene.labels if label.place),
        plates=replace(scene.plates, points=joined([])),
        scale_bar=None,
    )
    fitted = replace(
        scene,
        lines=tuple(line for line in scene.lines if line.role == "leader"),
        labels=tuple(label for label in scene.labels if not label.place),
        patches=(),
        sites=(),
        badges=(),
        rings=(),
        crosses=(),
    )
    return plan_figure(study, pane, lasting) | {
        "labels": [t for t in plan_figure(study, pane, fitted)["data"] if t["hoverinfo"] == "skip"],
        "names": [
            [site.marker.x, site.marker.y, plain(words.shortened(site.tip[0], 30))]
            for site in sorted(sites, key=lambda site: not site.open)
        ],
    }


def _plan(study: Study, pane: Pane) -> dict[str, Any]:
    """What the template says of one plan: its card, and the key under its map."""
    total, figure, detail = "", "No plan", status(pane)
    if pane.plan and pane.plan.cost:
        total, figure = str(round(pane.plan.cost.total)), study.money(pane.plan.cost.total)
        detail += f" · {words.count(len(pane.plan.split_routes), 'split route')}"
    return {
        "name": pane.name,
        "title": words.PLAN_TITLES[pane.name],
        "total": total,
        "figure": figure,
        "detail": detail,
        "reasons": pane.reasons,
        "key": map_key(study, [pane]),
        "garages": [
            {
                "name": study.garage_names[site.garage.id],
                "status": site.garage.status,
                "colour": study.colours[site.garage.id],
                "size": words.count(site.size, "bus"),
            }
            for site in standings(pane)
            if site.open and site.size is not None
        ],
    }
