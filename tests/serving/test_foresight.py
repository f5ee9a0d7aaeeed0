"""Solving likely clicks while the server is idle, and sending the page's start before the app."""

import threading
from concurrent.futures import Future

import pytest
from werkzeug.test import Client

from dashboard.web.app import create_app
from dashboard.web.opening import PAGE_START, ahead_of
from dashboard.web.service import solves as module
from dashboard.web.service.foresight import likely_next
from dashboard.web.service.solves import Solves
from dashboard.web.service.workspace import Workspace
from solver import tuning
from solver.problem.scenario import Scenario
from solver.solve import solve

CLOSED = {id: Scenario(garages={id: {"state": "closed"}}) for id in "ABC"}


@pytest.fixture
def held(monkeypatch):
    """A server whose solves of a closure wait until they are let go or stopped."""
    started, go = [], threading.Event()

    def slow(network, scenario, **options):
        started.append((scenario.changes(), options["stop"]))
        while scenario.garages and not (go.is_set() or options["stop"].wait(0.01)):
            pass
        return solve(network, scenario, **options)

    monkeypatch.setattr(module, "solve", slow)
    solves = Solves(guessing=True)
    yield solves, started, go
    solves.close()


def until(solves, condition):
    for _ in range(3000):
        solves.wait(condition, 0.01)
    assert condition()


def test_the_guesses_are_a_click_on_each_garage_and_none_on_a_large_case(tiny, monkeypatch):
    result = solve(tiny.network, Scenario(garages={"B": {"state": "open"}}))
    guesses = [scenario.changes().get("garages", {}) for scenario in likely_next(result, "unsplit")]
    assert guesses[0] == {}
    for use in result.unsplit.garages[::2]:
        assert {
            "B": {"state": "open"},
            use.id: {"state": "closed" if use.open else "open"},
        } in guesses
    monkeypatch.setattr(tuning, "SMALL_CASE_PAIRS", 0)
    assert likely_next(result, "unsplit") == []


def test_a_guessed_click_is_answered_at_once(held, tiny):
    solves, started, go = held
    go.set()
    solves.foresee("tab", tiny, list(CLOSED.values()))
    until(solves, lambda: solves.sizes()["cached"] == 3)
    assert solves.watch("tab", 1, tiny, [CLOSED["C"]])[0].done and len(started) == 3


def test_a_guess_under_way_is_taken_over_by_the_click(held, tiny):
    solves, started, go = held
    solves.foresee("tab", tiny, [CLOSED["C"]])
    until(solves, lambda: started)
    (job,) = solves.watch("tab", 1, tiny, [CLOSED["C"]])
    solves.foresee("tab", tiny, [])
    go.set()
    until(solves, lambda: job.done)
    assert len(started) == 1 and not job.stop.is_set() and job.result.today


@pytest.mark.parametrize("cause", ["a request", "looking away"])
def test_a_guess_is_stopped_and_not_kept(held, tiny, cause):
    solves, started, _ = held
    solves.foresee("tab", tiny, [CLOSED["C"]])
    until(solves, lambda: started)
    if cause == "a request":
        solves.watch("other", 1, tiny, [Scenario()])
    else:
        solves.foresee("tab", tiny, [])
    assert started[0][1].is_set()
    until(solves, lambda: not solves.sizes()["running"])
    assert solves.latest("tab", tiny, CLOSED["C"]) is None


def test_the_early_page_is_the_apps_own_and_only_for_loopback(tiny, tmp_path):
    app, loading = create_app(Workspace(tiny, tmp_path)).server, Future()
    client = Client(ahead_of(loading))
    early = client.get("/", buffered=False)
    assert (
        next(early.response) == PAGE_START.encode() and early.headers["X-Frame-Options"] == "DENY"
    )
    threading.Timer(0.2, loading.set_result, [app]).start()
    assert client.get("/", headers={"Host": "example.test"}).status_code == 403
    rest = b"".join(early.response)
    assert b"<!DOCTYPE" not in rest and b"grid-script" in rest and rest.endswith(b"</html>")
