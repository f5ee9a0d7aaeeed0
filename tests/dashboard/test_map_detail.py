"""What is drawn of a planner's own city, at each zoom."""

import json

import numpy as np
import pytest

from dashboard.maps.atlas import atlas_of
from dashboard.maps.compose import compose
from dashboard.maps.frame import project
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from geodata.cases.case import case_from_files
from geodata.gtfs.terminals import terminal_name
from solver.solve import solve
from tests.osm import TOWN


def layer(*features):
    listed = [
        {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": points}}
        for own, kind, points in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed}).encode()


def scene(files, km=None):
    case = case_from_files(files, "Town")
    x, y = project([(10.01, 0.01)])[0].tolist()
    study = Study(case, solve(case.network), View(camera=km and [x - km, y - km, x + km, y + km]))
    return compose(study, study.shown, 1000, 500)


def test_zooming_in_brings_lesser_names_and_roads():
    places = np.random.default_rng(0).uniform(-0.2, 0.2, (3000, 2)) + np.array([10.01, 0.01])
    wiggle = [[10 + n / 1e5, 0.012 + n % 2 / 1e4] for n in range(13_000)]
    basemap = layer(
        ({"kind": "place", "name": "City", "rank": 1}, "Point", [10.01, 0.06]),
        *(
            ({"kind": "place", "name": f"H{n}", "rank": 7}, "Point", [*p])
            for n, p in enumerate(places)
        ),
        ({"kind": "road", "rank": 3}, "LineString", wiggle),
    )
    far, near = (scene(TOWN | {"basemap.geojson": basemap}, km) for km in (30, 1.5))
    names = [{label.text for label in one.labels if label.place} for one in (far, near)]
    assert "CITY" in names[0] and len(names[0]) <= 12 and names[1] - names[0]
    assert not far.ground.lines and 100 < len(near.ground.lines[0].points) < 13_000


def test_a_line_that_strays_at_each_junction_is_drawn_straight():
    line = [[10 + n / 1000, (n % 3 == 1) / 5000] for n in range(31)]
    files = TOWN | {"routes.geojson": layer(({"id": "1"}, "LineString", line))}
    ((path,),) = atlas_of(case_from_files(files, "Town")).paths
    assert np.ptp(path[:, 1]) < 0.001


def test_many_routes_without_lines_are_patches_in_their_garages_colours():
    rows = (
        f"{n},1,{n % 7 / 100},{10 + n / 500},{n % 7 / 100},{10.01 + n / 500}" for n in range(50)
    )
    routes = "id,buses,start_lat,start_lon,end_lat,end_lon\n" + "\n".join(rows)
    drawn = scene({"garages.csv": b"id,lat,lon\nW,0,10\nE,0,10.11", "routes.csv": routes.encode()})
    middles = {patch.role: np.nanmean(patch.points[:, 0]) for patch in drawn.patches}
    assert middles["routes:W"] < middles["routes:E"]
    assert not any(line.role.startswith("routes") for line in drawn.lines)


@pytest.mark.parametrize(
    ("stop", "name"),
    [
        ("UBC Exchange @ Bay 12", "UBC Exchange"),
        ("Northbound Phibbs Exchange @ Unloading Only", "Phibbs Exchange"),
        ("CASA DA MÚSICA (METRO)", "Casa Da Música"),
        ("Horseshoe Bay", "Horseshoe Bay"),
        ("Marble Gate", "Marble Gate"),
    ],
)
def test_a_terminal_is_named_without_its_bay(stop, name):
    assert terminal_name(stop) == name
