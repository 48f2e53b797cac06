"""Where a missing bale lay, and which bales are offered for it, in stocks small enough to check by eye."""

from dataclasses import replace

import pytest

from blend.domain.errors import InputError
from blend.mill.commands import releases
from blend.mill.commands.places import locate
from blend.mill.commands.substitutes import candidates, substitute
from tests import ledgers
from tests.cases import bales
from tests.ledgers import desk
from tests.listed import blend, numbered, row
from tests.mill.by_hand import correct, labels, release, stocked_with

LOTS = [row(4.0, lot="A", bales=5), row(4.1, lot="B", bales=5), row(4.3, lot="C", bales=5)]


def offered(ledger, missing, wanted=""):
    return candidates(desk(ledger), *locate(desk(ledger), missing), wanted)


def offered_labels(ledger, missing, wanted=""):
    return labels(each.row for each in offered(ledger, missing, wanted))


def swap(ledger, missing, wanted=""):
    return substitute(desk(ledger), *locate(desk(ledger), missing), offered(ledger, missing, wanted)[0].row)


def counts(rows):
    return sorted((each.label, each.bales, each.block_reason or "") for each in rows)


def test_a_lot_runs_out_at_its_last_place_in_the_last_release_that_holds_it(ledger):
    stocked_with(ledger, LOTS)
    for mixes in "A A", "A B, A B", "C C":
        release(ledger, Rosa=mixes)
    record, place = locate(desk(ledger), "a")
    assert (record.number, place.blend, place.mix, place.position) == (2, "Rosa", 2, 1)


def test_a_place_along_the_opener_counts_the_recovered_fibre(ledger):
    stocked_with(ledger, numbered([4.0] * 3), replace(blend(), recovered_bales=1))
    release(ledger, Rosa="B1 B2")
    assert swap(ledger, "B2").substitutes == (("Rosa", 1, 3, "B2", "B3"),)


def test_a_lot_whose_bales_have_numbers_does_not_say_which_is_missing(ledger):
    stocked_with(ledger, numbered([4.0] * 3, lot=list("AAB")), blend(size=3))
    release(ledger, Rosa="B1 B2 B3")
    assert locate(desk(ledger), "B")[1].row.bale == "B3"
    with pytest.raises(InputError, match="The bales of A have numbers"):
        locate(desk(ledger), "A")


def test_of_a_lot_that_is_partly_numbered_the_missing_bale_is_one_without(ledger):
    stocked_with(ledger, [row(4.0, lot="A", bales=2), *numbered([4.0], lot="A")])
    release(ledger, Rosa="A B1")
    assert locate(desk(ledger), "A")[1].position == 1


def test_the_offers_are_the_nearest_of_the_same_pile_then_the_oldest_then_other_piles(ledger):
    stocked_with(ledger, numbered([3.9, 4.0, 3.8, 4.2, 4.1, 4.1, 3.6, 4.0]))
    release(ledger, Rosa="B1 B2")
    assert offered_labels(ledger, "B1") == ["B8", "B5", "B6", "B4", "B3"]


def test_a_bale_that_keeps_the_rules_is_offered_before_a_nearer_one_that_breaks_them(ledger):
    stocked_with(ledger, numbered([4.0, 4.0, 3.9, 4.3]), blend(micronaire={"min": 4.0}))
    release(ledger, Rosa="B1 B2")
    keeps, breaks = offered(ledger, "B1")
    assert (keeps.row.bale, keeps.new_breaches) == ("B4", ())
    assert keeps.means["micronaire"] == pytest.approx((4.0, 4.15))
    assert [breach.value for breach in breaks.new_breaches] == pytest.approx([3.95])


def test_a_breach_that_was_released_is_new_only_if_the_substitute_makes_it_graver(ledger):
    rows = numbered([4.0] * 6, strength=[26, 26, 28, 28, 28, 27])
    stocked_with(ledger, rows, blend(strength={"min": 30}))
    release(ledger, Rosa="B1 B2, B3 B4")
    same, weaker = offered(ledger, "B3")
    assert (same.row.bale, same.new_breaches) == ("B5", ())
    assert [(breach.mix, breach.value) for breach in weaker.new_breaches] == [(2, 27.5)]
    assert weaker.means["strength"] == (28, 27.5)


def test_a_lot_that_ran_out_is_not_offered_for_itself_unless_it_is_asked_for(ledger):
    stocked_with(ledger, LOTS)
    release(ledger, Rosa="A A")
    assert offered_labels(ledger, "A") == ["B", "C"]
    assert offered_labels(ledger, "A", wanted="A") == ["A"]


def test_one_bale_of_a_lot_comes_back_blocked_and_one_of_another_leaves(ledger):
    stocked_with(ledger, LOTS, blend(size=3))
    release(ledger, Rosa="A A C")
    assert counts(swap(ledger, "A").taken) == [("A", 1, ""), ("B", 1, ""), ("C", 1, "")]
    assert counts(ledger.mill().rows) == [("A", 1, "missing"), ("A", 3, ""), ("B", 4, ""), ("C", 4, "")]


def test_a_bale_of_a_pile_is_replaced_from_another_pile(ledger):
    ledgers.set_up(ledger)
    ledgers.release(desk(ledger))
    [medium] = offered(ledger, "E05F/1")
    assert medium.means["micronaire"] == pytest.approx((3.875, 3.92))
    swap(ledger, "E05F/1")
    after = ledger.mill().application
    assert (after.stock, after.blocked) == (bales("E05F 95, E05M 94"), bales("E05F 1"))


def test_nothing_is_offered_from_an_empty_stock(ledger):
    stocked_with(ledger, numbered([4.0] * 2))
    release(ledger, Rosa="B1 B2")
    assert offered(ledger, "B1") == []


def test_a_correction_forgets_the_substitutes_only_of_the_blends_that_it_changes(ledger):
    stocked_with(ledger, numbered([4.0] * 8), blend(), blend("Azul"))
    release(ledger, Rosa="B1 B2", Azul="B3 B4")
    swap(ledger, "B1", "B5")
    swap(ledger, "B3", "B6")
    corrected = correct(ledger, 1, Rosa="B5 B2", Azul="B7 B8")
    assert [(each.out, each.into) for each in corrected.substitutes] == [("B1", "B5")]
    assert labels(corrected.missing) == ["B1", "B3"]
    releases.void(desk(ledger), 1)
    assert labels(ledger.mill().rows.free) == ["B2", "B4", "B5", "B6", "B7", "B8"]


def test_the_substitute_counts_as_issued_and_the_missing_bale_no_longer_does(ledger):
    stocked_with(ledger, numbered([4.0] * 3))
    release(ledger, Rosa="B1 B2")
    assert labels(swap(ledger, "B1").taken) == ["B2", "B3"]
    assert sorted(each.bale for each in ledger.issued_in([1])) == ["B2", "B3"]
