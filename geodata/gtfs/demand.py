"""From one day's runs to each route's buses and pulls by period."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from geodata.earth import straight_km
from solver.arrays import Bools, Floats, Ints

_NOON = 12 * 3600
#: A bus is out of its garage for this long before its first trip and after its last.
PULL_SECONDS = 20 * 60
#: A route's share of the fleet is its average over this long either side of a moment.
_WINDOW_SECONDS = 30 * 60
#: A longer run is taken to need another driver.
_LONGEST_DUTY_SECONDS = 8 * 3600
_ALL_DAY, _AM, _PM = range(3)


@dataclass(frozen=True, eq=False)
class BusesOut:
    """How many buses are out of their garages from each of `moments` until the next."""

    moments: Floats
    buses: Ints

    @classmethod
    def of(cls, runs: pd.DataFrame) -> Self:
        """`runs` have the `start` and `end` of their time out."""
        starts, ends = np.sort(runs["start"]), np.sort(runs["end"])
        moments = np.unique(np.concatenate([starts, ends, [0, _NOON]]))
        out = np.searchsorted(starts, moments, "right") - np.searchsorted(ends, moments, "right")
        return cls(moments, out)

    def extreme(self, first: int, last: int, pick: Callable[[Ints], int]) -> tuple[int, float]:
        """The longest spell in `first:last` with the buses that `pick` picks, and its middle."""
        seconds = np.diff(self.moments, append=self.moments[-1])[first:last]
        own = self.buses[first:last]
        spell = int(np.where(own == pick(own), seconds, -1).argmax())
        return first + spell, float(self.moments[first + spell] + seconds[spell] / 2)


@dataclass(frozen=True, eq=False)
class DayDemand:
    #: [route, period].
    buses: Ints
    #: Rows of `route`, `period`, `kind`, `lon`, `lat` and `per_bus`.
    pulls: pd.DataFrame
    out: BusesOut
    trips: int
    pull_outs: int
    #: [route] changes of driver on the road, and the km of the longest run that works it.
    reliefs: Floats
    longest_run_km: Floats

    @property
    def peak(self) -> int:
        totals = self.buses.sum(axis=0)
        return int(totals[_ALL_DAY] + max(totals[_AM], totals[_PM]))


def runs_of(trips: pd.DataFrame) -> pd.DataFrame:
    """By run, its time out of the garage, and its patterns `out` and `back`."""
    runs = trips.groupby("run").agg(
        start=("start", "first"),
        end=("end", "max"),
        out=("pattern", "first"),
        back=("pattern", "last"),
    )
    return runs.assign(start=runs["start"] - PULL_SECONDS, end=runs["end"] + PULL_SECONDS)


def day_demand(
    trips: pd.DataFrame, pattern_ends: Floats, pattern_km: Floats, route_count: int
) -> DayDemand:
    """`trips` are in order of run and start. Both peaks add up to the network's own."""
    runs = runs_of(trips)
    profile = BusesOut.of(runs)
    moments, out = profile.moments, profile.buses
    noon = int(np.searchsorted(moments, _NOON))
    am, am_time = profile.extreme(0, noon, np.max)
    pm, pm_time = profile.extreme(noon, len(out), np.max)
    lull, lull_time = profile.extreme(am, pm + 1, np.min)

    # A bus belongs to a route from the start of one trip to the start of its next.
    start, route = trips["start"].to_numpy(), trips["route"].to_numpy()
    until = trips.groupby("run")["start"].shift(-1).fillna(trips["end"] + PULL_SECONDS).to_numpy()
    start = start - PULL_SECONDS * ~trips["run"].duplicated().to_numpy()
    until = np.maximum(until, start + 1)

    def average(first: float, last: float) -> Floats:
        seconds = np.maximum(np.minimum(until, last) - np.maximum(start, first), 0)
        return np.bincount(route, seconds, route_count) / (last - first)

    morning, midday, evening = (
        average(at - _WINDOW_SECONDS, at + _WINDOW_SECONDS) for at in (am_time, lull_time, pm_time)
    )
    # A night or school route is in neither peak. It still needs a bus to carry its deadhead.
    early = np.bincount(route, start < _NOON, route_count)
    late = np.bincount(route, start >= _NOON, route_count)
    mornings = np.where(morning == evening, early > late, morning > evening)
    am_buses = _apportion(morning, int(out[am]), (early + late > 0) & mornings)
    pm_buses = _apportion(evening, int(out[pm]), (early + late > 0) & (am_buses == 0))
    all_day = _all_day(midday, int(out[lull]), np.minimum(am_buses, pm_buses))
    buses = np.column_stack([all_day, am_buses - all_day, pm_buses - all_day])

    # Runs that are not out in the lull between the peaks are the peak buses' work.
    before, after = runs["end"] <= moments[lull], runs["start"] > moments[lull]
    in_pm_peak = runs["start"] <= pm_time + _WINDOW_SECONDS
    runs["period"] = np.select([before, after & in_pm_peak], [_AM, _PM], _ALL_DAY)
    shares = _run_shares(trips.assign(share=until - start), buses, pattern_ends)
    runs["km"] = pd.Series(pattern_km[trips["pattern"]]).groupby(trips["run"].to_numpy()).sum()
    shares = shares.join(runs, on="run")
    changes = np.ceil((shares["end"] - shares["start"]) / _LONGEST_DUTY_SECONDS) - 1
    reliefs = np.bincount(shares["route"], shares["share"] * changes, route_count).astype(float)
    longest = np.zeros(route_count)
    np.maximum.at(longest, route, runs["km"].loc[trips["run"]].to_numpy())
    pulls = _pulls(shares, buses, pattern_ends)
    return DayDemand(buses, pulls, profile, len(trips), len(runs), reliefs, longest)


def _apportion(weights: Floats, total: int, needy: Bools) -> Ints:
    """Whole numbers that add up to `total`, with one for each needy route while they last."""
    if not total:
        return np.zeros(len(weights), dtype=np.int64)
    quota = weights * total / weights.sum()
    buses: Ints = np.floor(quota).astype(np.int64)
    buses[np.argsort(buses - quota, kind="stable")[: total - buses.sum()]] += 1
    for route in np.flatnonzero(needy & (buses == 0)):
        # The giver is the route that misses a bus least, for its size.
        loss = np.where(buses > 1, (quota - buses + 1) / np.maximum(quota, 1), np.inf)
        if np.isfinite(loss.min()):
            buses[loss.argmin()] -= 1
            buses[route] = 1
    return buses


def _all_day(midday: Floats, total: int, most: Ints) -> Ints:
    """The buses out in the lull, by route, as far as its two peaks have room for them."""
    quota = midday * total / max(midday.sum(), 1e-9)
    buses = np.minimum(np.floor(quota + 1e-9).astype(np.int64), most)
    room = np.flatnonzero((buses < most) & (quota > buses))
    buses[room[np.argsort((buses - quota)[room], kind="stable")][: total - buses.sum()]] += 1
    return buses


def _run_shares(trips: pd.DataFrame, buses: Ints, pattern_ends: Floats) -> pd.DataFrame:
    """Each run's `share` by `route`, by time, among the routes that have buses."""
    has_buses = buses.sum(axis=1) > 0
    route, place = trips["route"].to_numpy().copy(), pattern_ends[trips["pattern"], 0]
    counted = has_buses[route]
    orphan = ~pd.Series(counted).groupby(trips["run"].to_numpy()).transform("any").to_numpy()
    # With fewer buses than routes, a run may work none that has a bus: the nearest takes it.
    hosts = np.flatnonzero(counted & ~trips["pattern"].duplicated().to_numpy())
    for lone in np.unique(route[orphan]):
        own = orphan & (route == lone)
        route[own] = route[hosts[straight_km(place[hosts], place[own][0]).argmin()]]
    shares = trips.assign(route=route)[counted | orphan].groupby(["run", "route"])["share"].sum()
    return pd.DataFrame({"share": shares / shares.groupby("run").transform("sum")}).reset_index()


def _pulls(shares: pd.DataFrame, buses: Ints, pattern_ends: Floats) -> pd.DataFrame:
    """Every run's pull-out and pull-in, once in all, over the periods that have buses."""
    route, period = shares["route"].to_numpy(), shares["period"].to_numpy()
    has_runs = np.zeros(buses.shape, dtype=bool)
    has_runs[route, period] = True
    # Where a route's periods and its runs do not match up, all its buses share all its runs.
    pooled = (has_runs != (buses > 0)).any(axis=1)[route]
    parts = []
    for own in range(3):
        sharers = np.where(pooled, buses.sum(axis=1)[route], buses[route, own])
        taken = (buses[route, own] > 0) & (pooled | (period == own))
        for side, (kind, column) in enumerate((("out", "out"), ("in", "back"))):
            lon, lat = pattern_ends[shares[column][taken], side].round(6).T
            per_bus = shares["share"].to_numpy()[taken] / sharers[taken]
            columns = {"route": route[taken], "period": own, "kind": kind, "lat": lat, "lon": lon}
            parts.append(pd.DataFrame({**columns, "per_bus": per_bus}))
    keys = ["route", "period", "kind", "lat", "lon"]
    return pd.concat(parts).groupby(keys)[["per_bus"]].sum().reset_index()
