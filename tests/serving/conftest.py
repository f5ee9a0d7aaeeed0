import pytest

from dashboard.web.service.workspace import Workspace
from tests.tabs import Tab


@pytest.fixture
def tab(tiny, tmp_path):
    workspace = Workspace(tiny, tmp_path / "home")
    yield Tab(workspace)
    workspace.close()
