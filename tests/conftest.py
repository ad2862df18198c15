import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from gascvx.cli.startup import collect_rarely

collect_rarely()
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# A shell starts background jobs with Ctrl-C ignored, and the tests that press it would hang.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    gc.freeze()  # or each collection walks through every module and test


@pytest.fixture(scope="session")
def data():
    """The folder with gaslib/, matgas/ and best-known.csv."""
    folder = Path(os.environ.get("GASCVX_DATA", Path(__file__).parents[2] / "shared"))
    if not (folder / "gaslib").is_dir():
        pytest.skip("no GasLib data: set GASCVX_DATA to the folder that holds gaslib/")
    return folder
