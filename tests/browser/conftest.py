import contextlib
import os
from importlib import resources
from pathlib import Path

import pytest
from dash.testing.browser import Browser

from dashboard.web.service.workspace import Workspace
from solver.errors import InputError
from tests.moor import feed_zip
from tools import chromium
from tools.planner import Planner, serving


@pytest.fixture(scope="session")
def usual_port():
    """Below those that the system hands out, and different for each of pytest's workers."""
    return 20_000 + os.getpid() % 10_000


@pytest.fixture
def serve(tmp_path, usual_port):
    """Starts a server for a case, which lasts as long as the test.

    A test's first server takes the usual port, whose scripts the browser has already compiled.
    """
    with contextlib.ExitStack() as servers:

        def start(case, **more):
            workspace = Workspace(case, tmp_path / "home", **more)
            try:
                return servers.enter_context(serving(workspace, usual_port))
            except InputError:
                return servers.enter_context(serving(workspace))

        yield start


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """dash[testing]'s browser, shared: starting one for each test would double their time."""
    downloads = str(tmp_path_factory.mktemp("downloads"))
    with Browser(
        "Chrome",
        headless=True,
        options=chromium.options(),
        download_path=downloads,
        percy_run=False,
    ) as it:
        it.driver.implicitly_wait(0)
        yield it


@pytest.fixture
def planner(serve, browser):
    """The test fails if anything reaches the console as an error."""
    planner = Planner(browser.driver)
    planner.downloads = browser.download_path
    for old in Path(planner.downloads).iterdir():
        old.unlink()
    browser.get_logs()
    yield planner
    errors = browser.get_logs()
    browser.driver.get("about:blank")
    assert errors == []


@pytest.fixture
def on_tiny(planner, serve, tiny):
    planner.visit(serve(tiny))
    return planner


@pytest.fixture(scope="session")
def vancouver_address(vancouver, tmp_path_factory):
    """One server for all tests, so that each scenario is solved once."""
    with serving(Workspace(vancouver, tmp_path_factory.mktemp("home"))) as address:
        yield address


@pytest.fixture
def on_vancouver(planner, vancouver_address):
    planner.visit(vancouver_address)
    return planner


@pytest.fixture
def second_planner():
    with chromium.start() as driver:
        yield Planner(driver)


@pytest.fixture
def downloaded(planner):
    """Waits for a download with a suffix, and gives its path."""
    return lambda suffix: planner.until(lambda: list(Path(planner.downloads).glob(f"*{suffix}")))[0]


@pytest.fixture
def feed(tmp_path):
    (tmp_path / "moor.zip").write_bytes(feed_zip())
    return tmp_path / "moor.zip"


@pytest.fixture
def serious_findings(planner):
    """What axe-core finds on the page as it stands."""

    def run():
        axe = resources.files("selenium_axe_python") / "axe-core/axe.min.js"
        if not planner.script("return Boolean(window.axe)"):
            planner.script(axe.read_text("utf-8"))
        found = planner.script("return axe.run({resultTypes: ['violations']})")["violations"]
        return {
            one["id"]: [node["html"][:150] for node in one["nodes"][:2]]
            for one in found
            if one["impact"] in ("serious", "critical")
        }

    return run
