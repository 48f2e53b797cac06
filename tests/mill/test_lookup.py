"""What a typed or scanned text finds."""

import pytest

from blend.domain.bale_list import BaleList
from blend.domain.errors import InputError
from blend.mill.commands.finding import names_like, thing_called
from blend.mill.lookup import named, rows_called
from tests.ledgers import desk
from tests.listed import numbered, row
from tests.mill.by_hand import stocked_with

STOCK = BaleList(
    [
        row(4.0, bale="007", lot="North", location="A1"),
        row(4.0, bale="7", lot="North", location="A10"),
        row(4.0, bale="0071", lot="South"),
        row(4.0, bale="55", lot="North"),
        row(3.6, bale="55", lot="South"),
        row(3.6, "2", lot="012", bales=4),
        row(4.0, "2", lot="12", bales=4),
    ]
)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("007", ["North / 007"]),
        ("7", ["North / 7"]),
        ("(00) 71", ["South / 0071"]),
        ("south / 55", ["South / 55"]),
        ("SOUTH", ["South / 0071", "South / 55"]),
        ("012", ["012"]),
        ("0012", ["012", "12"]),
        ("e05f/2", ["012"]),
        ("000", []),
        ("Nor", []),
    ],
)
def test_a_text_names_a_bale_or_else_a_lot_or_a_pile_and_an_exact_match_comes_first(text, found):
    assert [each.name for each in rows_called(STOCK, text)] == found


def test_a_number_that_two_lots_use_must_be_typed_with_its_lot():
    with pytest.raises(InputError, match=r"More than one bale.*North / 55.*South / 55"):
        rows_called(STOCK, "55")


def stocked(ledger):
    stocked_with(ledger, STOCK)
    return desk(ledger)


@pytest.mark.parametrize(
    ("text", "thing"),
    [
        ("7", ("bale", "7", "North")),
        ("a1", ("location", "A1", "")),
        ("e05f", ("pile", "E05F", "")),
        ("E05F/2", ("pile", "E05F/2", "")),
        ("12", ("lot", "12", "")),
        ("south/55", ("bale", "55", "South")),
        ("sou", None),
        (" ", None),
    ],
)
def test_a_text_names_one_thing_by_its_whole_name(ledger, text, thing):
    assert thing_called(stocked(ledger), text) == thing


def test_part_of_a_name_brings_suggestions(ledger):
    assert names_like(stocked(ledger), "a1") == ["A1", "A10"]


GS1 = "00078912345600012347"


@pytest.mark.parametrize(
    ("listed", "lot", "scanned"),
    [
        (GS1, "L", GS1),
        (GS1, "L", f"(00){GS1[2:]}"),
        (GS1, "L", f"]C1{GS1}\r\n"),
        (GS1[2:], "L", f"(00) {GS1[2:]}"),
        ("12347", "L", GS1),
        ("1234", "L", GS1),  # without the check digit
        ("123", "4567", "045670000123"),
    ],
)
def test_a_tag_is_known_in_every_form(listed, lot, scanned):
    stock = [
        row(4.0, bale=listed, lot=lot),
        row(4.0, bale="00078912345600012354", lot="L"),
        row(4.0, bale="123", lot="999"),
    ]
    assert rows_called(stock, scanned) == stock[:1]


def test_a_tag_that_two_short_numbers_fit_is_a_doubt_and_a_typed_ending_is_no_tag():
    with pytest.raises(InputError, match="More than one bale"):
        rows_called([row(4.0, bale="2347", lot="A"), row(4.0, bale="1234", lot="B")], GS1)
    assert rows_called([row(4.0, bale="2347", lot="A")], "12347") == []


def test_a_message_names_five_bales_at_most():
    rows = numbered([4.0] * 6, lot="North")
    assert named(rows[:5]) == "B1, B2, B3, B4, B5"
    assert named(rows) == "B1, B2, B3, B4, B5…"
    assert named([*rows, row(4.0, bale="B7")], by_lot=True) == "North, B7"
