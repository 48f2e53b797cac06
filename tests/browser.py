"""Starts the app on loopback and drives it in Chromium."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

_NAMES = (
    "chromium-headless-shell",
    "chromium",
    "chromium-browser",
)  # the first draws no window, so is quicker
CHROMIUM = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
STAY_HERE = (
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"  # unlike a route, it leaves the cache on
)
_WATCH_FOR_A_RUN = """() => {
    window.scriptRan = false;
    new MutationObserver(() => { window.scriptRan = true; }).observe(
        document.querySelector('[data-testid="stApp"]'), {attributeFilter: ["data-test-script-state"]});
}"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, **options):
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, **options)
    try:
        for _attempt in range(600):
            assert process.poll() is None, "the server ended"
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


def server(*flags, port=None, python=sys.executable, **options):
    port = port or free_port()
    return listening([python, "-m", "blend", "--no-browser", "--port", str(port), *flags], port, **options)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=[*QUIET, "--disable-gpu", STAY_HERE]
        )
        yield browser
        browser.close()


def visit(browser, url, locale="en-US", scheme="light", size=None, script=""):
    """A new browser profile. Requests that would leave this machine are stopped and kept in `page.outside`."""
    context = browser.new_context(
        viewport=size or {"width": 1366, "height": 768},
        locale=locale,
        color_scheme=scheme,
        reduced_motion="reduce",
    )
    context.set_default_timeout(60_000)
    if script:
        context.add_init_script(script)
    page = context.new_page()
    page.outside = []
    here = ("http://127.0.0.1:", "blob:", "data:")
    context.on("request", lambda request: request.url.startswith(here) or page.outside.append(request.url))
    return load(page, url)


def load(page, url):
    """A new session in the same profile, which is far cheaper than a new profile."""
    page.goto(url)
    page.get_by_role("heading").first.wait_for()
    settle(page)
    return page


def reload(page):
    return load(page, page.url)


def second_tab(page):
    """It shares the browser's cookie, and so the draft. For a second browser, `visit` again."""
    return load(page.context.new_page(), page.url)


def settle(page):
    """Until the script has been at rest for a moment."""
    resting = page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
    for _attempt in range(100):
        resting.wait_for()
        page.wait_for_timeout(300)
        if resting.count() and not page.get_by_test_id("stSkeleton").count():
            return


def go(page, name):
    page.get_by_test_id("stTopNavLink").filter(has_text=name).locator("visible=true").first.click()
    settle(page)


def press(page, name, role="button"):
    page.get_by_role(role, name=name).locator("visible=true").first.click()
    settle(page)


def upload(page, *paths):
    """The script runs only once the last file has arrived, however long that takes."""
    page.evaluate(_WATCH_FOR_A_RUN)
    page.locator('input[type="file"]').first.set_input_files([str(path) for path in paths])
    page.wait_for_function("window.scriptRan", polling=100)
    settle(page)


def slide(page, label, key="ArrowRight", times=1):
    thumb = page.get_by_test_id("stSlider").filter(has_text=label).get_by_role("slider").first
    for _press in range(times):
        thumb.press(key)
    settle(page)


def metric(page, label):
    return (
        page.get_by_test_id("stMetric")
        .filter(has_text=label)
        .get_by_test_id("stMetricValue")
        .first.inner_text()
    )


def fetch(page, name, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).first.click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def fill(page, name, value, role="spinbutton"):
    page.get_by_role(role, name=name, exact=True).locator("visible=true").first.fill(str(value))
    page.keyboard.press("Enter")
    settle(page)


def type_in_grid(page, *values):
    """Types down the last column of the mix editor, from its first row."""
    grid = page.get_by_test_id("stDataFrame").locator("visible=true").first
    for row, value in enumerate(values):
        grid.dblclick(position={"x": grid.bounding_box()["width"] - 30, "y": 48 + 26 * row})
        page.locator(".gdg-input").fill(str(value))
        page.wait_for_timeout(100)
        page.keyboard.press("Enter")
        settle(page)
