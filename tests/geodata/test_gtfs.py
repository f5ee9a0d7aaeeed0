from datetime import date

import numpy as np
import pytest

from geodata.formats.archives import zip_bytes
from geodata.gtfs import feeds
from geodata.gtfs.calendar import parse_dates
from geodata.gtfs.importing import import_feeds
from solver.errors import InputError
from tests.feeds import ROUTES, TIMES, USUAL, WEEK, feed, fleet, peaks, read, tables

DATES = "service_id,date,exception_type\n"
HEADWAYS = "trip_id,start_time,end_time,headway_secs\n"


def files(own):
    return import_feeds([("feed.zip", zip_bytes(own))]).files


def test_a_feed_gives_its_name_units_speed_and_fleet():
    case = read(feed())
    settings = case.settings
    assert (settings.name, settings.currency) == ("Lakeside Transit", "$")
    assert (settings.distance_unit, settings.speed_kmh, peaks(case)) == ("miles", 33.3, {"1": 2})


def test_the_fares_currency_wins_over_the_time_zone():
    assert read(feed(fare_attributes="fare_id,currency_type\nf,EUR\n")).settings.currency == "€"


@pytest.mark.parametrize(
    "save",
    [
        lambda data: b'\xef\xbb\xbf"' + data.replace(b",", b'",', 1),
        lambda data: data.replace(b",", b", "),
        lambda data: data.replace(b"\n", b" \r\n") + b"\r\n",
        lambda data: data.replace(b",07:", b",7:"),
        lambda data: data.decode().encode("utf-16"),
    ],
    ids=["mark and quotes", "spaces", "line ends", "one-digit hours", "utf-16"],
)
def test_the_way_a_feed_is_saved_changes_nothing(save):
    assert files({name: save(data) for name, data in tables().items()}) == files(tables())


def test_tables_are_found_in_a_sub_folder_among_mac_clutter():
    nested = {f"gtfs/{name}": data for name, data in tables().items()}
    nested |= {"__MACOSX/gtfs/stop_times.txt": b"\0", "gtfs/._stop_times.txt": b"\0"}
    assert files(nested) == files(tables())
    assert feeds.is_feed(zip_bytes(nested))
    assert not feeds.is_feed(b"PK") and not feeds.is_feed(zip_bytes({"routes.csv": b""}))


def test_two_sets_of_tables_are_asked_about():
    with pytest.raises(InputError, match=r"several feeds \(a/, b/\)"):
        files({f"{top}/{name}": data for top in "ab" for name, data in tables().items()})


def test_unsorted_stop_times_read_in_pieces_change_nothing(monkeypatch):
    own = tables(shapes=None)
    expected, rows = files(own), own["stop_times.txt"].splitlines(keepends=True)[1:]
    monkeypatch.setattr(feeds, "_PIECE", 30)
    assert files({**own, "stop_times.txt": TIMES.encode() + b"".join(rows[::-1])}) == expected
    assert "streets.geojson" in expected


@pytest.mark.parametrize("calendar", [None, WEEK])
def test_calendar_dates_alone_are_enough(calendar):
    case = read(feed(calendar=calendar, calendar_dates=DATES + "wk,20260311,1\n"))
    assert "weekday 2026-03-11 (4 trips)" in case.settings.notes


def test_a_cancelled_date_has_no_buses():
    with pytest.raises(InputError, match="no buses run on 2026-01-07"):
        read(feed(calendar_dates=DATES + "wk,20260107,2\n"), dates=[date(2026, 1, 7)])


def test_the_usual_date_is_chosen_and_not_the_busiest():
    data = feed(*USUAL, "07:06 07:18 AC r1 - x", calendar_dates=DATES + "x,20260119,1\n")
    assert peaks(read(data)) == {"1": 2}
    assert peaks(read(data, dates=parse_dates(["2026-01-19"]))) == {"1": 3}


def test_times_past_midnight_stay_on_their_date():
    case = read(feed("00:30 00:50 AC", "24:30 24:50 AC"))
    assert peaks(case) == {"1": 1} and not any(case.network.routes[0].buses[3:])


def test_a_trip_with_no_end_time_and_a_headway_of_0_are_left_out_and_counted():
    data = feed(*USUAL, "07:06 ? AC", frequencies=HEADWAYS + "t1,07:00:00,08:00:00,0\n")
    notes = read(data).settings.notes
    assert "(3 trips)" in notes and "Left out 1 trip with no usable" in notes
    assert "headway of 0 or unusable times: 1" in notes


def test_frequencies_replace_their_template():
    data = feed("00:00 00:12 AC", frequencies=HEADWAYS + "t0,07:00:00,08:00:00,600\n")
    assert "(6 trips)" in read(data).settings.notes


def test_a_window_that_is_no_whole_number_of_headways_keeps_its_last_departure():
    data = feed("00:00 00:12 AC", frequencies=HEADWAYS + "t0,07:00:00,08:00:00,1500\n")
    assert "(3 trips)" in read(data).settings.notes  # at 07:00, 07:25 and 07:50


@pytest.mark.parametrize(("route_type", "bus_type"), [(3, "diesel"), (11, "trolley")])
def test_a_basic_route_type_gives_the_bus_type(route_type, bus_type):
    (route,) = read(feed(routes=ROUTES + f"r1,1,,{route_type}\n")).network.routes
    assert route.bus_type == bus_type


def test_a_block_id_reused_on_another_service_is_another_days_work():
    week = WEEK + "wk,1,1,1,1,1,0,0,20260105,20260130\nsa,0,0,0,0,0,1,0,20260105,20260130\n"
    legs = ("07:00 07:12 AC", "07:12 07:24 CA", "07:24 07:36 AC")
    case = read(feed(*(f"{x} r1 b {day}" for x in legs for day in ("wk", "sa")), calendar=week))
    assert case.network.routes[0].buses == (0, 1, 0, 0, 1, 0, 0, 0, 0)


def test_a_bus_goes_home_in_a_long_gap_of_its_block():
    case = read(feed("07:00 07:12 AC r1 b", "07:15 07:27 CA r1 b", "16:00 16:12 AC r1 b"))
    assert case.network.routes[0].buses[:3] == (0, 1, 1)
    assert sum(case.contents.tables["pulls"]["per_bus"]) == 4


def test_each_peak_has_the_pulls_of_its_own_runs():
    rows = read(feed("07:00 07:12 AC", "16:00 16:12 CA")).contents.tables["pulls"].records()
    assert {(row["period"], row["kind"]): row["lat"] for row in rows} == {
        ("am", "out"): 45,
        ("am", "in"): 45.04,
        ("pm", "out"): 45.04,
        ("pm", "in"): 45,
    }


def test_an_interlined_bus_counts_once_and_its_routes_are_offered_as_a_group():
    case = read(feed(*(f"{h}:00 {h}:50 AC r{h % 2 + 1} b" for h in range(6, 12))))
    assert fleet(case) == 1
    assert sum(case.contents.tables["pulls"]["per_bus"]) == pytest.approx(2)
    assert not any(route.group for route in case.network.routes)
    assert set(case.presets["interlined"].routes) == {"1", "2"}


def test_ids_are_text_and_shared_short_names_stay_apart():
    routes = ROUTES + "007,007,,3\nNA,NA,,700\n7,1,,3\nt,1,,800\ntram,1,,0\n"
    trips = (f"07:00 07:12 AC {route}" for route in ("007", "NA", "7", "t", "tram"))
    case = read(feed(*trips, routes=routes))
    assert peaks(case) == {"1": 1, "1 trolley": 1, "007": 1, "NA": 1}
    assert "tram (type 0): 1" in case.settings.notes


def test_both_directions_share_one_street_whose_vertices_draw_the_route():
    case = read(feed())
    streets = {tuple(point) for street in case.streets for point in street.points}
    assert {tuple(point) for point in np.vstack(case.route_lines["1"])} == streets
    assert {lon for lon, _ in streets} == {-93}


def test_feeds_add_up_but_a_trip_in_two_counts_once():
    assert peaks(read(feed(), feed(), feed("07:00 07:12 AC r2"))) == {"1": 2, "2": 1}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"nothing", "not a zip"),
        (feed(stops=None), "stops.txt is missing"),
        (feed(stop_times=TIMES), "no bus trip has a time"),
        (feed("7h 07:12 AC"), "stop_times.txt, row 2, column departure_time: '7h:00'"),
        (feed(trips="trip_id,route_id\n"), "row 1: the column 'service_id' is missing"),
        (feed(routes=ROUTES + "r1,1,,0\n"), "no bus trips"),
        (feed(routes=ROUTES + 'r1,"1,,3\n'), "quotation mark"),
        (feed(calendar=WEEK), "no bus trip runs on any date"),
        (feed(frequencies=HEADWAYS + "t0,0:00:00,900:00:00,1\n"), "more than the 1,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_feed_is_refused_with_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        read(data)


@pytest.mark.parametrize("texts", [["2026-02-30"], ["2026-01-05", "2026-01-06"]])
def test_an_impossible_date_or_a_second_weekday_is_refused(texts):
    with pytest.raises(InputError):
        parse_dates(texts)


def test_progress_rises_to_one_and_an_error_from_it_passes_through():
    shares = []
    read(feed(), on_progress=lambda _, share: shares.append(round(share, 9)))
    assert shares == sorted(shares) and shares[-1] == 1

    def cancel(*_):
        raise RuntimeError("cancelled")

    with pytest.raises(RuntimeError, match="cancelled"):
        read(feed(), on_progress=cancel)


def test_a_run_of_over_eight_hours_needs_a_relief_and_its_length_is_kept():
    trips = [f"{h:02}:00 {h:02}:12 {'AC' if h % 2 else 'CA'} r1 b" for h in range(6, 18)]
    (route,) = read(feed(*trips)).network.routes
    assert route.reliefs == (1, 0, 0)
    assert route.longest_run_km == pytest.approx(12 * 4.448, abs=0.1)
