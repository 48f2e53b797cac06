"""The app in a real browser."""

import re
from dataclasses import replace

import pytest

import blend
from tests.browser import (
    fetch,
    fill,
    go,
    load,
    press,
    reload,
    second_tab,
    server,
    settle,
    slide,
    type_in_grid,
    upload,
    visit,
)
from tests.cases import DATA, bales, case, planned, tiny
from tests.screens import set_up_mill

pytestmark = pytest.mark.browser

TINY = tiny("E05F 100, E05M 100")


def headline(page, label):
    return page.get_by_text(f"{label}: ").locator("strong").first.inner_text()


def release_button(page):
    return page.get_by_test_id("stBottom").get_by_test_id("stBaseButton-primary")


def release(page, number):
    release_button(page).dblclick()
    page.wait_for_url(f"**/released?*application={number}*")
    settle(page)


def test_upload_slide_plan_and_download(browser, url, tmp_path):
    page = visit(browser, f"{url}/data?mill=own")  # a deep link, straight after start-up
    other = second_tab(page)
    upload(page, *(DATA / "small-2").iterdir())
    go(other, "Plan")
    assert headline(other, "Drift") == "0.2"
    slide(other, "Step (points)", "Home")
    go(reload(page), "Plan")  # the upload in this tab and the slider in the other both stay
    page.get_by_text("too small to let even one bale change").first.wait_for(state="attached")
    following = blend.read_case(fetch(page, "Download the plan", tmp_path))
    assert following.settings.max_step == 0
    assert sum(following.application().stock.values()) == 500 - 246
    assert page.outside == []


def test_the_language_follows_the_browser_and_the_switch(browser, url):
    page = visit(browser, f"{url}/plan?mill=sample", locale="pt-BR")
    assert page.get_by_text("Este plano pode ser liberado").is_visible()
    drift = headline(page, "Desvio do estoque")
    page.get_by_text("English").click()
    page.get_by_text("This plan can be released").wait_for()
    press(page, "Steadiness", "tab")
    assert headline(page, "Drift") == drift.replace(",", ".")


def test_a_pile_can_be_added_to_a_recipe_in_portuguese(browser, url, ledger):
    set_up_mill(tiny("E05F 100, E05M 100, E05G 1", previous="E05F 5, E05M 5"))
    page = visit(browser, f"{url}/plan", locale="pt-BR")
    page.get_by_role("combobox", name="Acrescentar uma pilha").press("ArrowDown")
    press(page, "E05G", "option")
    page.get_by_test_id("stDataFrame").get_by_text("E05G").wait_for(state="attached")


def test_four_browsers_planning_at_once_get_their_own_answers(browser, url):
    set_up_mill(case("sample").application())
    pages = {mixes: visit(browser, f"{url}/plan") for mixes in (1, 2, 4, 6)}
    for mixes, page in pages.items():
        page.get_by_role("spinbutton", name="Azul", exact=True).fill(str(mixes))
    for page in pages.values():
        page.keyboard.press("Enter")
    today = case("sample").application()
    for mixes, page in pages.items():
        expected = planned(replace(today, orders={**today.orders, "Azul": mixes}))
        settle(page)
        assert (headline(page, "Bales taken"), headline(page, "Drift")) == (
            f"{720 + 58 * mixes:,}",
            f"{expected.audit.drift:.1f}",
        )


def test_pins_and_a_hand_edit_outlive_a_reload_and_are_released_once(browser, url, ledger):
    set_up_mill(TINY)
    page = visit(browser, f"{url}/plan")
    press(page, "What-if", "tab")
    press(page, "Keep this what-if")
    press(page, "Keep this what-if")
    press(page, "Mixes", "tab")
    type_in_grid(page, 7, 3)
    press(reload(page), "What-if", "tab")
    assert page.get_by_role("button", name="Delete What-if").count() == 2
    page.get_by_role("textbox", name="Note").fill("typed, with no Enter")
    release(page, 1)
    [record] = ledger.revisions()
    assert (record.plan.mixes, record.note) == ({"Rosa": bales("E05F 7, E05M 3")}, "typed, with no Enter")
    assert page.get_by_role("button", name=re.compile("Print$")).first.is_enabled()


def test_a_second_tab_and_a_second_browser_get_the_choice(browser, url, ledger):
    set_up_mill(TINY)
    first = visit(browser, f"{url}/plan")
    tab, other = second_tab(first), visit(browser, f"{url}/plan")
    fill(other, "Rosa", 3)
    release(first, 1)
    fill(tab, "Note", "mine", "textbox")
    press(tab, "Make mine a correction of it")
    release(tab, 1)
    release_button(other).click()
    press(other, "Make mine the next application")
    release(other, 2)
    released = [(r.number, r.revision, r.application.orders["Rosa"]) for r in ledger.revisions()]
    assert released == [(1, 1, 1), (1, 2, 1), (2, 1, 3)]


def test_releases_and_the_draft_outlive_a_restart(browser, url, ledger):
    set_up_mill(TINY, parallel_run=True)
    page = visit(browser, f"{url}/plan")
    type_in_grid(page, 6, 4)
    release(page, 1)
    go(page, "Plan")
    fill(page, "Note", "day 2", "textbox")
    page.goto("about:blank")
    with server() as restarted:
        load(page, f"{restarted}/plan")
        assert page.get_by_role("heading", name="Application 2").is_visible()
        release(page, 2)
    assert [(r.note, r.plan.mixes["Rosa"]) for r in ledger.revisions()] == [
        (note, bales("E05F 6, E05M 4")) for note in ("", "day 2")
    ]
