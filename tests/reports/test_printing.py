"""The papers in Chromium: on A4, and through the Print button."""

import re

import pytest

from blend.i18n import speaking
from blend.reports.papers.printout import printout
from tests.browser import press, visit
from tests.cases import PLAIN
from tests.reports.papers import awkward
from tests.screens import set_up_mill

pytestmark = pytest.mark.browser

SPILT = """() => [...document.querySelectorAll("section")].flatMap((page) => {
    const foot = page.querySelector("footer"), bottom = (part) => part.getBoundingClientRect().bottom;
    const low = bottom(foot.previousElementSibling) > foot.getBoundingClientRect().top - 25 ? [foot] : [];
    const wide = [...page.querySelectorAll("header div, p, .pick span, .titles span, .bale")].filter(
        (part) => part.scrollWidth > part.clientWidth + 1 || part.scrollHeight > part.clientHeight + 2);
    return [...low, ...wide].map((part) => part.textContent);
})"""
NOTE_PRINTING = """window.print = () => {
    (top.printed ??= []).push([window === top, document.querySelector("section")?.textContent]);
}"""


@pytest.mark.parametrize("name", awkward())
def test_each_page_is_one_sheet_and_nothing_spills(browser, name):
    with speaking("pt_BR"):
        content = printout(*awkward()[name]).decode()
    page = browser.new_page()
    page.set_content(content)
    assert page.evaluate(SPILT) == []
    sheets = re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))
    assert len(sheets) == content.count("<section>")
    page.close()


def test_each_click_on_print_opens_the_dialog_on_the_sheets(browser, url):
    set_up_mill(PLAIN)
    page = visit(browser, f"{url}/plan", locale="pt-BR", script=NOTE_PRINTING)
    page.get_by_role("button", name="Imprimir").locator("visible=true").wait_for()
    assert page.locator("#print-frame").count() == 0
    for clicks in (1, 2):
        press(page, "Imprimir")
        page.wait_for_function(f"window.printed?.length === {clicks}")
    for is_the_app, sheet in page.evaluate("window.printed"):
        assert not is_the_app
        assert "RASCUNHO" in sheet
    assert (page.locator("#print-frame").count(), page.outside) == (1, [])
