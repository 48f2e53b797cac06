"""The screens with a bale list."""

from blend.mill.drafts import workday
from tests.cases import folder
from tests.screens import go, labelled, open_page, press, rerun, said, set_up_mill, workspace_of


def small_mill(tmp_path):
    rows = "".join(f"{n},L{n % 5},{4 + n % 3 / 10},{29 + n % 4 / 2},31,5\n" for n in range(40))
    (tmp_path / "bale_list.csv").write_text("bale,lot,micronaire,length,grade,category\n" + rows, "utf-8")
    (tmp_path / "blends.csv").write_text("blend,bales_per_mix\nA,10\n")
    (tmp_path / "demand.csv").write_text("blend,mixes\nA,2\n")
    return set_up_mill(tmp_path)


def test_the_hvi_sample_is_one_click_from_the_demo_and_plans_cleanly(ledger):
    app = go(press(open_page("home"), "Try the HVI sample (synthetic)"), "plan")
    assert "can be released" in said(app.success)
    assert list(app.dataframe[1].value["Mix"])[:3] == ["Target", "Mix before", "Mix 1"]
    assert (workspace_of(app).chosen, ledger.path.exists()) == ("sample-hvi", False)


def test_a_slider_replaces_the_blends_step_until_it_is_given_back(tmp_path):
    small_mill(tmp_path)
    app = rerun(labelled(open_page("plan").select_slider, "Micronaire").set_value(0.05))
    assert app.dataframe[1].value["Micronaire"][0] == "±0.05"
    assert press(app, "Reset the settings").dataframe[1].value["Micronaire"][0] == "±0.1"


def test_a_target_that_is_not_applied_is_said_beside_the_verdict(tmp_path):
    set_up_mill(folder(tmp_path, targets="blend,reading,min\nAzul,length,29\n"))
    assert "Not applied: the targets on Length (mm)" in said(open_page("plan").warning)


def test_bales_are_chosen_once_for_a_hand_edit(tmp_path, monkeypatch):
    small_mill(tmp_path)
    app, edits, choose = open_page("plan"), [], workday.with_recipes
    monkeypatch.setattr(
        workday, "with_recipes", lambda plan, mixes: edits.append(mixes) or choose(plan, mixes)
    )
    workspace = workspace_of(app)
    workspace.type(by_hand={"A": {next(iter(workspace.application.stock)): 10}})
    rerun(rerun(app))
    assert len(edits) == 1
