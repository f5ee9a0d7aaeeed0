"""A small case with the usual columns of the two main tables, for people to type over."""

from geodata.cases.case import case_from_files
from geodata.cases.copying import case_workbook

_FILES = {
    "case.toml": """\
name = "My city"
currency = "$"
distance_unit = "km"
spare_percent = 10
cost_per_hour = 60
cost_per_km = 1
speed_kmh = 25
""",
    "garages.csv": """\
id,name,lat,lon,status,min_buses,max_buses,cost_per_bus,opening_cost,salvage,bus_types,upgrades
G1,North Garage,45.54,-73.62,existing,0,30,0,0,50000,diesel,electric=90000
G2,South Garage,45.47,-73.6,existing,0,25,0,0,0,diesel;electric,
G3,East Site,45.55,-73.54,candidate,10,40,4000,20000,0,,
""",
    "routes.csv": """\
id,name,bus_type,current_garage,group,start_lat,start_lon,end_lat,end_lon,\
weekday_all_day,weekday_am,weekday_pm,saturday_all_day,saturday_am,saturday_pm,\
sunday_all_day,sunday_am,sunday_pm
1,Crosstown,diesel,G1,,45.56,-73.65,45.5,-73.57,8,3,4,6,0,0,4,0,0
2,Riverside,diesel,G1,,45.58,-73.53,45.51,-73.56,9,4,2,5,0,0,4,0,0
3,University,electric,G2,,45.45,-73.64,45.5,-73.58,7,2,3,4,0,0,3,0,0
""",
}


def template_workbook() -> bytes:
    return case_workbook(case_from_files({n: t.encode() for n, t in _FILES.items()}, "My city"))
