"""The screens with a bale list."""

from blend.domain.readings import Target
from blend.reading.dataset import hvi_sample_dataset, sheets_of, with_upload
from blend.ui import work
from blend.ui.routine import is_practice
from blend.ui.state import Workspace
from tests.cases import folder
from tests.screens import edit, labelled, open_page, rerun, said, workspace_on


def small_mill(tmp_path):
    rows = "".join(f"{n},L{n % 5},{4 + n % 3 / 10},{29 + n % 4 / 2},31,5\n" for n in range(40))
    (tmp_path / "bale_list.csv").write_text("bale,lot,micronaire,length,grade,category\n" + rows)
    (tmp_path / "blends.csv").write_text("blend,bales_per_mix\nA,10\n")
    (tmp_path / "demand.csv").write_text("blend,mixes\nA,2\n")
    return workspace_on(tmp_path)


def test_the_hvi_sample_is_one_click_from_home_plans_cleanly_and_is_practice(tmp_path):
    workspace = small_mill(tmp_path)
    app = rerun(open_page("home", workspace).button(key="hvi-sample").click())
    assert "can be released" in said(app.success)
    assert list(app.dataframe[0].value["Mix"])[:3] == ["Target", "Mix before", "Mix 1"]
    assert "synthetic" in workspace.source_name
    assert is_practice(workspace)


def test_a_slider_replaces_the_blends_step_until_it_is_given_back(tmp_path):
    workspace = small_mill(tmp_path)
    app = open_page("plan", workspace)
    rerun(labelled(app.select_slider, "Micronaire").set_value(0.05))
    assert app.dataframe[0].value["Micronaire"][0] == "±0.05"
    rerun(labelled(app.button, "Use the blends' own steps").click())
    assert app.dataframe[0].value["Micronaire"][0] == "±0.1"


def test_targets_are_suggested_taken_with_a_click_and_edited(tmp_path):
    workspace = small_mill(tmp_path)
    workspace.view_values["edit-tab"] = "targets"
    app = open_page("edit", workspace)
    assert not workspace.application.blends["A"].targets
    rerun(app.button(key="add-targets").click())
    edit(app, edited_rows={0: {"max_step": "0.07"}})
    rules = workspace.application.blends["A"]
    assert [target.max_step for target in rules.targets.values()] == [0.07, 0.25]
    assert rules.max_lot_pct == 20


def test_an_edit_keeps_the_deliveries_and_previous_means():
    workspace = Workspace(hvi_sample_dataset(), view_values={"edit-tab": "previous_means"})
    edit(open_page("edit", workspace), edited_rows={0: {"mean": "4.25"}})
    before = hvi_sample_dataset().case
    assert workspace.application.previous_means["Denim"]["micronaire"] == 4.25
    assert workspace.application.blends["Denim"].targets["rd"] == Target(max_step=1)
    assert workspace.case.deliveries == before.deliveries


def test_a_target_that_is_not_applied_is_said_beside_the_verdict(tmp_path):
    app = open_page("home", workspace_on(folder(tmp_path, targets="blend,reading,min\nAzul,length,29\n")))
    assert "Not applied: the targets on Length (mm)" in said(app.warning)


def test_the_samples_deliveries_do_not_join_an_uploaded_stock():
    sample = hvi_sample_dataset()
    sheets = sheets_of([("stock.csv", b"code,origin,bales\nE05F,1,500\n")])
    assert not with_upload(sample, sample.case.application(), sheets).case.deliveries


def test_bales_are_chosen_once_for_a_hand_edit(tmp_path, monkeypatch):
    workspace, edits, choose = small_mill(tmp_path), [], work.with_mixes
    monkeypatch.setattr(work, "with_mixes", lambda plan, mixes: edits.append(mixes) or choose(plan, mixes))
    workspace.hand_edits[workspace.plan_key] = {"A": {next(iter(workspace.application.stock)): 10}}
    rerun(open_page("plan", workspace))
    assert len(edits) == 1
