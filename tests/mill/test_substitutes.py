"""A bale that is missing on the floor is replaced, and nothing else moves."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

import blend
from blend.domain.classes import NO_ORIGIN
from blend.domain.errors import InputError
from blend.mill.commands.choice import sample_mill
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.places import locate
from blend.mill.commands.releases import correct, release, void
from blend.mill.commands.setting_up import from_case
from blend.mill.commands.substitutes import candidates, substitute
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Sides, Workday, correction_of
from blend.mill.state import Mill
from blend.mill.storage.ledger import Conflict, Ledger
from blend.mill.views.release_listings import whereabouts
from blend.mill.views.stamps import stamp_for
from blend.planning.bales.floor import laid_out
from blend.reports.excel.workbooks import plan_workbook
from tests.cases import few_lots

KINDS = [
    ("sample-hvi", "bale", "pile"),
    ("sample-hvi", "lot", "pile"),
    ("sample-hvi", "bale", "lot"),
    ("sample-hvi", "front", "lot"),
    ("sample-hvi", "lot", "lot"),
    ("sample", "bale", "pile"),
]


@cache
def mill_of(sample):
    return from_case(Mill(), few_lots()) if sample == "sample-hvi" else sample_mill(sample)


@cache
def planned(sample, pick_by, plan_by):
    mill = mill_of(sample)
    orders = dict.fromkeys(list(mill.application.orders)[:2], 2)
    settings = replace(mill.settings, pick_by=pick_by, plan_by=plan_by)
    draft = Draft(mill.number, orders=orders, settings=settings)
    return Workday(mill, draft).model_plan()


def desk_at(ledger):
    return Desk(ledger, ledger.mill(), "Ana")


def released(tmp_path, sample="sample-hvi", pick_by="bale", plan_by="pile"):
    ledger = Ledger(tmp_path / "mill.sqlite")
    Desk(ledger, Mill(), "").save(mill_of(sample), Command.LOAD)
    return ledger, release(
        desk_at(ledger), Sides.of(planned(sample, pick_by, plan_by)), None, reason="agreed"
    )


def places(record):
    return [row.key for name in record.plan.mixes for mix in laid_out(record.plan, name) for row in mix]


def bales(*parts, by_lot=False):
    counts = Counter()
    for row in (row for rows in parts for row in rows):
        counts[row.lot if by_lot else (row.pile, row.lot, row.bale)] += row.bales
    return counts


def first_bale(record):
    return laid_out(record.plan, next(iter(record.plan.mixes)))[-1][3]


def replaced(ledger, text, wanted=""):
    record, place = locate(desk_at(ledger), text)
    best = candidates(desk_at(ledger), record, place, wanted)[0]
    substitute(desk_at(ledger), record, place, best.row)
    return ledger.record(record.number), best


@pytest.mark.parametrize(("sample", "pick_by", "plan_by"), KINDS)
def test_one_place_changes_and_every_bale_is_in_one_place(tmp_path, sample, pick_by, plan_by):
    ledger, before = released(tmp_path, sample, pick_by, plan_by)
    by_lot = pick_by == "lot"
    for count in (1, 2):
        after, best = replaced(ledger, first_bale(before).label)
        assert sum(old != new for old, new in zip(places(before), places(after), strict=True)) == 1
        assert (len(after.substitutes), after.plan.audit.faults) == (count, ())
        assert list(after.plan.audit.mixes[after.substitutes[-1].blend].breaches) == list(
            best.plan.audit.mixes[after.substitutes[-1].blend].breaches
        )
        mill = ledger.mill()
        assert bales(mill.rows, after.taken, by_lot=by_lot) == bales(mill_of(sample).rows, by_lot=by_lot)
        assert sum(row.bales for row in mill.rows if row.block_reason == "missing") == count
        assert mill.previous_means == after.plan.next_application.previous_means
        before = after
    day = Workday(ledger.mill(), correction_of(after), after)
    corrected = correct(desk_at(ledger), day.sides(day.model_plan()), None, reason="agreed")
    assert (places(corrected), corrected.substitutes) == (places(after), after.substitutes)
    void(desk_at(ledger), after.number)
    assert bales(ledger.mill().rows, by_lot=by_lot) == bales(mill_of(sample).rows, by_lot=by_lot)


def test_the_best_replacement_is_of_the_same_pile_and_breaks_nothing(tmp_path):
    ledger, record = released(tmp_path)
    missing = first_bale(record)
    offered = candidates(desk_at(ledger), *locate(desk_at(ledger), f" {missing.bale.lower()}\r\n"))
    assert (offered[0].row.pile, offered[0].new_breaches) == (missing.pile, ())
    before, after = offered[0].means["micronaire"]
    size = next(iter(record.plan.application.ordered)).size
    moved = offered[0].row.value("micronaire") - missing.value("micronaire")
    assert after - before == pytest.approx(moved / size)


def test_by_lot_the_best_replacement_is_of_the_recipe_and_breaks_nothing(tmp_path):
    ledger, record = released(tmp_path, plan_by="lot")
    best = candidates(desk_at(ledger), *locate(desk_at(ledger), first_bale(record).bale))[0]
    recipe = next(iter(record.plan.recipes.values()))[-1]
    assert (best.row.lot in recipe, best.new_breaches) == (True, ())


def test_a_chosen_bale_is_taken_and_one_that_is_not_free_is_refused(tmp_path):
    ledger, record = released(tmp_path)
    missing, wanted = first_bale(record), ledger.mill().rows.free[-1]
    after, _best = replaced(ledger, missing.bale, wanted.bale)
    assert after.substitutes[0][3:] == (missing.bale, wanted.bale)
    with pytest.raises(InputError, match="not in the free stock"):
        replaced(ledger, wanted.bale, missing.bale)
    with pytest.raises(InputError, match="No release holds"):
        locate(desk_at(ledger), missing.bale)


def test_a_second_click_substitutes_nothing(tmp_path):
    ledger, record = released(tmp_path)
    record, place = locate(desk_at(ledger), first_bale(record).bale)
    first, second, *_others = candidates(desk_at(ledger), record, place)
    substitute(desk_at(ledger), record, place, first.row)
    with pytest.raises(Conflict):
        substitute(desk_at(ledger), record, place, second.row)


@pytest.mark.parametrize("sample", ["sample", "sample-hvi"])
def test_the_workbook_closes_with_the_mills_own_stock(tmp_path, sample):
    ledger, before = released(tmp_path, sample)
    record, _best = replaced(ledger, first_bale(before).label)
    (path := tmp_path / "plan.xlsx").write_bytes(
        plan_workbook(record.plan, stamp_for(ledger.mill(), record.time.date(), record))
    )
    closing, mill = blend.read_case(path).application(), ledger.mill().application
    assert (closing.stock, closing.blocked) == (mill.stock, mill.blocked)
    assert sum(closing.blocked.values()) == 1


def test_an_origin_is_named_only_where_there_is_one(tmp_path):
    ledger, record = released(tmp_path)
    record, place = locate(desk_at(ledger), first_bale(record).label)
    best = candidates(desk_at(ledger), record, place)[0]
    pile = best.row.pile
    assert f"pile {pile.code}, origin {pile.origin} ·" in whereabouts(best, place)
    nameless = replace(best.row, pile=pile._replace(origin=NO_ORIGIN))
    assert f"pile {pile.code} ·" in whereabouts(replace(best, row=nameless), place)
