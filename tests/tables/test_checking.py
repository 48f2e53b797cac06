"""Edited records are checked as rows, and a declared column needs no other code."""

from dataclasses import dataclass, replace

import pytest

from blend.domain.case import Blend
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.reports.listings.reading_listings import edit_problems_listing
from blend.tables import records
from blend.tables.assembly import blends
from blend.tables.case_format import BLENDS, TABLES
from blend.tables.columns import Column
from blend.tables.editing import BadEdit, editable_tables, edited
from tests.cases import case


def test_a_bad_edit_names_the_table_row_and_column():
    first, second = editable_tables(case("small-1"))["blends"]
    with pytest.raises(BadEdit) as bad:
        edited(case("small-1"), {"blends": [first, second | {"bales_per_mix": "many"}]})
    assert edit_problems_listing(bad.value.problems).rows == [
        ["Blends", "Azul", "Bales per mix", "“many” is not a number. Type digits only."]
    ]


def test_a_pasted_block_may_name_its_blend_once():
    limits = editable_tables(case("small-1"))["limits"]
    pasted = [limits[0], *(record | {"blend": None} for record in limits[1:3]), *limits[3:]]
    after = edited(case("small-1"), {"limits": pasted})
    assert after.application().blends == case("small-1").application().blends
    assert sum("repeating the cell above" in str(warning) for warning in after.warnings) == 1


def test_a_blends_step_follows_its_renaming_and_goes_with_its_deletion():
    stepped = replace(case("small-1"), settings=Settings(step_by_blend={"Branca": 3, "Azul": 4}))
    first, second = editable_tables(stepped)["blends"]
    renamed = edited(stepped, {"blends": [first | {"blend": "Neve"}, second]})
    assert renamed.settings.step_by_blend == {"Neve": 3, "Azul": 4}
    assert edited(stepped, {"blends": [second]}).settings.step_by_blend == {"Azul": 4}


def test_a_column_and_its_field_are_enough_to_edit_it_and_write_it_back(monkeypatch):
    @dataclass(frozen=True)
    class WiderBlend(Blend):
        waste_pct: float | None = None

    column = Column("waste_pct", "Perda", Text("Waste"), Text("Waste"), "percent", high=100)
    wider = replace(BLENDS, columns=(*BLENDS.columns, column))
    small = case("small-1")
    first, second = editable_tables(small)["blends"]
    monkeypatch.setitem(TABLES, "blends", wider)
    monkeypatch.setattr(blends, "BLENDS", wider)
    monkeypatch.setattr(blends, "Blend", WiderBlend)
    changed = edited(small, {"blends": [first | {"waste_pct": 12}, second]})
    monkeypatch.setattr(records, "BLENDS", wider)
    monkeypatch.setattr(records, "Blend", WiderBlend)
    assert changed.application().blends["Branca"].waste_pct == 12
    assert [record["waste_pct"] for record in editable_tables(changed)["blends"]] == [12, None]
