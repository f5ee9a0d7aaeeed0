import os
from pathlib import Path

import pytest

TINY = Path(__file__).parent.parent / "examples" / "tiny"


@pytest.fixture(scope="session")
def tiny():
    from geodata.case import read_case

    return read_case(TINY)


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("BUSBARN_DATA")
    if not folder:
        pytest.skip("set BUSBARN_DATA to the folder of public test data")
    return Path(folder)
