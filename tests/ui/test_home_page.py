"""Home: the demo, the three steps, and a mill at work."""

from dataclasses import replace

import streamlit as st

from blend.ui import work
from blend.ui.panels.outlook import outlook
from tests.cases import PLAIN, SCARCE
from tests.released_days import release_day
from tests.screens import labelled, open_page, page_of, press, said, set_up_mill, workspace_of


def test_each_sample_has_its_own_caveat_and_leads_to_the_other_and_to_ones_own_mill():
    app = open_page("home", "sample-hvi")
    assert "This sample is synthetic" in said(app.caption)
    assert "Zago" not in said(app.caption)
    app = press(app, "See the demo")
    assert "Zago" in said(app.caption)
    assert "This sample is synthetic" not in said(app.caption)
    app = press(app, "Set up my mill")
    assert (page_of(app), workspace_of(app).chosen) == ("data", "own")


def test_a_mill_that_is_not_set_up_is_shown_its_next_step():
    assert labelled(open_page("home", "own").button, "Upload your stock")
    set_up_mill(replace(PLAIN, orders={}, blends={}, previous={}))
    assert labelled(open_page("home").button, "Describe your blends")


def test_a_mill_at_work_shows_its_stock_last_release_and_next_trouble():
    release_day(set_up_mill(SCARCE))
    app = open_page("home")
    assert labelled(app.metric, "Free bales").value == "500"
    assert "Application 1, of" in said(app.markdown)
    assert "application 4" in said(app.warning)
    assert page_of(press(app, "Plan the next application")) == "plan"


def test_on_a_large_mill_the_outlook_waits_for_a_click(monkeypatch):
    monkeypatch.setattr(outlook, "QUICK_ROWS", 1)
    set_up_mill(SCARCE)
    app = open_page("home")
    assert not app.warning
    assert "application 4" in said(press(app, "Look for the next trouble").warning)


def test_all_else_is_drawn_before_the_outlook_begins(monkeypatch):
    release_day(set_up_mill(SCARCE))
    finished = open_page("home")
    work.RESULTS.clear()
    monkeypatch.setattr(outlook, "look_out", lambda _prospect, _progress: st.stop())
    waiting = open_page("home")
    assert finished.warning and not waiting.warning
    for kind in ("metric", "button", "page_link"):
        assert [e.label for e in waiting.get(kind)] == [e.label for e in finished.get(kind)] != []
