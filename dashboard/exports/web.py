"""One HTML file with the interactive map, which needs no server and no network."""

import base64
import json
from collections.abc import Iterable
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from dashboard.assets_folder import ASSETS
from dashboard.exports import notes
from dashboard.exports.records import one_plan, status
from dashboard.maps.atlas import atlas_of, joined
from dashboard.maps.compose import compose
from dashboard.maps.figure import ground_traces, plan_figure
from dashboard.maps.frame import EARTH_KM
from dashboard.reporting import tables, words
from dashboard.reporting.charts import plain
from dashboard.reporting.study import Pane, Study

_HERE = Path(__file__).parent
#: Labels are laid out for this size, so a narrower window shrinks the whole map.
_WIDTH, _HEIGHT = 1120, 600
#: With more garages than this, the map has no room to label their sizes.
_MOST_LABELLED = 25
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "font-src data:; img-src data: blob:"
)


def web_page(study: Study) -> bytes:
    study = one_plan(study)
    panes, atlas = tables.four_panes(study), atlas_of(study.case)
    names = [pane.name for pane in panes]
    miles = study.case.settings.distance_unit == "miles"
    data: dict[str, Any] = {"first": study.view.plan if study.view.plan in names else "unsplit"}
    if atlas.box:
        data |= {
            "ground": ground_traces(atlas.ground),
            "maps": {name: _map(one_plan(study, name)) for name in names},
            "size": [_WIDTH, _HEIGHT],
            "unit": "mi" if miles else "km",
            "unitKm": tables.KM_PER_MILE if miles else 1,
            "earthKm": EARTH_KM,
        }
    # With no "<", nothing in a name can end the script or open a comment.
    data_text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    subject = escape(notes.subject(study))
    changes = "; ".join(notes.changes(study)) or "none"
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{subject}</title>
<link rel="icon" href="data:,">
<style>{_fonts()}{_source("web.css")}</style>
</head>
<body>
<main>
<p class="subject">{subject}</p>
<h1>{escape(study.headline)}</h1>
<p class="quiet">Changes from base: {escape(changes)}</p>
{_items(notes.caveats(study), "caveats")}
<div class="cards" role="group" aria-label="Plan">{"".join(_card(study, p) for p in panes)}</div>
{"".join(_remarks(pane) for pane in panes)}
{_MAP if atlas.box else '<p class="quiet">This case has no coordinates, so there is no map.</p>'}
{"".join(_key(study, pane) for pane in panes) if atlas.box else ""}
{_table(study, "Costs a year", tables.plans_table(study), opened=True)}
{_table(study, "Garage sizes, spares included", tables.garages_table(study), opened=not atlas.box)}
{_table(study, "Routes and their garages", tables.routes_table(study))}
{_table(study, "Assumptions and sources", notes.assumptions_table(study))}
<footer class="quiet">{escape(notes.stamp())}</footer>
</main>
<script type="application/json" id="data">{data_text}</script>
<script>{get_plotlyjs() if atlas.box else ""}</script>
<script>{_source("web.js")}</script>
</body>
</html>
""".encode()


_MAP = """<div id="frame"><div id="sheet">
<div id="map" role="img" aria-label="Map of routes, coloured by garage"></div>
<div id="scale"></div>
</div><div class="zoom">
<button id="zoom-in" aria-label="Zoom in">+</button>
<button id="zoom-out" aria-label="Zoom out">−</button>
<button id="zoom-fit" aria-label="Show the whole network">Fit</button>
</div></div>
<noscript><p>The map needs JavaScript. Open this file in a web browser.</p></noscript>"""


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
    places = {text for _, name, _ in atlas_of(study.case).names for text in (name, name.upper())}
    sites = tuple(
        replace(site, tip=(site.tip[0], *(t for t in site.tip[1:] if not t.startswith("Click to"))))
        for site in scene.sites
    )
    places -= set(study.garage_names.values())
    lasting = replace(
        scene,
        sites=sites,
        lines=tuple(line for line in scene.lines if line.role != "leader"),
        labels=tuple(label for label in scene.labels if label.text in places),
        plates=replace(scene.plates, points=joined([])),
        scale_bar=None,
    )
    fitted = replace(
        scene,
        lines=tuple(line for line in scene.lines if line.role == "leader"),
        labels=tuple(label for label in scene.labels if label.text not in places),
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


def _card(study: Study, pane: Pane) -> str:
    total, figure, detail = "", "No plan", status(pane)
    if pane.plan and pane.plan.cost:
        total, figure = str(round(pane.plan.cost.total)), study.money(pane.plan.cost.total)
        detail += f" · {words.count(len(pane.plan.split_routes), 'split route')}"
    return (
        f'<button id="plan-{pane.name}" data-plan="{pane.name}" data-total="{total}">'
        f"{words.PLAN_TITLES[pane.name]}<strong>{escape(figure)}"
        f"{' <small>a year</small>' if total else ''}</strong>"
        f"<small>{escape(detail)}</small></button>"
    )


def _items(lines: Iterable[str], style: str) -> str:
    items = "".join(f"<li>{escape(line)}</li>" for line in lines)
    return f'<ul class="{style}">{items}</ul>' if items else ""


def _remarks(pane: Pane) -> str:
    return f'<div data-of="{pane.name}" hidden>{_items(pane.reasons, "reasons")}</div>'


def _key(study: Study, pane: Pane) -> str:
    statuses = {garage.id: garage.status for garage in pane.problem.garages}
    garages = "".join(
        f'<li><i class="{statuses[use.id]}" style="color:{study.colours[use.id]}"></i>'
        f"{escape(study.garage_names[use.id])} <small>{words.count(use.size, 'bus')}</small></li>"
        for use in (pane.plan.garages if pane.plan else ())
        if use.open
    )
    labels = "Labels give buses / limit."
    if len(statuses) > _MOST_LABELLED:
        labels = "Labels give a garage’s name, or its id."
    candidate = '<li><i class="candidate"></i>Candidate site</li>'
    return (
        f'<div data-of="{pane.name}" hidden><ul class="key quiet"><li><i></i>Garage</li>'
        f"{candidate if 'candidate' in statuses.values() else ''}"
        '<li><i class="hollow"></i>Closed</li>'
        '<li><i class="dashes"></i>Split route: run from more than one garage</li>'
        f"<li>Routes take their garage’s colour. {labels}</li>"
        f'</ul><ul class="key">{garages}</ul></div>'
    )


def _table(study: Study, title: str, table: tables.Table, *, opened: bool = False) -> str:
    def row(tag: str, texts: Iterable[str]) -> str:
        sides = ("" if c.kind in ("text", "garage") else ' class="number"' for c in table.columns)
        cells = (f"<{tag}{s}>{escape(text)}</{tag}>" for s, text in zip(sides, texts, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    head = row("th", (column.title for column in table.columns))
    body = "".join(
        row(
            "td", (tables.cell_text(*p, study.currency) for p in zip(r, table.columns, strict=True))
        )
        for r in table.rows
    )
    return (
        f"<details{' open' if opened else ''}><summary>{title}</summary>"
        f"<table><thead>{head}</thead><tbody>{body}</tbody></table></details>"
    )
