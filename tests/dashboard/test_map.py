import itertools

import numpy as np
import pytest

from dashboard.maps.colours import difference, garage_colours
from dashboard.maps.compose import compose
from dashboard.maps.frame import Frame, project
from dashboard.maps.space import text_width
from dashboard.story.study import Study
from dashboard.story.view import View
from geodata.case import read_case
from solver.network import Garage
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


def test_each_of_76_garages_differs_from_its_nearest_even_without_red_and_green(real_data):
    network = read_case(real_data / "london").network
    colours = list(garage_colours(network).values())
    places = project([(g.lon, g.lat) for g in network.garages])
    apart = np.linalg.norm(places - places[:, None], axis=2)
    np.fill_diagonal(apart, np.inf)
    nearest = apart.argmin(axis=1)
    assert min(difference(colours[g], colours[n]) for g, n in enumerate(nearest)) > 20
