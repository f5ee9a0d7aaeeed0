"""Where a new garage would pay."""

import json

import numpy as np
import pytest
import shapely

from dashboard.cli import main
from dashboard.maps.shading import bands_of
from dashboard.reporting.answers import answer_to
from geodata.cases.case import case_from_files
from geodata.cases.parcels import with_parcels
from geodata.cases.parts import in_memory
from solver.errors import InputError
from solver.explore.answer import explore
from solver.explore.land import with_site
from solver.explore.question import Question
from solver.problem.problem import build_problem
from solver.solve import solve

#: The garage is in the west. Most buses work in the east, around a lake.
FILES = {
    "garages.csv": b"id,lat,lon\nW,0,10\n",
    "routes.csv": b"id,buses,start_lat,start_lon,end_lat,end_lon\n"
    b"1,4,0.01,10,0.05,10.02\n2,9,0.03,10.2,0.07,10.24\n3,9,0.07,10.2,0.03,10.24\n",
}
LAKE, YARD = shapely.box(10.21, 0.04, 10.23, 0.06), shapely.box(10.15, 0.02, 10.152, 0.022)


def layer(shape, **properties):
    feature = {"type": "Feature", "properties": properties, "geometry": shape.__geo_interface__}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()


def town(**more):
    return FILES | {"basemap.geojson": layer(LAKE, kind="water")} | more


def search(files, **keys):
    case = case_from_files(files, "Town")
    return answer_to(case, explore(case.network, Question(kind="land", **keys)))


def places(answer):
    return np.array([(answer.site(p).lon, answer.site(p).lat) for p in answer.points])


@pytest.fixture(scope="module")
def found():
    return search(town(), site={"max_buses": 12, "opening_cost": 1000})


def test_five_separate_spots_on_land_are_solved_and_beat_other_places(found):
    network, surface = found.case.network, found.exploration.surface
    assert len(np.unique(places(found), axis=0)) == 5
    assert not shapely.contains_xy(LAKE, *np.vstack([places(found), surface.survey.places]).T).any()
    base = solve(network).unsplit.cost.total
    for point in found.points:
        assert base - solve(network, point.scenario).unsplit.cost.total == pytest.approx(
            point.saving
        )
    question = found.exploration.question
    for place in surface.survey.places[::60]:
        scenario = with_site(build_problem(network, question.scenario), question, place)
        assert (
            solve(network, scenario, plans=["unsplit"]).unsplit.cost.total >= found.points[0].total
        )


def test_the_estimate_is_near_the_truth_where_room_is_no_object():
    answer = search(town())
    assert answer.exploration.surface.savings.max() == pytest.approx(
        answer.points[0].saving, rel=0.01
    )
    assert answer.finding.endswith("were it free to build.")


def test_if_no_place_pays_it_shows_where_it_would_lose_least():
    answer = search(town(), site={"opening_cost": 9e6})
    assert answer.finding.startswith(
        "No spot was found where a new garage would pay. It would lose"
    )
    assert answer.site(answer.points[0]).state == "open" and places(answer)[0, 0] > 10.19
    assert all(
        b.meaning.startswith("Loses") for b in bands_of(answer.case, answer.exploration.surface)
    )


def test_a_search_keeps_to_parcels_or_to_streets():
    files, count = with_parcels(town(), in_memory({"mine.geojson": layer(YARD)}), "mine.geojson")
    assert (
        count == 1 and shapely.intersects_xy(YARD, *places(search(files, within="parcels")).T).all()
    )
    street = shapely.LineString([(10, 0), (10.24, 0.02)])
    survey = search(town(**{"streets.geojson": layer(street)})).exploration.surface.survey
    assert shapely.distance(street, shapely.points(survey.places)).max() < 0.8 / 110
    with pytest.raises(InputError, match="no industrial land"):
        search(town(), within="industrial")
    with pytest.raises(InputError, match="no polygons"):
        with_parcels(town(), in_memory({"x.geojson": layer(street)}), "x.geojson")


def test_the_surface_goes_into_geojson_and_a_picture(tmp_path):
    for name, data in town(**{"yard.geojson": layer(YARD)}).items():
        (tmp_path / name).write_bytes(data)
    command = ["export", str(tmp_path), "--land", "--site", "max_buses=12", "--out"]
    assert (
        main([*command, str(tmp_path / "a.geojson"), "--within", str(tmp_path / "yard.geojson")])
        == 0
    )
    features = [
        f["properties"] for f in json.loads((tmp_path / "a.geojson").read_text("utf-8"))["features"]
    ]
    assert {f["kind"] for f in features} == {"route", "garage", "land", "spot"}
    assert features[-1]["size"] == 10
    assert main([*command, str(tmp_path / "a.svg")]) == 0
    assert "Estimate, a year" in (tmp_path / "a.svg").read_text("utf-8")
