import gc
import math
import os
import shutil
import sys
from collections import namedtuple

# Before NumPy, Streamlit and the commands are imported. Servers that a test starts inherit these.
os.environ["BLEND_LANG"] = "en"
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["STREAMLIT_RUNNER_POST_SCRIPT_GC"] = "false"
os.environ["BLEND_WARM_UP"] = "0"
os.environ["BLEND_BACKUPS"] = "off"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each of them would compile the whole source

import pytest
from hypothesis import HealthCheck, settings

from blend.mill.storage.ledger import Ledger
from tests import kept_plans
from tests.browser import CHROMIUM, chromium, server

MOST_WORKERS = 8
Served = namedtuple("Served", "address folder")

kept_plans.install()

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_xdist_auto_num_workers():
    """One more than the cores, as a browser test spends much of its time waiting."""
    return min((os.cpu_count() or 1) + 1, MOST_WORKERS)


def pytest_collection_modifyitems(items):
    """Each worker is dealt an equal run of the list. Begin each run with browser tests, the longest."""
    workers = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))
    slow = [item for item in items if item.get_closest_marker("browser")]
    files = list(dict.fromkeys(item.path for item in slow))
    ordered = [item for item in items if item not in slow]
    for worker in range(workers):
        start = math.ceil(worker * len(items) / workers)
        ordered[start:start] = [item for item in slow if item.path in files[worker::workers]]
    items[:] = ordered


def pytest_collection_finish():
    gc.freeze()  # the collector need not walk the imported libraries again and again


@pytest.fixture(scope="session")
def launched_browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture
def browser(launched_browser):
    """A page left open would go on calling its server while other tests run."""
    yield launched_browser
    for context in launched_browser.contexts:
        context.close()


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """One server for a worker's browser tests: its address, and the folder of its mill and its scratch files."""
    folder = tmp_path_factory.mktemp("João da Silva")
    with server(
        "--db", folder / "mill" / "ledger.sqlite", env=os.environ | {"TMPDIR": str(folder)}
    ) as address:
        yield Served(address, folder)


@pytest.fixture
def url(served):
    return served.address


@pytest.fixture(autouse=True)
def ledger(request, tmp_path_factory, monkeypatch):
    """Each test begins with no mill, and none ever meets the user's own."""
    if "url" in request.fixturenames:
        shutil.rmtree(folder := request.getfixturevalue("served").folder / "mill", ignore_errors=True)
        folder.mkdir(exist_ok=True)
    else:
        folder = tmp_path_factory.mktemp("data")
    monkeypatch.setenv("BLEND_LEDGER", str(folder / "ledger.sqlite"))
    return Ledger(folder / "ledger.sqlite")


@pytest.fixture(autouse=True)
def _keep_plans(request, tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    of_the_run = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    kept_plans.folder = None if request.node.get_closest_marker("fresh_plans") else of_the_run


@pytest.fixture(autouse=True)
def _no_results_of_other_tests():
    if work := sys.modules.get("blend.ui.work"):
        work.RESULTS.clear()
