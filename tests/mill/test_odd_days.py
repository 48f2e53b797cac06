"""Files as they come off the floor, and days on which two odd things meet."""

import pytest

from blend.mill.commands import blocking
from blend.mill.stock import totals
from blend.mill.storage.ledger import Ledger
from tests.commands import run
from tests.ledgers import desk
from tests.mill.floor import HEAD, WAREHOUSES, Floor, lot_of, named, tag, truck


@pytest.fixture
def floor(ledger, tmp_path):
    return Floor(ledger, tmp_path, bales=10, size=4)


def lines(rows):
    return "".join(f"{row}\n" for row in rows)


def test_with_no_free_bale_left_a_block_holds_and_nothing_is_replaced(floor):
    mixes = floor.release(Rosa=1)
    held = mixes[1, "Rosa", 1][0][0]
    for lot in sorted({"L1", "L2", "L3", "L4"} - {held}):
        floor.do("block", lot)
    assert "too few bales" in floor.say("block", held, "--replace", 1).stderr
    assert floor.mixes(1) == mixes and not floor.ledger.mill().rows.free


def test_a_bale_that_joined_its_mix_under_other_classes_returns_to_todays_pile(floor):
    floor.cut_micronaire_at(4.4)
    paper = named(floor.release(Rosa=1)[1, "Rosa", 1])
    before = floor.stock
    floor.cut_micronaire_at(3.7)
    other = next(bale for bale, row in floor.stock.items() if row.pile != before[bale].pile)
    floor.lay({(1, "Rosa", 1): [other, *paper[1:]]})
    floor.cut_micronaire_at(4.4)
    floor.lay({(1, "Rosa", 1): paper})
    assert floor.stock[other].pile == before[other].pile


def test_a_trucks_readings_are_taken_after_one_of_its_bales_was_laid(floor):
    paper, late = named(floor.release(Rosa=1)[1, "Rosa", 1]), truck(9, 4)
    floor.do("receive", floor.file("truck", "bale,lot\n" + lines(f"{bale},L9" for bale in late)))
    floor.lay({(1, "Rosa", 1): [tag(9, 1), *paper[1:]]})
    done = floor.do("readings", floor.file("results", HEAD + "".join(late.values())))
    assert (done["read"], done["waiting"]) == (3, 0) and tag(9, 1) in floor.warnings


@pytest.mark.parametrize("spelt", [str.lower, "00{}".format])
def test_a_lot_is_known_in_another_case_or_with_zeros(floor, spelt):
    paper = named(floor.release(Rosa=1)[1, "Rosa", 1])
    rows = lines(f"Rosa,1,{bale},{spelt(lot_of(bale))}" for bale in paper)
    floor.do("laid", floor.file("laid", "blend,mix,bale,lot\n" + rows))
    before = floor.stock
    by_bale = "bale,lot\n" + lines(f"{bale},{spelt(lot_of(bale))}" for bale in before)
    by_lot = "lot,bales\n" + lines(f"{spelt(lot_of(bale))},1" for bale in before)
    for text in (by_bale, by_lot):
        floor.do("count", floor.file("count", text))
        assert floor.stock == before


def test_a_count_whose_numbers_were_rounded_away_changes_nothing(floor):
    before = floor.stock
    done = floor.say("count", floor.file("count", "bale;location\n" + "7,89123E+16;G1\n" * len(before)))
    assert done.returncode == 2 and "nothing was changed" in done.stderr
    assert floor.stock == before


def test_a_count_names_what_it_does_not_know_and_takes_no_title_for_a_bale(floor):
    bales = list(floor.stock)
    assert floor.say("count", floor.file("count", lines(["# Exported: 2026-11-08", *bales]))).returncode == 2
    floor.do("count", floor.file("count", lines([*bales[:5], "NOREAD", *bales[5:]])))
    assert "have no readings (1): NOREAD" in floor.warnings


def test_a_truck_is_received_from_a_scanners_file(floor):
    late = truck(9, 4)
    assert floor.do("receive", floor.file("truck", lines(f"]C1{bale}" for bale in late)))["waiting"] == 4
    floor.do("readings", floor.file("results", HEAD + "".join(late.values())))
    assert late.keys() <= floor.stock.keys() and totals(floor.ledger.mill().rows).free == 44


@pytest.mark.parametrize("warehouse", WAREHOUSES)
def test_an_export_of_odd_days_imports_with_the_stock_that_they_left(ledger, tmp_path, warehouse):
    floor = Floor(ledger, tmp_path, warehouse, bales=10, size=4)
    floor.release(Rosa=1)
    floor.release(Rosa=1)
    floor.do("return", 2, "--blend", "Rosa", "--mix", 1)
    lot, bale = floor.release(Rosa=1)[3, "Rosa", 1][0]
    if bale:  # the driver took another of its lot
        floor.count([bale, *floor.stock.keys() - {max(b for b in floor.stock if lot_of(b) == lot)}])
    run("ledger", "export", tmp_path / "export", "--db", ledger.path)
    run("ledger", "import", tmp_path / "export", "--db", tmp_path / "new.sqlite")
    assert totals(Ledger(tmp_path / "new.sqlite").mill().rows) == (32, 0, 0, 0)


def test_a_mill_with_no_numbers_is_counted_before_its_mixes_are_fetched(ledger, tmp_path):
    floor = Floor(ledger, tmp_path, "by lot", size=4)
    lots = [f"L{lot}" for lot in range(5, 9)]
    stock = "lot,bales,origin,mic,cg,category\n" + lines(f"{lot},20,Farm 0,4.1,31,5" for lot in lots)
    floor.do("count", floor.file("stock", stock))
    floor.release(Rosa=2)
    done = floor.do("count", floor.file("count", "lot,bales\n" + lines(f"{lot},20" for lot in lots)))
    assert done["bales"] == 72 and "issued already (8)" in floor.warnings


def test_a_bale_that_was_not_laid_after_all_waits_for_its_readings_again(floor):
    paper = named(floor.release(Rosa=1)[1, "Rosa", 1])
    floor.do("receive", floor.file("truck", f"bale,lot\n{tag(9, 1)},L9\n"))
    floor.lay({(1, "Rosa", 1): [tag(9, 1), *paper[1:]]})
    floor.lay({(1, "Rosa", 1): paper})
    assert totals(floor.ledger.mill().rows) == (36, 0, 1, 0)


@pytest.mark.parametrize(
    ("warehouse", "said"), [("piles", "takes the place of"), ("any bale", "needs no more")]
)
def test_another_lot_of_the_same_pile_will_do_only_where_recipes_are_of_piles(
    ledger, tmp_path, warehouse, said
):
    floor = Floor(ledger, tmp_path, warehouse, size=4)
    before, paper = floor.stock, named(floor.release(Rosa=1)[1, "Rosa", 1])
    out, other = next(
        (out, bale)
        for out in paper
        for bale, row in floor.stock.items()
        if row.pile == before[out].pile and row.lot != before[out].lot
    )
    done = floor.lay({(1, "Rosa", 1): [other if bale == out else bale for bale in paper]})
    assert said in done["warnings"][0]


def test_a_mix_that_is_being_fetched_keeps_its_bales_through_a_count(floor):
    paper = named(floor.release(Rosa=1)[1, "Rosa", 1])
    done = floor.count([*floor.stock, *paper[1:]])
    assert (done["bales"], done["still_here"]) == (36, 0)
    assert named(floor.mixes(1)[1, "Rosa", 1]) == paper


def test_blocked_bales_are_replaced_only_in_the_mixes_named(floor):
    before = floor.release(Rosa=2)
    lot = min({lot for lot, _bale in before[1, "Rosa", 1]} & {lot for lot, _bale in before[1, "Rosa", 2]})
    floor.do("block", lot)
    blocking.replace_blocked(desk(floor.ledger), [(1, "Rosa", 2)])
    after = floor.mixes(1)
    assert after[1, "Rosa", 1] == before[1, "Rosa", 1]
    assert lot not in dict(after[1, "Rosa", 2])
    assert all(row.bales for row in floor.ledger.mill().rows)
