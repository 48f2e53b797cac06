"""The Release button: it releases what was on screen, and only the breaches that were ticked."""

import datetime
from dataclasses import replace

import pytest

from blend.domain.errors import InputError
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.mill.commands import closing, releases, setting_up
from blend.mill.drafts.draft import Draft, change_draft, drafts_of
from blend.mill.drafts.workday import Sides, Workday
from blend.mill.storage.ledger import Conflict
from tests.cases import bales, tiny
from tests.ledgers import desk, set_up

MONDAY = datetime.date(2026, 3, 9)
DRAFT = Draft(1, date=MONDAY)


@pytest.fixture
def mill(ledger):
    """Rosa may have five fine bales in its ten."""
    return set_up(ledger, tiny("E05F 100, E05M 100", limits={"F": (0, 50)}))


def with_fine(mill, fine):
    return Sides.of(Plan(mill.application, Settings(), {"Rosa": bales(f"E05F {fine}, E05M {10 - fine}")}))


def press(ledger, mill, sides, draft=DRAFT, author="classer"):
    day = Workday(mill, draft)
    return closing.release_as_seen(replace(desk(ledger, author), mill=mill), day, day, sides)


def test_a_tick_holds_only_for_the_breaches_that_were_shown(ledger, mill):
    shown, graver = with_fine(mill, 6), with_fine(mill, 7)
    ticked = replace(DRAFT, accepted=shown.breaches_digest, reason="short of medium")
    with pytest.raises(InputError, match="needs a tick and a reason"):
        press(ledger, mill, graver, ticked)
    assert press(ledger, mill, shown, ticked)
    assert ledger.record(1).reason == "short of medium"


def test_neither_a_tick_nor_a_reason_is_enough_alone(ledger, mill):
    shown = with_fine(mill, 6)
    for draft in replace(DRAFT, reason="agreed"), replace(DRAFT, accepted=shown.breaches_digest, reason=" "):
        with pytest.raises(InputError, match="needs a tick and a reason"):
            press(ledger, mill, shown, draft)


def test_a_release_needs_somebodys_name(ledger, mill):
    with pytest.raises(InputError, match="who is releasing"):
        press(ledger, mill, with_fine(mill, 5), author=" ")


def test_nothing_is_released_if_the_orders_changed_behind_the_screen(ledger, mill):
    seen, now = Workday(mill, DRAFT), Workday(mill, replace(DRAFT, orders={"Rosa": 2}))
    with pytest.raises(InputError, match="changed just now"):
        closing.release_as_seen(desk(ledger), now, seen, with_fine(mill, 5))


def test_nothing_is_released_if_the_mill_changed_meanwhile(ledger, mill):
    setting_up.set_options(desk(ledger), name="Norte")
    with pytest.raises(Conflict):
        press(ledger, mill, with_fine(mill, 5))


def test_a_second_click_finds_the_mixes_released_and_takes_no_more_bales(ledger, mill):
    assert [press(ledger, mill, with_fine(mill, 5)) for _click in range(2)] == [True, True]
    assert (ledger.mill().application.stock, drafts_of(ledger, "")) == (bales("E05F 95, E05M 95"), {})


@pytest.mark.parametrize(
    ("fine", "typed"), [(4, {}), (5, {"note": "wet bales"}), (5, {"date": datetime.date(2026, 3, 10)})]
)
def test_whoever_comes_second_with_something_else_keeps_their_draft_as_they_saw_it(ledger, mill, fine, typed):
    press(ledger, mill, with_fine(mill, 5))
    draft = replace(DRAFT, **typed)
    assert not press(ledger, mill, with_fine(mill, fine), draft)
    assert drafts_of(ledger, "") == {1: replace(draft, orders={"Rosa": 1}, settings=mill.settings)}


def test_edits_that_wait_move_on_to_the_next_application(ledger, mill):
    waiting = {"edits": {"blends": [{"blend": "Rosa"}]}, "edits_began_on": {"blends": "digest"}}
    press(ledger, mill, with_fine(mill, 5), replace(DRAFT, **waiting))
    assert drafts_of(ledger, "") == {2: Draft(2, **waiting)}


def test_a_what_if_is_released_only_once_its_rules_are_kept(ledger, mill):
    rosa = mill.blends["Rosa"]
    free = replace(rosa, limits={})
    draft = replace(DRAFT, tried={"Rosa": (rosa, free)})
    with pytest.raises(InputError, match="what-if is in use"):
        press(ledger, mill, with_fine(mill, 5), draft)
    kept = closing.keep_rules(desk(ledger), {"Rosa": free})
    assert press(ledger, kept, with_fine(kept, 9), draft)


def test_a_correction_begins_from_the_release_and_is_not_begun_twice(ledger, mill):
    press(ledger, mill, with_fine(mill, 5), replace(DRAFT, note="as released"))
    change_draft(ledger, "", DRAFT, lambda draft: replace(draft, note="came second", pins={"first": {}}))
    releases.begin_correction(desk(ledger), ledger.record(1))
    begun = drafts_of(ledger, "")[1]
    assert (begun.correcting, begun.note, list(begun.pins)) == (True, "as released", ["first"])
    change_draft(ledger, "", begun, lambda draft: replace(draft, note="corrected"))
    releases.begin_correction(desk(ledger), ledger.record(1))
    assert drafts_of(ledger, "")[1].note == "corrected"
