"""A search that ran out of time can be given more."""

from dataclasses import replace

import pytest

from dashboard.cli.arguments import parse_arguments
from dashboard.web.server import open_workspace
from dashboard.web.service import solves
from solver.plan import Plan, Status
from solver.solve import solve


@pytest.fixture
def limits(monkeypatch):
    """The time given to each solve. With under 100 s, the unsplit plan is `limits.short`."""

    class Limits(list):
        short = None

    def hurried(network, scenario, *, time_limit, **more):
        given.append(time_limit)
        result = solve(network, scenario)
        if time_limit > 100:
            return result
        plan = given.short or replace(result.unsplit, status=Status.FEASIBLE, bound=40_000)
        return replace(result, plans={**result.plans, "unsplit": plan})

    given = Limits()
    monkeypatch.setattr(solves, "solve", hurried)
    return given


def test_searching_longer_gives_more_time_and_replaces_the_kept_answer(tab, limits):
    assert "Search longer" in tab.settled()
    tab.post("search-longer")
    assert "Search longer" not in tab.settled()
    tab.workspace.solves._tabs.clear()
    assert "Search longer" not in tab.settled()
    assert limits == [60, 240]


def test_finding_nothing_in_time_is_not_kept_for_other_tabs(tab, limits):
    limits.short = Plan(Status.UNKNOWN, reasons=("No plan was found in the time.",))
    assert "Search longer" in tab.settled()
    assert tab.workspace.solves.sizes()["cached"] == 0


def test_serve_takes_a_time_limit():
    arguments = parse_arguments(["serve", "--time-limit", "7"])
    assert open_workspace(None, team=False, time_limit=arguments.time_limit).solves.time_limit == 7
