"""What a planner waits for: the command to start, a click to be answered, a map to move."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from benchmarks.cases import data_folder
from tools import chromium
from tools.planner import Planner

_COMMAND = [sys.executable, "-c", "from dashboard.cli import main; main()"]
#: This checkout, and any other that BUSBARN_CHECKOUT names. Their servers are timed in turn.
_CHECKOUTS = [".", *filter(None, [os.environ.get("BUSBARN_CHECKOUT")])]
#: A planner looks at the first screen for this long, and at each answer for this long.
_FIRST_LOOK_SECONDS, _LOOK_SECONDS = 15, 2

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
#: The same, to the frame in which all four cards have their final figures.
_UNTIL_FINAL = """
const revision = busbarn.revision;
window.final = new Promise(resolve => addEventListener('pointerup', event => {
  (function check() {
    const cards = [...document.querySelectorAll('.card')];
    const ended = card => card.dataset.total || card.innerText.includes('No plan');
    const shown = busbarn.revision > revision && busbarn.shown === busbarn.revision;
    if (!(shown && cards.every(ended))) return requestAnimationFrame(check);
    requestAnimationFrame(() => resolve((performance.now() - event.timeStamp) / 1000));
  })();
}, {once: true, capture: true}));"""
_HAS_PLAN = """
const plot = document.querySelector('#map .js-plotly-plot');
return !!plot?.data?.some(trace => trace.name?.startsWith('routes:'));"""
_FRAMES = """
window.frames_ = []; let last = performance.now();
(function tick(now) {
  frames_.push(now - last); last = now; requestAnimationFrame(tick);
})(last);"""


@contextmanager
def _opened(checkout: str, *case: str) -> Iterator[tuple[Planner, float]]:
    """The page of a new server, and the seconds from its command to a map with a plan on it."""
    with chromium.start() as driver, tempfile.TemporaryDirectory() as home:
        page = Planner(driver)
        time.sleep(3)  # as for a planner, the browser itself has finished starting
        started = time.perf_counter()
        command = [*_COMMAND, "serve", *case, "--no-browser", "--port", "0"]
        environment = {**os.environ, "BUSBARN_HOME": home}
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=environment, cwd=checkout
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
    starts: dict[str, list[float]] = {checkout: [] for checkout in _CHECKOUTS}
    for checkout in _CHECKOUTS * 7:
        with _opened(checkout) as opened:
            starts[checkout].append(opened[1])
    for checkout, seconds in starts.items():
        print(f"-- {checkout}\nVancouver, to a plan on the map: median {median(seconds):.2f} s")
        _clicks(checkout, "after a look at the page", _FIRST_LOOK_SECONDS, _LOOK_SECONDS)
        _clicks(checkout, "with no pause", 0, 0)
        _london_page(checkout)


def _clicks(checkout: str, when: str, first_pause: float, pause: float) -> None:
    with _opened(checkout) as (browser, _seconds):
        browser.settle()
        time.sleep(first_pause)
        coloured, final = list[float](), list[float]()
        for garage, *_ in browser.traces("garages")[0]["customdata"]:
            browser.script(_UNTIL_FINAL)
            coloured.append(_timed_click(browser, *browser.garage_pixel(garage)))
            final.append(browser.script("return final"))
            browser.settle()
            time.sleep(pause)
            browser.click_garage(garage)  # back to the base case
            time.sleep(pause)
        print(
            f"a click {when}: recoloured in a median of {median(coloured):.2f} s; all four plans "
            f"final in {median(final):.2f} s, slowest {max(final):.2f} s"
        )


def _london_page(checkout: str) -> None:
    with _opened(checkout, str(data_folder().resolve() / "london")) as (browser, seconds):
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
        closings = []
        for n in range(1, 6):
            closed, auto = (f".garage:nth-child({n}) .{state}" for state in ("closed", "auto"))
            closings.append(_timed_click(browser, *_centre(browser, closed)))
            time.sleep(_LOOK_SECONDS)
            browser.find(auto).click()
            time.sleep(2 * _LOOK_SECONDS)
        print(f"  closing a garage, to a recoloured map: median {median(closings):.2f} s")
