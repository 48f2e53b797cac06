"""The Outlook page."""

from blend.ui.state import Workspace
from tests.cases import SCARCE_TABLES, folder
from tests.screens import edit, labelled, open_page, rerun, said, workspace_on


def test_the_page_buys_and_tightens(tmp_path):
    workspace = workspace_on(folder(tmp_path, **SCARCE_TABLES), view_values={"outlook-tab": "remedies"})
    app = open_page("outlook", workspace)
    assert "application 4" in said(app.warning)
    for label in ("Compare the remedies", "Add to the expected arrivals"):
        rerun(labelled(app.button, label).click())
    assert "No trouble in sight" in said(app.success)
    workspace.view_values["outlook-tab"] = "tightening"
    app = open_page("outlook", workspace)
    for label in ("Find the next notch", "Try it"):
        rerun(labelled(app.button, label).click())
    assert workspace.application.blends["Rosa"].limit("micronaire", "F").max_pct == 95
    assert said(app.title) == "Mixes ordered"


def test_the_expected_demand_is_typed_on_the_page():
    workspace = Workspace(view_values={"outlook-tab": "expected"}, horizon=2)
    app = edit(open_page("outlook", workspace), edited_rows={0: {"0": 100}})
    assert "application 2" in said(app.error)


def test_trying_the_step_widens_a_classs_own_step_too(tmp_path):
    tables = {
        "stock": "code,origin,bales\nE05M,1,500\n",
        "limits": "blend,characteristic,class,min_pct,max_pct,max_step_pct\nRosa,micronaire,F,0,100,10\n",
    }
    app = open_page(
        "outlook",
        workspace_on(folder(tmp_path, **SCARCE_TABLES | tables), view_values={"outlook-tab": "remedies"}),
    )
    for label in ("Compare the remedies", "Try this step"):
        rerun(labelled(app.button, label).click())
    assert "No trouble in sight" in said(app.success)
