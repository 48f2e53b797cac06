"""The pages' behaviour, without a browser."""

import pytest

from blend.i18n import LANGUAGES
from blend.planning.solver import Solver
from blend.ui.shell import PAGES
from blend.ui.state import Workspace
from tests.cases import folder, history_tables
from tests.screens import edit, labelled, open_page, rerun, said, workspace_on


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", PAGES)
def test_any_page_works_as_the_first(name, language):
    app = open_page(name, Workspace(language=language))
    assert app.title
    assert not app.error


def test_settings_and_orders_survive_a_page_change():
    app = open_page("plan")
    rerun(app.slider(key="max_step").set_value(10.0))
    rerun(app.number_input(key="order-Rosa").set_value(2))
    rerun(app.switch_page("pages/data.py"))
    rerun(app.switch_page("pages/plan.py"))
    assert app.slider(key="max_step").value == 10
    assert labelled(app.metric, "Bales taken").value == str(3 * 68 + 5 * 48 + 2 * 23)


def test_too_large_an_order_says_what_is_missing():
    app = open_page("plan")
    rerun(app.number_input(key="order-Azul").set_value(100))
    assert "the stock is short by" in said(app.error)


def test_a_failed_upload_leaves_the_data_in_place():
    app = open_page("data")
    rerun(app.file_uploader[0].upload("stock.csv", b"code,origin,bales\nE05F,1,x\nE05F,1,-1\n"))
    assert "Problems found: 2" in said(app.error)
    assert list(app.table[0].value["Cell"]) == ["C2", "C3"]
    assert labelled(app.metric, "Bales in stock").value == "4,728"


def test_pinned_results_show_the_settings_that_differ():
    app = open_page("plan", Workspace(view_values={"plan-tab": "pins"}))
    rerun(labelled(app.button, "Pin").click())
    rerun(app.slider(key="max_step").set_value(10.0))
    rerun(labelled(app.button, "Pin").click())
    assert app.table[1].value.to_numpy().tolist() == [["Step \\(points\\)", "5", "10"]]


def test_a_hand_edit_is_audited_at_once_and_can_be_undone():
    app = open_page("plan", Workspace(view_values={"plan-tab": "hand"}))
    edit(app, edited_rows={0: {"bales": 60}})
    assert "must have 68 bales" in said(app.markdown)
    rerun(labelled(app.button, "Undo the changes made by hand").click())
    assert "can be released" in said(app.success)


@pytest.mark.fresh_plans
def test_chart_controls_and_page_changes_do_not_replay(tmp_path, monkeypatch):
    workspace = workspace_on(folder(tmp_path, **history_tables()))
    app = open_page("home", workspace)
    monkeypatch.setattr(Solver, "solve", None)
    for tab in ("drift", "stock", "mixes", "means", "steps"):
        workspace.view_values["compare-tab"] = tab
        rerun(app.switch_page("pages/data.py"))
        rerun(app.switch_page("pages/compare.py"))
        assert app.get("plotly_chart")
    rerun(app.slider(key="max_step").set_value(10.0))
    assert "earlier settings" in said(app.warning)
    monkeypatch.undo()
    rerun(labelled(app.button, "Update").click())
    assert not app.warning


def test_the_plan_page_tells_of_changes_that_are_not_in_it():
    workspace = Workspace(view_values={"plan-tab": "hand"})
    app = edit(open_page("plan", workspace), edited_rows={0: {"bales": 60}})
    workspace.edit({"stock": [{"code": "?", "origin": "1", "bales": 1}]})
    rerun(app.slider(key="max_step").set_value(10.0))
    assert "without the changes made by hand" in said(app.info)
    assert "did not pass the checks" in said(app.warning)


@pytest.mark.fresh_plans
def test_coming_back_to_a_page_solves_nothing(tmp_path, monkeypatch):
    app = open_page("home", workspace_on(folder(tmp_path, **history_tables())))
    for _round in range(2):
        for name in PAGES:
            assert rerun(app.switch_page(f"pages/{name}.py")).title
        monkeypatch.setattr(Solver, "solve", None)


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
