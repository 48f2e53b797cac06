"""What a count says came and went, and what it keeps of what the mill knew."""

import datetime
from collections import Counter
from dataclasses import replace

import pytest

from blend.domain.bale_list import BaleList
from blend.domain.errors import InputError
from blend.mill.commands import moving, setting_up
from blend.mill.commands.counting import counted
from blend.mill.expected import expected
from blend.mill.stock import rows_of
from tests.cases import bales, tiny
from tests.ledgers import desk, set_up
from tests.listed import numbered, row
from tests.mill.by_hand import block, free, labels, release, stocked_with

MONDAY = datetime.date(2026, 3, 9)


def lot(name, count, micronaire=4.0, **cells):
    return row(micronaire, lot=name, bales=count, **cells)


def piles(text):
    return rows_of(tiny(text))


def tally(rows):
    return Counter(each.label for each in rows for _bale in range(each.bales))


def notices(ledger, report, **options):
    return [str(notice) for notice in counted(desk(ledger), report, **options).notices]


@pytest.mark.parametrize(
    ("stock", "report", "came", "went"),
    [
        (numbered([4.0] * 2), numbered([4.0] * 2, first=2), {"B3": 1}, {"B1": 1}),
        ([lot("A", 5), lot("B", 5)], [lot("A", 7), lot("B", 4)], {"A": 2}, {"B": 1}),
        (numbered([4.0]), [*numbered([4.0]), *piles("E05M 1")], {"E05M/1": 1}, {}),
        ([lot("A", 5)], [lot("B", 5)], {"B": 5}, {"A": 5}),
        ([lot("A", 5)], [lot("A", 5, 3.6)], {}, {}),
        ([lot("A", 3)], numbered([4.0] * 2, lot="A"), {}, {"A": 1}),
        ([lot("A", 2), lot("B", 2)], piles("E05M 5"), {"E05M/1": 1}, {}),
        (numbered([4.0] * 2), piles("E05M 2, E05F 1"), {"E05F/1": 1}, {}),
    ],
)
def test_bales_are_matched_by_number_or_else_by_lot_or_else_by_pile(ledger, stock, report, came, went):
    stocked_with(ledger, stock)
    count = counted(desk(ledger), report)
    assert (tally(count.came), tally(count.went)) == (came, went)


def test_a_bale_keeps_its_price_date_and_place_unless_the_count_gives_others(ledger):
    stocked_with(ledger, numbered([4.0] * 2, price=[100, 110], received=MONDAY, location="A1"))
    tuesday = datetime.date(2026, 3, 10)
    report = numbered([4.0] * 2, price=[120, None], received=[tuesday, None], location=["C3", None])
    assert notices(ledger, report) == []
    mill = moving.count(desk(ledger), report)
    assert [(each.price, each.received, each.location) for each in mill.rows] == [
        (120, tuesday, "C3"),
        (110, MONDAY, "A1"),
    ]


def test_a_lot_keeps_its_own_price_and_date_but_not_its_place(ledger):
    stocked_with(ledger, [lot("A", 5, price=100, received=MONDAY, location="A1"), lot("B", 5, price=200)])
    report = [lot("A", 4), lot("B", 5), lot("C", 1)]
    assert notices(ledger, report) == ["This stock has no prices, so its piles keep those that they had."]
    mill = moving.count(desk(ledger), report)
    assert [(each.price, each.received, each.location) for each in mill.rows] == [
        (100, MONDAY, None),
        (200, None, None),
        (None, None, None),
    ]


def test_a_count_by_pile_takes_the_mean_price_and_says_that_the_numbers_are_dropped(ledger):
    stocked_with(ledger, numbered([4.0] * 2, price=[100, 200]))
    assert "numbers and readings are dropped" in notices(ledger, piles("E05M 2"))[-1]
    assert [each.price for each in moving.count(desk(ledger), piles("E05M 2")).rows] == [150]
    assert not any("dropped" in notice for notice in notices(ledger, piles("E05M 2")))


def test_a_stock_that_is_partly_by_pile_is_warned_only_when_no_number_is_left(ledger):
    mixed = [*numbered([4.0]), *piles("E05F 2")]
    stocked_with(ledger, numbered([4.0]), stock=bales("E05M 1, E05F 2"))
    assert notices(ledger, mixed) == []
    assert "numbers and readings are dropped" in notices(ledger, piles("E05M 1, E05F 2"))[0]


@pytest.mark.parametrize(("left", "queried"), [(89, True), (90, False), (150, False), (151, True)])
def test_a_tenth_may_leave_and_a_half_arrive_without_a_query(ledger, left, queried):
    set_up(ledger, tiny("E05M 100"))
    assert bool(counted(desk(ledger), piles(f"E05M {left}")).doubt) == queried


def test_the_first_count_of_an_empty_warehouse_is_not_queried(ledger):
    set_up(ledger, tiny(""))
    assert counted(desk(ledger), piles("E05M 100")).doubt is None


def test_counted_bales_are_known_if_they_are_offered_as_a_delivery(ledger):
    set_up(ledger)
    moving.count(desk(ledger), piles("E05M 100"))
    with pytest.raises(moving.SeenBefore):
        moving.receive(desk(ledger), piles("E05M 100"))
    assert moving.receive(desk(ledger), piles("E05F 100")).application.stock == bales("E05F 100, E05M 100")


def test_a_count_ends_the_wait_for_bales_that_it_holds_and_for_piles_that_were_due(ledger):
    stocked_with(ledger, numbered([4.0] * 2))
    due = {
        "deliveries": {2: BaleList(numbered([4.0] * 2, first=3))},
        "arrivals": {1: bales("E05G 9"), 3: bales("E05F 7")},
    }
    setting_up.set_options(desk(ledger), **due)
    assert notices(ledger, numbered([4.0] * 2)) == []
    assert "no longer expected" in notices(ledger, numbered([4.0] * 3))[0]
    mill = moving.count(desk(ledger), numbered([4.0] * 3))
    assert {number: tally(rows) for number, rows in expected(mill).items()} == {
        2: {"B4": 1},
        3: {"E05F/1": 7},
    }


def test_receiving_what_was_expected_leaves_later_deliveries_and_bales_due_to_leave(ledger):
    set_up(ledger)
    later = {3: BaleList(numbered([4.0]))}
    setting_up.set_options(desk(ledger), arrivals={2: bales("E05F 5, E05M -3")}, deliveries=later)
    mill = moving.receive_expected(desk(ledger), 2)
    assert mill.application.stock == bales("E05F 105, E05M 100")
    assert (mill.arrivals, mill.deliveries) == ({2: bales("E05M -3")}, later)
    with pytest.raises(InputError, match="no bales"):
        moving.receive_expected(desk(ledger), 2)


def test_a_delivery_keeps_its_own_date_and_gets_none_in_a_stock_without_dates(ledger):
    stocked_with(ledger, numbered([4.0]))
    mill = moving.receive(desk(ledger), numbered([4.0] * 2, first=2, received=[None, MONDAY]))
    assert [each.received for each in mill.rows] == [None, None, MONDAY]


def test_a_part_block_stays_on_the_bales_in_the_same_place(ledger):
    here, there = lot("A", 5, location="A1"), lot("A", 5, location="C3")
    stocked_with(ledger, [here, there.of(3), there.of(2).with_block("wet")])
    assert notices(ledger, [here, there]) == ["These stay blocked (2): A."]
    mill = moving.count(desk(ledger), [here, there])
    assert [(each.location, each.bales) for each in mill.rows if each.blocked] == [("C3", 2)]


def test_a_part_block_spreads_over_a_lots_rows_until_as_many_are_blocked(ledger):
    stocked_with(ledger, [lot("A", 1), lot("A", 2).with_block("wet")])
    mill = moving.count(desk(ledger), numbered([4.0] * 3, lot="A"))
    assert [each.block_reason for each in mill.rows] == ["wet", "wet", None]


def test_a_new_number_is_blocked_only_in_a_lot_that_was_blocked_whole(ledger):
    stock = numbered(
        [4.0] * 3, lot=list("ABB"), blocked=[True, True, None], block_reason=["wet", "torn", None]
    )
    stocked_with(ledger, stock)
    report = [replace(each, blocked=None, block_reason=None) for each in (stock[0], stock[2])]
    mill = moving.count(desk(ledger), [*report, *numbered([4.0] * 2, first=4, lot=list("AB"))])
    assert {each.bale: each.block_reason for each in mill.rows if each.blocked} == {"B1": "wet", "B4": "wet"}


def test_a_file_that_blocks_a_lot_keeps_the_old_reason_unless_it_gives_one(ledger):
    stocked_with(ledger, [lot(name, 2).with_block("wet") for name in "AB"] + [lot("C", 2)])
    report = [lot("A", 2, blocked=True), lot("B", 2).with_block("torn"), lot("C", 2)]
    assert notices(ledger, report, states_blocks=True) == []
    mill = moving.count(desk(ledger), report, states_blocks=True)
    assert {each.lot: each.block_reason for each in mill.rows if each.blocked} == {"A": "wet", "B": "torn"}


def test_the_journal_says_what_was_blocked_and_freed(ledger):
    stocked_with(ledger, numbered([4.0] * 3, lot=["A", "A", "B"]))
    with pytest.raises(InputError, match="None of these bales is blocked"):
        free(ledger, "A")
    block(ledger, "A", " wet ")
    with pytest.raises(InputError, match="held by the block on A"):
        free(ledger, "B1")
    free(ledger, "a")
    assert [(entry.command, entry.detail) for entry in ledger.journal(2)] == [
        ("free", "A (2)"),
        ("block", "A (2): wet"),
    ]


def test_a_file_that_blocks_part_of_a_lot_keeps_the_reason_for_that_part(ledger):
    stocked_with(ledger, [lot("A", 2).with_block("wet"), lot("A", 3)])
    mill = moving.count(desk(ledger), [lot("A", 2, blocked=True), lot("A", 3)], states_blocks=True)
    assert [(each.bales, each.block_reason) for each in mill.rows] == [(2, "wet"), (3, None)]


def test_a_count_that_lists_issued_bales_still_brings_in_its_new_ones(ledger):
    stocked_with(ledger, numbered([4.0] * 3))
    release(ledger, Rosa="B1 B2")
    assert labels(moving.count(desk(ledger), numbered([4.0] * 4)).rows) == ["B3", "B4"]
