"""Feeds that would give a wrong bill if they were read as they stand."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest

from geodata.cases.side_tables import read_side_table
from geodata.formats.archives import zip_bytes
from geodata.gtfs.assembling import import_case
from geodata.gtfs.calendar import parse_dates
from geodata.gtfs.choices import Choices
from geodata.gtfs.region import country_of
from solver.errors import InputError
from solver.solve import solve
from tests.feeds import ROUTES, TIMES, USUAL, WEEK, feed, fleet, peaks, pull_outs, read, tables

TROUBLES = Path(__file__).parent.parent / "troubles"
HEADWAYS = "trip_id,start_time,end_time,headway_secs\n"
CLEAN = {name.removesuffix(".txt"): data.decode() for name, data in tables().items()}


def trouble(name, *, garages_of=None, edit=lambda _, text: text, **choices):
    feeds = [
        (folder.name, zip_bytes({p.name: edit(p.stem, p.read_text()) for p in folder.iterdir()}))
        for folder in sorted((TROUBLES / name).glob("feed*"))
    ]
    garages = partial(read_side_table, TROUBLES / (garages_of or name) / "garages.csv")
    return import_case(feeds, {"garages": garages}, Choices(**choices)).case


def best(case):
    return solve(case.network, plans=["unsplit"]).unsplit


def sites(case):
    return [use.id for use in best(case).garages if use.open]


def clean_bill(garages_of):
    return best(trouble("all-day-bus-as-peak", garages_of=garages_of)).cost.total


def test_two_loops_from_one_hub_take_one_bus_that_pulls_out_once():
    case = trouble("no-blocks-pull-outs")
    assert (fleet(case), pull_outs(case)) == (1, 1)


def test_a_route_for_each_direction_is_one_line_at_one_garage():
    case = trouble("route-per-direction")
    assert (fleet(case), pull_outs(case), len(sites(case))) == (2, 2, 1)
    one, other = case.network.routes
    assert one.group and one.group == other.group and "interlined" not in case.presets


def test_directions_are_known_by_their_road_when_their_names_differ():
    trips = [f"{h}:00 {h}:52 {way}" for h in (7, 8) for way in ("AC r1", "CA r2")]
    assert {route.group for route in read(feed(*trips)).network.routes} == {"line 1"}


def test_two_way_routes_on_one_road_are_not_one_line():
    trips = [f"07:00 07:12 {way} {route}" for way in ("AC", "CA") for route in ("r1", "r2")]
    assert not any(route.group for route in read(feed(*trips)).network.routes)


def test_blocks_of_two_or_three_trips_are_chained_on():
    case = trouble("stay-seated-blocks")
    assert (fleet(case), pull_outs(case)) == (2, 2)
    assert best(case).cost.total == pytest.approx(clean_bill("stay-seated-blocks"))


def test_linked_trips_stay_on_one_bus():
    case = trouble("linked-trips")
    assert (fleet(case), pull_outs(case)) == (4, 4)


@pytest.mark.parametrize(("kind", "runs"), [("4", 1), ("5", 1), ("1", 2)])
def test_a_link_holds_where_the_scheduler_would_send_the_bus_home(kind, runs):
    links = f"from_trip_id,to_trip_id,transfer_type\nt0,t1,{kind}\nt1,t0,{kind}\nt0,gone,{kind}\n"
    assert pull_outs(read(feed("07:00 07:12 AC", "08:50 09:02 CA", transfers=links))) == runs


def test_a_block_name_that_two_services_share_on_one_day_is_two_blocks():
    week = CLEAN["calendar"] + "x,1,1,1,1,1,0,0,20260105,20260130\n"
    trips = [f"{h}:00 {h}:12 AC r1 b wk" for h in (6, 8, 10, 12)]
    trips += [f"{h}:01 {h}:13 CA r1 b x" for h in (6, 8, 10, 12)]
    trips += [f"{h}:50 {h}:59 CA r1 b wk" for h in (6, 8, 10)]
    case = read(feed(*trips, calendar=week))
    assert pull_outs(case) == 2 and "from the feed's blocks" in case.settings.notes


def test_buses_that_are_out_all_day_are_all_day_buses():
    assert trouble("all-day-bus-as-peak").network.routes[0].buses[:3] == (2, 0, 0)


def test_garage_runs_in_the_feed_do_not_favour_the_old_garage():
    case = trouble("deadhead-trips-in-feed")
    assert sites(case) == ["New"] and "Left out 4 trips with no pick-up" in case.settings.notes
    assert best(case).cost.total == pytest.approx(clean_bill("deadhead-trips-in-feed"))


def test_a_call_at_the_garage_is_no_part_of_a_trip():
    times = CLEAN["stop_times"].replace("\n", ",pickup_type,drop_off_type\n", 1)
    times += "t0,06:40:00,06:40:00,Y,0,1,1\n"
    case = read(feed(stop_times=times, stops=CLEAN["stops"] + "Y,45.1,-93.1\n"))
    assert 45.1 not in case.contents.tables["pulls"]["lat"]
    assert "passed over: 1." in case.settings.notes


@pytest.mark.parametrize("flags", [",1,1", ",2,2"])
def test_a_feed_of_nothing_but_closed_or_booked_calls_is_read_as_it_is(flags):
    rows = CLEAN["stop_times"].splitlines()
    times = "\n".join([f"{rows[0]},pickup_type,drop_off_type", *(row + flags for row in rows[1:])])
    assert peaks(read(feed(stop_times=times))) == {"1": 2}


def test_garage_runs_that_pass_for_service_are_warned_of():
    case = trouble("deadhead-trips-in-feed", edit=lambda _, text: text.replace(",1,1\n", ",0,0\n"))
    assert [w.split(" (")[0] for w in case.warnings] == [
        "Old: 4 of a day's 4 pull-outs and pull-ins are at its gate"
    ]


def test_call_taxis_are_left_out_and_listed():
    case = trouble("call-taxi-routes")
    assert peaks(case) == {"1": 2}
    assert "call taxi (type 715): 1, shared taxi (type 717): 1" in case.settings.notes
    assert len(trouble("call-taxi-routes", route_types=(3, 715, 717)).network.routes) == 3


def test_a_feed_of_nothing_but_rail_replacement_is_read():
    assert peaks(read(feed(routes=ROUTES + "r1,1,,714\nr2,2,,2\n"))) == {"1": 2}


@pytest.mark.parametrize(("name", "count"), [("duplicate-trips", 56), ("frequency-overlap", 8)])
def test_work_that_is_listed_twice_counts_once(name, count):
    case = trouble(name)
    assert (fleet(case), pull_outs(case)) == (2, 2)
    assert f"frequencies.txt: {count} trips on the dates used, on route 1." in case.settings.notes


def test_the_same_trip_in_two_whole_blocks_is_two_buses():
    trips = [f"{h}:00 {h}:50 AC r1 {block}" for h in range(6, 11) for block in "ab"]
    assert peaks(read(feed(*trips))) == {"1": 2}


def test_a_cloned_template_and_a_busier_window_add_no_departures():
    windows = "t0,07:00:00,09:00:00,1800\nt1,07:00:00,09:00:00,1800\n"
    data = feed("00:00 00:12 AC", "05:00 05:12 AC", frequencies=HEADWAYS + windows)
    assert "frequencies.txt: 4 trips" in read(data).settings.notes
    windows = "t0,07:00:00,09:00:00,1800\nt0,07:10:00,08:10:00,1200\n"
    data = feed("00:00 00:12 AC", frequencies=HEADWAYS + windows)
    assert "frequencies.txt: 2 trips" in read(data).settings.notes


def test_the_two_ways_round_a_loop_are_not_duplicates():
    stops = "stop_id,stop_lat,stop_lon\nA,45,-93\nB,45.03,-93\nC,45.03,-93.05\n"
    times = TIMES + "".join(
        f"t{trip},07:{n}0:00,07:{n}0:00,{stop},{n}\n"
        for trip, calls in enumerate(["ABCA", "ACBA"])
        for n, stop in enumerate(calls)
    )
    case = read(feed("07:00 07:30 AA", "07:00 07:30 AA", stops=stops, stop_times=times))
    assert peaks(case) == {"1": 2}


def test_first_stops_timed_twelve_hours_early_are_mended():
    case = trouble("twelve-hour-trips")
    assert (fleet(case), pull_outs(case)) == (2, 2)
    assert "or the usual speed: 28, on route 1." in case.settings.notes


@pytest.mark.parametrize("trip", ["12:55 01:07 CA", "12:55 23:59 CA", "12:55 12:55 CA"])
def test_an_impossible_running_time_is_mended_and_its_route_named(trip):
    case = read(feed("12:35 12:47 AC", trip, "13:15 13:27 AC"))
    assert (fleet(case), pull_outs(case)) == (
        1,
        1,
    ) and "speed: 1, on route 1" in case.settings.notes


def test_a_terminal_that_no_bus_could_reach_is_put_back_in_line():
    case = trouble("far-terminal")
    assert best(case).cost.total == pytest.approx(clean_bill("far-terminal"), rel=0.05)
    assert "left out: 'B'. Check" in case.settings.notes


def test_a_stray_terminal_goes_to_the_end_of_its_shape():
    case = read(feed(stops=CLEAN["stops"].replace("45.04,-93", "45.9,-93")))
    assert set(case.contents.tables["pulls"]["lat"]) == {45, 45.04}


def bus_days(case):
    days = case.settings.days_per_year
    loads = np.array([route.buses for route in case.network.routes]).sum(axis=0).reshape(3, 3)
    return (loads[:, 0] + loads[:, 1:].max(axis=1)) @ [days.weekday, days.saturday, days.sunday]


def test_a_friday_and_saturday_weekend_has_its_own_days():
    case = trouble("friday-saturday-weekend")
    assert bus_days(case) == pytest.approx(574, rel=0.01)
    assert "Friday timetable 50 (Fri, in the saturday columns)" in case.settings.notes


def test_a_date_replaces_the_timetable_of_its_own_day():
    case = trouble("friday-saturday-weekend", dates=parse_dates(["2026-03-02", "2026-03-06"]))
    assert "weekday 2026-03-02 (56 trips), Friday 2026-03-06" in case.settings.notes
    with pytest.raises(InputError, match="both weekday dates"):
        read(feed(), dates=parse_dates(["2026-01-08", "2026-01-09"]))


@pytest.mark.parametrize(
    ("days", "expected"), [("1,1,1,1,1,0,0", 250), ("1,0,1,0,1,0,0", 150), ("1,1,1,1,1,1,1", 365)]
)
def test_days_a_year_follow_the_week(days, expected):
    assert bus_days(read(feed(calendar=f"{WEEK}wk,{days},20260105,20260301\n"))) == 2 * expected


def test_a_holiday_in_a_feed_of_one_week_takes_no_day_from_the_year():
    dates = "service_id,date,exception_type\nwk,20260105,2\n"
    week = WEEK + "wk,1,1,1,1,1,0,0,20260105,20260111\n"
    assert bus_days(read(feed(calendar=week, calendar_dates=dates))) == 500


def test_dates_are_chosen_within_those_that_the_feed_vouches_for():
    case = trouble("feed-info-dates")
    assert len(case.network.routes) == 2 and "weekday 2026-0" in case.settings.notes


def test_validity_dates_with_no_service_are_passed_over():
    info = "feed_start_date,feed_end_date\n20300101,20301231\n"
    assert peaks(read(feed(*USUAL, feed_info=info))) == {"1": 2}


def test_feeds_in_two_time_zones_share_one_peak():
    case = trouble("two-time-zones")
    assert (
        fleet(case) == 8 and "Times in UTC are converted to Europe/Helsinki" in case.settings.notes
    )


def test_ontario_with_new_yorks_time_zone_is_in_kilometres():
    assert trouble("canada-in-miles").settings.distance_unit == "km"


@pytest.mark.parametrize(
    ("zone", "lon", "lat", "country"),
    [
        ("America/New_York", -78.88, 42.89, "US"),  # Buffalo
        ("America/Toronto", -83.02, 42.30, "CA"),  # Windsor
        ("America/Vancouver", -122.33, 47.6, "US"),  # Seattle
        ("America/Los_Angeles", -123.1, 49.25, "CA"),  # Vancouver
        ("Europe/London", -6.26, 53.35, "IE"),  # Dublin
        ("Europe/London", -5.93, 54.6, "GB"),  # Belfast
        ("UTC", -87.6, 41.9, "US"),  # Chicago
    ],
)
def test_the_country_is_where_the_stops_are(zone, lon, lat, country):
    assert country_of(zone, np.array([lon, lat])) == country


def test_a_route_that_no_street_reaches_is_named_and_the_garages_are_not(tmp_path):
    stops = CLEAN["stops"] + "X,45.2,-93.3\nY,45.21,-93.3\n"
    shapes = CLEAN["shapes"] + "XY,45.2,-93.3,1\nXY,45.21,-93.3,2\n"
    routes = CLEAN["routes"] + "r3,3,Island,3\n"
    trips = [*USUAL, "07:00 07:12 AC r2", "07:00 07:42 XY r3"]
    (garages := tmp_path / "garages.csv").write_text("id,lat,lon\nN,45.05,-93\nS,44.99,-93\n")
    feeds = [("feed.zip", feed(*trips, stops=stops, shapes=shapes, routes=routes))]
    (warning,) = import_case(
        feeds, {"garages": partial(read_side_table, garages)}, Choices()
    ).case.warnings
    assert warning.startswith("Some deadhead to route 3 is a straight-line estimate")
