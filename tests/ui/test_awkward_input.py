"""Degenerate cases and hostile names, on every page and in every download."""

import csv
import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import blend
from blend.domain.case import Case, Consumption
from blend.domain.settings import Settings
from blend.mill.parallel import exchange
from blend.planning.progress import silent
from tests.browser import fetch, go, press, settle, upload, visit
from tests.cases import DEGENERATE, case, folder, history_tables
from tests.screens import open_page, set_up_mill, unfold, workspace_of

TABS = {
    "home": [""],
    "data": ["stock", "blends", "classes", "mill"],
    "plan": ["mixes", "steadiness", "stock", "what-if"],
    "outlook": ["cover", "remedies", "offers"],
    "compare": ["summary", "stock", "readings", "studies"],
    "released": [""],
    "parallel_run": [""],
}
FOLDS = (
    "floor",
    "by-class",
    "optimum",
    "last-mix",
    "expected",
    "from-history",
    "drifts",
    "steps",
    "whole-bales",
    "orders-expected",
    "outlook-mixes",
)


@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_cases_on_every_page(name):
    application, settings, _status = DEGENERATE[name]
    consumed = Consumption(dict.fromkeys(application.stock, 5))
    set_up_mill(Case((replace(application, consumed=consumed),), settings=Settings(**settings)))
    for page, tabs in TABS.items():
        app = open_page(page)
        for tab in tabs:
            workspace_of(app).view_values[f"{page}-tab"] = tab
            workspace_of(app).reset_widgets(f"{page}-tab")
            assert unfold(app, *FOLDS).title


# Each would leave an element behind if it were rendered: none of them may.
BLEND = "=<img src=x> ![i](x) [l](x) `c` $x^2$ <em>e</em> *e* :smile:"
ORIGIN = "=<a href='x'>$y$</a> ~~s~~"
RENDERED = "img[src='x'], a[href='x'], a[*|href='x'], em, del, code, .katex, tspan[style*='italic']"


def hostile(tmp_path):
    tables = {}
    for name, text in history_tables().items():
        rows = list(csv.DictReader(io.StringIO(text)))
        for row in rows:
            row |= {
                column: value
                for column, value in {"blend": BLEND, "origin": ORIGIN}.items()
                if row.get(column) in ("Rosa", "1")
            }
            row |= {
                "stock": {"location": ORIGIN, "price": 9},
                "blends": {"plant": ORIGIN},
                "limits": {"spec_std_pct": 50, "spec_max_pct": 60},
            }.get(name, {})
        out = io.StringIO()
        writer = csv.DictWriter(out, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
        tables[name] = out.getvalue()
    return folder(tmp_path, **tables)


@pytest.mark.browser
def test_names_stay_text_everywhere(browser, url, ledger, tmp_path):
    path = hostile(tmp_path)
    exchange.import_case(ledger, blend.read_case(path), path, Settings(), BLEND, silent)
    page = visit(browser, f"{url}/data")
    upload(page, *path.iterdir())
    press(page, "Keep it for Compare only")
    seen = 0
    for name, file in [
        ("Data", "Save the scenario"),
        ("Home", ""),
        ("Plan", "Download the plan"),
        ("Released", ""),
        ("Outlook", ""),
        ("Compare", "Download the report"),
        ("Parallel run", ""),
    ]:
        go(page, name)
        if file:
            saved = fetch(page, file, tmp_path)
            if saved.suffix == ".xlsx":
                cells = [cell for sheet in load_workbook(saved) for row in sheet for cell in row]
                assert {cell.data_type for cell in cells if cell.value in (BLEND, ORIGIN)} == {"s"}
            else:
                other = visit_file(browser, saved)
                assert BLEND in other.inner_text("body")
                assert not other.evaluate("selector => document.querySelectorAll(selector).length", RENDERED)
        for index in range(max(1, page.get_by_role("tab").count())):
            if index:
                page.get_by_role("tab").nth(index).click()
                settle(page)
            assert not page.evaluate("selector => document.querySelectorAll(selector).length", RENDERED), (
                name,
                index,
            )
            assert not page.get_by_test_id("stException").count(), (name, index)
            seen += BLEND in page.inner_text("body").replace("\u2060", "")
    assert seen > 10
    assert page.outside == []


def visit_file(browser, path):
    page = browser.new_context(offline=True).new_page()
    page.goto(path.as_uri())
    return page


@pytest.mark.browser
def test_cancelling_in_the_app_leaves_no_solver_file(browser, url, served):
    scratch = served.folder
    slow = Case((case("company").application(),), settings=Settings(method="exact", time_limit=600))
    set_up_mill(slow)
    page = visit(browser, f"{url}/data")
    page.get_by_test_id("stTopNavLink").filter(has_text="Plan").locator("visible=true").first.click()
    page.get_by_text("Proving the plan optimal").wait_for()
    for _attempt in range(600):
        if list(scratch.glob("blend-*/log.txt")):
            break
        page.wait_for_timeout(100)
    assert list(scratch.glob("blend-*"))
    press(page, "Cancel")
    page.get_by_text("Cancelled.").wait_for()
    for _attempt in range(100):
        page.wait_for_timeout(100 * len(list(scratch.glob("blend-*"))))
    assert not list(scratch.glob("blend-*"))
