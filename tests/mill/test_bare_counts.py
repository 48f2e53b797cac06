"""A count that says little: what the mill fills in, and what it does not. All values are invented."""

import pytest

from tests.mill.floor import Floor, send, tag


@pytest.fixture
def floor(ledger, tmp_path):
    return Floor(ledger, tmp_path, bales=8)


def lots(floor, *columns):
    return sorted((row.lot, row.bales, *map(row.text, columns)) for row in floor.ledger.mill().rows)


def test_an_empty_micronaire_keeps_a_known_lots_readings_and_holds_a_new_lot_out(floor):
    send(floor, "receive", "lot,bales,mic,str,location\nK,20,4.1,291,G7\n")
    done = send(floor, "count", "lot,bales,mic,str\nK,22,,29\nP,5,,30\n")
    assert lots(floor, "micronaire", "strength", "location") == [
        ("K", 22, "4.1", "29", "G7"),
        ("P", 5, "", "30", ""),
    ]
    assert (done["free"], done["held_out"]) == (22, 5)


def test_a_lot_that_is_counted_short_keeps_its_blocked_bales_and_its_possible_numbers(floor):
    floor.do("block", tag(1, 8))
    assert send(floor, "count", "lot,bales\nL1,5\n")["blocked"] == 1
    assert set(floor.ledger.mill().unnamed) == {"L1"}
    assert {row.bale for row in floor.ledger.mill().known_bales} == {tag(1, index) for index in range(1, 9)}
    assert send(floor, "count", "lot,bales\nL1,1\n")["blocked"] == 1


def test_a_number_that_two_lots_have_needs_its_lot(floor):
    send(floor, "receive", "bale,lot,mic\n7,K,4.1\n7,M,4.2\n")
    done = floor.say("count", floor.file("count", "bale\n7\n"))
    assert (done.returncode, "K / 7, M / 7" in done.stderr) == (2, True)


def test_a_number_that_a_former_bale_also_had_is_the_one_in_stock(floor):
    send(floor, "receive", "bale,lot,mic\n7,K,4.1\n7,M,4.2\n8,M,4.2\n")
    send(floor, "count", "bale,lot\n7,M\n8,M\n")
    send(floor, "count", "bale\n7\n")
    assert lots(floor, "bale") == [("M", 1, "7")]


def test_a_bale_that_turns_up_again_is_free_of_a_block_that_was_lifted_meanwhile(floor):
    floor.do("block", "L1")
    floor.count([tag(1, 2)])
    floor.do("free", "L1")
    assert floor.count([tag(1, 1), tag(1, 2)])["free"] == 2


def test_a_count_of_the_same_trucks_keeps_their_order_of_entry(floor):
    send(floor, "receive", "lot,bales,mic\nK,20,4.1\n")
    send(floor, "receive", "lot,bales,mic\nK,10,4.0\n")
    before = {row.entry: row.bales for row in floor.ledger.mill().rows if row.lot == "K"}
    send(floor, "count", "lot,bales,mic\nK,10,4.0\nK,20,4.1\n")
    assert {row.entry: row.bales for row in floor.ledger.mill().rows} == before
