"""The set-up's lines that come from the timetables: dates, routes and buses."""

import re
from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any

import plotly.graph_objects as go

from dashboard.reporting import words
from dashboard.reporting.charts import finished
from dashboard.reporting.colours import ACCENT, MUTED, PALETTE
from dashboard.web.page.controls import chart, upload
from dashboard.web.page.markup import Child, Node, el
from dashboard.web.page.setup.line import Line, field, form, remarks
from dashboard.web.service.screen import Screen
from geodata.gtfs.record import STEP_MINUTES, ImportRecord
from solver.problem.network import DAYS

_COUNTING = "Counting the buses again…"
_AGAIN = "Count the buses again"


def lines(screen: Screen) -> Iterator[Line]:
    record, network = screen.record, screen.study.case.network
    if record is None:
        if any(source.startswith("GTFS feed ") for source in screen.study.case.settings.sources):
            yield Line("dates", "Timetables", "as imported", "estimated", _no_feed)
        return
    first = next(iter(record.days.values()))
    day = date.fromisoformat(first.dates[0])
    state = f"{day:%a} {day.day} {day:%b %Y}" + f", and {len(record.days) - 1} more" * (
        len(record.days) > 1
    )
    yield Line("dates", "Dates", state, "done", partial(_dates, record))
    state = f"{len(network.routes):,} in, {len(record.left_out) or 'none'} out"
    yield Line("routes", "Routes", state, "done", partial(_routes, screen, record))
    fitted = record.peak_buses is not None
    state = f"{first.peak:,} at the peak, {'fitted' if fitted else 'estimated'}"
    yield Line("buses", "Buses", state, "done" if fitted else "estimated", partial(_buses, record))


def _feed_upload(label: str) -> Node:
    return upload(label, "set-feed", {"doing": "Reading…"}, style="button", multiple=True)


def _no_feed() -> Child:
    why = "To change the dates, the routes or the buses, choose the feed once. The rest is kept."
    return [el("p", why), _feed_upload("Choose the feed…")]


def _dates(record: ImportRecord) -> Child:
    fields = (
        field(own.name[0].upper() + own.name[1:], day, own.dates[0], "date")
        if (own := record.days.get(day))
        else field(day.capitalize(), day, "", "date")
        for day in DAYS
    )
    return [
        form("set-dates", _AGAIN, fields, key=record.days, doing=_COUNTING),
        remarks(record.remarks.get("dates", ())),
        _feed_upload("Use another feed…"),
    ]


def _routes(screen: Screen, record: ImportRecord) -> Child:
    names = {route.id: route.name for route in screen.study.case.network.routes}
    names |= {id: cells.get("name", id) for id, cells in record.left_out.items()}
    boxes = (
        el(
            "label",
            el(
                "input",
                type="checkbox",
                name=f"route:{id}",
                defaultChecked=id not in record.left_out,
            ),
            el("b", id),
            el("span.name.quiet", "" if names[id] == id else names[id]),
        )
        for id in sorted(names, key=lambda id: re.sub(r"\d+", lambda n: n[0].zfill(12), id))
    )
    fields = [
        el("p", "Untick the routes that others run, or type them."),
        el(".ticks", boxes, role="group", aria_label="Routes in the case"),
        field("Also leave out", "leave_out", "", "text", placeholder="25, N*, 2??"),
    ]
    return [
        form("set-routes", _AGAIN, fields, key=list(names), doing=_COUNTING),
        remarks(record.remarks.get("routes", ())),
    ]


def _buses(record: ImportRecord) -> Child:
    first = next(iter(record.days.values()))
    fields = [
        el("p", "If you know a weekday’s real figures, without spares:"),
        field("Buses at the peak", "peak_buses", record.peak_buses or "", placeholder=first.peak),
        field("Pull-outs", "pull_outs", record.pull_outs or "", placeholder=first.pull_outs),
    ]
    label = f"Buses out through the day: {words.count(first.peak, 'bus')} at the peak"
    return [
        el("p", "Buses out through the day"),
        el(".day-chart", chart(_buses_out(record), label)),
        form("set-buses", _AGAIN, fields, key=record.days, doing=_COUNTING),
        remarks(record.remarks.get("buses", ())),
    ]


def _buses_out(record: ImportRecord) -> dict[str, Any]:
    traces = [
        go.Scatter(
            x=[step * STEP_MINUTES / 60 for step in range(len(day.buses_out))],
            y=day.buses_out,
            name=day.name[0].upper() + day.name[1:],
            mode="lines",
            line={"color": colour, "width": 1.3 if n else 2},
            hovertemplate="%{y} buses",
        )
        for n, (day, colour) in enumerate(
            zip(record.days.values(), (ACCENT, PALETTE[1], MUTED), strict=False)
        )
    ]
    hours = range(0, 31, 6)
    return finished(
        traces,
        margin={"l": 0, "r": 4, "t": 22, "b": 0},
        font_size=11,
        showlegend=True,
        xaxis={"tickvals": list(hours), "ticktext": [f"{hour % 24}:00" for hour in hours]},
        yaxis={"rangemode": "tozero", "ticksuffix": " "},
        legend={"itemwidth": 30, "font_size": 10, "xref": "paper", "x": -0.12},
    )
