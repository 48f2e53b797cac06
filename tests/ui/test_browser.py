"""The app in a real browser."""

from dataclasses import replace

import pytest

import blend
from tests.browser import fetch, go, metric, press, server, settle, slide, upload, visit
from tests.cases import DATA, case, planned

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    """One server for these tests, as none of them records anything."""
    with server("--db", tmp_path_factory.mktemp("served") / "ledger.sqlite") as address:
        yield address


def test_upload_slide_plan_and_download(browser, url, tmp_path):
    page = visit(browser, f"{url}/data")  # a deep link, straight after start-up
    upload(page, *(DATA / "small-2").iterdir())
    assert metric(page, "Bales in stock") == "500"
    go(page, "Plan")
    assert metric(page, "Drift") == "0.22"
    slide(page, "Step (points)", "ArrowLeft", 6)
    assert page.get_by_text("too small to let even one bale change").is_visible()
    following = blend.read_case(fetch(page, "Download the plan", tmp_path))
    assert following.settings.max_step == 2
    assert sum(following.application().stock.values()) == 500 - 246
    assert page.outside == []


def test_the_language_follows_the_browser_and_the_switch(browser, url):
    page = visit(browser, f"{url}/plan", locale="pt-BR")
    assert page.get_by_text("Este plano pode ser liberado").is_visible()
    drift = metric(page, "Desvio do estoque")
    page.get_by_text("English").click()
    page.get_by_text("This plan can be released").wait_for()
    press(page, "Blend by blend", "tab")
    assert metric(page, "Drift") == drift.replace(",", ".")


def test_four_browsers_planning_at_once_get_their_own_answers(browser, url):
    pages = {mixes: visit(browser, f"{url}/plan") for mixes in (1, 2, 4, 6)}
    for mixes, page in pages.items():
        page.get_by_role("spinbutton", name="Azul", exact=True).fill(str(mixes))
    for page in pages.values():
        page.keyboard.press("Enter")
    today = case("sample").application()
    for mixes, page in pages.items():
        expected = planned(replace(today, orders={**today.orders, "Azul": mixes}))
        settle(page)
        assert (metric(page, "Bales taken"), metric(page, "Drift")) == (
            f"{720 + 58 * mixes:,}",
            f"{expected.audit.drift:.2f}",
        )
