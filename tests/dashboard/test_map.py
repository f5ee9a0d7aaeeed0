import base64
import itertools

import numpy as np
import pytest

from dashboard.maps.atlas import atlas_of
from dashboard.maps.compose import compose, reframed
from dashboard.maps.figure import plan_figure
from dashboard.maps.frame import Frame, project
from dashboard.maps.space import text_width
from dashboard.reporting.colours import difference, garage_colours
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from geodata.cases.case import read_case
from solver.problem.network import Garage
from solver.problem.scenario import Scenario
from solver.solve import solve


@pytest.fixture(scope="module")
def study(vancouver):
    return Study(vancouver, solve(vancouver.network, plans=["today", "split"]), View(plan="split"))


@pytest.mark.parametrize("size", [(1054, 528), (525, 528), (1560, 800)])
def test_every_garage_is_named_and_nothing_written_overlaps(study, size):
    scene = compose(study, study.shown, *size)
    assert {g.name for g in study.case.network.garages} <= {label.text for label in scene.labels}
    markers = [site.marker for site in scene.sites] + [badge.marker for badge in scene.badges]
    boxes = [(m.x, m.y, m.size, m.size) for m in markers]
    boxes += [(t.x, t.y, text_width(t.text, t.size), t.size) for t in scene.labels]
    for a, b in itertools.combinations(np.array(boxes), 2):
        assert (abs(a[:2] - b[:2]) / scene.frame.km_per_pixel >= (a[2:] + b[2:]) / 2 - 0.01).any()


def test_every_split_route_has_its_badge_on_a_laptop(study):
    scene = compose(study, study.shown, 1054, 528)
    assert tuple(badge.route for badge in scene.badges) == study.result.split.split_routes


def test_two_garages_on_one_street_are_drawn_apart(study):
    today = Study(study.case, study.result, View(plan="today"))
    lines = [
        line for line in compose(today, today.shown, 1054, 528).lines if "routes:" in line.role
    ]
    pieces = [{(*a, *b) for a, b in itertools.pairwise(line.points.tolist())} for line in lines]
    assert len(lines) == 5
    assert not any(a & b for a, b in itertools.combinations(pieces, 2))


def test_the_scale_is_true_on_the_ground():
    (west, south), (east, north) = project([(0, 59.995), (0.1, 60.005)])
    frame = Frame.around((west, south, east, north), 1000, 1000)
    assert frame.ground_km_per_pixel * 1000 == pytest.approx(11.132 / 2, rel=1e-3)


def test_an_added_site_leaves_the_other_colours_alone(vancouver):
    before = garage_colours(vancouver.network)
    assert len(set(before.values())) == 10
    after = garage_colours(vancouver.network, [Garage("N1", "New", 49.2, -123.0)])
    assert after.items() > before.items()
    assert len(set(after.values())) == 11


def test_each_of_76_garages_differs_from_its_nearest_even_without_red_and_green(real_data):
    network = read_case(real_data / "london").network
    colours = list(garage_colours(network).values())
    places = project([(g.lon, g.lat) for g in network.garages])
    apart = np.linalg.norm(places - places[:, None], axis=2)
    np.fill_diagonal(apart, np.inf)
    nearest = apart.argmin(axis=1)
    assert min(difference(colours[g], colours[n]) for g, n in enumerate(nearest)) > 20


def test_a_pointer_anywhere_on_a_badge_is_nearest_to_that_badges_route(study):
    scene = compose(study, study.shown, 1054, 528)
    (targets,) = (t for t in plan_figure(study, study.shown, scene)["data"] if "meta" in t)
    x, y = (np.frombuffer(base64.b64decode(targets[axis]["bdata"]), "<f4") for axis in "xy")
    for badge, turn in itertools.product(scene.badges, np.arange(8) * np.pi / 4):
        reach = 0.45 * badge.marker.size * scene.frame.km_per_pixel
        at = badge.marker.x + reach * np.cos(turn), badge.marker.y + reach * np.sin(turn)
        nearest = np.hypot(x - at[0], y - at[1]).argmin()
        assert targets["meta"]["ids"][targets["meta"]["routes"][nearest]] == badge.route


def test_a_wide_strip_of_screen_is_exported_without_its_empty_sides(study):
    west, south, east, north = atlas_of(study.case).box

    def exported(*camera):
        return reframed(Study(study.case, study.result, View(camera=list(camera)))).view.camera

    assert exported(west - 200, south - 1, east + 200, north + 1) is None
    assert exported(west - 200, south + 5, east - 9, north - 5) == [
        west,
        south + 5,
        east - 9,
        north - 5,
    ]


def test_a_site_added_far_from_the_routes_is_on_the_map(vancouver):
    far = Scenario(garages={"N1": {"lat": 49.9, "lon": -123.1}})
    study = Study(vancouver, solve(vancouver.network, far, plans=["today"]), View())
    assert compose(study, study.shown, 1054, 528).frame.holds(project([(-123.1, 49.9)])).all()
