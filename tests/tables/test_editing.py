"""Edits to a case's tables."""

import blend
from blend.tables.editing import editable_tables, edited
from tests.cases import DATA, bales, case, pile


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
    stock = edited(listed, {"classes": classes}).application().stock
    assert (stock[pile("E05F/MT")], stock[pile("E05M/MT")]) == (1, 2)


def test_a_class_edit_keeps_what_was_typed_about_a_listed_pile():
    listed = blend.read_case("sample", stock=DATA / "forms" / "romaneio-hvi.csv")
    tables = editable_tables(listed)
    fine = next(record for record in tables["stock"] if record["code"] == "E05F")
    stock = [r for r in tables["stock"] if r is not fine] + [
        fine | {"bales": 1, "price": 9},
        fine | {"bales": 1, "blocked": True},
    ]
    typed = edited(listed, {"stock": stock})
    after = edited(
        typed, {"classes": [tables["classes"][0] | {"label": "x"}, *tables["classes"][1:]]}
    ).application()
    assert (after.stock, after.blocked, after.prices) == (
        typed.application().stock,
        bales("E05F/MT 1"),
        {pile("E05F/MT"): 9},
    )
