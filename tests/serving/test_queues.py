"""What the server holds for its tabs stays bounded, and each tab keeps its own answers."""

import threading

import pytest

from benchmarks import load
from dashboard.web.service import explorations, solves
from dashboard.web.service.warm_starts import WarmStarts
from solver.errors import InputError
from solver.explore.question import Exploration, Question
from solver.problem.scenario import Scenario

GROWN = [Scenario(growth_percent=n) for n in range(12)]


@pytest.fixture
def endless(monkeypatch):
    """Solves that end only when they are stopped."""
    solve = solves.solve

    def until_stopped(*args, stop, **_):
        stop.wait(30)
        return solve(*args, plans=["today"])

    monkeypatch.setattr(solves, "solve", until_stopped)
    yield (pool := solves.Solves())
    pool.close()


def test_ten_tabs_toggling_each_get_their_own_right_answers(tiny):
    report = load.run(tiny, seconds=1.5, pause=0.05)
    assert report.wrong == []
    assert all(tab.answers for tab in report.tabs)
    assert report.peaks["running"] <= 5
    assert report.peaks["queued"] <= load.TABS
    assert report.peaks["disk bytes"] == report.left["queued"] == 0


def test_switching_between_a_tables_scenarios_starts_no_extra_solves(endless, tiny):
    for number, scenario in enumerate(GROWN):
        shown, *_ = endless.watch("t", number, tiny, [scenario], GROWN)
        endless.wait(lambda shown=shown: shown.started is not None, 5)
        assert shown.started is not None
        assert not shown.stop.is_set()
        assert endless.sizes()["running"] <= 5


def test_stopping_a_queued_solve_ends_it_without_a_thread(endless, tiny):
    jobs = [endless.watch(str(n), 0, tiny, [GROWN[n]])[0] for n in range(6)]
    endless.stop("5")
    assert [job.done for job in jobs] == [False] * 5 + [True]
    assert endless.sizes() == {"tabs": 6, "queued": 1, "running": 4, "cached": 0}


def test_a_late_or_refused_request_changes_nothing(endless, tiny):
    (job,) = endless.watch("t", 2, tiny, GROWN[:1])
    endless.watch("t", 1, tiny, GROWN[1:2], GROWN[:1])
    with pytest.raises(InputError):
        endless.watch("other", 1, tiny, [Scenario(routes={"none": {}})])
    assert not job.background
    assert not job.stop.is_set()
    assert endless.sizes()["tabs"] == 1


@pytest.mark.parametrize(("limit", "value"), [("_MOST_TABS", 2), ("_HELD_PAIRS", None)])
def test_a_full_server_refuses_a_new_tab_until_another_is_answered(
    endless, tiny, monkeypatch, limit, value
):
    monkeypatch.setattr(solves, limit, value or 2 * 3 * len(tiny.network.routes))
    first, second = (endless.watch(tab, 0, tiny, GROWN[:1])[0] for tab in "ab")
    with pytest.raises(solves.BusyError):
        endless.watch("c", 0, tiny, GROWN[:1])
    endless.stop("b")
    endless.wait(lambda: second.done, 5)
    endless.watch("c", 1, tiny, GROWN[:1])
    assert not first.stop.is_set()
    assert endless.sizes()["tabs"] == 2


def test_finished_explorations_make_way_before_one_that_is_awaited(tiny, monkeypatch):
    stops, started = [], threading.Event()

    def until_stopped(network, question, stop, **_):
        stops.append(stop)
        started.set()
        stop.wait(30)
        return Exploration(question, done=True)

    monkeypatch.setattr(explorations, "explore", until_stopped)
    monkeypatch.setattr(explorations, "_KEPT", 2)
    monkeypatch.setattr(explorations, "_AT_ONCE", 1)
    pool = explorations.Explorations(WarmStarts())
    pool.watch("awaited", tiny, [Question(kind="sites")])
    for tab in "abc":
        pool.watch(tab, tiny, [Question(kind="sites")])
        pool.stop(tab)
    assert started.wait(5)
    assert not stops[0].is_set()
    pool.stop()
