"""Editing in the app, matching columns by hand, and the helpers for specifications."""

from dataclasses import replace

import pytest

import blend
from blend.domain.case import Blend, Limit
from blend.domain.classes import DEFAULT_SCHEME
from blend.studies import specification
from blend.tables.editing import editable_tables, edited
from blend.ui.state import Workspace
from tests.cases import DATA, bales, case, folder, history_tables, pile
from tests.screens import edit, labelled, open_page, rerun, said, workspace_on


def on_tab(tab, workspace):
    workspace.choices["edit-tab"] = tab
    return open_page("edit", workspace)


def test_a_blocked_pile_is_in_no_mix():
    workspace = Workspace()
    edit(on_tab("stock", workspace), edited_rows={1: {"blocked": True}})
    assert workspace.application.blocked == bales("A05F/2 487")
    assert ("A05F", "2") not in {(row["code"], row["origin"]) for row in blend.plan(workspace.case).mixes}
    assert workspace.case.applications[1:] == case("sample").applications[1:]


def test_a_bad_edit_is_named_and_waits_until_it_is_mended():
    workspace = workspace_on(DATA / "small-1")
    app = edit(on_tab("limits", workspace), edited_rows={0: {"min_pct": 20}})
    assert "is above the maximum" in str(app.table[0].value.to_numpy())
    assert workspace.case == case("small-1")
    edit(app, edited_rows={0: {"min_pct": "10,5"}})
    assert workspace.application.blends["Branca"].limit("type", "A") == Limit(10.5, 15)
    assert workspace.application.blends["Azul"] == case("small-1").application().blends["Azul"]


def test_an_edit_that_clashes_with_the_history_can_leave_it_out():
    workspace = Workspace()
    app = edit(on_tab("stock", workspace), deleted_rows=[1])
    assert "not in use yet" in said(app.error)
    rerun(labelled(app.button, "Keep only this application").click())
    assert [sum(a.stock.values()) for a in workspace.case.applications] == [4728 - 487]


def test_a_new_mill_from_nothing():
    workspace = Workspace()
    rerun(labelled(on_tab("stock", workspace).button, "Start a new mill").click())
    edit(on_tab("stock", workspace), added_rows=[{"code": "e05f", "origin": "MT", "bales": "50"}, {}])
    edit(on_tab("blends", workspace), added_rows=[{"blend": "Fio", "bales_per_mix": 20}])
    app = open_page("plan", workspace)
    rerun(app.number_input(key="order-Fio").set_value(2))
    assert labelled(app.metric, "Bales taken").value == "40"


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


def test_unknown_headers_are_matched_by_hand():
    workspace = Workspace()
    app = open_page("data", workspace)
    rerun(app.file_uploader[0].upload("x.csv", b"Item;Fazenda;Disp.\nE05F;Boa Vista;700\n"))
    assert app.error
    for header, column in {"Item": "code", "Fazenda": "origin", "Disp.": "bales"}.items():
        rerun(labelled(app.selectbox, header).set_value(column))
    rerun(labelled(app.button, "Read it this way").click())
    assert list(workspace.application.stock.values()) == [700]
    assert not app.error


def test_a_mean_range_from_bands():
    bands = Blend("", 1, limits={("micronaire", "F"): Limit(0, 20), ("micronaire", "M"): Limit(80, 100)})
    assert specification.band_mean_range(bands, DEFAULT_SCHEME, "micronaire") == pytest.approx(
        (4.0625 - 0.0375, 4.0625 + 0.0375)
    )


def test_limits_rescaled_for_recovered_fibre():
    written = Blend("", 26, limits={("type", "A"): Limit(61, 92, spec_std_pct=74, max_step_pct=5)})
    assert specification.without_recovered(written, 26, 3) == replace(
        written,
        size=23,
        recovered_bales=3,
        limits={("type", "A"): Limit(69, 100, spec_std_pct=84, max_step_pct=5)},
    )


def test_limits_proposed_from_a_history(tmp_path):
    limits = "blend,characteristic,class,min_pct,max_pct,spec_min_pct,spec_max_pct\nRosa,micronaire,F,10,90,40,60\n"
    workspace = workspace_on(folder(tmp_path, **history_tables() | {"limits": limits}))
    rerun(on_tab("helpers", workspace).button(key="helper-history").click())
    rosa = workspace.application.blends["Rosa"]
    assert [(rosa.limit("micronaire", c).min_pct, rosa.limit("micronaire", c).max_pct) for c in "FMG"] == [
        (40, 80),
        (20, 50),
        (0, 0),
    ]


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


def test_a_renamed_blend_keeps_its_step():
    workspace = workspace_on(DATA / "small-1", settings=blend.Settings(step_by_blend={"Branca": 9}))
    edit(on_tab("blends", workspace), edited_rows={0: {"blend": "Neve"}})
    assert workspace.settings.step_by_blend == {"Neve": 9}
