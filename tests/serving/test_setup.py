"""An import is done again from the feed that was kept, and the planner's own work stays."""

import pytest

from tests.moor import FEED, GARAGES, feed_zip

LEGS = b"from_lat,from_lon,to_lat,to_lon,minutes\n54,-1.002,54.03,-1,9\n"


class Moor:
    def __init__(self, tab, **files):
        self.tab, self.key = tab, ""
        self.run("open", files={"moor.zip": feed_zip(), "a.csv": GARAGES} | files)

    def run(self, command, args=None, files=None, **state):
        answer = self.tab.post(command, args, {"case": self.key, **state}, files).json
        assert "problems" not in answer
        for path, value in answer["edits"]:
            self.key = value["case"] if path == [] else value if path == ["case"] else self.key
        return answer

    @property
    def case(self):
        return self.tab.workspace.library.case(self.key)

    @property
    def homes(self):
        return {route.id: route.current_garage for route in self.case.network.routes}


@pytest.mark.parametrize(
    "listed", [b"route,garage\n7,South\n9,E", b"route,garage,bus_type\n7,S,x\n9,E,x"]
)
def test_a_route_list_and_legs_come_with_the_feed_under_any_name(tab, listed):
    moor = Moor(tab, **{"b.csv": listed, "c.csv": LEGS})
    assert moor.homes == {"7": "S", "9": "E"}
    assert len(moor.case.contents.tables["legs"]) == 1


def test_a_route_that_is_left_out_comes_back_as_it_was(tab):
    moor = Moor(tab)
    moor.run("read-today", files={"list.csv": b"Line;Depot\n07;East\n9;South"})
    moor.run("edit-cell", {"table": "routes", "id": "9", "column": "name", "value": "Ridge"})
    moor.run("set-rates", {"cost_per_hour": 80, "cost_per_distance": 3.218688, "spare_percent": 5})
    answer = moor.run("set-routes", {"route:7": "on"}, scenario={"routes": {"9": {"pin": "S"}}})
    assert moor.homes == {"7": "E"}
    assert [["scenario", "routes", "9"], None] in answer["edits"]
    moor.run("set-routes", {"route:7": "on", "route:9": "on"})
    assert moor.homes == {"7": "E", "9": "S"}
    assert moor.case.network.routes[1].name == "Ridge"
    assert (moor.case.settings.cost_per_hour, moor.case.settings.cost_per_km) == (80, 2)


def test_another_date_counts_that_days_buses(tab):
    extra = {
        "calendar_dates": "service_id,date,exception_type\nx,20260121,1",
        "trips": FEED["trips.txt"] + "\na,x,t3",
        "stop_times": FEED["stop_times.txt"]
        + "\nt3,08:05:00,08:05:00,1,1\nt3,08:25:00,08:25:00,2,2",
    }
    moor = Moor(tab, **{"moor.zip": feed_zip(**extra)})
    assert "3 buses at the peak" in moor.run("set-dates", {"weekday": "2026-01-21"})["notice"]
    assert "3 buses at the peak" in moor.run("set-buses", {"peak_buses": ""})["notice"]
    assert max(tab.workspace.library.record(moor.key).days["weekday"].buses_out) == 3
    assert "2030-01-02" in tab.problem("set-dates", {"weekday": "2030-01-02"}, {"case": moor.key})


def test_edited_buses_are_not_replaced_without_asking(tab):
    moor = Moor(tab)
    moor.run("edit-cell", {"table": "routes", "id": "9", "column": "sunday_am", "value": "4"})
    edited = moor.key
    assert "in place of those in the case" in moor.run("set-buses")["confirm"]
    assert moor.key == edited


def test_guessed_garages_are_called_estimates(tab):
    moor = Moor(tab)
    moor.run("guess-today", view={"picked": {"9": "S"}})
    assert moor.homes == {"7": "S", "9": "S"}
    assert "today’s garages are estimated" in tab.settled({"case": moor.key})


def test_a_case_of_miles_is_told_in_miles(tab):
    (remark,) = tab.workspace.library.record(Moor(tab).key).remarks["travel"]
    assert " mph" in remark
