"""What a person waits for: python -m benchmarks.waiting [home sliders company remedies what-ifs]

Times are by the clock, so run it on a quiet machine. Home and the sliders need the test extras and Chromium.
"""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from blend.shipped import ROOT

COMPANY_RUNS = 5
PLANNED = (0, 3, 4)  # the exit statuses of a command that did its work, whatever the verdict
Rows = Iterator[tuple[str, float]]


def _seconds(*arguments: str | Path) -> float:
    command, began = [sys.executable, "-m", "blend", *map(str, arguments)], time.perf_counter()
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
    if done.returncode not in PLANNED:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr.decode(errors='replace')}")
    return time.perf_counter() - began


def _home() -> Rows:
    from benchmarks.browser import home_seconds

    yield "Home on the sample with its charts, for a new browser", home_seconds()


def _sliders() -> Rows:
    from benchmarks.browser import slider_seconds

    for sample in ("sample", "sample-hvi"):
        yield f"a slider on `{sample}`", slider_seconds(sample)


def _company() -> Rows:
    case = ROOT / "benchmarks" / "cases" / "company"
    yield "`blend plan` on `company`", median(_seconds("plan", case) for _run in range(COMPANY_RUNS))


def _remedies() -> Rows:
    yield (
        "the sample's outlook at horizon 7, with all remedies",
        _seconds("outlook", "sample", "--horizon", "7"),
    )


def _what_ifs() -> Rows:
    from benchmarks.browser import what_if_seconds

    yield "three what-ifs over eight applications of `sample-hvi`", what_if_seconds()


ROWS: dict[str, Callable[[], Rows]] = {
    "home": _home,
    "sliders": _sliders,
    "company": _company,
    "remedies": _remedies,
    "what-ifs": _what_ifs,
}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or ROWS:
        for what, seconds in ROWS[chosen]():
            print(f"| {what} | {seconds:.2f} s |", flush=True)
