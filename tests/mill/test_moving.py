"""Deliveries, counts, blocks and late readings."""

import datetime

import pytest

from blend.domain.bale_list import total
from blend.domain.errors import InputError
from blend.mill.commands import moving, setting_up
from blend.mill.commands.counting import counted
from blend.mill.expected import expected
from tests.cases import bales
from tests.mill.by_hand import block, found, free
from tests.uploads import HEAD, desk, listed, loaded, read, released

ORDER = {"blends": "blend,bales_per_mix\nRosa,2\n", "demand": "blend,mixes\nRosa,1\n"}
PILES = "code,origin,bales\n"
LOTS = "lot,bales,origin,mic,cg,category\n"


def rows(ledger, text):
    return read(ledger, stock=text).rows


def blocks(mill):
    return {
        row.bale or row.lot or row.pile.code: (row.bales, row.block_reason)
        for row in mill.rows
        if row.blocked
    }


def test_a_bale_in_stock_or_issued_is_not_received_again(ledger):
    loaded(ledger, stock=listed(range(4)), **ORDER)
    gone = released(ledger).rows_taken[0].bale
    for number in (gone[1:], ledger.mill().rows[0].bale[1:]):
        with pytest.raises(InputError, match=rf"received already.*\(1 of 2\): B{number}"):
            moving.receive(desk(ledger), rows(ledger, listed([number, 9])), again=True)
    assert total(moving.receive(desk(ledger), rows(ledger, listed([0, 1], lot="L2"))).rows) == 4


def test_a_delivery_without_numbers_is_known_again_in_any_order(ledger):
    loaded(ledger, stock=PILES + "E05F,1,10\n")
    moving.receive(desk(ledger), rows(ledger, PILES + "E05F,1,5\nE05M,1,7\n"))
    twin = rows(ledger, PILES + "E05M,1,7\nE05F,1,5\n")
    with pytest.raises(moving.SeenBefore):
        moving.receive(desk(ledger), twin)
    assert moving.receive(desk(ledger), twin, again=True).application.stock == bales("E05F 20, E05M 14")


def test_a_new_bale_is_not_the_oldest_for_want_of_a_date(ledger):
    loaded(ledger, stock="bale,mic,received\nB1,4.2,01/02/2020\n")
    mill = moving.receive(desk(ledger), rows(ledger, "bale,mic\nB2,4.2\n"))
    assert [row.received for row in mill.rows.free] == [
        datetime.date(2020, 2, 1),
        datetime.date.today(),
    ]


def test_received_bales_stop_being_expected(ledger):
    loaded(
        ledger,
        stock=listed(range(4)),
        deliveries="application," + HEAD + "2,B7,L2,MT,4.2,31,5,1\n2,B8,L2,MT,4.2,31,5,1\n",
        arrivals="application,code,origin,bales\n3,E05F,1,10\n",
    )
    moving.receive(desk(ledger), rows(ledger, listed([7], lot="L2")))
    mill = moving.receive(desk(ledger), rows(ledger, PILES + "E05F,1,4\n"))
    assert {number: total(due) for number, due in expected(mill).items()} == {2: 1, 3: 6}
    for number in (2, 3):
        mill = moving.receive_expected(desk(ledger), number)
    assert (expected(mill), total(mill.rows)) == ({}, 16)


def test_a_count_keeps_blocks_prices_and_order_and_leaves_out_issued_bales(ledger):
    loaded(ledger, stock=listed(range(6)), **ORDER)
    block(ledger, "B0")
    released(ledger)
    before = ledger.mill().rows
    report = rows(ledger, listed(reversed(range(6)), price=""))
    count = counted(desk(ledger), report)
    assert "issued already (2)" in str(count.notices[0]) and "old report" in str(count.doubt)
    assert moving.count(desk(ledger), report).rows == before


@pytest.mark.parametrize(
    ("stock", "name", "most", "report", "still"),
    [
        (PILES + "E05F,1,10\nE05M,1,5\n", "E05F", None, PILES + "E05F,1,12\nE05M,1,5\n", {"E05F": 12}),
        (PILES + "E05F,1,10\n", "e05f/1", 3, PILES + "E05F,1,8\n", {"E05F": 3}),
        (
            LOTS + "A,9,MT,4.2,31,5\nB,9,MT,4.2,31,5\n",
            "B",
            None,
            LOTS + "A,9,MT,4.2,31,5\nB,8,MT,3.6,31,5\n",
            {"B": 8},
        ),
        (LOTS + "L1,2,MT,4.2,31,5\n", "L1", None, listed([1, 2]), {"B1": 1, "B2": 1}),
        (listed([1, 2, 3]), "B1", None, LOTS + "L1,3,MT,4.2,31,5\n", {"L1": 1}),
        (listed([1, 2, 3]), "B1", None, listed([2, 3, 4]), {}),
    ],
)
def test_a_block_outlives_a_count_with_its_reason(ledger, stock, name, most, report, still):
    loaded(ledger, stock=stock)
    block(ledger, name, most=most)
    counted_rows = rows(ledger, report)
    mill = moving.count(desk(ledger), counted_rows)
    assert blocks(mill) == {name: (count, "wet") for name, count in still.items()}
    assert total(mill.rows) == total(counted_rows)


def test_a_file_with_a_column_of_blocks_has_the_last_word_and_says_what_it_frees(ledger):
    loaded(ledger, stock="bale,mic,blocked,block_reason\nB1,4.2,yes,wet\nB2,4.2,yes,torn\n")
    report = rows(ledger, "bale,mic,blocked\nB1,4.2,no\nB2,4.2,yes\n")
    assert "frees these blocked bales (1): B1" in str(counted(desk(ledger), report, True).notices[0])
    assert blocks(moving.count(desk(ledger), report, states_blocks=True)) == {"B2": (1, "torn")}


@pytest.mark.parametrize(
    ("report", "doubt"),
    [
        ("E05F,1,99\nE05M,1,120", None),
        ("E05F,1,100\nE05M,1,100", "old report"),
        ("E05F,1,99", "99 bales left"),
        ("E05F,1,198\nE05M,1,198", "counted twice"),
    ],
)
def test_a_count_that_looks_wrong_is_queried(ledger, report, doubt):
    loaded(ledger, stock=PILES + "E05F,1,100\nE05M,1,100\n", **ORDER)
    released(ledger)
    asked = counted(desk(ledger), rows(ledger, PILES + report)).doubt
    assert doubt in str(asked) if doubt else asked is None


def test_part_of_a_pile_is_blocked_and_freed_and_a_block_needs_a_reason(ledger):
    before = loaded(ledger, stock=PILES + "E05F,1,10\n")
    with pytest.raises(InputError, match="reason"):
        block(ledger, "E05F", " ")
    mill = block(ledger, "E05F", most=3)
    assert (mill.application.stock, mill.application.blocked) == (bales("E05F 7"), bales("E05F 3"))
    assert free(ledger, "E05F").rows == before.rows


def test_late_readings_class_a_bale_anew_and_keep_its_block_and_price(ledger):
    loaded(ledger, stock=listed([1, 2]))
    block(ledger, "B1")
    mill = moving.add_readings(desk(ledger), rows(ledger, "bale,mic,strength\nB1,3.6,30\nB9,4.0,30\n"))
    assert [(row.bale, row.pile.micronaire, row.pile.origin) for row in mill.rows] == [
        ("B1", "F", "MT"),
        ("B2", "M", "MT"),
    ]
    assert (mill.rows[0].price, blocks(mill)) == (100, {"B1": (1, "wet")})


def test_results_take_the_place_of_an_untested_lot(ledger):
    loaded(ledger, stock=LOTS + "A,9,MT,4.2,31,5\nB,3,BA,,,\nC,4,BA,,,\n")
    with pytest.raises(InputError, match="4 more bales of the lot B"):
        moving.add_readings(desk(ledger), rows(ledger, listed(range(4), lot="B")))
    moving.add_readings(desk(ledger), rows(ledger, "bale,lot,mic,cg,category\n1,B,3.6,31,5\n2,B,4.2,31,5\n"))
    mill = moving.add_readings(desk(ledger), rows(ledger, "lot,mic,cg,category\nC,4.2,31,5\n"))
    assert mill.application.stock == bales("H05F/BA 1, H05M/BA 5, H05M/MT 9")
    assert [(row.lot, row.bales) for row in mill.rows if row.held_out] == [("B", 1)]


def test_a_bale_is_found_in_stock_or_in_its_application(ledger):
    loaded(ledger, stock="bale,lot,mic\n" + "".join(f"00{n},L1,4.2\n" for n in (1, 2, 11, 12)), **ORDER)
    gone = released(ledger).rows_taken[0].bale
    bale, lot = found(ledger, gone.lstrip("0")), found(ledger, " l1")
    assert (bale.rows, [(item.bale, item.number) for item in bale.issued]) == ([], [(gone, 1)])
    assert (len(lot.rows), len(lot.issued)) == (2, 2)


def test_new_classes_move_bales_and_their_blocks_stay_with_them(ledger):
    loaded(ledger, stock=listed([1, 2], mic=3.9) + "B3,L1,MT,4.3,31,5,100\n")
    mill = block(ledger, "B1")
    classes = [
        record | {"from_reading": 4.0}
        if (record["characteristic"], record["class"]) == ("micronaire", "M")
        else record
        for record in setting_up.tables_of(mill)["classes"]
    ]
    after = setting_up.edit(desk(ledger), {"classes": classes})
    assert [row.pile.micronaire for row in mill.rows] == ["M", "M", "M"]
    assert ([row.pile.micronaire for row in after.rows], blocks(after)) == (
        ["F", "F", "M"],
        {"B1": (1, "wet")},
    )


def test_typing_over_a_pile_leaves_listed_bales_and_other_piles_alone(ledger):
    loaded(ledger, stock=listed([1, 2]))
    moving.receive(desk(ledger), rows(ledger, PILES + "E05F,1,5\nH05M,MT,4\n"))
    mill = block(ledger, "E05F", most=2)
    typed = [r | {"bales": 6} if r["code"] == "H05M" else r for r in setting_up.tables_of(mill)["stock"]]
    after = setting_up.edit(desk(ledger), {"stock": typed})
    assert (after.application.stock, blocks(after)) == (bales("E05F 3, H05M/MT 8"), {"E05F": (2, "wet")})
    assert after.application.bale_list == mill.application.bale_list
