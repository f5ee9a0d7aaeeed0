"""The page's charts, as Plotly figures."""

import math
from collections.abc import Iterable
from html import escape
from typing import Any

import plotly.graph_objects as go

from dashboard.reporting import words
from dashboard.reporting.colours import INK, MUTED, tint
from dashboard.reporting.comparison import bus_flows
from dashboard.reporting.study import Pane, Study, pane_of
from dashboard.reporting.tables import four_panes, sizes
from solver.costs import COMPONENTS, Cost
from solver.errors import listed
from solver.limits import MAXIMUM, MINIMUM

FONT = "Inter, system-ui, sans-serif"
PLAN_TINTS = {"today": 0.78, "split": 0.55, "heuristic": 0.3, "unsplit": 0}
_GRID = "#e6e9ed"
#: Garages in one chart of sizes, and flows in one of flows.
_MOST_GARAGES, MOST_FLOWS = 10, 16


def plain(text: str) -> str:
    """Text that Plotly will not read as markup."""
    return escape(text, quote=False).replace("%{", "&#37;{")


def finished(traces: list[Any], **layout: Any) -> dict[str, Any]:
    """The figure, in the page's style, as plain data."""
    figure = go.Figure(
        traces,
        layout={
            "template": {},
            "font": {"family": FONT, "size": 12, "color": INK},
            "margin": {"l": 8, "r": 12, "t": 28, "b": 8},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1,
                "yanchor": "bottom",
                "itemclick": False,
                "itemdoubleclick": False,
            },
            "xaxis": {
                "automargin": True,
                "fixedrange": True,
                "gridcolor": _GRID,
                "zerolinecolor": MUTED,
            },
            "yaxis": {
                "automargin": True,
                "fixedrange": True,
                "gridcolor": _GRID,
                "zerolinecolor": MUTED,
            },
        },
    ).update_layout(**layout)
    return dict(figure.to_plotly_json())


def money_ticks(amounts: Iterable[float | None], currency: str) -> dict[str, Any]:
    """An axis's ticks, written as money is everywhere else."""
    known = [amount for amount in amounts if amount is not None] or [0]
    low, high = min(known), max(known)
    least = max((high - low) / 5, 1, 10_000 * (max(high, -low) >= 999_500))
    power = 10 ** math.floor(math.log10(least))
    step = next(n * power for n in (1, 2, 5, 10) if n * power >= least)
    ticks = [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
    write = words.rounded_money if step >= 10_000 else words.money
    return {
        "tickvals": ticks,
        "ticktext": [plain(write(tick, currency)).replace(".00M", "M") for tick in ticks],
    }


def sizes_chart(study: Study) -> dict[str, Any]:
    """Each garage in use: a bar for each plan, in front of the band between its limits."""
    panes = four_panes(study)
    by_plan = [sizes(pane) for pane in panes]
    garages = [g for g in study.result.problem.garages if any(s.get(g.id) for s in by_plan)]
    title = words.sizes_are(study.result.problem)
    if len(garages) > _MOST_GARAGES + 4:
        ranges = {g.id: [s.get(g.id, 0) for s in by_plan if s] for g in garages}
        garages = sorted(garages, key=lambda g: min(ranges[g.id]) - max(ranges[g.id]))[
            :_MOST_GARAGES
        ]
        title += f": the {_MOST_GARAGES} garages that differ most between the plans"
    places = list(range(len(garages)))
    width = 0.8 / len(panes)
    traces = []
    for n, (pane, size) in enumerate(zip(panes, by_plan, strict=True)):
        name, paler = words.PLAN_TITLES[pane.name], PLAN_TINTS[pane.name]
        traces += [
            go.Bar(
                y=[y - 0.4 + width * (n + 0.5) for y in places],
                x=[size.get(g.id) for g in garages],
                orientation="h",
                width=width * 0.92,
                marker_color=[tint(study.colours[g.id], paler) for g in garages],
                hovertext=[f"{plain(g.name)}, {name}: {size.get(g.id, 0)} buses" for g in garages],
                hoverinfo="text",
                showlegend=False,
            ),
            go.Bar(x=[None], y=[None], name=name, marker_color=tint(INK, paler)),
        ]
    for size_limit, dash in ((MAXIMUM, "solid"), (MINIMUM, "dot")):
        limits = [getattr(g, size_limit.key) or None for g in garages]
        traces.append(
            go.Scatter(
                y=[end for y in places for end in (y - 0.47, y + 0.47, None)],
                x=[end for limit in limits for end in (limit, limit, None)],
                mode="lines",
                line={"color": INK, "width": 1.5, "dash": dash},
                name=size_limit.title,
                hoverinfo="skip",
            )
        )
    shown = sizes(pane_of(study.result, study.view.plan))
    labels = [
        f"{plain(words.shortened(g.name, 22))}  <b>{shown.get(g.id, '')}</b> " for g in garages
    ]
    return finished(
        traces,
        barmode="overlay",
        yaxis={"tickvals": places, "ticktext": labels, "showgrid": False, "zeroline": False},
        yaxis_range=[len(places) - 0.5, -0.5],
        xaxis_title={"text": title, "font_size": 11, "standoff": 2},
        legend={"font_size": 11, "x": 1, "xanchor": "right", "itemwidth": 30},
        margin_t=22,
    )


def earnings(study: Study, cost: Cost) -> str:
    """To follow the total at the end of a bar, since only what is paid is drawn."""
    earned = [
        f"{study.rounded(-amount)} {part.title.lower()}"
        for part, amount in cost.parts()
        if part.earned and amount
    ]
    return f"after {listed(earned)}" if earned else ""


def costs_chart(study: Study) -> dict[str, Any]:
    costs = {
        words.PLAN_TITLES[pane.name]: pane.plan.cost
        for pane in four_panes(study)
        if pane.plan and pane.plan.cost
    }
    traces = []
    bills = [dict(cost.parts()) for cost in costs.values()]
    for part in COMPONENTS:
        amounts = [bill[part] for bill in bills]
        if any(amounts) and not part.earned:
            traces.append(
                go.Bar(
                    y=list(costs),
                    x=amounts,
                    orientation="h",
                    name=part.title,
                    marker_color=part.colour,
                    hovertext=[f"{part.title}: {plain(study.money(a))}" for a in amounts],
                    hoverinfo="text",
                )
            )
    ends = [sum(max(amount, 0) for amount in bill.values()) for bill in bills]
    totals = [(plain(study.rounded(c.total)), plain(earnings(study, c))) for c in costs.values()]
    traces.append(
        go.Scatter(
            y=list(costs),
            x=ends,
            mode="text",
            text=[" <b>{}</b><br> {}".format(*total).removesuffix("<br> ") for total in totals],
            textposition="middle right",
            cliponaxis=False,
            hoverinfo="skip",
            showlegend=False,
        )
    )
    return finished(
        traces,
        margin_r=130 if any(earned for _, earned in totals) else 64,
        barmode="relative",
        showlegend=True,
        legend_traceorder="normal",
        xaxis=money_ticks([0, *ends], study.currency),
        yaxis={"autorange": "reversed", "ticksuffix": " "},
    )


def flows_chart(study: Study, before: Pane, after: Pane) -> dict[str, Any]:
    """Buses from the garages of one plan, on the left, to those of another."""
    flows = bus_flows(before, after)
    if len(study.garage_names) > MOST_FLOWS:  # too many to draw those that stay put
        flows = type(flows)(
            dict([f for f in flows.most_common() if f[0][0] != f[0][1]][:MOST_FLOWS])
        )
    nodes = list(dict.fromkeys((side, pair[side]) for side in (0, 1) for pair in sorted(flows)))
    totals = [sum(n for pair, n in flows.items() if pair[side] == id) for side, id in nodes]
    sankey = go.Sankey(
        arrangement="fixed",
        valueformat=",d",
        valuesuffix=" buses",
        textfont={"color": INK, "size": 12, "shadow": "none"},
        node={
            "label": [
                f"{plain(study.garage_names[id])}  {total}"
                for (_, id), total in zip(nodes, totals, strict=True)
            ],
            "color": [study.colours[id] for _, id in nodes],
            "line": {"width": 0},
            "pad": 11,
            "thickness": 14,
            "hoverinfo": "none",
        },
        link={
            "source": [nodes.index((0, source)) for source, _ in flows],
            "target": [nodes.index((1, target)) for _, target in flows],
            "value": list(flows.values()),
            "color": ["#eceff2" if a == b else tint(study.colours[b], 0.6) for a, b in flows],
        },
    )
    return finished([sankey], margin={"t": 8, "b": 12})
