import os
from pathlib import Path

import pytest

from geodata.cases.case import VANCOUVER, read_case

TINY = Path(__file__).parent.parent / "examples" / "tiny"


@pytest.fixture(scope="session")
def tiny():
    return read_case(TINY)


@pytest.fixture(scope="session")
def vancouver():
    return read_case(VANCOUVER)


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("BUSBARN_DATA")
    if not folder:
        pytest.skip("set BUSBARN_DATA to the folder of public test data")
    return Path(folder)


@pytest.fixture(autouse=True)
def no_real_map_server(monkeypatch):
    """A test that wants one starts a stand-in. Any other gets an error before anything is sent."""
    monkeypatch.setenv("BUSBARN_OVERPASS", "none")
