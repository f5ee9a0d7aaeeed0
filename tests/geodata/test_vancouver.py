from collections import Counter
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import shapely

from geodata.cases.case import VANCOUVER, read_case
from solver.solve import solve
from tools.vancouver.build import build
from tools.vancouver.compare import distances
from tools.vancouver.sources import read_geojson, to_metres

PRESETS = ["base", "minimum-75", "minimum-100", "eliminate-oakridge", "increase-burnaby"]
CROSSINGS = {
    "Lions Gate Bridge": (49.3153, -123.1386),
    "Second Narrows Bridge": (49.2953, -123.0263),
    "Burrard Bridge": (49.2755, -123.1370),
    "Granville Bridge": (49.2725, -123.1330),
    "Cambie Bridge": (49.2720, -123.1150),
    "Arthur Laing Bridge": (49.1993, -123.1358),
    "Oak Street Bridge": (49.2000, -123.1257),
    "Knight Street Bridge": (49.2040, -123.0776),
    "Queensborough Bridge": (49.1957, -122.9470),
    "Alex Fraser Bridge": (49.1600, -122.9431),
    "Massey Tunnel": (49.1219, -123.0756),
    "Pattullo Bridge": (49.2075, -122.8947),
    "Port Mann Bridge": (49.2200, -122.8130),
    "Pitt River Bridge": (49.2480, -122.7290),
}


@cache
def case():
    return read_case(VANCOUVER)


@cache
def solved(preset):
    return solve(case().network, case().presets[preset])


@cache
def features(name):
    return read_geojson(VANCOUVER / f"{name}.geojson")


@cache
def dry_land():
    land, water = (
        shapely.union_all([area for about, area in features("basemap") if about["kind"] == kind])
        for kind in ("land", "water")
    )
    dry = land.difference(water)
    shapely.prepare(dry)
    return dry


def links(line):
    return {frozenset(ends) for ends in pairwise(line.coords)}


def test_today_has_the_published_fleets_and_deadhead():
    today = solve(case().network, plans=["today"]).today
    sizes = {use.id: use.size for use in today.garages if use.open}
    assert sizes == {"E1": 78, "E2": 114, "E3": 132, "E4": 166, "E5": 410}
    assert round(today.cost.total) == round(today.cost.deadhead) == 14_885_587


def test_there_are_110_routes_and_12_of_them_need_250_trolleys():
    routes = case().network.routes
    assert Counter(route.bus_type for route in routes) == {"diesel": 98, "trolley": 12}
    trolleys = [route for route in routes if route.bus_type == "trolley"]
    assert [int(route.id) for route in trolleys] == [3, 4, 7, 8, 9, 10, 14, 15, 16, 17, 19, 20]
    all_day, am, pm = np.sum([route.buses[:3] for route in trolleys], axis=0)
    assert round((all_day + max(am, pm)) * 1.05) == 250


def test_the_garages_have_the_published_limits_and_capital_costs():
    garages = {garage.id: garage for garage in case().network.garages}
    assert [g.max_buses for g in garages.values()] == [60, 250, 250, 160, 350] + [250] * 5
    assert {g.min_buses for g in garages.values()} == {50}
    assert (garages["C1"].cost_per_bus, garages["C5"].cost_per_bus) == (9_048, 11_660)
    wired = [g.id for g in garages.values() if g.upgrade_price("trolley") is not None]
    assert wired == ["E4", "E5", "C5"]


def test_the_scaled_rates_stay_believable():
    assert 30 < case().network.cost_per_hour < 55
    assert 0.4 < case().network.cost_per_km < 1


def test_the_presets_are_the_five_of_the_study_and_our_own():
    assert list(case().presets) == [*PRESETS, "rapid-transit"]


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_has_proved_optima_and_splits_that_the_heuristic_resolves(preset):
    result = solved(preset)
    plans = result.split, result.unsplit, result.heuristic
    assert [plan.status for plan in plans] == ["optimal", "optimal", "feasible"]
    assert result.split.split_routes
    assert result.heuristic.split_routes == result.unsplit.split_routes == ()
    assert not any(plan.violations for plan in plans)
    split, unsplit, heuristic = (plan.cost.total for plan in plans)
    assert split < unsplit <= heuristic * (1 + 1e-6)


def test_the_base_case_opens_the_sites_of_the_study():
    base = solved("base")
    for plan in (base.split, base.heuristic, base.unsplit):
        opened = [use.id for use in plan.garages if use.open]
        assert opened == ["E1", "E2", "E3", "E4", "E5", "C1", "C5"]


def test_no_corner_or_garage_is_in_the_water():
    points = {point for _, line in features("streets") for point in line.coords}
    points |= {(garage.lon, garage.lat) for garage in case().network.garages}
    assert [point for point in points if not shapely.contains_xy(dry_land(), *point)] == []


def test_only_bridges_and_the_tunnel_cross_water():
    wet = {about["name"] for about, line in features("streets") if not dry_land().covers(line)}
    assert wet == {*CROSSINGS, "Dinsmore Bridge", "Annacis Channel Bridge"}


def test_each_crossing_is_over_water_where_the_real_one_is():
    streets = {about["name"]: line for about, line in features("streets")}
    for name, (lat, lon) in CROSSINGS.items():
        span = streets[name].difference(dry_land())
        assert to_metres(span).distance(to_metres(shapely.Point(lon, lat))) < 150, name


def test_every_route_runs_on_streets_and_every_trolley_under_wires():
    streets = features("streets")
    usable = {
        bus_type: set().union(*(links(line) for p, line in streets if p.get("barred") != bus_type))
        for bus_type in ("diesel", "trolley")
    }
    lines = {about["id"]: line for about, line in features("routes")}
    assert len(lines) == 110
    for route in case().network.routes:
        assert links(lines[route.id]) <= usable[route.bus_type], route.id


def test_a_rebuild_reproduces_the_bundled_case(tmp_path):
    build(tmp_path)
    names = sorted(path.name for path in VANCOUVER.iterdir())
    assert names == sorted(path.name for path in tmp_path.iterdir())
    for name in set(names) - {"basemap.geojson"}:
        rebuilt, bundled = ((folder / name).read_text("utf-8") for folder in (tmp_path, VANCOUVER))
        assert rebuilt.splitlines() == bundled.splitlines(), name
    # Another version of GEOS may place a river bank's points a few metres differently.
    basemap = read_geojson(tmp_path / "basemap.geojson")
    for (about, shape), (bundled_about, bundled) in zip(basemap, features("basemap"), strict=True):
        assert about == bundled_about
        assert shape.hausdorff_distance(bundled) < 0.0005


def test_the_lines_lie_close_to_the_real_ones_of_2016(real_data):
    by_route = distances(VANCOUVER, real_data)
    metres = np.concatenate(list(by_route.values()))
    assert len(by_route) == 106
    assert np.median(metres) < 25
    assert np.mean(metres <= 250) > 0.8
