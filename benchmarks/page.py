"""What a planner waits for: the command to start, a click to be answered, a map to move."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from benchmarks.cases import data_folder
from tools import chromium
from tools.planner import Planner

_COMMAND = [str(Path(sys.executable).with_name("busbarn"))]

#: Times the next action, from the pointer or wheel event to the frame after the map is redrawn
#: with routes in the colours of a plan for the current scenario.
_STOPWATCH = """
const plot = document.querySelector('#map .js-plotly-plot'), old = plot.data;
window.waited = new Promise(resolve => {
  let start;
  addEventListener('pointerup', event => start = event.timeStamp, {once: true, capture: true});
  plot.on('plotly_afterplot', function check() {
    const coloured = plot.data.some(trace => trace.name?.startsWith('routes:'));
    if (!start || plot.data === old || busbarn.shown !== busbarn.revision || !coloured) return;
    plot.removeListener('plotly_afterplot', check);
    requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - start) / 1000)));
  });
});"""
_HAS_PLAN = """
const plot = document.querySelector('#map .js-plotly-plot');
return !!plot?.data?.some(trace => trace.name?.startsWith('routes:'));"""
_FRAMES = """
window.frames_ = []; let last = performance.now();
(function tick(now) {
  frames_.push(now - last); last = now; requestAnimationFrame(tick);
})(last);"""


@contextmanager
def _opened(*case: str) -> Iterator[tuple[Planner, float]]:
    """The page of a new server, and the seconds from its command to a map with a plan on it."""
    with chromium.start() as driver, tempfile.TemporaryDirectory() as home:
        page = Planner(driver)
        time.sleep(3)  # as for a planner, the browser itself has finished starting
        started = time.perf_counter()
        command = [*_COMMAND, "serve", *case, "--no-browser", "--port", "0"]
        environment = {**os.environ, "BUSBARN_HOME": home}
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=environment
        ) as server:
            try:
                assert server.stdout is not None
                driver.get(server.stdout.readline().split()[3])
                page.until(lambda: page.script(_HAS_PLAN))
                yield page, time.perf_counter() - started
            finally:
                server.terminate()


def _timed_click(page: Planner, x: int, y: int) -> float:
    page.script(_STOPWATCH)
    page.click_at(x, y)
    return float(page.script("return waited"))


def _centre(page: Planner, selector: str) -> tuple[int, int]:
    box = page.find(selector).rect
    return round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)


def page() -> None:
    helps = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run([*_COMMAND, "--help"], check=True, capture_output=True)
        helps.append(time.perf_counter() - started)
    print(f"busbarn --help: {median(helps):.2f} s")
    starts = []
    for _ in range(5):
        with _opened() as opened:
            starts.append(opened[1])
    print(
        f"Vancouver, from the command to a plan on the map: median {median(starts):.1f} s, "
        f"slowest {max(starts):.1f} s"
    )
    with _opened() as (browser, _seconds):
        browser.settle()
        new, seen = list[float](), list[float]()
        for garage, *_ in browser.traces("garages")[0]["customdata"]:
            for times in (new, seen):  # the second click returns to the base case
                times.append(_timed_click(browser, *browser.garage_pixel(garage)))
                browser.settle()
        print(f"click to recoloured map: median {median(new):.2f} s, slowest {max(new):.2f} s")
        print(f"the same for a scenario seen before: median {median(seen):.2f} s")
    _london_page()


def _london_page() -> None:
    with _opened(str(data_folder() / "london")) as (browser, seconds):
        print(f"London, from the command to a plan on the map: {seconds:.1f} s; while it solves:")
        cards = [_centre(browser, f"#plan-{name}") for name in ("today", "unsplit")]
        print(
            f"  another plan: median {median(_timed_click(browser, *c) for c in cards * 3):.2f} s"
        )
        zoom = _centre(browser, "[aria-label='Zoom in']")
        print(f"  zoom: median {median(_timed_click(browser, *zoom) for _ in range(3)):.2f} s")
        browser.script(_FRAMES)
        for n in range(6):
            browser.drag((500, 600), (560 - 120 * (n % 2), 560), wait=False)
        frames = sorted(browser.script("return frames_"))
        print(f"  panning: median frame {median(frames):.0f} ms, longest {frames[-1]:.0f} ms")
        closing = _timed_click(browser, *_centre(browser, ".garage .closed"))
        print(f"  closing a garage, to a recoloured map: {closing:.1f} s")
