import os

import pytest
from hypothesis import HealthCheck, settings

from blend.mill.store import Ledger
from tests.browser import CHROMIUM, chromium

os.environ["BLEND_LANG"] = "en"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with chromium() as launched:
        yield launched


@pytest.fixture(autouse=True)
def ledger(tmp_path_factory, monkeypatch):
    """No test ever meets the user's own ledger."""
    path = tmp_path_factory.mktemp("data") / "ledger.sqlite"
    monkeypatch.setenv("BLEND_LEDGER", str(path))
    return Ledger(path)
