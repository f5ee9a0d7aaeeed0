"""Everything here lies at the equator, where a hundredth of a degree is 1.112 km both ways."""

import numpy as np
import pytest

from solver.problem.problem import build_problem
from solver.problem.scenario import Scenario

STEP_KM = 6371.0088 * np.pi / 180 / 100
GARAGE = "id,lat,lon\nA,0,10\n"
HEADER = "id,bus_type,buses,start_lat,start_lon,end_lat,end_lon\n"
#: Loops whose one end is two steps east of the garage: 500 such runs a year.
LOOPS = HEADER + "1,diesel,1,0,10.02,0,10.02\n2,Trolley,1,0,10.02,0,10.02\n"
DIRECT = [(10, 0), (10.02, 0)]
AROUND = [(10, 0), (10, 0.01), (10.02, 0.01), (10.02, 0)]


def near(value):
    return pytest.approx(value, rel=1e-6)


@pytest.fixture
def run(case):
    """One run's (steps, km/h) for the diesel loop and the trolley loop."""

    def measure(**files):
        deadhead = case(**{"garages_csv": GARAGE, "routes_csv": LOOPS, **files}).network.deadhead
        km, hours = deadhead.km[:, 0, 0], deadhead.hours[:, 0, 0]
        return list(zip(km / 500 / STEP_KM, km / hours, strict=True))

    return measure


def test_without_streets_a_bus_runs_straight_to_each_end_with_a_detour(case):
    routes = HEADER + "1,diesel,1,0.01,10,0,10.03\n"
    deadhead = case(garages_csv=GARAGE, routes_csv=routes).network.deadhead
    day_km = (1 + 3) * STEP_KM * 1.3
    assert deadhead.km[0, :, 0] == near(np.repeat([250, 52, 63], 3) * day_km)
    assert deadhead.hours[0, 0, 0] == near(250 * day_km / 25)


def test_pulls_replace_the_ends_only_for_their_own_day_and_period(case):
    pulls = (
        "route,day,period,kind,lat,lon,per_bus\n"
        "1,weekday,all_day,out,0,10.01,1.5\n1,weekday,all_day,in,0,10.04,0.5\n"
    )
    toml = "detour = 1\n[days_per_year]\nweekday = 100"
    read = case(garages_csv=GARAGE, routes_csv=LOOPS, pulls_csv=pulls, case_toml=toml)
    assert read.network.deadhead.km[0, :2, 0] / STEP_KM == near([100 * (1.5 + 2), 100 * 4])


def test_a_route_with_only_a_line_takes_its_ends_from_it(run, line):
    there, back = [(10.01, 0), (10.02, 0.01), (10.03, 0)], [(10.03, 0), (10.01, 0)]
    lines = [line(*there, id=1), line(*back, id=1)]
    assert run(routes_csv="id,buses\n1,1\n", routes_geojson=lines) == [near((2 * 1.3, 25))]


def test_the_quickest_path_wins_over_the_shortest(run, line):
    streets = [line(*DIRECT, speed_kmh=10), line(*AROUND, speed_kmh=80)]
    assert run(streets_geojson=streets)[0] == near((4, 80))


def test_of_two_parallel_links_only_the_quicker_counts(run, line):
    streets = [line(*DIRECT, speed_kmh=10), line(*DIRECT[::-1], speed_kmh=40)]
    assert run(streets_geojson=streets)[0] == near((2, 40))


def test_a_barred_type_goes_round_and_at_its_own_speed(run, line):
    streets = [line(*DIRECT, barred="trolley"), line(*AROUND)]
    found = run(streets_geojson=streets, case_toml="[speed_factors]\ntrolley = 0.8")
    assert found == [near((2, 25)), near((4, 20))]


def test_a_route_that_a_scenario_retypes_travels_as_its_new_type(case, line):
    streets = [line(*DIRECT, barred="trolley"), line(*AROUND)]
    slow = "[speed_factors]\ntrolley = 0.8"
    read = case(garages_csv=GARAGE, routes_csv=LOOPS, streets_geojson=streets, case_toml=slow)
    swapped = Scenario(routes={"1": {"bus_type": "trolley"}, "2": {"bus_type": "electric"}})
    deadhead = build_problem(read.network, swapped).deadhead
    km, hours = deadhead.km[:, 0, 0], deadhead.hours[:, 0, 0]
    assert (list(km / 500 / STEP_KM), list(km / hours)) == (near([4, 2]), near([20, 25]))


def test_a_slow_type_takes_no_longer_over_the_fixed_minutes(case):
    def hours(minutes):
        settings = f"minutes_per_run = {minutes}\n[speed_factors]\ndiesel = 0.5"
        return case(case_toml=settings).network.deadhead.hours[0, 0, 0]

    # Two runs of a tenth of an hour, on 250 days.
    assert hours(6) - hours(0) == pytest.approx(50)


def test_the_way_to_the_nearest_vertex_is_driven_off_street(run, line):
    steps, speed = run(streets_geojson=[line((10.005, 0), (10.02, 0), speed_kmh=50)])[0]
    assert (steps, steps / speed) == near((0.5 * 1.3 + 1.5, 0.5 * 1.3 / 25 + 1.5 / 50))


@pytest.mark.parametrize(
    "streets",
    [[[(10, 0), (10, 0.01)], [(10.02, 0), (10.02, 0.01)]], [[(10, 0.5), (10.02, 0.5)]]],
    ids=["unconnected", "far away"],
)
def test_off_the_streets_is_a_straight_line_and_says_so(case, line, streets):
    lines = [line(*points) for points in streets]
    read = case(garages_csv=GARAGE, routes_csv=LOOPS, streets_geojson=lines)
    assert read.network.deadhead.km[0, 0, 0] == near(500 * 2 * 1.3 * STEP_KM)
    assert "straight-line estimate" in read.warnings[0]


def test_the_drawn_path_follows_the_streets(case, line):
    read = case(garages_csv=GARAGE, routes_csv=LOOPS, streets_geojson=[line(*AROUND)])
    (path,) = read.deadhead_paths("1", 0, 10, ("diesel", "trolley"))
    assert list(dict.fromkeys(map(tuple, path))) == AROUND


def test_a_new_site_is_priced_like_a_garage_in_the_same_place(tiny):
    garage = tiny.network.garages[2]
    hours, km = tiny.network.deadhead_from(
        garage.lat, garage.lon, tuple(r.bus_type for r in tiny.network.routes)
    )
    assert np.array_equal(hours, tiny.network.deadhead.hours[:, :, 2])
    assert np.array_equal(km, tiny.network.deadhead.km[:, :, 2])


def test_distance_over_a_grid_of_streets_is_the_sum_of_its_blocks(run, line):
    ticks = [step / 1000 for step in range(41)]
    streets = [line(*((10 + x, y) for x in ticks)) for y in ticks]
    streets += [line(*((10 + x, y) for y in ticks)) for x in ticks]
    routes = HEADER + "1,diesel,1,0.03,10.04,0.03,10.04\n"
    assert run(routes_csv=routes, streets_geojson=streets) == [near((7, 25))]


def test_the_nearest_vertex_is_the_nearest_on_the_ground(run, line):
    # At 60° north a degree of longitude is half as long, so the eastern street is the nearer.
    east, north = line((10.015, 60), (10.015, 60.1)), line((10, 60.01), (9.9, 60.01))
    found = run(
        garages_csv="id,lat,lon\nA,60,10\n",
        routes_csv=HEADER + "1,diesel,1,60.1,10.015,60.1,10.015\n",
        streets_geojson=[east, north],
    )
    assert found == [near((0.75 * 1.3 + 10, 25))]


def test_a_stop_that_is_nearer_than_the_streets_is_driven_straight_to(run, line):
    assert run(streets_geojson=[line((10, 0.03), (10.02, 0.03))])[0] == near((2 * 1.3, 25))


def test_a_route_that_starts_at_the_garage_pays_no_fixed_minutes_there(case):
    routes = HEADER + "1,diesel,1,0,10,0,10\n"
    read = case(garages_csv=GARAGE, routes_csv=routes, case_toml="minutes_per_run = 6")
    assert read.network.deadhead.hours[0, 0, 0] == 0


def test_a_garage_far_from_the_wires_is_still_on_the_map(case, line):
    streets = [line((10, 0), (10.1, 0), barred="trolley"), line((10.1, 0), (10.2, 0))]
    routes = HEADER + "1,trolley,1,0,10.2,0,10.2\n"
    read = case(garages_csv=GARAGE, routes_csv=routes, streets_geojson=streets)
    assert read.network.deadhead.km[0, 0, 0] == near(500 * (10 * 1.3 + 10) * STEP_KM)
    assert read.warnings == ()
