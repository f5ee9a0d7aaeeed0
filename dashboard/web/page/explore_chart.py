"""The one chart of an exploration."""

import json
import textwrap
from typing import Any

import plotly.graph_objects as go

from dashboard.reporting import words
from dashboard.reporting.answers import Answer
from dashboard.reporting.charts import finished, money_ticks, plain
from dashboard.reporting.colours import ACCENT, INK
from dashboard.web.page.markup import Edit

_SYMBOLS = {"dot": "circle", "ring": "circle-open", "cross": "x"}


def explore_chart(explored: Answer, picks: list[list[Edit]], shown: int) -> dict[str, Any]:
    """`picks` has the edits that a click on each point makes; `shown` is on the map, or -1."""
    edits = [json.dumps(pick if explored.pickable else []) for pick in picks]
    if explored.chart == "bars":
        return _bars(explored, edits)
    return _curve(explored, edits, shown if explored.pickable else -1)


def _tips(explored: Answer) -> list[str]:
    currency = explored.case.settings.currency
    return [
        plain(
            f"{explored.label(point)}: "
            + (
                ""
                if (amount := explored.amount(point)) is None
                else f"{words.money(amount, currency)}, "
            )
            + explored.status(point)
        )
        for point in explored.points
    ]


def _curve(explored: Answer, picks: list[str], shown: int) -> dict[str, Any]:
    points, tips = explored.points, _tips(explored)
    amounts = [explored.amount(point) for point in points]
    floor = min((amount for amount in amounts if amount is not None), default=0)
    marks = [explored.mark(point) for point in points]
    values = [explored.position(point) for point in points]
    line = go.Scatter(
        x=values, y=amounts, mode="lines", line_color=ACCENT, hoverinfo="skip", showlegend=False
    )
    traces = [line] if explored.chart == "curve" else []
    if shown >= 0:
        ring = {"symbol": "circle-open", "size": 20, "color": INK, "line_width": 2}
        y = floor if amounts[shown] is None else amounts[shown]
        traces.append(
            go.Scatter(
                x=[values[shown]],
                y=[y],
                mode="markers",
                marker=ring,
                hoverinfo="skip",
                name="On the map",
            )
        )
    for mark in dict.fromkeys(marks):
        chosen = [n for n, other in enumerate(marks) if other == mark]
        traces.append(
            go.Scatter(
                x=[values[n] for n in chosen],
                y=[floor if amounts[n] is None else amounts[n] for n in chosen],
                customdata=[picks[n] for n in chosen],
                hovertext=[tips[n] for n in chosen],
                hoverinfo="text",
                mode="markers",
                marker={"symbol": _SYMBOLS[mark.shape], "color": mark.colour, "size": 10},
                name=plain(mark.name),
            )
        )
    bands = [
        {
            "type": "rect",
            "x0": a,
            "x1": b,
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "layer": "below",
        }
        | {"fillcolor": "#fbe3ad", "line_width": 0, "name": "Sites change", "showlegend": n == 0}
        for n, (a, b) in enumerate(explored.bands)
    ]
    return finished(
        traces,
        shapes=bands,
        showlegend=True,
        xaxis_title={"text": plain(explored.value_title), "standoff": 4},
        yaxis={
            "title": {"text": explored.amount_title or "Total a year", "font_size": 12},
            **money_ticks(amounts, explored.case.settings.currency),
        },
    )


def _bars(explored: Answer, picks: list[str]) -> dict[str, Any]:
    points, currency = explored.points, explored.case.settings.currency
    amounts = [explored.amount(point) for point in points]
    texts = [
        explored.status(point)
        if amount is None
        else words.money(amount, currency)
        + (
            ""
            if explored.proved(point)
            else ", not proved"
            if point.estimated_saving is None
            else ", estimated"
        )
        for point, amount in zip(points, amounts, strict=True)
    ]
    places = list(range(len(points)))
    bars = go.Bar(
        y=places,
        x=[amount or 0 for amount in amounts],
        orientation="h",
        customdata=picks,
        text=[plain(text) for text in texts],
        textposition="outside",
        cliponaxis=False,
        hovertext=_tips(explored),
        hoverinfo="text",
        marker={
            "color": [ACCENT if explored.proved(p) else "#ffffff" for p in points],
            "line": {"color": ACCENT, "width": 1.5},
        },
    )
    labels = [
        "<br>".join(
            f"{plain(line)} "
            for line in textwrap.wrap(explored.label(point), 42, max_lines=2, placeholder="…")
        )
        for point in points
    ]
    return finished(
        [bars],
        margin={"t": 6, "r": 150},
        hovermode="y",  # a whole row can be clicked, however short its bar
        xaxis={
            "title": {"text": explored.axis_title, "standoff": 4},
            **money_ticks([0, *amounts], currency),
            "rangemode": "tozero",
        },
        yaxis={
            "tickvals": places,
            "ticktext": labels,
            "range": [max(len(points), 3) - 0.5, -0.5],
            "zeroline": False,
        },
    )
