"""What a person waits for in the browser, on this checkout or another. Needs the test extras and Chromium."""

from __future__ import annotations

import argparse
import importlib
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BROWSERS, MOVES = 3, 7

drive = importlib.import_module("tests.browser")  # by name, as the tests carry no types

_CHARTS_DRAWN = """() => {
    const charts = [...document.querySelectorAll('[data-testid="stPlotlyChart"]')];
    return charts.length && charts.every(chart => chart.querySelector(".main-svg .trace"));
}"""
# Timed in the page, from the key to the frame that shows a finished run with another drift.
_TIME_A_MOVE = """drift => {
    const app = document.querySelector('[data-testid="stApp"]'), before = drift.textContent;
    window.moved = new Promise(resolve => document.addEventListener("keydown", () => {
        const began = performance.now();
        let ran = false;
        const watch = new MutationObserver(() => {
            const resting = app.dataset.testScriptState == "notRunning";
            ran ||= !resting;
            if (!ran || !resting) return;
            watch.disconnect();
            requestAnimationFrame(() => resolve([(performance.now() - began) / 1000, drift.textContent != before]));
        });
        watch.observe(app, {attributeFilter: ["data-test-script-state"]});
    }, {once: true, capture: true}));
}"""


@contextmanager
def _app(tree: Path | str) -> Iterator[tuple[Any, str]]:
    """Chromium, and the address of that checkout's server, which has a ledger of its own."""
    tree = Path(tree).resolve()
    with tempfile.TemporaryDirectory() as folder:
        environment = {"BLEND_LEDGER": f"{folder}/ledger.sqlite", "PYTHONPATH": str(tree)}
        with (
            drive.server(cwd=tree, env=os.environ | environment) as url,
            drive.chromium() as browser,
        ):
            yield browser, url


def _new_visit(browser: Any, url: str) -> tuple[float, float]:
    """Seconds until the text, and until the charts, in a new profile with nothing in its cache."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, locale="en-US")
    context.set_default_timeout(120_000)
    page, began = context.new_page(), time.perf_counter()
    page.goto(url, wait_until="commit")
    page.wait_for_function("document.querySelector('h1')", polling=20)
    text = time.perf_counter() - began
    page.wait_for_function(_CHARTS_DRAWN, polling=20)
    charts = time.perf_counter() - began
    drive.settle(page)
    context.close()
    return text, charts


def _home(tree: Path | str) -> tuple[float, float]:
    with _app(tree) as (browser, url):
        _warming, *visits = (_new_visit(browser, f"{url}/?mill=sample") for _visit in range(BROWSERS + 1))
    return median(text for text, _charts in visits), median(charts for _text, charts in visits)


def home_seconds(tree: Path | str = ROOT) -> float:
    """The median time to Home's text and charts on the sample, for new browsers after the server's first."""
    return _home(tree)[1]


def slider_seconds(tree: Path | str = ROOT, sample: str = "sample") -> float:
    """The median time from a slider's move, to a value not planned before, until the whole page is drawn."""
    if not (Path(tree) / "blend" / "mill" / "choice.py").exists() and sample != "sample":
        raise ValueError(f"{tree} has no {sample}")
    with _app(tree) as (browser, url):
        page = drive.visit(browser, f"{url}/plan?mill={sample}")
        drift = page.get_by_test_id("stMetric").filter(has_text="Drift").get_by_test_id("stMetricValue").first
        weights = page.get_by_test_id("stExpander").filter(has_text="Weights")
        thumb = weights.get_by_test_id("stSlider").filter(has_text="Micronaire").get_by_role("slider")
        moves = []
        for _move in range(MOVES):
            drift.evaluate(_TIME_A_MOVE)
            thumb.press("ArrowRight")
            moves.append(page.evaluate("window.moved"))
            drive.settle(page)
    if not any(changed for _seconds, changed in moves):
        raise RuntimeError("the slider changed no plan")
    return float(median(seconds for seconds, _changed in moves))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", nargs="?", default=ROOT, type=Path, help="a checkout; by default this one")
    tree = parser.parse_args().tree
    text, charts = _home(tree)
    print(f"Home, for a new browser: text {text:.2f} s, charts {charts:.2f} s", flush=True)
    for sample in ("sample", "sample-hvi"):
        try:
            print(f"slider to new plan, {sample}: {slider_seconds(tree, sample):.2f} s", flush=True)
        except ValueError as missing:
            print(missing)


if __name__ == "__main__":
    main()
