"""A feed of two routes on a moor, for tests of the page."""

from geodata.formats.archives import zip_bytes

FEED = {
    "agency.txt": "agency_name,agency_url,agency_timezone\nMoor Buses,https://example.org,Europe/London",
    "routes.txt": "route_id,route_short_name,route_type\na,7,3\nb,9,3",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\nw,1,1,1,1,1,0,0,20260105,20260130",
    "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n1,A,54,-1\n2,B,54.03,-1\n3,C,54.03,-0.94",
    "trips.txt": "route_id,service_id,trip_id\na,w,t1\nb,w,t2",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "t1,08:00:00,08:00:00,1,1\nt1,08:20:00,08:20:00,2,2\n"
    "t2,08:00:00,08:00:00,2,1\nt2,08:20:00,08:20:00,3,2",
}


GARAGES = b"id,name,lat,lon\nS,South,54,-1.002\nE,East,54.031,-0.94\n"


def feed_zip(**tables):
    files = FEED | {f"{name}.txt": text for name, text in tables.items()}
    return zip_bytes({name: text.encode() for name, text in files.items()})
