"""`python -m benchmarks.load [SECONDS]`: ten tabs toggle garages on a server started here.

Every final answer is checked against a direct solve.
"""

import json
import random
import sys
import tempfile
import threading
import time
import urllib.request
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import psutil  # type: ignore[import-untyped]

from dashboard.web.page.layout import MAP_PARTS, PANELS
from dashboard.web.service.workspace import Workspace
from geodata.cases.case import VANCOUVER, Case, read_case
from solver.problem.scenario import Scenario
from solver.solve import solve
from tools.planner import serving

TABS = 10
_MOST_SECONDS = 600
_MOST_CLICKS = 2_000
#: How long a tab waits for one final answer before the run counts as failed.
_PATIENCE_SECONDS = 90
_OUTPUTS = [(name, "tree") for name in PANELS] + [(name, "data") for name in (*MAP_PARTS, "reply")]
# No proxy from the environment: the only address used is the server's own.
_HTTP = urllib.request.build_opener(urllib.request.ProxyHandler({}))

Totals = dict[str, int | None]


def callback_body(request: object) -> dict[str, Any]:
    """What Dash's script posts to have the page drawn."""
    return {
        "output": f"..{'...'.join(f'{id}.{part}' for id, part in _OUTPUTS)}..",
        "outputs": [{"id": id, "property": part} for id, part in _OUTPUTS],
        "inputs": [{"id": "request", "property": "data", "value": request}],
        "changedPropIds": ["request.data"],
    }


def _cards(node: Any) -> Iterator[tuple[str, int | None]]:
    if isinstance(node, dict):
        if (total := node["props"].get("data-total")) is not None:
            yield node["props"]["id"].removeprefix("plan-"), int(total) if total else None
        for child in node["children"]:
            yield from _cards(child)


def _scenario(closed_or_open: dict[str, str]) -> dict[str, Any]:
    return {"garages": {id: {"state": state} for id, state in closed_or_open.items()}}


@dataclass
class Tab:
    """Does what assets/state.js does."""

    address: str
    name: str
    number: int = 0
    has: dict[str, str] = field(default_factory=dict)
    totals: Totals = field(default_factory=dict)
    reply_seconds: list[float] = field(default_factory=list)
    answer_seconds: list[float] = field(default_factory=list)
    answers: list[tuple[dict[str, str], Totals]] = field(default_factory=list)

    def ask(self, states: dict[str, str], *, poll: bool = False) -> bool:
        """Whether the answer is final."""
        self.number += 1
        state = {"scenario": _scenario(states)}
        request = {"tab": self.name, "number": self.number, "state": state}
        body = json.dumps(callback_body(request | {"poll": poll, "has": self.has})).encode()
        post = urllib.request.Request(
            f"{self.address}_dash-update-component", body, {"Content-Type": "application/json"}
        )
        started = time.monotonic()
        with _HTTP.open(post, timeout=_PATIENCE_SECONDS) as response:
            parts = json.load(response)["response"]
        if not poll:
            self.reply_seconds.append(time.monotonic() - started)
        reply = parts["reply"]["data"]
        if reply["revision"] is None:
            raise RuntimeError(f"Tab {self.name} was refused: {parts.get('refusal')}")
        self.has |= reply["digests"]
        if "results" in parts:
            self.totals = dict(_cards(parts["results"]["tree"]["value"]))
        return not reply["busy"]

    def toggle_until(self, end: float, case: Case, pause: float) -> None:
        """One click in three is followed by the next without waiting for its answer."""
        chance, states = random.Random(self.name), dict[str, str]()
        for _ in range(_MOST_CLICKS):
            garage = chance.choice(case.network.garages)
            if states.pop(garage.id, None) is None:
                states[garage.id] = "closed" if garage.status == "existing" else "open"
            if len(states) > 3:
                del states[next(iter(states))]
            clicked, final = time.monotonic(), self.ask(states)
            if chance.random() < 1 / 3 and time.monotonic() < end:
                continue
            while not final:
                if time.monotonic() - clicked > _PATIENCE_SECONDS:
                    raise TimeoutError(f"Tab {self.name} got no final answer.")
                time.sleep(0.04)
                final = self.ask(states, poll=True)
            self.answer_seconds.append(time.monotonic() - clicked)
            self.answers.append((dict(states), self.totals))
            if time.monotonic() > end:
                return
            time.sleep(chance.uniform(0, 2 * pause))


@dataclass(frozen=True)
class Report:
    tabs: list[Tab]
    peaks: dict[str, int]
    #: What the server still holds once every tab has its answer.
    left: dict[str, int]
    scenarios: int
    wrong: list[str]


def run(case: Case, seconds: float, pause: float = 1) -> Report:
    peaks: dict[str, int] = {}
    process = psutil.Process()
    with tempfile.TemporaryDirectory() as home:
        workspace = Workspace(case, Path(home), team=True)
        with serving(workspace) as address, ThreadPoolExecutor(TABS) as pool:
            tabs = [Tab(address, str(n)) for n in range(TABS)]
            end = time.monotonic() + min(seconds, _MOST_SECONDS)
            runs = [pool.submit(tab.toggle_until, end, case, pause) for tab in tabs]
            while not all(one.done() for one in runs):
                now = workspace.solves.sizes() | {
                    "threads": threading.active_count(),
                    "memory MB": process.memory_info().rss // 1_000_000,
                    "disk bytes": sum(path.stat().st_size for path in Path(home).rglob("*")),
                }
                peaks = {name: max(value, peaks.get(name, 0)) for name, value in now.items()}
                time.sleep(0.1)
            for one in runs:
                one.result()
            left = workspace.solves.sizes()
    answers = [answer for tab in tabs for answer in tab.answers]
    distinct = {frozenset(states.items()) for states, _ in answers}
    with ThreadPoolExecutor(2) as pool:
        solved = pool.map(lambda states: _direct(case, dict(states)), distinct)
        right = dict(zip(distinct, solved, strict=True))
    wrong = [
        f"{states}: {totals}, not {expected}"
        for states, totals in answers
        if totals != (expected := right[frozenset(states.items())])
    ]
    return Report(tabs, peaks, left, len(distinct), wrong)


def _direct(case: Case, states: dict[str, str]) -> Totals:
    result = solve(case.network, Scenario.parse(_scenario(states), "A tab"))
    return {name: round(p.cost.total) if p.cost else None for name, p in result.plans.items()}


def main(seconds: float = 120) -> int:
    sys.setswitchinterval(0.001)  # as `busbarn serve` does
    report = run(read_case(VANCOUVER), seconds)
    for title, times in (
        ("click to first reply", [s for tab in report.tabs for s in tab.reply_seconds]),
        ("click to final answer", [s for tab in report.tabs for s in tab.answer_seconds]),
    ):
        median, high, most = np.percentile(times, [50, 95, 100])
        print(f"{title} ({len(times)}): median {median:.2f} s, 95% {high:.2f} s, most {most:.2f} s")
    print("peaks:", report.peaks, "\nat the end:", report.left)
    print(
        f"{len(report.wrong)} wrong answers; {report.scenarios} scenarios", *report.wrong, sep="\n"
    )
    return 1 if report.wrong else 0


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:2])))
