"""The Outlook page."""

from tests.cases import SCARCE_TABLES, folder
from tests.screens import (
    edit,
    open_page,
    open_tab,
    page_of,
    press,
    reload,
    rerun,
    said,
    set_up_mill,
    workspace_of,
)


def on_tab(tab):
    return open_tab(open_page("outlook"), tab, "outlook-tab")


def test_the_page_buys_and_tightens(tmp_path):
    ledger = set_up_mill(folder(tmp_path, **SCARCE_TABLES))
    app = on_tab("remedies")
    assert "application 4" in said(app.warning)
    press(press(app, "Compare the remedies"), "Add to the expected arrivals")
    assert "No trouble in sight" in said(reload(app).success)
    app = press(press(on_tab("tightening"), "Find the next notch"), "Try it")
    assert workspace_of(app).application.blends["Rosa"].limit("micronaire", "F").max_pct == 95
    assert ledger.mill().blends["Rosa"].limit("micronaire", "F").max_pct == 100
    assert page_of(app) == "plan"


def test_the_expected_demand_is_typed_on_the_page_and_stored(tmp_path):
    ledger = set_up_mill(folder(tmp_path, **SCARCE_TABLES))
    app = edit(on_tab("expected"), edited_rows={0: {"0": 100}})
    assert "application 2" in said(app.error)
    assert ledger.mill().demand == {1: {"Rosa": 2}, 2: {"Rosa": 100}}


def test_the_outlook_follows_the_drafts_orders(tmp_path):
    set_up_mill(folder(tmp_path, **SCARCE_TABLES))
    app = open_page("outlook")
    workspace_of(app).order("Rosa", 1)
    assert "No trouble in sight" in said(rerun(app).success)


def test_trying_the_step_widens_a_classs_own_step_too(tmp_path):
    tables = {
        "stock": "code,origin,bales\nE05M,1,500\n",
        "limits": "blend,characteristic,class,min_pct,max_pct,max_step_pct\nRosa,micronaire,F,0,100,10\n",
    }
    ledger = set_up_mill(folder(tmp_path, **SCARCE_TABLES | tables))
    app = press(press(on_tab("remedies"), "Compare the remedies"), "Try this step")
    assert "No trouble in sight" in said(app.success)
    assert len(ledger.journal()) == 1
