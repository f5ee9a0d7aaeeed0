from pathlib import Path

import pytest

from dashboard.cli import main
from geodata.case import read_case
from tests.feeds import feed, tables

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
