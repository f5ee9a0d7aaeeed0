"""The picture, the PDF and the slides, each opened with a reader that did not write it."""

import io
import itertools
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader

from dashboard.exports.briefing import briefing
from dashboard.exports.pages import HEIGHT, WIDTH
from dashboard.exports.pdf import pdf
from dashboard.exports.picture import picture, slide
from dashboard.exports.slides import slides
from dashboard.story.study import Study
from dashboard.story.view import View
from solver.plan import Status
from solver.scenario import Scenario
from solver.solve import solve

TOTALS = ["$47,220", "$41,500", "$45,240", "$43,100"]


def study_of(case, view=None, **changes):
    return Study(case, solve(case.network, Scenario(**changes)), view or View())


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
    moves = [
        page.blocks[-2] for page in pages if "Routes that move" in page.title.paragraphs[0].text
    ]
    assert len(moves) > 1
    listed = {row[0].text for grid in moves for row in grid.rows[1:]}
    assert listed == study.result.split.moved_from(study.result.today)
