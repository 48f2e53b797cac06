"""The Outlook page."""

from blend.mill.intake import offers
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
    unfold,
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
    app = press(press(on_tab("specification"), "Find the next notch"), "Try it")
    assert workspace_of(app).application.blends["Rosa"].limit("micronaire", "F").max_pct == 95
    assert ledger.mill().blends["Rosa"].limit("micronaire", "F").max_pct == 100
    assert page_of(app) == "plan"


def test_the_expected_demand_is_typed_on_the_page_and_stored(tmp_path):
    ledger = set_up_mill(folder(tmp_path, **SCARCE_TABLES))
    app = edit(unfold(open_page("outlook"), "orders-expected"), edited_rows={0: {"0": 100}})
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


def test_a_pace_is_asked_for_and_kept_and_gives_the_trouble_a_date(tmp_path):
    ledger = set_up_mill(folder(tmp_path, **SCARCE_TABLES))
    app = open_page("outlook")
    assert "type the days between applications" in said(app.caption)
    rerun(app.number_input(key="pace-days").set_value(7.0))
    assert ledger.mill().pace_days == 7
    assert "21 days ahead" in said(reload(app, "home").warning)


def test_offers_outlive_a_reload_and_leave_the_stock_alone(tmp_path):
    ledger = set_up_mill(folder(tmp_path, **SCARCE_TABLES))
    rows = ledger.mill().rows
    files = [
        ("fine.csv", b"code,origin,bales,price\nE05F,1,20,2100\n"),
        ("bad.csv", b"code,origin,bales\nE05F,1,x\n"),
    ]
    offers.add(workspace_of(open_page("outlook")).desk, files)
    app = on_tab("offers")
    assert "at least 2 applications" in app.table[0].value.to_string()
    assert app.error
    press(app, "Remove")
    assert ([file.name for file in ledger.mill().offers], ledger.mill().rows) == (["bad.csv"], rows)


def test_an_answer_about_an_offer_is_kept_with_it(tmp_path):
    ledger = set_up_mill(folder(tmp_path, **SCARCE_TABLES))
    listed = b"lot,origin,micronaire,grade,bales,price_per_kg\nA,1,4.1,31,10,9\n"
    offers.add(workspace_of(open_page("outlook")).desk, [("lots.csv", listed)])
    rerun(next(radio for radio in on_tab("offers").radio if "weigh" in radio.label).set_value("227"))
    mill = ledger.mill()
    assert offers.opened(mill, mill.offers[0]).offer.cost == 10 * 227 * 9
