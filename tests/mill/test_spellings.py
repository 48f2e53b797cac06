"""Files that went through Excel name the mill's lots and bales in another way. All values are invented."""

import pytest

from tests.mill.floor import Floor, send


@pytest.fixture
def floor(ledger, tmp_path):
    floor = Floor(ledger, tmp_path, lots=1, bales=2)
    send(floor, "receive", "bale,lot,mic,location\n0091,090,4.1,A-07\n0092,090,4.1,A-07\n")
    send(floor, "receive", "lot,bales\n07,20\n")
    return floor


def stock(floor):
    rows = (row for row in floor.ledger.mill().rows if row.lot != "L1")
    return {(row.lot, row.bale, row.bales, row.value("micronaire"), bool(row.blocked)) for row in rows}


def test_late_results_rename_no_bale_and_split_no_lot(floor):
    send(floor, "readings", "bale,lot,mic\n91,90,4.3\n,7,3.9\n")
    assert stock(floor) == {
        ("090", "0091", 1, 4.3, False),
        ("090", "0092", 1, 4.1, False),
        ("07", None, 20, 3.9, False),
    }
    assert "cell B2: These lots differ" in floor.warnings
    assert "(2): “90” = “090”, “7” = “07”" in floor.warnings


def test_nor_do_results_that_spell_one_lot_in_two_ways(floor):
    send(floor, "readings", "bale,lot,mic\n91,90,4.3\n0092,090,4.4\n")
    assert stock(floor) > {("090", "0091", 1, 4.3, False), ("090", "0092", 1, 4.4, False)}


def test_a_count_frees_no_blocked_lot(floor):
    floor.do("block", "07")
    send(floor, "count", "bale,lot,bales,mic\n91,90,,4.3\n,7,18,3.9\n")
    assert stock(floor) == {("090", "0091", 1, 4.3, False), ("07", None, 18, 3.9, True)}


def test_a_count_with_no_lots_keeps_the_bales_numbers(floor):
    send(floor, "count", "bale,mic\n91,4.3\n92,4.4\n")
    assert stock(floor) == {("090", "0091", 1, 4.3, False), ("090", "0092", 1, 4.4, False)}


def test_two_numbers_of_a_count_never_become_one(floor):
    send(floor, "count", "bale,lot,mic\n91,090,4.3\n091,090,4.4\n92,090,4.3\n0092,090,4.4\n")
    assert sorted(bale for _lot, bale, *_rest in stock(floor)) == ["0091", "0092", "091", "92"]


@pytest.mark.parametrize(("blocked", "truck"), [("090", "93,90,B-01"), ("A-07", "93,M,a-07")])
@pytest.mark.parametrize("is_in_stock", [True, False])
def test_a_block_holds_for_a_truck(floor, blocked, truck, is_in_stock):
    floor.do("block", blocked)
    if not is_in_stock:
        send(floor, "count", "lot,bales\nL1,2\n")
    send(floor, "receive", f"bale,lot,location,mic\n{truck},4.2\n")
    assert floor.stock["93"].blocked


def test_another_lots_bale_keeps_its_own_number(floor):
    send(floor, "receive", "bale,lot,mic\n91,M,4.2\n")
    assert ("M", "91", 1, 4.2, False) in stock(floor)
    assert "differ" not in floor.warnings


def test_a_file_with_both_spellings_has_two_lots(floor):
    send(floor, "receive", "lot,bales,mic\n7,5,4.2\n07,6,4.3\n")
    assert stock(floor) > {("7", None, 5, 4.2, False), ("07", None, 6, 4.3, False)}
    send(floor, "receive", "lot,bales,mic\n007,4,4.0\n")
    assert ("007", None, 4, 4.0, False) in stock(floor)


def test_a_person_may_say_that_it_is_another_lot_and_is_asked_of_the_next(floor):
    floor.do("block", "07")
    send(floor, "receive", "lot,bales,mic\n7,5,4.2\n", "--answer", "lot-spelling=other")
    assert ("7", None, 5, 4.2, False) in stock(floor)
    done = floor.say("receive", floor.file("next", "lot,bales,mic\n90,5,4.2\n"))
    assert (done.returncode, "--answer lot-spelling=same" in done.stderr) == (2, True)


def test_a_whole_case_that_is_loaded_again_frees_no_blocked_lot(floor):
    floor.do("block", "07")
    floor.file("case/bale_list", "lot,bales,mic\n7,20,3.9\n")
    floor.do("load", floor.folder / "case")
    assert stock(floor) == {("07", None, 20, 3.9, True)}


def test_results_that_spell_the_grower_in_another_way_split_no_lot(floor):
    send(floor, "receive", "bale,lot,origin,mic\n1,S,São João,4.1\n2,S,São João,4.1\n")
    send(floor, "readings", "bale,lot,origin,mic\n1,S,SAO JOAO,4.2\n")
    assert {floor.stock[bale].text("origin") for bale in "12"} == {"São João"}


def test_a_trucks_other_lots_stay_as_written_even_if_like_a_blocked_location(floor):
    floor.do("block", "A-07")
    send(floor, "receive", "lot,bales,mic\na-07,3,4.0\n90,5,4.2\n")
    assert stock(floor) > {("a-07", None, 3, 4.0, False), ("090", None, 5, 4.2, False)}
    assert "cell A3: These lots differ" in floor.warnings


def test_a_location_as_typed_comes_before_a_lot_that_is_only_like_it(floor):
    send(floor, "receive", "lot,bales,mic,location\nM,5,4.2,7\n")
    assert [floor.do("block", text)["blocked"] for text in ("7", "07")] == [5, 20]


@pytest.mark.parametrize("name", ["A-07", "090"])
def test_a_block_can_be_lifted_after_its_bales_have_gone(floor, name):
    floor.do("block", name)
    send(floor, "count", "lot,bales\nL1,2\n")
    floor.do("free", name)
    assert not floor.ledger.mill().blocks
