"""Days that go wrong: machine stops, blocked lots, counts, untested trucks, and new names and classes."""

from dataclasses import replace

import pytest

from blend.domain.bale_list import total
from blend.domain.errors import InputError
from blend.mill.commands import releases
from blend.mill.drafts.workday import Workday, correction_of
from tests.ledgers import desk
from tests.mill.floor import HEAD, WAREHOUSES, Floor, lot_of, named, tag, truck


@pytest.fixture
def floor(ledger, tmp_path):
    return Floor(ledger, tmp_path)


def corrected(ledger, number, **typed):
    record = ledger.record(number)
    day = Workday(ledger.mill(), replace(correction_of(record), **typed), record)
    return releases.correct(desk(ledger), day.sides(day.model_plan()), None, reason="agreed")


@pytest.mark.parametrize("warehouse", WAREHOUSES)
def test_after_a_machine_stop_only_the_mixes_that_were_not_laid_return(ledger, tmp_path, warehouse):
    floor = Floor(ledger, tmp_path, warehouse)
    mixes = floor.release(Rosa=2, Azul=3)
    last = ledger.record(1).plan.audit.mixes["Azul"].measured[0].means
    assert floor.do("return", 1, "--blend", "azul", "--mix", 2, "--mix", 3)["bales"] == 12
    assert floor.mixes(1) == {
        at: places for at, places in mixes.items() if at[1:] not in [("Azul", 2), ("Azul", 3)]
    }
    assert total(ledger.mill().rows) == 120 - 18
    assert floor.stock.keys().isdisjoint(bale for places in floor.mixes(1).values() for bale in named(places))
    assert ledger.mill().previous_means["Azul"] == pytest.approx(last, abs=1e-3)


def test_a_mix_keeps_its_number_and_is_returned_once_and_never_when_laid(floor):
    mixes = floor.release(Rosa=3)
    floor.do("return", 1, "--blend", "Rosa", "--mix", 1)
    floor.lay({(1, "Rosa", 3): named(mixes[1, "Rosa", 3])})
    assert floor.states(1) == {("Rosa", 2): "released", ("Rosa", 3): "laid"}
    before = floor.ledger.mill()
    for arguments, said in [
        ((1,), "returned already"),
        ((2, 3), "recorded as laid"),
        ((2, 4), "has no mix 4"),
    ]:
        assert (
            said in floor.say("return", 1, "--blend", "Rosa", *(f"--mix={mix}" for mix in arguments)).stderr
        )
    assert "recorded as laid" in floor.say("void", 1).stderr
    assert floor.ledger.mill() == before


def test_the_mix_before_is_the_last_one_not_returned(floor):
    floor.release(Rosa=1)
    first = floor.ledger.mill().last_mixes(["Rosa"])
    for _day in range(2):
        floor.release(Rosa=1, Azul=1)
    third = floor.ledger.mill().last_mixes(["Rosa"])
    floor.do("return", 2, "--blend", "Rosa", "--mix", 1)
    assert floor.ledger.mill().last_mixes(["Rosa"]) == third != first
    floor.do("return", 3, "--blend", "Rosa", "--mix", 1)
    assert floor.ledger.mill().last_mixes(["Rosa"]) == first


def test_a_release_whose_mixes_all_return_leaves_the_stock_as_it_was(floor):
    before = floor.ledger.mill().rows
    floor.release(Rosa=2)
    floor.do("return", 1, "--blend", "Rosa", "--mix", 1, "--mix", 2)
    assert (floor.mixes(1), floor.ledger.mill().rows) == ({}, before)
    assert list(floor.release(Rosa=1)) == [(2, "Rosa", 1)]


def test_a_block_names_the_released_mixes_and_replaces_their_bales_alone(floor):
    mixes = floor.release(Rosa=2, Azul=1)
    lot = mixes[1, "Rosa", 2][0][0]
    floor.lay({(1, "Rosa", 1): named(mixes[1, "Rosa", 1])})
    held = [
        {"application": 1, "blend": blend, "mix": mix, "bale": bale}
        for (_number, blend, mix), places in mixes.items()
        for each, bale in places
        if each == lot and (blend, mix) != ("Rosa", 1)
    ]
    in_stock = sum(row.lot == lot for row in floor.stock.values())
    blocked = floor.do("block", lot, "--reason", "plastic")
    assert (blocked["blocked"], sorted(blocked["released"], key=str)) == (in_stock, sorted(held, key=str))
    replaced = floor.do("block", lot, "--replace", 1)
    assert (replaced["blocked"], replaced["released"]) == (in_stock + len(held), [])
    after = floor.mixes(1)
    moved = [old[1] for at in mixes for old, new in zip(mixes[at], after[at], strict=True) if old != new]
    assert sorted(moved) == sorted(each["bale"] for each in held)


@pytest.mark.parametrize("warehouse", WAREHOUSES)
def test_a_blocked_lot_stays_blocked_when_its_bales_come_back_or_arrive(ledger, tmp_path, warehouse):
    floor = Floor(ledger, tmp_path, warehouse)
    lot = floor.release(Rosa=2)[1, "Rosa", 1][0][0]
    floor.do("block", lot)
    floor.do("void", 1)
    late = list(truck(int(lot[1:]), 32).values())[30:]
    assert floor.do("receive", floor.file("truck", HEAD + "".join(late)))["blocked"] == 32
    assert all(lot not in dict(places) for places in floor.release(Rosa=2).values())
    assert floor.do("free", lot) == {"freed": 32}


def test_two_blocks_on_one_bale_are_lifted_one_by_one(floor):
    assert floor.do("block", "g1", "--reason", "leak")["blocked"] == 60
    floor.do("block", "L4", "--reason", "plastic")
    assert floor.do("free", "G1") == {"freed": 30}
    assert {(row.lot, row.block_reason) for row in floor.stock.values() if row.blocked} == {("L4", "plastic")}


def taken_by_the_driver(floor, mixes):
    """From the far end of each lot."""
    here = dict(floor.lines)
    for lot, _bale in (place for places in mixes.values() for place in places):
        del here[max(bale for bale in here if lot_of(bale) == lot)]
    return here


def test_a_right_count_after_a_release_by_lot_loses_nothing(ledger, tmp_path):
    floor = Floor(ledger, tmp_path, "by lot")
    here = taken_by_the_driver(floor, floor.release(Rosa=2, Azul=2))
    counted = floor.count(here)
    assert [counted[key] for key in ("bales", "came", "went", "waiting")] == [96, 0, 0, 0]
    assert floor.stock.keys() == here.keys()


def test_an_issued_bale_that_is_still_here_returns_and_marks_its_mix(floor):
    lot, bale = floor.release(Rosa=2)[1, "Rosa", 2][0]
    assert floor.count([*floor.stock, bale])["still_here"] == 1
    assert floor.stock[bale].value("micronaire") == float(floor.lines[bale].split(",")[3])
    assert floor.do("show", "--application", 1)["doubted"] == [{"blend": "Rosa", "mix": 2}]
    assert (floor.mixes(1)[1, "Rosa", 2][0], floor.do("trace", bale)["mixes"]) == ((lot, None), [])


@pytest.mark.parametrize("warehouse", ["any bale", "by lot"])
def test_a_count_before_the_driver_has_come_leaves_the_mixes_their_bales(ledger, tmp_path, warehouse):
    floor = Floor(ledger, tmp_path, warehouse)
    mixes = floor.release(Rosa=2)
    assert floor.count(floor.lines)["bales"] == 108
    assert "Rosa 1 (1), Rosa 2 (1)" in floor.warnings
    assert floor.mixes(1) == mixes


@pytest.mark.parametrize("form", ["Fardo;Lote;Local\n{bale};{lot};G9", "Fardo\n(00){short}", "\n]C1{bale}"])
def test_a_count_of_numbers_alone_keeps_what_the_mill_knew(floor, form):
    before, (head, line) = floor.stock, form.split("\n")
    lines = [line.format(bale=bale, lot=row.lot, short=bale[2:]) for bale, row in before.items()]
    assert (
        floor.do("count", floor.file("contagem", "\n".join(filter(None, [head, *lines[:-1]]))))["went"] == 1
    )
    moved = {"location": "G9"} if "Local" in head else {}
    assert floor.stock == {bale: replace(row, **moved) for bale, row in list(before.items())[:-1]}
    assert floor.warnings == ""


def test_a_count_by_lot_keeps_the_numbers_of_the_lots_that_agree(floor):
    counted = floor.do("count", floor.file("contagem", "Lote;Fardos\nL1;30\nL2;30\nL3;30\nL4;28\n"))
    assert (counted["free"], {row.lot for row in floor.stock.values()}) == (118, {"L1", "L2", "L3"})


def test_a_truck_waits_for_its_readings_and_says_so_once(floor):
    text = "Nº Fardo;Lote;Produtor;Safra;Bloco;Peso\n9001;90;Norte;2026/27;G1-B07;214,5\n9002;90;Norte;2026/27;G1-B07;209,0\n"
    assert floor.do("receive", floor.file("caminhao", text))["waiting"] == 2
    assert floor.warnings.count("Warning") == 1 and "Waiting for their readings: 2 bales" in floor.warnings
    read = floor.do("readings", floor.file("hvi", "Fardo;Mic;CG;Categoria\n9001;4,1;31;5\n"))
    assert (read["read"], read["waiting"], floor.warnings) == (1, 1, "")
    row = floor.stock["9001"]
    assert (row.pile.origin, row.location, row.crop, row.weight) == ("Norte", "G1-B07", "2026/27", 214.5)


def test_a_list_with_readings_and_no_micronaire_is_no_untested_truck(floor):
    assert (
        "needs the columns"
        in floor.say("receive", floor.file("truck", "bale,lot,finura,strength\n1,9,4.1,30\n")).stderr
    )
    assert "has no readings" in floor.say("readings", floor.file("hvi", f"bale,lot\n{tag(1, 1)},L1\n")).stderr


def test_loading_tells_free_blocked_and_waiting_bales_apart(floor):
    text = "bale,mic,blocked\n1,4.1,\n2,4.1,\n3,4.2,\n4,4.1,yes\n5,,\n6,,\n"
    done = floor.say("load", floor.file("bale_list", text))
    assert "Bales free: 3. Blocked: 1. Waiting for readings: 2." in done.stdout


def test_a_blend_keeps_its_history_through_a_new_name(floor):
    floor.release(Rosa=1)
    before = floor.ledger.mill().last_mixes(["Rosa"])["Rosa"]
    floor.release(Rosa=2)
    floor.rename("Rosa", "Rubi")
    assert {each["blend"] for each in floor.do("trace", "G1")["mixes"]} == {"Rubi"}
    floor.do("void", 2)
    mill = floor.ledger.mill()
    assert (mill.last_mixes(["Rubi"])["Rubi"], mill.application.orders) == (before, {"Rubi": 2})


@pytest.mark.parametrize(
    "command", [("return", 1, "--blend", "Rosa", "--mix", 1), ("void", 1), ("substitute",)]
)
def test_a_bale_that_comes_back_gets_todays_pile(floor, command):
    bale = min(named(floor.release(Rosa=1)[1, "Rosa", 1]), key=lambda bale: floor.lines[bale].split(",")[3])
    reading = float(floor.lines[bale].split(",")[3])
    was = next(row for row in floor.ledger.record(1).plan.bales_taken if row.bale == bale)
    floor.cut_micronaire_at(round(reading + 0.11, 1))
    floor.do(*command, *[bale] * (command == ("substitute",)))
    assert (was.pile.micronaire, floor.stock[bale].pile.micronaire) == ("M", "F")


def test_a_scanned_tag_is_found_by_every_command(floor):
    bale = floor.release(Rosa=1)[1, "Rosa", 1][0][1]
    scanned = f"(00){bale[2:]}"
    [mix] = floor.do("trace", scanned)["mixes"]
    assert (mix["application"], mix["blend"], mix["mix"], mix["bale"], mix["lot"]) == (
        1,
        "Rosa",
        1,
        bale,
        lot_of(bale),
    )
    assert [each["bale"] for each in floor.do("block", scanned)["released"]] == [bale]
    assert floor.do("substitute", scanned)["out"] == bale


@pytest.mark.parametrize("warehouse", ["piles", "any bale"])
def test_changing_one_bale_by_hand_changes_one_bale(ledger, tmp_path, warehouse):
    floor = Floor(ledger, tmp_path, warehouse, size=12)
    before, recipes = floor.release(Rosa=1, Azul=1), ledger.record(1).plan.recipes["Rosa"]
    recipe = dict(recipes[0] if warehouse == "any bale" else recipes)
    one, other, *_rest = recipe
    recipe |= {one: recipe[one] - 1, other: recipe[other] + 1}
    corrected(ledger, 1, by_hand={"Rosa": (recipe,) if warehouse == "any bale" else recipe})
    after = floor.mixes(1)
    assert sum(old != new for at in before for old, new in zip(before[at], after[at], strict=True)) == 1
    assert total(ledger.mill().rows) == 96


def test_a_correction_of_the_note_moves_no_bale_and_keeps_what_became_of_the_mixes(floor):
    mixes = floor.release(Rosa=3)
    floor.do("return", 1, "--blend", "Rosa", "--mix", 2)
    floor.lay({(1, "Rosa", 1): named(mixes[1, "Rosa", 1])})
    before = floor.stock, floor.mixes(1), floor.states(1)
    corrected(floor.ledger, 1, note="late")
    assert (floor.stock, floor.mixes(1), floor.states(1)) == before


def test_a_correction_leaves_a_laid_mix_alone(floor):
    mixes = floor.release(Rosa=1)
    floor.lay({at: named(places) for at, places in mixes.items()})
    with pytest.raises(InputError, match="recorded as laid"):
        corrected(floor.ledger, 1, by_hand={"Rosa": ({"L1": 6},)})
    assert floor.mixes(1) == mixes
