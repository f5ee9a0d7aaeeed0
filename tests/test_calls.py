"""The public calls, from a feed to a briefing."""

import pypdf
import pytest

import busbarn
from tests.feeds import feed


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    folder = tmp_path_factory.mktemp("city")
    (folder / "feed.zip").write_bytes(feed())
    (folder / "garages.csv").write_text("id,lat,lon,max_buses\nG,45.1,-93,3\n", "utf-8")
    case = busbarn.import_gtfs(
        str(folder / "feed.zip"), folder / "garages.csv", out=folder / "case"
    )
    assert busbarn.read_case(folder / "case").network.routes == case.network.routes
    return case, busbarn.solve(case.network)


def test_a_plan_is_a_geodataframe(city):
    frame = busbarn.to_geodataframe(*city).set_index("id")
    assert frame.crs == "EPSG:4326"
    assert (frame.loc["1", "garage"], frame.loc["G", "size"]) == ("G", 3)
    assert frame.geometry["G"].coords[0] == (-93, 45.1)


def test_an_answer_goes_into_the_briefing(city, tmp_path):
    answer = busbarn.explore(city[0], "years", yearly_growth=10)
    assert [point["missing"] for point in answer.to_json()["points"][2:4]] == [{}, {"maximum": 1}]
    busbarn.export(*city, tmp_path / "a.pdf", answers=[answer])
    pages = " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "a.pdf").pages)
    assert answer.finding[:40] in pages


def test_a_mistake_in_a_call_is_named(city, tiny, tmp_path):
    case, result = city
    for call, words in (
        (lambda: busbarn.explore(case, "where"), "'land'"),
        (lambda: busbarn.explore(case, "land", witin="parcels"), "Did you mean 'within'"),
        (lambda: busbarn.explore(case.network, "sites"), "the case itself"),
        (lambda: busbarn.explore(case, "land", site={"lat": 3}), "chooses the new garage’s place"),
        (
            lambda: busbarn.explore(case, "land", site={"min_buses": 9, "max_buses": 3}),
            "minimum, 9",
        ),
        (lambda: busbarn.export(case, result, tmp_path / "a.doc"), "no export format"),
        (lambda: busbarn.to_geodataframe(case, result, "best"), "no plan 'best'"),
        (lambda: busbarn.to_geodataframe(tiny, result), "another case"),
    ):
        with pytest.raises(busbarn.InputError, match=words):
            call()


def test_a_changed_scenario_with_no_name_does_not_pass_for_the_base(tiny):
    result = busbarn.solve(tiny.network, busbarn.Scenario(growth_percent=5))
    assert set(busbarn.to_geodataframe(tiny, result)["scenario"]) == {"Base (edited)"}


@pytest.mark.parametrize(
    ("stages", "words"),
    [
        (
            [{"garages": {"B": {"state": "closed"}}}, {"garages": {"B": {"state": "open"}}}],
            "Birch Yard is sold in 2030, and no later stage can reopen it.",
        ),
        (
            [{"garages": {"B": {"state": "works"}}, "max_moves": 0}],
            "2030 has no plan. It needs more moves than the 0 allowed.",
        ),
    ],
)
def test_the_years_say_what_stands_in_a_stages_way(tiny, stages, words):
    stages = [stage | {"year": 2030 + n} for n, stage in enumerate(stages)]
    assert words in busbarn.explore(tiny, "years", busbarn.Scenario(stages=stages)).finding
