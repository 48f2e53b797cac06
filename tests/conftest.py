import os

import pytest
from hypothesis import HealthCheck, settings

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
