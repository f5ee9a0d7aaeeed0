"""Remakes the manual's screenshots: `BUSBARN_DATA=folder python -m tools.pictures`."""

import io
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image

from benchmarks.cases import data_folder
from benchmarks.osm import CITIES
from benchmarks.translink import study_case
from dashboard.web.service.workspace import Workspace
from geodata.cases.case import VANCOUVER, Case, read_case
from tools import chromium
from tools.planner import Planner, serving

IMAGES = Path(__file__).parent.parent / "docs" / "images"
_CITY = "Porto"
_MADE_UP_GARAGES = """name,lat,lon,status,max_buses
North,41.188,-8.625,existing,220
East,41.165,-8.565,existing,200
South,41.115,-8.605,candidate,100
"""


@contextmanager
def _page(case: Case) -> Iterator[tuple[Planner, Callable[[str], None]]]:
    """The page, and the function that keeps a picture of it and starts again."""
    with (
        tempfile.TemporaryDirectory() as home,
        serving(Workspace(case, Path(home))) as address,
        chromium.start() as driver,
    ):
        page = Planner(driver)

        def shoot(name: str) -> None:
            time.sleep(1)  # charts load and draw after the page has its answer
            picture = Image.open(io.BytesIO(driver.get_screenshot_as_png())).convert("RGB")
            picture.save(IMAGES / f"{name}.png", optimize=True)
            page.visit(address)

        page.visit(address)
        yield page, shoot


def _own_cities(data: Path) -> None:
    with _page(read_case(VANCOUVER)) as (page, shoot), tempfile.TemporaryDirectory() as folder:
        garages = Path(folder) / "garages.csv"
        garages.write_text(_MADE_UP_GARAGES, "utf-8")
        files = [*(data / name for name in CITIES[_CITY]), garages]
        page.find("#case-menu").click()
        page.find("[data-upload=open]").send_keys("\n".join(map(str, files)))
        page.until(lambda: page.all("#rail-setup[aria-pressed=true]"), 180)
        page.settle()
        page.until(lambda: not page.all(".notice"))
        shoot("setup")
    with _page(study_case(data)) as (page, shoot):
        for selector in ("#tab-explore", "#topic-land", "#ask"):
            page.click(selector)
        shoot("land")
        page.click("#scenario-menu")
        page.click(".menu-body button", "Rebuild")
        for selector in ("#tab-explore", "#topic-years", "#ask"):
            page.click(selector)
        page.click("#timeline button", "2029")
        shoot("years")


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    _own_cities(data_folder().resolve())
    with _page(read_case(VANCOUVER)) as (page, shoot):
        shoot("dashboard")
        page.click("[data-garage=E5] .closed")
        page.click("#mode-changed")
        shoot("what-changed")
        page.click("#mode-pair")
        shoot("side-by-side")
        page.click("#replay")
        for _ in range(21):
            page.click("#replay-next")
        shoot("replay")
        page.click("#plan-split")
        page.type("#search", "311")
        shoot("route")
        page.click("#rail-assumptions")
        page.type("[name=candidate_min_buses]", 75)
        page.click("#tab-garages")
        shoot("assumptions")
        page.click("[data-garage=E5] .closed")
        page.click("[data-garage=C5] .closed")
        shoot("no-plan")
        page.click("#tab-explore")
        page.click("#ask")
        shoot("explore")


if __name__ == "__main__":
    main()
