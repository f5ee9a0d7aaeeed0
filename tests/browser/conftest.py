import contextlib
from pathlib import Path

import pytest

from dashboard.workspace import Workspace
from tools import chromium
from tools.planner import Planner, serving


@pytest.fixture
def serve(tmp_path):
    """Starts a server for a case, which lasts as long as the test."""
    with contextlib.ExitStack() as servers:
        yield lambda case, **more: servers.enter_context(
            serving(Workspace(case, tmp_path / "home", **more))
        )


@pytest.fixture
def planner(serve, dash_br):
    """A browser. The test fails if anything reaches the console as an error."""
    planner = Planner(dash_br.driver)
    planner.downloads = dash_br.download_path
    yield planner
    errors = dash_br.get_logs()
    dash_br.driver.get("about:blank")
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
