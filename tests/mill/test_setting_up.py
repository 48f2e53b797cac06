"""Typing over a mill's tables, and taking that back."""

from dataclasses import replace

import pytest

from blend.domain.case import Case
from blend.domain.errors import InputError
from blend.domain.settings import Settings
from blend.mill.commands import setting_up
from blend.mill.drafts.draft import Draft, change_draft, drafts_of
from blend.mill.state import Mill
from tests.cases import bales, pile, tiny
from tests.ledgers import desk, record, release, set_up
from tests.listed import blend, numbered
from tests.mill.by_hand import block, stocked_with


def retyped(ledger, table, **cells):
    """The table with these cells of its first row typed over."""
    first, *others = setting_up.tables_of(ledger.mill())[table]
    return {table: [first | cells, *others]}


def test_a_mill_opens_on_the_first_application_and_keeps_only_a_history_whole():
    past = Case((record(7).application, record(8).application), settings=Settings(max_step=9))
    mill = setting_up.from_case(Mill(), past)
    history = setting_up.history_of(mill)
    assert (mill.number, [each.number for each in history.applications], history.settings) == (
        7,
        [7, 8],
        None,
    )
    today = Case((tiny("E05F 10"),))
    assert setting_up.history_of(setting_up.from_case(Mill(), today)) is None
    assert setting_up.from_case(mill, today).history == mill.history


def test_only_bales_that_no_list_names_can_be_typed_over(ledger):
    mill = stocked_with(ledger, numbered([4.0, 3.6]), stock=bales("E05M 4, E05F 1"))
    assert [(each["code"], each["bales"]) for each in setting_up.tables_of(mill)["stock"]] == [("E05M", 3)]
    after = setting_up.edit(desk(ledger), retyped(ledger, "stock", bales=5))
    assert after.application.stock == bales("E05M 6, E05F 1")
    assert [(row.entry, row.bales) for row in after.rows] == [(1, 1), (2, 1), (3, 5)]


def test_a_pile_that_is_typed_over_keeps_its_place_in_the_stock_and_the_reason_for_its_block(ledger):
    set_up(ledger)
    before = block(ledger, ledger.mill().rows[0].pile.label, most=3)
    after = setting_up.edit(desk(ledger), retyped(ledger, "stock", bales=50))
    assert after.application.stock[pile("E05F")] == 50
    assert [(row.entry, row.block_reason) for row in after.rows] == [
        (row.entry, row.block_reason) for row in before.rows
    ]


def test_waiting_edits_are_overtaken_only_where_their_own_table_changed(ledger):
    mill = set_up(ledger)
    draft = Draft(1, edits={"blends": [], "stock": []}, edits_began_on=setting_up.digests(mill))
    assert setting_up.overtaken_edits(mill, draft) == []
    changed = setting_up.edit(desk(ledger), retyped(ledger, "stock", bales=50))
    assert setting_up.overtaken_edits(changed, draft) == ["stock"]


def orders_typed(ledger):
    return drafts_of(ledger, "")[1].orders


@pytest.fixture
def _two_blends_and_typed_orders(ledger):
    stocked_with(ledger, numbered([4.0] * 4), blend(), blend("Azul"), orders={})
    change_draft(ledger, "", Draft(1), lambda draft: replace(draft, orders={"Rosa": 3, "Azul": 1}))


@pytest.mark.usefixtures("_two_blends_and_typed_orders")
def test_typed_orders_follow_a_blends_new_name_and_its_undo(ledger):
    setting_up.edit(desk(ledger), retyped(ledger, "blends", blend="Cru"))
    assert orders_typed(ledger) == {"Cru": 3, "Azul": 1}
    setting_up.undo(desk(ledger))
    assert orders_typed(ledger) == {"Rosa": 3, "Azul": 1}


@pytest.mark.usefixtures("_two_blends_and_typed_orders")
def test_typed_orders_do_not_pass_to_another_blend_that_takes_the_row(ledger):
    setting_up.edit(desk(ledger), {"blends": setting_up.tables_of(ledger.mill())["blends"][::-1]})
    assert orders_typed(ledger) == {"Rosa": 3, "Azul": 1}
    setting_up.edit(desk(ledger), retyped(ledger, "blends", blend="Cru", bales_per_mix=4))
    assert orders_typed(ledger) == {"Rosa": 3, "Azul": 1}


def test_coming_orders_join_those_already_expected_and_undo_takes_back_the_last(ledger):
    set_up(ledger)
    assert setting_up.expect(desk(ledger), {2: {"Rosa": 4}}).demand == {1: {"Rosa": 1}, 2: {"Rosa": 4}}
    assert setting_up.undo(desk(ledger)).demand == {1: {"Rosa": 1}}


def test_neither_a_release_nor_an_empty_mill_has_anything_to_undo(ledger):
    assert not setting_up.can_undo(desk(ledger))
    set_up(ledger)
    release(desk(ledger))
    with pytest.raises(InputError, match="cannot be undone here"):
        setting_up.undo(desk(ledger))


def test_a_pile_whose_bales_are_all_listed_or_blocked_is_not_shown_as_an_empty_row(ledger):
    mill = stocked_with(ledger, numbered([4.0, 3.6], blocked=[None, True]), blocked=bales("E05F 1"))
    assert setting_up.tables_of(mill)["stock"] == []
