"""What agencies' feeds do that the clean one in tests/feeds.py does not."""

import csv
import io
import json
from functools import partial

import geopandas
import numpy as np
import pytest
import shapely

from geodata.cases.side_tables import read_side_table
from geodata.formats.archives import zip_bytes
from geodata.gtfs.assembling import import_case
from geodata.gtfs.calendar import parse_dates
from geodata.gtfs.choices import Choices
from solver.errors import InputError
from tests.feeds import ROUTES, USUAL, WEEK, feed, peaks, read, tables
from tests.geodata.test_gtfs import DATES, HEADWAYS, files

CLEAN = {name.removesuffix(".txt"): data.decode() for name, data in tables().items()}
#: 0.04 degrees of latitude in 12 minutes, rounded, times 1.5.
SPEED_KMH = 33.3


def drawn(case):
    """The south-west and north-east corners of the streets."""
    points = np.vstack([street.points for street in case.streets])
    return pytest.approx([*points.min(axis=0), *points.max(axis=0)], abs=0.0005)


def with_tables(**paths):
    readers = {name: partial(read_side_table, path) for name, path in paths.items()}
    return import_case([("feed.zip", feed())], readers, Choices()).case


def without(table, *columns):
    rows = list(csv.reader(io.StringIO(CLEAN[table])))
    kept = [n for n, name in enumerate(rows[0]) if name not in columns]
    return "".join(",".join(row[n] for n in kept) + "\n" for row in rows)


HARMLESS = {
    "stations and nodes with no position": {
        "stops": "stop_id,stop_lat,stop_lon,parent_station\n"
        "S,,,\nN,,,S\nP,45,-93,\nA,,,P\nB,45.02,-93,S\nC,45.04,-93,gone\n"
    },
    "unused stops with bad positions": {"stops": CLEAN["stops"] + "X,NULL,NULL\nY,4502,-93\n"},
    "every row twice": {n: CLEAN[n] + CLEAN[n].partition("\n")[2] for n in CLEAN if n != "trips"},
    "two feeds pasted together": {n: CLEAN[n] * 2 for n in CLEAN if n != "trips"},
    "spare commas": {
        n: text.replace("\n", ",,\n").replace(",,\n", "\n", 1) for n, text in CLEAN.items()
    },
    "short rows": {
        n: text.replace("\n", ",stop_desc,parent_station\n", 1) for n, text in CLEAN.items()
    },
    "no optional columns": {
        "trips": without("trips", "block_id"),
        "stop_times": without("stop_times", "arrival_time"),
    },
    "empty optional tables": {
        "frequencies": "",
        "calendar_dates": DATES,
        "fare_attributes": "x\n1\n",
    },
}


@pytest.mark.parametrize("fault", HARMLESS)
def test_a_harmless_fault_changes_nothing(fault):
    assert files(tables(**HARMLESS[fault])) == files(tables())


def test_on_demand_trips_are_left_out_and_a_fixed_route_keeps_its_timed_stops():
    times = CLEAN["stop_times"].replace("\n", ",location_id,start_pickup_drop_off_window\n", 1)
    times += (
        "t0,,,,0,zone,06:50:00\nt0,,,,99,zone,07:12:00\nx,,,,1,zone,08:00:00\nx,,,C,2,,08:00:00\n"
    )
    notes = read(feed(stop_times=times, trips=CLEAN["trips"] + "x,r2,wk,,\n")).settings.notes
    assert "(4 trips)" in notes and "Left out 1 trip of on-demand service" in notes
    assert "no usable trip on these dates: 2." in notes and "stands in" not in notes


@pytest.mark.parametrize(
    "position", [",", "0,0", "n/a,n/a", "45.04,93", "45.04,0", "1,1", "-93,45.04"]
)
def test_a_terminal_with_no_usable_position_gives_way_to_the_next_stop(position):
    case = read(feed(stops=CLEAN["stops"].replace("45.04,-93", position)))
    assert peaks(case) == {"1": 2} and "stands in: 4." in case.settings.notes
    assert set(case.contents.tables["pulls"]["lat"]) == {45, 45.02}


def test_stops_that_are_all_swapped_are_refused():
    with pytest.raises(InputError, match=r"row 2, column stop_lat: '-93'.*swapped"):
        read(feed(stops=CLEAN["stops"].replace("stop_lat,stop_lon", "stop_lon,stop_lat")))


@pytest.mark.parametrize("row", ["0,-93,2", "45,93,2", "450,-93,2", "x,y,2", "45,-93,", "48,-93,2"])
def test_a_bad_point_of_a_shape_is_left_out(row):
    case = read(feed(shapes=CLEAN["shapes"].replace("AC,45.04,-93,2", f"AC,{row}\nAC,45.04,-93,3")))
    assert drawn(case) == [-93, 45, -93, 45.04] and case.settings.speed_kmh == SPEED_KMH


def test_a_far_off_stop_draws_no_street_to_it():
    case = read(feed(shapes=None, stops=CLEAN["stops"].replace("45.02,-93", "48,-93")))
    assert drawn(case) == [-93, 45, -93, 45.04] and case.settings.speed_kmh == SPEED_KMH


def test_a_short_turn_on_the_whole_routes_shape_is_no_faster_for_it():
    case = read(feed(shapes=CLEAN["shapes"].replace("45.04", "45.12")))
    assert drawn(case) == [-93, 45, -93, 45.12] and case.settings.speed_kmh == SPEED_KMH


def test_a_city_in_the_south_and_east_is_the_same_city():
    mirrored = {
        n: CLEAN[n].replace(",45", ",-45").replace("-93", "93") for n in ("stops", "shapes")
    }
    case = read(feed(agency="agency_name,agency_timezone\nOtago,Pacific/Auckland\n", **mirrored))
    assert drawn(case) == [93, -45.04, 93, -45] and peaks(case) == {"1": 2}
    assert (case.settings.speed_kmh, case.settings.distance_unit) == (SPEED_KMH, "km")


def test_a_loop_whose_stops_are_all_in_one_place_still_imports():
    stops = "stop_id,stop_lat,stop_lon\nA,45,-93\nB,45,-93\n"
    assert peaks(read(feed("07:00 07:12 AA", stops=stops))) == {"1": 1}


@pytest.mark.parametrize(("end", "trips"), [("26:00:00", 8), ("02:00:00", 8), ("00:00:00", 4)])
def test_frequencies_may_run_through_midnight(end, trips):
    data = feed("00:00 00:12 AC", frequencies=HEADWAYS + f"t0,22:00:00,{end},1800\n")
    assert f"({trips} trips)" in read(data).settings.notes


def test_a_night_route_alone_has_its_bus():
    assert peaks(read(feed("23:50 00:20 AC", "24:30 25:00 CA"))) == {"1": 1}


def test_one_long_expired_week_is_enough_and_friday_is_not_usual():
    week = WEEK + "wk,1,1,1,1,1,0,0,20090105,20090111\nfr,0,0,0,0,1,0,0,20090105,20090111\n"
    notes = read(feed(*USUAL, "23:00 23:12 AC r1 - fr", calendar=week)).settings.notes
    assert "weekday 2009-01-07 (4 trips)" in notes and "no Saturday or Sunday buses" in notes
    assert "busier" not in notes and "only" not in notes


def test_a_busier_school_term_and_its_routes_are_pointed_out():
    week = CLEAN["calendar"] + "term,1,1,1,1,1,0,0,20260126,20260130\n"
    data = feed(*USUAL, "07:00 07:12 AC r2 - term", calendar=week)
    notes = read(data).settings.notes
    assert "busier on 5 of 20 dates, such as 2026-01-26 (5 trips)" in notes
    assert "no usable trip on these dates: 2." in notes
    term = read(data, dates=parse_dates(["2026-01-26"]))
    assert peaks(term) == {"1": 2, "2": 1} and "busier" not in term.settings.notes


def test_a_single_saturday_of_service_in_four_weeks_counts_for_a_quarter_of_them():
    data = feed(*USUAL, "07:00 07:12 AC r1 - fair", calendar_dates=DATES + "fair,20260117,1\n")
    assert read(data).settings.days_per_year.saturday == 13


def test_a_route_added_years_into_an_open_ended_calendar_is_counted():
    week = WEEK + "wk,1,1,1,1,1,0,0,20150101,20991231\nnew,1,1,1,1,1,0,0,20250601,20991231\n"
    assert peaks(read(feed(*USUAL, "07:00 07:12 AC r2 - new", calendar=week))) == {"1": 2, "2": 1}


def test_a_spreadsheet_error_in_a_name_is_no_name():
    case = read(feed(routes=ROUTES + "r1,#N/A,#REF!,3\n"))
    assert [(route.id, route.name) for route in case.network.routes] == [("r1", "r1")]


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp", "zip"])
def test_garages_for_an_import_may_be_a_projected_layer(tmp_path, suffix):
    # In UTM zone 15N, the meridian of 93°W is at 500,000 m, and 45°N at 4,982,950.4 m.
    x, y = 500_000, 4_982_950.4
    sites = geopandas.GeoDataFrame(
        {"Depot": ["007", "Côte"], "Capacity": [30, None], "cost_per_bus": [1200.5, 0]},
        geometry=[
            shapely.box(x - 50, y - 50, x + 50, y + 50),
            shapely.box(x - 9, y, x + 9, y + 2222),
        ],
        crs=32615,
    )
    path = tmp_path / f"Our sites.{suffix}"
    if suffix in ("shp", "zip"):
        sites.rename(columns={"cost_per_bus": "cost_per_b"}).to_file(path.with_suffix(".shp"))
        parts = {f"gis/{part.name}": part.read_bytes() for part in tmp_path.iterdir()}
        path.with_suffix(".zip").write_bytes(zip_bytes(parts))
    else:
        sites.to_file(path)
    (current := tmp_path / "current.csv").write_text("route,garage\n1,007\n")
    case = with_tables(garages=path, current=current)
    garages = case.network.garages
    assert [(g.id, g.max_buses, g.cost_per_bus) for g in garages] == [
        ("007", 30, 1200.5),
        ("Côte", None, 0),
    ]
    assert [v for g in garages for v in (g.lat, g.lon)] == pytest.approx(
        [45, -93, 45.01, -93], abs=1e-5
    )
    assert case.network.routes[0].current_garage == "007" and case.warnings == ()


def test_a_garage_layer_with_a_lost_sign_is_refused_under_its_own_name(tmp_path):
    geometry = {"type": "Point", "coordinates": [93, 45]}
    site = {"type": "Feature", "properties": {"id": "A"}, "geometry": geometry}
    (path := tmp_path / "sites.geojson").write_text(json.dumps(site))
    with pytest.raises(InputError, match=r"sites\.geojson .* row 2.* west is negative"):
        with_tables(garages=path)
