"""Where the case comes from, and anyone else's figures beside ours."""

from collections.abc import Iterator

from dashboard.reporting import words
from dashboard.reporting.finding import split_share
from dashboard.web.page.markup import Child, Node, el
from dashboard.web.page.scenarios import total_text
from dashboard.web.service.screen import Screen


def about(screen: Screen) -> Child:
    case, problem = screen.study.case, screen.study.result.problem
    settings = case.settings
    counts = (
        f"{words.count(len(case.network.routes), 'route')}, "
        f"{words.count(len(case.network.garages), 'site')} and "
        f"{problem.peak_buses:,} active buses at the peak. Deadhead is a bus’s empty running "
        "between its garage and its route."
    )
    text = el(
        ".scroll.prose",
        el("h2", screen.study.case_title),
        el("p", counts),
        (el("p", paragraph) for paragraph in settings.notes.split("\n\n") if paragraph.strip()),
        (el("p.caution", warning) for warning in case.warnings),
        [el("h2", "Sources"), el("ul", (el("li", source) for source in settings.sources))]
        if settings.sources
        else None,
        tab_index=0,
    )
    return [
        text,
        el(".scroll.wide", _published(screen), tab_index=0) if settings.published else None,
    ]


def _published(screen: Screen) -> Iterator[Node]:
    study = screen.study
    settings = study.case.settings
    titles = ("Split routes", "Their share of the fleet", "Split allowed", "Heuristic")
    groups = (el("th.group", title, col_span=2) for title in titles)
    head = [
        el("tr", el("td"), groups, el("th", "Best unsplit")),
        el(
            "tr",
            el("th.text", "Scenario"),
            (el("th", t) for t in ["study", "ours"] * 4),
            el("th", "ours"),
        ),
    ]
    rows = []
    for key, theirs in settings.published.items():
        scenario = study.case.presets.get(key)
        if scenario is None or scenario.name not in screen.entry_jobs:
            continue
        result = screen.entry_jobs[scenario.name].result
        split = None if "split" in result.pending else result.plans.get("split")
        cells = [
            "–" if theirs.split_routes is None else str(theirs.split_routes),
            str(len(split.split_routes)) if split else "…",
            "–" if theirs.split_percent is None else f"{theirs.split_percent:.1f}%",
            f"{split_share(result, split):.1%}" if split else "…",
        ]
        for name, total in (("split", theirs.split), ("heuristic", theirs.heuristic)):
            cells += [
                "–" if total is None else study.money(total),
                total_text(result, name, study.currency),
            ]
        cells.append(total_text(result, "unsplit", study.currency))
        rows.append(
            el("tr", el("th.text", scenario.name, scope="row"), (el("td", c) for c in cells))
        )
    yield el("h2", f"Beside {settings.published_by or 'the published study'}")
    yield el("table", el("thead", head), el("tbody", rows), id="published")
