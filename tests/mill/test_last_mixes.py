"""What a release, a correction and a void leave for the next application to start from."""

import datetime
from dataclasses import replace

import pytest

from blend.domain.errors import InputError
from blend.domain.settings import Settings
from blend.mill.commands import releases
from blend.mill.drafts.workday import Sides
from tests.cases import bales
from tests.ledgers import afresh, desk
from tests.listed import blend, numbered
from tests.mill.by_hand import correct, labels, laid, release, stocked_with


@pytest.fixture(autouse=True)
def _ten_bales(ledger):
    """B1 to B4 are fine, and the others medium."""
    rows = numbered([3.6, 3.6, 3.8, 3.8, 4.0, 4.0, 4.2, 4.2, 4.3, 4.3])
    stocked_with(ledger, rows, blend(), blend("Azul"), before={"micronaire": 4.05})


def last_mix(ledger, name="Rosa"):
    piles, means, *_rest = afresh(ledger).application.last_mix(name)
    return piles, means.get("micronaire")


def test_the_next_application_steps_from_the_means_of_the_last_mix_released(ledger):
    release(ledger, Rosa="B5 B6, B7 B8")
    assert last_mix(ledger) == (bales("E05M 2"), 4.2)


def test_a_blend_that_was_not_made_keeps_its_last_mix(ledger):
    release(ledger, Rosa="B5 B6")
    release(ledger, Azul="B1 B2")
    assert last_mix(ledger) == (bales("E05M 2"), 4.0)


def test_correcting_an_old_release_changes_the_last_mix_only_of_blends_not_made_since(ledger):
    release(ledger, Rosa="B5 B6", Azul="B9 B10")
    release(ledger, Rosa="B7 B8")
    correct(ledger, 1, Rosa="B1 B2", Azul="B3 B4")
    assert last_mix(ledger, "Rosa") == (bales("E05M 2"), 4.2)
    assert last_mix(ledger, "Azul") == (bales("E05F 2"), 3.8)
    assert labels(ledger.mill().rows) == ["B5", "B6", "B9", "B10"]


def test_a_blend_whose_mixes_are_returned_goes_back_to_the_mix_before(ledger):
    release(ledger, Rosa="B5 B6", Azul="B9 B10")
    releases.return_mixes(desk(ledger), 1, [("Rosa", 1)])
    assert last_mix(ledger) == ({}, 4.05)


def test_a_void_brings_back_the_mix_before_and_asks_for_the_voided_orders_again(ledger):
    release(ledger, Azul="B1 B2")
    release(ledger, Rosa="B5 B6, B7 B8")
    release(ledger, Azul="B3 B4")
    for number in (3, 2):
        releases.void(desk(ledger), number)
    assert (last_mix(ledger), ledger.mill().application.orders) == (({}, 4.05), {"Rosa": 2})
    assert last_mix(ledger, "Azul") == (bales("E05F 2"), 3.6)


def test_a_release_keeps_its_date_and_hands_on_its_orders_and_settings(ledger):
    plan = replace(laid(ledger.mill().application, Rosa="B5 B6"), settings=Settings(max_step=12))
    releases.release(desk(ledger), Sides.of(plan), datetime.date(2026, 3, 9), reason="not needed")
    mill, record = afresh(ledger), ledger.record(1)
    assert (mill.number, mill.application.orders, mill.settings.max_step) == (2, {"Rosa": 1}, 12)
    assert (record.application.date, record.reason) == (datetime.date(2026, 3, 9), "")


@pytest.mark.parametrize("other", [{"number": 2}, {"blends": {"Rosa": blend(max_lot_pct=50)}}])
def test_a_plan_for_another_application_or_under_other_rules_is_not_released(ledger, other):
    plan = laid(replace(ledger.mill().application, **other), Rosa="B5 B6")
    with pytest.raises(InputError, match="other rules"):
        releases.release(desk(ledger), Sides.of(plan), None)


def test_a_correction_says_when_the_mixes_last_changed_and_keeps_the_stock_that_it_opened_on(ledger):
    opening = ledger.mill().version
    release(ledger, Rosa="B5 B6")
    assert correct(ledger, 1, Rosa="B5 B6").corrected_after == 0
    release(ledger, Rosa="B7 B8")
    version = ledger.mill().version
    correct(ledger, 1, Rosa="B1 B2")
    release(ledger, Rosa="B9 B10")
    again = correct(ledger, 1, Rosa="B1 B2")
    assert (again.opening, again.corrected_after, again.corrected_at) == (opening, 2, version)
