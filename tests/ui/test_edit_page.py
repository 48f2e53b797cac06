"""Editing in the app."""

import blend
from blend.domain.case import Limit
from blend.ui.state import Workspace
from tests.cases import DATA, bales, case, folder, history_tables
from tests.screens import edit, labelled, open_page, rerun, said, workspace_on


def on_tab(tab, workspace):
    workspace.view_values["edit-tab"] = tab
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


def test_a_renamed_blend_keeps_its_step():
    workspace = workspace_on(DATA / "small-1", settings=blend.Settings(step_by_blend={"Branca": 9}))
    edit(on_tab("blends", workspace), edited_rows={0: {"blend": "Neve"}})
    assert workspace.settings.step_by_blend == {"Neve": 9}
