"""The day on the Plan page: drafts, hand edits, hard days and Release."""

import datetime
import re
from dataclasses import replace

import pytest

from blend.mill.commands import setting_up
from blend.mill.commands.desk import Desk
from blend.mill.drafts.draft import change_draft
from blend.mill.drafts.workday import correction_of
from tests.cases import bales, tiny
from tests.listed import blend, listed, names, numbered
from tests.screens import (
    bales_taken,
    edit,
    go,
    labelled,
    open_page,
    open_tab,
    order,
    page_of,
    plain,
    press,
    reload,
    rerun,
    said,
    second_browser,
    set_up_mill,
    unfold,
    workspace_of,
    write,
)

EASY = tiny("E05F 100, E05M 100, E05G 1", previous="E05F 5, E05M 5")
HARD = tiny("E05F 3, E05M 100", limits={"F": (50, 100)})  # the stock allows 30% of F


def plan_page(application=EASY):
    set_up_mill(application)
    return open_page("plan")


def by_hand(app, fine):
    """Types a mix with this many of its ten bales fine."""
    return edit(open_tab(app, "mixes"), edited_rows={0: {"0-0": fine}, 1: {"0-0": 10 - fine}})


def test_release_lands_on_that_application_and_plan_moves_on(ledger):
    app = write(plan_page(), "day-note", "first day")
    rerun(app.date_input(key="day-date").set_value(datetime.date(2025, 3, 4)))
    assert labelled(app.button, "Print a draft")
    press(app, "Release")
    assert (page_of(app), app.query_params["application"]) == ("released", "1")
    [record] = ledger.records()
    assert (record.note, record.application.date) == ("first day", datetime.date(2025, 3, 4))
    assert said(go(app, "plan").title) == "Application 2"
    assert (workspace_of(app).draft.note, sum(ledger.mill().application.stock.values())) == ("", 191)


def test_a_new_browser_plans_from_the_last_released_mixes():
    app = press(by_hand(plan_page(replace(EASY, previous={})), 8), "Release")
    assert workspace_of(second_browser(app, "plan")).application.previous == {"Rosa": bales("E05F 8, E05M 2")}


def test_what_is_released_is_what_was_on_screen(ledger):
    press(by_hand(plan_page(replace(EASY, previous={})), 7), "Release")
    assert ledger.last().plan.mixes == {"Rosa": bales("E05F 7, E05M 3")}


def test_a_release_keeps_its_bale_numbers(ledger):
    app = unfold(plan_page(listed(numbered([4.0, 4.1] * 4))), "floor")
    on_screen = {cell for table in app.dataframe for cell in table.value.get("Bale", ())}
    press(app, "Release")
    assert names(ledger.last().plan) == [on_screen]


def test_a_change_that_arrives_with_the_click_releases_nothing(ledger):
    app = plan_page()
    app.number_input(key="order-Rosa").set_value(3)
    press(app, "Release")
    assert "nothing was released" in said(app.error)
    assert (ledger.records(), workspace_of(app).application.orders) == ([], {"Rosa": 3})


def test_pins_hand_edits_orders_and_sliders_outlive_a_reload():
    app = press(open_tab(order(plan_page(), "Rosa", 2), "what-if"), "Keep this what-if")
    press(rerun(app.slider(key="max_step").set_value(10.0)), "Keep this what-if")
    again = open_tab(reload(by_hand(app, 6)), "what-if")
    assert [plain(cell) for cell in again.table[0].value.iloc[0]][2:] == [
        "Mixes ordered: 2 × Rosa",
        "Step (points): 10; Mixes ordered: 2 × Rosa",
    ]
    assert (again.slider(key="max_step").value, again.number_input(key="order-Rosa").value) == (10, 2)
    assert workspace_of(again).day.by_hand == {"Rosa": bales("E05F 6, E05M 4")}
    assert second_browser(app).number_input(key="order-Rosa").value == 1


def test_a_hand_edit_is_audited_at_once_and_undoing_it_keeps_the_orders():
    app = edit(open_tab(order(plan_page(), "Rosa", 2), "mixes"), edited_rows={0: {"0-0": 6}})
    assert "✗ Rosa (×2): 11/10" in said(app.caption)
    assert "must have 10 bales" in said(app.error)
    assert labelled(app.button, "Release").disabled
    press(app, "Undo the changes made by hand")
    assert "can be released" in said(app.success)
    assert workspace_of(app).application.orders == {"Rosa": 2}
    assert workspace_of(press(app, "Bring back what I had typed")).day.by_hand == {
        "Rosa": bales("E05F 6, E05M 5")
    }


def test_the_verdict_names_what_a_hand_edit_breaks():
    assert "Breach 1 of 2: Rosa" in said(by_hand(plan_page(), 9).warning)


def test_the_editor_shows_the_piles_in_use_and_adds_one():
    app = open_tab(plan_page(), "mixes")
    assert list(app.data_editor[0].value["name"]) == ["E05F", "E05M"]
    rerun(labelled(app.selectbox, "Add a pile").set_value("E05G · 1 (1 in stock)"))
    edit(app, edited_rows={0: {"0-0": 1}, 1: {"0-0": 4}})
    assert workspace_of(app).day.by_hand == {"Rosa": bales("E05F 4, E05M 5, E05G 1")}


def test_each_headline_has_its_yardstick():
    told = said(plan_page(tiny("E05F 60, E05M 140", previous="E05F 5, E05M 5", size=20)).markdown)
    assert "of 200 free" in told and "**5 points**" in told and "where the slider allows 5" in told
    assert re.search(r"against [\d.]+ for the last mix repeated", told)


def test_undoing_an_edit_of_the_mill_keeps_the_typed_orders(ledger):
    app = order(plan_page(), "Rosa", 4)
    setting_up.edit(Desk(ledger, ledger.mill(), ""), {"blends": [{"blend": "Rosa", "bales_per_mix": 20}]})
    setting_up.undo(Desk(ledger, ledger.mill(), ""))
    assert bales_taken(rerun(app)) == 40


def test_the_page_tells_of_edits_that_are_not_in_the_plan_and_release_keeps_them():
    app = plan_page()
    workspace_of(app).edit({"stock": [{"code": "?", "origin": "1", "bales": 1}]})
    assert "did not pass the checks" in said(rerun(app).warning)
    assert "did not pass the checks" in said(go(press(app, "Release"), "plan").warning)


def test_an_empty_mill_is_told_what_comes_first(ledger):
    assert "First upload your stock" in said(open_page("plan", "own").info)
    set_up_mill(EASY, blends={})
    assert "describe your blends" in said(open_page("plan").info)


def test_breaches_need_a_tick_and_a_reason(ledger):
    app = press(write(plan_page(HARD), "day-reason", "no fine cotton"), "Release")
    assert "needs a tick and a reason" in said(app.error)
    press(rerun(app.checkbox[0].check()), "Release")
    assert ledger.last().reason == "no fine cotton"


def test_a_tick_does_not_cover_other_breaches():
    app = rerun(plan_page(HARD).checkbox[0].check())
    assert not order(app, "Rosa", 2).checkbox[0].value


def test_a_remedy_is_tried_and_then_dropped_or_kept(ledger):
    app = press(plan_page(HARD), "Try it")
    assert "minimum from 50 to 30" in said(app.info)
    assert "To release this plan, keep those rules" in said(app.success)
    assert labelled(app.button, "Release").disabled
    assert ledger.mill().blends == HARD.blends
    assert "1 breach" in said(press(reload(app), "Drop the what-if").warning)
    press(press(press(reload(app), "Try it"), "Keep in the mill"), "Release")
    assert ledger.last().application.blends["Rosa"].limit("micronaire", "F").min_pct == 30


def test_a_shortage_offers_the_orders_that_can_be_made():
    app = order(plan_page(), "Rosa", 30)
    assert "the stock is short by" in said(app.error)
    assert bales_taken(press(app, "Try the orders that the stock can make")) == 200
    assert workspace_of(press(app, "Bring back what I had typed")).application.orders == {"Rosa": 30}


def test_like_breaches_are_told_once():
    app = plan_page(listed(numbered([4.0] * 12), blend(micronaire={"min": 4.2}), mixes=5))
    assert said(app.markdown).count("And 4 more like it") == 1


@pytest.mark.parametrize("other", [reload, second_browser])
@pytest.mark.parametrize(
    ("choice", "button", "expected"),
    [
        ("Make mine the next application", "Release", [(1, 1, 1), (2, 1, 3)]),
        ("Discard mine", "Release", [(1, 1, 1), (2, 1, 1)]),
    ],
)
def test_a_changed_day_in_a_stale_tab_gets_the_choice(ledger, other, choice, button, expected):
    first = plan_page()
    second = other(first)
    press(first, "Release")
    assert "released application 1" in said(order(second, "Rosa", 3).warning)
    press(press(second, choice), button)
    assert [(r.number, r.revision, r.application.orders["Rosa"]) for r in ledger.records()] == expected
    assert sum(ledger.mill().application.stock.values()) == 201 - 10 * sum(row[2] for row in expected)


def test_release_in_a_stale_tab_releases_no_second_day(ledger):
    first = plan_page()
    same, untouched = reload(first), second_browser(first)
    press(first, "Release")
    assert page_of(press(same, "Release")) == "released"
    assert page_of(press(untouched, "Release")) == "released"
    assert len(ledger.revisions()) == 1


def test_release_of_another_day_than_was_released_gets_the_choice(ledger):
    first = plan_page()
    second = second_browser(first)
    press(order(first, "Rosa", 2), "Release")
    assert "Nothing that you typed is lost" in said(press(second, "Release").warning)
    assert "Make mine a correction of it" not in [button.label for button in second.button]
    assert workspace_of(press(second, "Make mine the next application")).application.orders == {"Rosa": 1}


def test_a_cancelled_correction_gives_back_the_day_set_aside(ledger):
    app = write(go(press(plan_page(), "Release"), "plan"), "day-note", "today's")
    change_draft(ledger, workspace_of(app).owner, correction_of(ledger.last()), lambda draft: draft)
    assert said(rerun(app).title) == "Correcting application 1"
    press(app, "Cancel the correction")
    assert (said(app.title), app.text_input(key="day-note").value) == ("Application 2", "today's")


def test_who_releases_is_asked_once(ledger):
    app = press(write(plan_page(), "day-author", " "), "Release")
    assert "Say who" in said(app.error)
    press(reload(write(app, "day-author", "CQA")), "Release")
    assert ledger.last().author == "CQA"
