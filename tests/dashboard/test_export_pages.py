"""The picture, the PDF and the slides, each opened with a reader that did not write it."""

import copy
import io
import itertools
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image
from pptx import Presentation
from pypdf import PdfReader

from dashboard.exports.briefing import briefing
from dashboard.exports.canvas import drawing
from dashboard.exports.pages import HEIGHT, WIDTH, Bars, Curve, Grid, Maps
from dashboard.exports.pdf import pdf
from dashboard.exports.picture import picture, slide
from dashboard.exports.print_page import print_page
from dashboard.exports.slides import slides
from dashboard.reporting.study import Study
from dashboard.reporting.view import View
from solver.explore.answer import explore
from solver.explore.question import Question
from solver.plan import Status
from solver.problem.network import Garage
from solver.problem.scenario import Scenario
from solver.solve import solve
from tests.networks import network, route

TOTALS = ["$47,220", "$41,500", "$45,240", "$43,100"]


def study_of(case, view=None, **changes):
    return Study(case, solve(case.network, Scenario(**changes)), view or View())


def grids_of(pages, title):
    chosen = (page for page in pages if page.title.paragraphs[0].text.startswith(title))
    return [block for page in chosen for block in page.blocks if isinstance(block, Grid)]


def xml_text(data):
    texts = (e for e in ElementTree.fromstring(data).iter() if re.search(r"}(text|t|v)$", e.tag))
    return " ".join("".join(e.itertext()) for e in texts)


def svg_text(study):
    return xml_text(picture(study, "svg"))


def pdf_text(study):
    return " ".join(
        " ".join(p.extract_text().split()) for p in PdfReader(io.BytesIO(pdf(study))).pages
    )


def slides_text(study):
    with zipfile.ZipFile(io.BytesIO(slides(study))) as deck:
        parts = [
            name for name in deck.namelist() if re.match(r"ppt/(slides|charts)/\w+\.xml", name)
        ]
        return " ".join(xml_text(deck.read(name)) for name in parts)


READERS = pytest.mark.parametrize("read", [svg_text, pdf_text, slides_text])


@READERS
def test_it_names_the_case_and_scenario_and_gives_each_total(tiny, read):
    text = read(study_of(tiny, name="Autumn review"))
    assert [part for part in ["Tiny", "Autumn review", *TOTALS] if part not in text] == []


@READERS
def test_awkward_names_stay_text(tiny, read):
    names = ["=1+1", "<b>x</b> & Co", "$5 to $6", "Žirmūnai"]
    garages = {id: {"name": name} for id, name in zip("ABC", names, strict=False)}
    garages["N"] = {"name": names[3], "lat": 49.25, "lon": -123.15, "state": "closed"}
    text = read(study_of(tiny, garages=garages, name="Bell\x07"))
    assert [name for name in names if name not in text] == []


@READERS
def test_it_says_what_is_not_proved_not_costed_or_estimated(tiny, read):
    case = replace(tiny, settings=tiny.settings.model_copy(update={"reconstruction": True}))
    result = solve(case.network, Scenario(garages={"B": {"max_buses": 30}}))
    unproved = replace(
        result.unsplit, status=Status.FEASIBLE, bound=result.unsplit.cost.total * 0.98
    )
    text = read(Study(case, replace(result, plans={**result.plans, "unsplit": unproved}), View()))
    assert "Best unsplit is not proved best (within 2.00%)" in text
    assert "expansion of Birch Yard is not costed" in text
    assert "reconstruction" in text


@READERS
def test_with_no_plan_it_gives_the_reason(tiny, read):
    assert "32 need a home" in read(study_of(tiny, garages={"A": {"state": "closed"}}))


def test_the_png_is_a_slide_in_the_garages_colours_at_the_current_zoom(tiny):
    study = study_of(tiny)
    image = Image.open(io.BytesIO(picture(study, "png"))).convert("RGB")
    assert image.size == (2560, 1440)

    def colours(image):
        return {
            "#" + bytes(rgb).hex()
            for _, rgb in image.crop((80, 300, 1800, 1150)).getcolors(1 << 20)
        }

    assert set(study.colours.values()) <= colours(image)
    elsewhere = replace(study, view=View(camera=[0, 0, 10, 10]))
    empty = Image.open(io.BytesIO(picture(elsewhere, "png"))).convert("RGB")
    assert not set(study.colours.values()) & colours(empty)


def test_the_pdfs_maps_are_vector(tiny):
    pages = PdfReader(io.BytesIO(pdf(study_of(tiny)))).pages
    assert "Alder Street" in pages[2].extract_text()
    assert [image for page in pages for image in page.images] == []


def test_the_slides_charts_carry_their_data_with_no_formula(tiny):
    deck = zipfile.ZipFile(io.BytesIO(slides(study_of(tiny, garages={"A": {"name": "=1+1"}}))))
    books = sorted(name for name in deck.namelist() if name.endswith(".xlsx"))
    sizes = openpyxl.load_workbook(io.BytesIO(deck.read(books[1]))).active
    assert (sizes["A2"].value, sizes["A2"].data_type) == ("=1+1", "s")
    assert [cell.value for cell in sizes["E"]] == ["Best unsplit", 13, 11, 13]
    assert b'type="title"' in deck.read("ppt/slides/slide1.xml")
    assert b"<a:tbl>" in deck.read("ppt/slides/slide2.xml")


def test_long_text_overlaps_nothing_and_a_long_table_runs_on(vancouver):
    garages = {
        g.id: {"name": f"{g.name} " * 9, "max_buses": 400} for g in vancouver.network.garages
    }
    garages["E5"] |= {"state": "closed"}
    scenario = Scenario(name="Wide " * 39, garages=garages)
    study = Study(
        vancouver, solve(vancouver.network, scenario, plans=["today", "split"]), View(plan="split")
    )
    pages = briefing(study)
    for page in [*pages, slide(study), slide(replace(study, view=View(mode="pair")))]:
        boxes = [block.box for block in (page.title, *page.blocks)]
        assert all(box.x + box.width <= WIDTH and box.bottom <= HEIGHT for box in boxes)
        for a, b in itertools.combinations(boxes, 2):
            across = min(a.x + a.width, b.x + b.width) - max(a.x, b.x)
            assert min(across, min(a.bottom, b.bottom) - max(a.y, b.y)) < 0.01
    titles = [page.title.paragraphs[0].text for page in pages]
    appendix = pages[titles.index("Assumptions and sources") + 1 :]
    moves = [g for g in grids_of(appendix, "Appendix") if g.rows[0][0].text == "Route"]
    assert len(moves) > 1
    listed = {row[0].text for grid in moves for row in grid.rows[1:]}
    assert listed == study.result.split.moved_from(study.result.today)


def test_hundreds_of_moves_fill_an_appendix_two_columns_to_a_page_and_none_is_lost(tiny):
    ids = [f"{n:03}" for n in range(200)]
    routes = [route(id, 1, current_garage="A") for id in ids]
    net = network([Garage("A", "A"), Garage("B", "B")], routes, [[900, n] for n in range(200)])
    result = solve(net, plans=["today", "split"])
    case = copy.copy(tiny)
    vars(case)["network"] = net
    pages = briefing(Study(case, result, View(plan="split")))
    (top,) = grids_of(pages, "200 of 200 routes change garage")
    assert [row[0].text for row in top.rows[1:]] == ids[:14]
    parts = grids_of(pages[-4:], "Appendix")
    assert [row[0].text for grid in parts for row in grid.rows[1:]] == ids
    assert parts[0].box.x + sum(parts[0].widths) < parts[1].box.x


def test_a_sweep_is_drawn_to_scale_with_no_plan_below_every_cost(tiny):
    # With B closed there is room for 20 + 20 buses, and 32 active ones need 64 at 100% spares.
    scenario = Scenario(garages={"B": {"state": "closed"}})
    sweep = Question(
        kind="sweep", scenario=scenario, assumption="spare_percent", low=10, high=100, steps=2
    )
    answer = explore(tiny.network, sweep)
    study = Study(tiny, solve(tiny.network, scenario), View(), explorations=(answer,))
    deck = Presentation(io.BytesIO(slides(study)))
    chart = [s.chart for page in deck.slides for s in page.shapes if s.has_chart][-1]
    line, _, impossible = chart.plots[0].series
    xs = [float(x) for x in line._element.xpath("c:xVal//c:v/text()")]
    assert (xs[0], xs[-2], xs[-1], line.values[0]) == (10, 55, 100, 50_640)
    assert set(impossible.values) == {chart.value_axis.minimum_scale}
    assert chart.value_axis.minimum_scale < 50_640

    (page,) = (p for p in briefing(study) if any(isinstance(b, Curve) for b in p.blocks))
    with drawing():
        assert list(print_page(page).axes[1].lines[0].get_xdata()) == xs


def test_a_briefing_says_whose_limits_it_shows_and_which_plan_a_move_limit_binds(tiny):
    pages = briefing(study_of(tiny, max_moves=1, garages={"A": {"max_buses": 30}}))
    texts = [p.text for page in pages for b in page.blocks for p in getattr(b, "paragraphs", ())]
    assert any("The limit of 1 move binds only Best unsplit." in text for text in texts)
    assert any("today’s plan is held to the case’s own" in text for text in texts)


def words_on(page):
    return " ".join(p.text for block in page.blocks for p in getattr(block, "paragraphs", ()))


def test_a_briefing_opens_on_the_finding_and_a_map_and_every_page_says_what_it_rests_on(tiny):
    study = study_of(tiny, garages={"B": {"state": "closed"}})
    pages = briefing(study)
    assert pages[0].title.paragraphs[0].text == study.finding.lead
    assert any(isinstance(block, Maps) for block in pages[0].blocks)
    assert all(study.rests_on in words_on(page) for page in pages)
    bars = [block for page in pages for block in page.blocks if isinstance(block, Bars)]
    assert "salvage" in bars[0].ends[-1]
    assert all((value or 0) >= 0 for b in bars for one in b.series for value in one.values)


def test_the_first_page_says_what_would_give_a_plan(tiny):
    first = briefing(study_of(tiny, garages={"A": {"state": "closed"}}))[0]
    assert "To get a plan" in words_on(first)


def test_of_many_garages_it_names_those_that_close_and_charts_those_that_change(tiny):
    """Nine small garages empty into G00; the largest, G10 and G11, stay as they are."""
    ids = [f"G{n:02}" for n in range(12)]
    routes = [route(id, 1 if n < 10 else 50, current_garage=id) for n, id in enumerate(ids)]
    cost = [[int(g != (0 if r < 10 else r)) for g in range(12)] for r in range(12)]
    case = copy.copy(tiny)
    vars(case)["network"] = network([Garage(id, id) for id in ids], routes, cost)
    pages = briefing(study_of(case))
    first = words_on(pages[0])
    assert all(id in first for id in ids[1:10])
    chart = [block for page in pages for block in page.blocks if isinstance(block, Bars)][-1]
    assert chart.categories == ids[:7]
