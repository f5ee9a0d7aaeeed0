"""A small GTFS feed: route 1 shuttles between A and C, 4.4 km apart, by way of B."""

import numpy as np

from geodata.cases.case import case_from_files
from geodata.formats.archives import zip_bytes
from geodata.gtfs.choices import Choices
from geodata.gtfs.importing import import_feeds
from solver.problem.network import PERIODS

WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
TRIPS = "trip_id,route_id,service_id,block_id,shape_id\n"
TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
ROUTES = "route_id,route_short_name,route_long_name,route_type\n"
#: The first bus is back at A for the third trip; the second trip needs another.
USUAL = ("07:00 07:12 AC", "07:05 07:17 AC", "07:20 07:32 CA", "07:40 07:52 AC")


def tables(*trips, **replaced):
    """Trips are "start end stops [route [block [service]]]". A table given as None is left out."""
    rows, times = TRIPS, TIMES
    for number, trip in enumerate(trips or USUAL):
        words = trip.split()
        start, end, stops, route, block, service = words + ["r1", "-", "wk"][len(words) - 3 :]
        rows += f"t{number},{route},{service},{block.strip('-')},{stops}\n"
        for order, (time, stop) in enumerate([(start, stops[0]), ("?", "B"), (end, stops[1])]):
            time = "" if time == "?" else f"{time}:00"
            times += f"t{number},{time},{time},{stop},{5 * order + 1}\n"
    every = {
        "agency": "agency_name,agency_timezone\nLakeside Transit,America/Chicago\n",
        "routes": ROUTES + "r1,1,Main Street,3\nr2,2,Hill Road,3\n",
        "stops": "stop_id,stop_lat,stop_lon\nA,45,-93\nB,45.02,-93\nC,45.04,-93\n",
        "calendar": WEEK + "wk,1,1,1,1,1,0,0,20260105,20260130\n",
        "shapes": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
        "AC,45,-93,1\nAC,45.04,-93,2\nCA,45.04,-93.0002,1\nCA,45,-93.0002,2\n",
        "trips": rows,
        "stop_times": times,
        **replaced,
    }
    return {f"{name}.txt": text.encode() for name, text in every.items() if text is not None}


def feed(*trips, **replaced):
    return zip_bytes(tables(*trips, **replaced))


def read(*zips, on_progress=None, **choices):
    """The case of these feeds, which has no garages."""
    feeds = [(f"feed{n}.zip", data) for n, data in enumerate(zips)]
    imported = import_feeds(feeds, Choices(**choices), on_progress=on_progress)
    case = case_from_files(imported.files, imported.name, draft=True)
    assert case.warnings == ()
    return case


def peaks(case):
    return {r.id: r.buses[0] + max(r.buses[1:3]) for r in case.network.routes}


def fleet(case):
    all_day, am, pm = np.sum([route.buses[:3] for route in case.network.routes], axis=0)
    return all_day + max(am, pm)


def pull_outs(case):
    """On a weekday, from the tables that the bill is made from."""
    buses = {
        route.id: dict(zip(PERIODS, route.buses, strict=False)) for route in case.network.routes
    }
    rows = case.contents.tables["pulls"].records()
    outs = [row for row in rows if (row["day"], row["kind"]) == ("weekday", "out")]
    return round(sum(row["per_bus"] * buses[row["route"]][row["period"]] for row in outs), 2)
