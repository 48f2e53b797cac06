"""Edits to a case's tables."""

import blend
from blend.mill.commands.setting_up import from_case, with_edits
from blend.mill.state import Mill
from blend.tables.editing import editable_tables, edited
from tests.cases import DATA, case, pile


def test_renaming_or_deleting_a_blend_carries_through():
    first, second = editable_tables(case("small-1"))["blends"]
    renamed = edited(case("small-1"), {"blends": [first | {"blend": "Neve"}, second]}).application()
    assert renamed.previous["Neve"] == case("small-1").application().previous["Branca"]
    assert renamed.blends["Neve"].limits and "Neve" in renamed.orders
    assert list(edited(case("small-1"), {"blends": [second]}).application().orders) == ["Azul"]


def test_new_cuts_class_a_bale_list_again():
    listed = blend.read_case("sample", stock=DATA / "forms" / "romaneio-hvi.csv")
    classes = [
        r | {"from_reading": 3.8} if r["class"] == "M" and r["value"] else r
        for r in editable_tables(listed)["classes"]
    ]
    stock = with_edits(from_case(Mill(), listed), {"classes": classes}).application.stock
    assert (stock[pile("E05F/MT")], stock[pile("E05M/MT")]) == (1, 2)
