"""What a typed or scanned text finds."""

import pytest

from blend.domain.bale_list import BaleList
from blend.domain.errors import InputError
from blend.mill.lookup import Issued, find, named, rows_called
from tests.listed import numbered, row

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
ISSUED = [Issued(3, "South", "900", 1), Issued(4, "West", None, 6)]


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


@pytest.mark.parametrize(
    ("text", "in_stock", "applications"),
    [
        ("7", ["North / 7"], []),
        ("a1", ["North / 007"], []),
        ("E05F", ["South / 55", "012"], []),
        ("E05F/2", ["012"], []),
        ("900", [], [3]),
        ("west", [], [4]),
        ("sou", ["South / 0071", "South / 55"], [3]),
        ("5", ["North / 55", "South / 55"], []),
        ("09", [], [3]),
        ("East", [], []),
        (" ", [], []),
    ],
)
def test_a_search_takes_part_of_a_name_only_when_no_whole_name_fits(text, in_stock, applications):
    found = find(STOCK, ISSUED, text)
    assert [each.name for each in found.rows] == in_stock
    assert [each.number for each in found.issued] == applications


def test_a_message_names_five_bales_at_most():
    rows = numbered([4.0] * 6, lot="North")
    assert named(rows[:5]) == "B1, B2, B3, B4, B5"
    assert named(rows) == "B1, B2, B3, B4, B5…"
    assert named([*rows, row(4.0, bale="B7")], by_lot=True) == "North, B7"
