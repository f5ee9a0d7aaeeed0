"""Remakes the manual's screenshots: `python -m tools.pictures`."""

import io
import tempfile
import time
from pathlib import Path

from PIL import Image

from dashboard.web.service.workspace import Workspace
from geodata.cases.case import VANCOUVER, read_case
from tools import chromium
from tools.planner import Planner, serving

IMAGES = Path(__file__).parent.parent / "docs" / "images"


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as home,
        serving(Workspace(read_case(VANCOUVER), Path(home))) as address,
        chromium.start() as driver,
    ):
        page = Planner(driver)

        def shoot(name: str) -> None:
            time.sleep(1)  # charts load and draw after the page has its answer
            picture = Image.open(io.BytesIO(driver.get_screenshot_as_png())).convert("RGB")
            picture.save(IMAGES / f"{name}.png", optimize=True)
            page.visit(address)

        page.visit(address)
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
