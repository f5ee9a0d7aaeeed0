from pathlib import Path

import pytest

from dashboard.cli import main
from geodata.cases.case import read_case
from tests.feeds import USUAL, feed, fleet, tables

IMPORT = "import-gtfs feed.zip --garages depots.csv --out city"


@pytest.fixture
def busbarn(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("feed.zip").write_bytes(feed())
    Path("depots.csv").write_text("Depot;Latitude;Longitude\nN;45,05;-93\nS;44,99;-93\n")
    return lambda words: (main(words.split()), *capsys.readouterr())


@pytest.mark.parametrize("suffix", ["", ".zip", ".xlsx"])
def test_an_imported_case_solves(busbarn, suffix):
    status, out, err = busbarn(IMPORT + suffix)
    assert (status, err) == (0, "") and "weekday 2." in out
    assert busbarn(f"solve city{suffix}")[0] == 0


def test_a_feed_may_be_a_folder(busbarn):
    Path("gtfs").mkdir()
    for name, data in tables().items():
        Path("gtfs", name).write_bytes(data)
    assert busbarn(IMPORT.replace("feed.zip", "gtfs"))[0] == 0


def test_an_existing_case_is_refused_before_the_feed_is_read(busbarn):
    busbarn(IMPORT)
    status, _, err = busbarn(IMPORT.replace("feed.zip", "absent.zip"))
    assert status == 2 and "--force" in err
    assert busbarn(f"{IMPORT} --force")[0] == 0


def test_a_route_listed_twice_goes_where_its_number_is_largest(busbarn):
    Path("now.csv").write_text("route,garage,journeys\n01,N,3\n01,S,40\n9,N,1\n")
    status, _, err = busbarn(f"{IMPORT} --current now.csv")
    assert status == 0 and "no imported route has the id: 9" in err
    assert read_case("city").network.routes[0].current_garage == "S"


def test_a_garage_with_a_lost_sign_is_named_by_its_own_file(busbarn):
    Path("depots.csv").write_text("id,lat,lon\nN,45.05,93\n")
    status, _, err = busbarn(IMPORT)
    assert status == 2 and "depots.csv, row 2" in err and not Path("city").exists()


def test_travel_prints_the_same_rows_with_calibrated_times(busbarn):
    Path("runs.csv").write_text("from_lat,from_lon,to_lat,to_lon,minutes\n45,-93,45.04,-93,20\n")
    busbarn(f"{IMPORT} --legs runs.csv")
    status, out, err = busbarn("travel city --pairs runs.csv")
    header, row = out.splitlines()
    assert (status, err) == (0, "")
    assert header == "from_lat,from_lon,to_lat,to_lon,given_minutes,km,minutes"
    assert [float(cell) for cell in row.split(",")[4:]] == pytest.approx([20, 4.45, 20], abs=0.02)


def test_the_report_gives_pull_outs_and_pull_hours_beside_the_fleet(busbarn):
    Path("depots.csv").write_text("id,lat,lon\nS,44.99,-93\n")
    fleet_line, hours_line, _, record, *_ = busbarn(IMPORT)[1].splitlines()
    assert fleet_line.endswith("without spares: weekday 2. Pull-outs: weekday 2.")
    # Two pulls of 1.4 km and two of 5.9 km at 33.3 km/h, with 6 minutes for each.
    assert hours_line.startswith("Pull hours, out and in, from today's garages: weekday 0.8.")
    assert "in the yearly bill" in record and "placeholders" not in read_case("city").settings.notes


def test_the_only_existing_garage_has_every_route_today(busbarn):
    Path("depots.csv").write_text("id,lat,lon,status\nN,45.05,-93,candidate\nS,44.99,-93,\n")
    assert busbarn(IMPORT)[2] == ""
    assert [route.current_garage for route in read_case("city").network.routes] == ["S"]


TWO_AGENCIES = {
    "agency": 'agency_id,agency_name\na,Lakeside\nb,"Hill Coaches, Inc."\n',
    "routes": "route_id,agency_id,route_short_name,route_type\n"
    "r1,a,1,3\nr2,b,25,3\nr3,b,251,3\nr4,a,T,0\n",
}


@pytest.mark.parametrize(
    ("options", "routes"),
    [
        ("", ["1", "25", "251"]),
        ("--agency b", ["25", "251"]),
        ("--agency lakeside", ["1"]),
        ("--agency Hill* --agency a", ["1", "25", "251"]),
        ("--skip-routes 025", ["1", "251"]),
        ("--skip-routes 25?,r1", ["25"]),
        ("--route-types 0", ["T"]),
        ("--route-types 0-3 --agency a", ["1", "T"]),
    ],
)
def test_a_planner_chooses_which_service_is_theirs(busbarn, options, routes):
    trips = [f"07:00 07:12 AC r{n}" for n in (1, 2, 3, 4)]
    Path("feed.zip").write_bytes(feed(*trips, **TWO_AGENCIES))
    assert busbarn(f"{IMPORT} {options}")[0] == 0
    assert [route.id for route in read_case("city").network.routes] == routes


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--agency Lakesid", "no agency 'Lakesid'. Did you mean 'Lakeside'?"),
        ("--skip-routes 252", "no bus route '252'. Did you mean '25'?"),
        ("--skip-routes *", "leaves no route"),
        ("--route-types 4", "no bus trips of type 4"),
        ("--route-types bus", "'bus' is not a type"),
        ("--peak-buses 0", "a whole number above 0"),
        ("--routes depots.csv", "the column 'id' is missing"),
    ],
)
def test_a_choice_that_fits_nothing_is_refused_with_its_fix(busbarn, options, words):
    Path("feed.zip").write_bytes(feed(*USUAL, **TWO_AGENCIES))
    status, _, err = busbarn(f"{IMPORT} {options}")
    assert status == 2 and words in err and not Path("city").exists()


@pytest.mark.parametrize(
    ("table", "buses"),
    [
        ("route,group\n1,x\n2,x\n", 1),
        ("route,bus_type\n1,Articulated\n", 2),
        ("route,current_garage\n1,N\n2,S\n", 2),
        ("route,current_garage\n*,N\n", 1),
    ],
)
def test_routes_of_another_type_or_garage_share_no_bus(busbarn, table, buses):
    ways = [(way, route) for route in ("r1", "r2") for way in ("AC", "CA")] * 3
    times = [divmod(420 + 15 * n, 60) for n in range(12)]
    trips = [f"{h}:{m:02} {h}:{m + 12} {w} {r}" for (h, m), (w, r) in zip(times, ways, strict=True)]
    Path("feed.zip").write_bytes(feed(*trips))
    Path("lines.csv").write_text(table)
    assert busbarn(f"{IMPORT} --routes lines.csv")[0] == 0
    case = read_case("city")
    assert fleet(case) == buses
    column, value = (row.split(",")[1] for row in table.splitlines()[:2])
    assert getattr(case.network.routes[0], column).lower() == value.lower()
