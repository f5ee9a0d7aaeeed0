import math
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from geodata.earth import straight_km
from geodata.gtfs.scheduling.drivers import with_cuts
from geodata.gtfs.scheduling.prices import Prices
from geodata.gtfs.scheduling.runs import Scheduler
from geodata.progress import Progress
from tests.feeds import feed, fleet, pull_outs, read

KMH = 20


def made_up_day(seed):
    """Eight to ten trips of four routes in two pools, with a fixed link or two."""
    random = np.random.default_rng(seed)
    count = random.integers(8, 11)
    stops = np.array([7, 45]) + random.uniform(0, 0.06, (3, 2))
    start = np.sort(random.integers(360, 520, count)) * 60.0
    end = start + random.integers(8, 40, count) * 60
    chain = np.arange(count)
    for one in random.choice(count, 2, replace=False):
        later = [n for n in range(count) if start[n] >= end[one] and (chain == chain[n]).sum() == 1]
        if later and (chain == chain[one]).sum() == 1 and start[later[0]] - end[one] < 3600:
            chain[later[0]] = one
    route = random.choice(4, count, p=[0.4, 0.3, 0.2, 0.1])[chain]
    trips = pd.DataFrame(
        {"pattern": range(count), "route": route, "start": start, "end": end, "chain": chain}
    ).assign(whole=False)
    ends = stops[random.integers(0, 3, (count, 2))]
    return trips, Scheduler(
        ends, np.array([0, 0, 2, 3]), np.array([0, 0, 0, 1]), KMH, ends[..., 0] * 0
    )


def link_minutes(scheduler, one, other):
    """The manual's price of a link, worked out apart from the code."""
    if one.chain == other.chain:
        return 0
    km = straight_km(
        scheduler.pattern_ends[one.pattern, 1], scheduler.pattern_ends[other.pattern, 0]
    )
    drive = 60 * km / KMH if km > 0.5 else 0
    wait = (other.start - one.end) / 60 - drive
    if wait < 0 or scheduler.pool[one.route] != scheduler.pool[other.route]:
        return math.inf
    short = max((one.end - one.start) / 60 / 4 - wait, 0)
    return (
        drive + 0.7 * wait + short + 20 * (scheduler.line[one.route] != scheduler.line[other.route])
    )


def cheapest_by_brute_force(scheduler, trips):
    """Gives each trip in turn to every bus that could take it, and to a new one."""
    rows = list(trips.itertuples())
    due = {a.Index: b.Index for a in rows for b in rows[a.Index + 1 :] if a.chain == b.chain}

    @cache
    def rest(n, lasts):
        if n == len(rows):
            return 0
        bound = [last for last in lasts if due.get(last) == n]
        costs = [
            link_minutes(scheduler, rows[last], rows[n]) + rest(n + 1, lasts - {last} | {n})
            for last in bound or [last for last in lasts if last not in due]
        ]
        return min(costs if bound else [*costs, 40 + rest(n + 1, lasts | {n})])

    return rest(0, frozenset())


@pytest.mark.parametrize("seed", range(40))
def test_the_schedule_costs_what_brute_force_finds(seed):
    trips, scheduler = made_up_day(seed)
    runs = scheduler.runs(trips, Prices(), Progress())
    rows = list(runs.itertuples())
    cost = 40 + sum(
        link_minutes(scheduler, one, other) if one.run == other.run else 40
        for one, other in pairwise(rows)
    )
    assert (runs.groupby("chain")["run"].nunique() == 1).all()
    # The matching rounds each price to a second.
    assert cost == pytest.approx(cheapest_by_brute_force(scheduler, trips), abs=len(rows) / 60)


def test_dearer_pulls_never_make_more_of_them():
    for seed in range(10):
        trips, scheduler = made_up_day(seed)
        counts = [
            scheduler.runs(trips, replace(Prices(), pull=pull), Progress())["run"].nunique()
            for pull in (1, 20, 500)
        ]
        assert counts == sorted(counts, reverse=True) and counts[0] > counts[-1]


def test_the_longest_run_is_cut_nearest_its_middle():
    start = np.array([0, 1, 2, 3, 0, 1]) * 3600.0
    trips = pd.DataFrame({"run": [0, 0, 0, 0, 1, 1], "start": start, "end": start + 3000})
    trips, nowhere = trips.assign(pattern=range(6)), np.zeros((6, 2))
    cut, length = with_cuts(trips, nowhere, runs_wanted=3)
    assert list(cut["run"]) == [0, 0, 1, 1, 2, 2] and length == 3 * 3600 + 3000
    assert list(with_cuts(trips, nowhere, longest=length)[0]["run"]) == list(cut["run"])


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def shuttle(block=lambda n, way: "-"):
    """Every five minutes each way for twelve hours. A round trip with its rests takes an hour."""
    return feed(
        *(
            f"{clock(at)} {clock(at + 24)} {way} r1 {block(n, way)}"
            for n, at in enumerate(range(360, 1080, 5))
            for way in ("AC", "CA")
        )
    )


@pytest.mark.parametrize(
    ("buses", "runs"), [(None, None), (10, None), (16, None), (None, 20), (17, 22)]
)
def test_a_schedule_is_fitted_to_either_figure_or_both(buses, runs):
    case = read(shuttle(), peak_buses=buses, pull_outs=runs)
    assert buses is None or fleet(case) == buses
    assert pull_outs(case) == (runs or buses or 12)
    assert "cannot be reached" not in case.settings.notes


def test_a_figure_that_no_schedule_reaches_is_said_to_be_so():
    case = read(shuttle(), peak_buses=5, pull_outs=3)
    assert fleet(case) == 10
    assert "Your 5 buses at the weekday peak cannot be reached" in case.settings.notes
    assert (
        "Your 3 weekday pull-outs cannot be reached: the nearest schedule has 10"
        in case.settings.notes
    )


def test_blocks_are_kept_while_they_give_the_figures():
    data = shuttle(lambda n, way: f"b{(n + 6 * (way == 'CA')) % 12}")
    assert "from the feed's blocks" in read(data, peak_buses=12).settings.notes
    case = read(data, peak_buses=16)
    assert fleet(case) == 16 and "set aside" in case.settings.notes
