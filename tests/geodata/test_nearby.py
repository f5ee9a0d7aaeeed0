"""A national list of garages, wherever a table of garages is read."""

from functools import partial

import pytest

from geodata.cases.case import case_from_files
from geodata.cases.editing import with_table
from geodata.cases.parts import in_memory
from geodata.cases.side_tables import read_side_table
from geodata.gtfs.assembling import import_case
from geodata.gtfs.choices import Choices
from solver.errors import InputError
from tests import feeds

HEAD = "id,lat,lon,max_buses\n"
# The routes end at 45.04, and a degree of latitude is 111.2 km: Edge is 49 km off, Past 51.
NEAR = "Main,45.01,-93.01,30\nEdge,45.48,-93,30\n"
ROUTES = b"id,buses,start_lat,start_lon,end_lat,end_lon\n1,2,45,-93,45.04,-93\n"


def elsewhere(count):
    return "".join(f"Far {n},{35 + n / 1000},-100,9\n" for n in range(count))


@pytest.fixture
def with_feed(tmp_path):
    def read(rows, current=None, feed=None):
        (tmp_path / "list.csv").write_text(HEAD + rows)
        tables = {"garages": partial(read_side_table, tmp_path / "list.csv")}
        if current:
            (tmp_path / "current.csv").write_text(current)
            tables["current"] = partial(read_side_table, tmp_path / "current.csv")
        return import_case([("feed.zip", feed or feeds.feed())], tables, Choices()).case

    return read


def ids(case):
    return [garage.id for garage in case.network.garages]


def test_far_rows_are_left_out_with_their_duplicates_and_faults(with_feed):
    case = with_feed(NEAR + "Past,45.5,-93,9\nMain,30,-90,tbc\n" + elsewhere(900))
    assert ids(case) == ["Main", "Edge"]
    assert (
        "list.csv: kept the 2 of 904 garages within 50 km of the routes, and left out 902 "
        "farther away." in case.warnings
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [("Main,45,-93,9", "row 604, column id: 'Main' is a duplicate"), ("B,45,-93,x", "row 604")],
)
def test_a_fault_in_a_near_row_is_named_by_its_row_in_the_list(with_feed, row, words):
    with pytest.raises(InputError, match=words):
        with_feed(NEAR + elsewhere(600) + row)


@pytest.mark.parametrize("others", [0, 5])
def test_a_lost_sign_in_a_short_list_stays_an_error(with_feed, others):
    with pytest.raises(InputError, match=r"list\.csv, row 4.*sign looks wrong"):
        with_feed(NEAR + "Slip,45,93,9\n" + elsewhere(others))


def test_doubtful_rows_of_a_long_list_are_named(with_feed):
    case = with_feed(NEAR + "Slip,45,93,9\nNowhere,,,9\n" + elsewhere(30))
    assert ids(case) == ["Main", "Edge"]
    assert any("row 4: left out" in w and "wrong sign" in w for w in case.warnings)
    assert any("row 5: left out" in w and "no usable position" in w for w in case.warnings)


def test_two_far_garages_are_the_planners_own(with_feed):
    assert len(ids(with_feed(NEAR + elsewhere(2)))) == 4


def test_a_far_garage_that_runs_a_route_today_is_kept(with_feed):
    case = with_feed(NEAR + elsewhere(30), "route,garage\n1,Far 7\n")
    assert ids(case) == ["Main", "Edge", "Far 7"]


def test_a_list_of_another_country_is_refused(with_feed):
    with pytest.raises(InputError, match="none of the 30 garages is within 50 km"):
        with_feed(elsewhere(30))


def test_a_local_lists_fault_is_found_before_the_import(with_feed):
    with pytest.raises(InputError, match="row 4, column max_buses"):
        with_feed(NEAR + "B,45,-93,x\n", feed=b"no feed at all")


def test_a_list_added_to_a_case_is_cut_to_its_network():
    uploads = in_memory({"list.csv": (HEAD + NEAR + elsewhere(600)).encode()})
    _, added, warnings = with_table({"routes.csv": ROUTES}, "garages", uploads, "list.csv")
    assert added["id"] == ["Main", "Edge"]
    assert "left out 600" in warnings[0]


@pytest.mark.parametrize(("far", "kept"), [(30, 32), (600, 2)])
def test_a_cases_own_table_is_cut_only_when_it_is_too_long(far, kept):
    files = {"routes.csv": ROUTES, "garages.csv": (HEAD + NEAR + elsewhere(far)).encode()}
    assert len(ids(case_from_files(files, "Case"))) == kept
