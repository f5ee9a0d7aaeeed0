"""Drives the dashboard in a browser as a planner would."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Chrome, Keys
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.remote.webelement import WebElement
from selenium.webdriver.support.wait import WebDriverWait
from waitress.server import create_server

from dashboard.web.app import create_app
from dashboard.web.server import listen
from dashboard.web.service.workspace import Workspace

T = TypeVar("T")

_PLOT = "const plot = document.querySelector(`#${arguments[0]} .js-plotly-plot`);"


@contextmanager
def serving(workspace: Workspace, port: int = 0) -> Iterator[str]:
    """Run the dashboard under waitress on loopback, and give its address."""
    listener = listen("127.0.0.1", port)
    sockets: dict[int, Any] = {}
    server = create_server(create_app(workspace).server, sockets, sockets=[listener], threads=16)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
    finally:
        workspace.close()
        server.task_dispatcher.shutdown()

        def close_all() -> None:
            for channel in list(sockets.values()):
                channel.close()

        server.trigger.pull_trigger(close_all)  # type: ignore[union-attr]
        thread.join(5)


class Planner:
    def __init__(self, driver: Chrome) -> None:
        self.driver = driver
        self.resize(1366, 768)

    def resize(self, width: int, height: int) -> None:
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def script(self, source: str, *arguments: object) -> Any:
        return self.driver.execute_script(source, *arguments)

    def until(self, condition: Callable[[], T], seconds: float = 60) -> T:
        wait = WebDriverWait(self.driver, seconds, 0.02, [StaleElementReferenceException])
        return wait.until(lambda _: condition())

    def visit(self, address: str) -> None:
        self.driver.get("about:blank")
        self.driver.get(address)
        self.until(lambda: self.traces("garages"))
        self.settle()

    def settle(self) -> None:
        """Wait until the page shows the final answer to everything asked of it."""
        idle = """
            const frame = () => new Promise(requestAnimationFrame);
            const quiet = () => document.body.dataset.busy === "false";
            return (async () => {
                for (let n = 0; n < 4; n++) { await frame(); if (!quiet()) return false; }
                return true;
            })();"""
        self.until(lambda: self.script(idle), 120)

    def all(self, selector: str) -> list[WebElement]:
        return self.driver.find_elements("css selector", selector)

    def find(self, selector: str) -> WebElement:
        return self.until(lambda: self.all(selector))[0]

    def text(self, selector: str) -> str:
        return self.find(selector).text

    def click(self, selector: str, text: str = "") -> None:
        """Click the first match that has `text` in it, and wait for the answer."""
        self.until(lambda: [e for e in self.all(selector) if text in e.text])[0].click()
        self.settle()

    def type(self, selector: str, text: object) -> None:
        field = self.find(selector)
        self.script("arguments[0].focus(); arguments[0].select()", field)
        field.send_keys(str(text) or Keys.DELETE, Keys.ENTER)
        self.settle()

    def press(self, *keys: str) -> None:
        ActionChains(self.driver, duration=0).send_keys(*keys).perform()

    def totals(self) -> dict[str, int | None]:
        cards = self.script(
            "return [...document.querySelectorAll('.card')].map(c => [c.id, c.dataset.total])"
        )
        return {id.removeprefix("plan-"): int(total) if total else None for id, total in cards}

    def traces(self, name: str, map_id: str = "map") -> list[dict[str, Any]]:
        """The map's traces whose names start with `name`."""
        source = "return (plot?.data ?? []).filter(t => t.name?.startsWith(arguments[1]))"
        return list(self.script(_PLOT + source, map_id, name))

    def edges(self, map_id: str = "map") -> list[float]:
        source = "return [...plot.layout.xaxis.range, ...plot.layout.yaxis.range]"
        return list(self.script(_PLOT + source, map_id))

    def pixel(self, x: float, y: float) -> tuple[int, int]:
        """Where a point of the map is in the window."""
        source = """const box = plot.getBoundingClientRect(), {xaxis, yaxis} = plot._fullLayout;
            return [box.x + xaxis.l2p(arguments[1]), box.y + yaxis.l2p(arguments[2])]"""
        left, top = self.script(_PLOT + source, "map", x, y)
        return round(left), round(top)

    def garage_pixel(self, garage: str) -> tuple[int, int]:
        (sites,) = self.traces("garages")
        n = [data[0] for data in sites["customdata"]].index(garage)
        return self.pixel(sites["x"][n], sites["y"][n])

    def click_at(self, x: int, y: int) -> None:
        mouse = ActionBuilder(self.driver, duration=0)
        mouse.pointer_action.move_to_location(x, y).click()  # type: ignore[no-untyped-call]
        mouse.perform()

    def point_at(self, x: int, y: int) -> None:
        mouse = ActionBuilder(self.driver, duration=0)
        mouse.pointer_action.move_to_location(x, y)  # type: ignore[no-untyped-call]
        mouse.perform()

    def drag(self, start: tuple[int, int], end: tuple[int, int], *, wait: bool = True) -> None:
        mouse = ActionBuilder(self.driver, duration=50)
        middle = ((start[0] + end[0]) // 2, (start[1] + end[1]) // 2)
        pointer: Any = mouse.pointer_action
        pointer.move_to_location(*start).pointer_down().move_to_location(*middle)
        pointer.move_to_location(*end).pointer_up()
        mouse.perform()
        if wait:
            self.settle()

    def click_garage(self, garage: str) -> None:
        self.click_at(*self.garage_pixel(garage))
        self.settle()
