"""What a person waits for: a slider, and `blend --help`. Needs the test extras and Chromium."""

from __future__ import annotations

import importlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from statistics import median

RUNS = 7


def _report(what: str, job: Callable[[], object]) -> None:
    seconds = []
    for _run in range(RUNS):
        began = time.perf_counter()
        job()
        seconds.append(time.perf_counter() - began)
    print(f"{what}: median {median(seconds):.2f} s, longest {max(seconds):.2f} s")


def main() -> None:
    _report(
        "blend --help",
        lambda: subprocess.run([sys.executable, "-m", "blend", "--help"], capture_output=True, check=True),
    )
    drive = importlib.import_module("tests.browser")  # by name, as the tests carry no types
    with tempfile.TemporaryDirectory() as folder:
        os.environ["BLEND_LEDGER"] = f"{folder}/ledger.sqlite"
        with drive.server() as url, drive.chromium() as browser:
            page = drive.visit(browser, f"{url}/plan")
            drift = page.get_by_test_id("stMetric").filter(has_text="Drift").get_by_test_id("stMetricValue")

            def slide() -> None:
                before = drift.inner_text()
                page.get_by_test_id("stSlider").filter(has_text="Micronaire").get_by_role("slider").press(
                    "ArrowRight"
                )
                page.wait_for_function(
                    "([element, before]) => element.innerText != before", arg=[drift.element_handle(), before]
                )

            _report("slider to new plan", slide)


if __name__ == "__main__":
    main()
