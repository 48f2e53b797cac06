"""What a person waits for in the browser. Needs the test extras and Chromium."""

from __future__ import annotations

import importlib
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median
from typing import Any

BROWSERS, MOVES = 3, 7

drive = importlib.import_module("tests.browser")  # by name, as the tests carry no types

_CHARTS_DRAWN = """() => {
    const charts = [...document.querySelectorAll('[data-testid="stPlotlyChart"]')];
    return charts.length && charts.every(chart => chart.querySelector(".main-svg .trace"));
}"""
# Timed in the page, from the key to the frame that shows a finished run with another plan.
_TIME_A_MOVE = """shown => {
    const app = document.querySelector('[data-testid="stApp"]'), before = shown.textContent;
    window.moved = new Promise(resolve => document.addEventListener("keydown", () => {
        const began = performance.now();
        let ran = false;
        const watch = new MutationObserver(() => {
            const resting = app.dataset.testScriptState == "notRunning";
            ran ||= !resting;
            if (!ran || !resting) return;
            watch.disconnect();
            requestAnimationFrame(() => resolve([(performance.now() - began) / 1000, shown.textContent != before]));
        });
        watch.observe(app, {attributeFilter: ["data-test-script-state"]});
    }, {once: true, capture: true}));
}"""


@contextmanager
def _app() -> Iterator[tuple[Any, str]]:
    """Chromium, and the address of a server with a ledger of its own."""
    with (
        tempfile.TemporaryDirectory() as folder,
        drive.server("--db", f"{folder}/ledger.sqlite") as url,
        drive.chromium() as browser,
    ):
        yield browser, url


def _new_visit(browser: Any, url: str) -> float:
    """Seconds until the charts, in a new profile with nothing in its cache."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, locale="en-US")
    context.set_default_timeout(120_000)
    page, began = context.new_page(), time.perf_counter()
    page.goto(url, wait_until="commit")
    page.wait_for_function(_CHARTS_DRAWN, polling=20)
    charts = time.perf_counter() - began
    drive.settle(page)
    context.close()
    return charts


def home_seconds() -> float:
    """The median time to Home's charts on the sample, for new browsers after the server's first."""
    with _app() as (browser, url):
        _warming, *visits = (_new_visit(browser, f"{url}/?mill=sample") for _visit in range(BROWSERS + 1))
    return median(visits)


def slider_seconds(sample: str) -> float:
    """The median time from a slider's move, to a value not planned before, until the whole page is drawn."""
    with _app() as (browser, url):
        page = drive.visit(browser, f"{url}/plan?mill={sample}")
        shown = page.get_by_test_id("stMain")
        weights = page.get_by_test_id("stExpander").filter(has_text="Weights")
        thumb = weights.get_by_test_id("stSlider").filter(has_text="Micronaire").get_by_role("slider")
        if not thumb.is_visible():
            weights.locator("summary").click()
        moves = []
        for _move in range(MOVES):
            shown.evaluate(_TIME_A_MOVE)
            thumb.press("ArrowRight")
            moves.append(page.evaluate("window.moved"))
            drive.settle(page)
    if not any(changed for _seconds, changed in moves):
        raise RuntimeError("the slider changed no plan")
    return float(median(seconds for seconds, _changed in moves))


def what_if_seconds() -> float:
    """The time from asking for eight applications until three what-ifs, and the mill as it is, are all shown."""
    with _app() as (browser, url):
        page = drive.visit(browser, f"{url}/plan?mill=sample-hvi")
        drive.press(page, "What-if", "tab")
        for _what_if in range(3):
            drive.slide(page, "Steadier", "ArrowRight")
            drive.press(page, "Keep this what-if")
        page.get_by_role("spinbutton", name="Applications ahead").fill("8")
        began = time.perf_counter()
        page.keyboard.press("Enter")
        drive.settle(page)
        page.get_by_role("button", name="Download the comparison").wait_for()
        return time.perf_counter() - began
