"""The daily routine on its page."""

from dataclasses import replace

import pytest

from blend.domain.case import Blend, Case
from blend.reading.dataset import Dataset
from blend.ui import routine
from blend.ui.state import Workspace
from tests.browser import go, metric, press, server, settle, slide, upload, visit
from tests.cases import DATA, bales, case, folder
from tests.ledgers import record
from tests.screens import edit, labelled, open_page, rerun, said, workspace_on


def click(app, label):
    return rerun(labelled(app.button, label).click())


def test_trying_the_sample_leaves_the_real_ledger_alone(ledger):
    app = open_page("parallel_run")
    assert labelled(app.button, "Record").disabled
    click(click(app, "Fill in by the simulated manual rule"), "Record")
    assert "Application 1 is recorded" in said(app.success)
    assert labelled(app.button, "Record").disabled  # so a late second click records no second day
    assert (ledger.path.exists(), ledger.practice.state()) == (False, 1)


def test_a_new_browser_plans_from_the_last_released_mixes(ledger, tmp_path):
    ledger.add([record()])
    app = open_page("plan")
    assert app.session_state["workspace"].application.previous == {"Rosa": bales("E05F 8, E05M 2")}
    ledger.add([record(2, "E05F 9, E05M 1")])
    assert rerun(app).session_state["workspace"].application.previous == {"Rosa": bales("E05F 9, E05M 1")}


def test_the_second_person_is_told_and_keeps_what_they_typed(ledger):
    ledger.add([record()])
    app = open_page("parallel_run")
    rerun(app.checkbox[0].check())
    edit(app, edited_rows={0: {"team0": 7}, 1: {"team0": 3}})
    rerun(app.text_input(key="day-note").set_value("mine"))
    ledger.add([record(2, author="the day shift")])
    click(app, "Record")
    assert "the day shift recorded application 2" in said(app.warning)
    click(click(app, "Make mine a correction of it"), "Record")
    assert [(r.note, r.application.real_mixes["Rosa"]) for r in ledger.revisions(2)] == [
        ("", bales("E05F 8, E05M 2")),
        ("mine", bales("E05F 7, E05M 3")),
    ]


def test_the_teams_mixes_can_be_uploaded(ledger):
    ledger.add([record()])
    app = open_page("parallel_run")
    rerun(
        app.file_uploader[1].upload("m.csv", b"Mistura;Codigo;Proced;Fardos\nrosa;E05F;1;6\nrosa;E05M;1;4\n")
    )
    assert app.session_state["workspace"].day.team == {"Rosa": bales("E05F 6, E05M 4")}


def test_a_correction_from_the_records_tab(ledger):
    ledger.add([record(author="CQA"), record(2)])
    app = click(
        open_page("parallel_run", Workspace(view_values={"parallel-tab": "records"})), "Correct this record"
    )
    assert "Correcting application 2" in said(app.header)
    rerun(labelled(app.segmented_control, "Rosa").set_value(True))
    rerun(app.checkbox[0].check())
    click(app, "Record")
    assert [r.from_model for r in ledger.revisions(2)] == [set(), {"Rosa"}]
    assert app.session_state["workspace"].application.previous == {"Rosa": bales("E05F 5, E05M 5")}


def test_compare_works_on_the_ledger(ledger):
    ledger.add([record(), record(2, stock="E05F 92, E05M 98")])
    assert "applications compared: 2" in said(open_page("compare").subheader)


def test_a_damaged_ledger_leaves_the_other_pages_working(ledger, tmp_path):
    ledger.path.write_bytes(b"x" * 999)
    assert "damaged" in said(open_page("parallel_run").error)
    assert "can be released" in said(open_page("plan", workspace_on(folder(tmp_path))).success)


@pytest.mark.browser
def test_three_applications_outlive_a_restart(browser, ledger, tmp_path):
    with server() as url:
        page = visit(browser, f"{url}/data")
        upload(page, *(DATA / "small-1").iterdir())
        go(page, "Parallel run")
        for number in (1, 2, 3):
            if number > 1:
                (tmp_path / "stock.csv").write_text(
                    (DATA / "small-1" / "stock.csv").read_text() + f"B05M,2,{number}\n"
                )
                upload(page, tmp_path / "stock.csv")
                page.get_by_text("I have checked").click()
                settle(page)
            page.get_by_role("textbox", name="Note").fill(f"day {number}")
            page.keyboard.press("Enter")
            settle(page)
            if number == 1:
                page.reload()
                settle(page)
                assert page.get_by_role("textbox", name="Note").input_value() == "day 1"
                slide(page, "Step (points)")
                other = visit(browser, f"{url}/plan")
                assert metric(other, "Bales taken") == "720"
                assert other.get_by_role("slider").first.input_value() == "5"
                other.close()
            page.get_by_test_id("stBaseButton-primary").filter(has_text="Record").dblclick()
            page.get_by_text(f"Application {number} is recorded").first.wait_for()
            settle(page)
        page.close()
    assert [r.note for r in ledger.revisions()] == ["day 1", "day 2", "day 3"]
    with server() as url:
        page = visit(browser, f"{url}/parallel_run")
        assert page.get_by_role("heading", name="Application 4").is_visible()
        press(page, "Scoreboard", "tab")
        assert page.get_by_text("Applications: 3").is_visible()


def test_a_late_correction_steps_from_the_application_before(ledger):
    ledger.add([record()])
    app = open_page("parallel_run")
    rerun(app.file_uploader[0].upload("s.csv", b"code,origin,bales\nE05F,1,92\nE05M,1,99\n"))
    ledger.add([record(2, "E05F 2, E05M 8")])
    click(click(rerun(app), "Make mine a correction of it"), "Record")
    assert ledger.last().application.previous == {"Rosa": bales("E05F 8, E05M 2")}


def test_a_reload_keeps_the_bale_list_and_the_day_set_aside(ledger, monkeypatch):
    monkeypatch.setattr(routine, "_browser", lambda: "one browser")
    ledger.add([record()])
    app = open_page("parallel_run")
    rerun(app.file_uploader[0].upload("r.csv", (DATA / "forms" / "romaneio-hvi.csv").read_bytes()))
    rerun(app.text_input(key="day-note").set_value("today's"))
    before = app.session_state["workspace"].application
    click(
        open_page("parallel_run", Workspace(view_values={"parallel-tab": "records"})), "Correct this record"
    )
    workspace = click(open_page("parallel_run"), "Cancel the correction").session_state["workspace"]
    assert (workspace.day.note, workspace.application) == ("today's", before)


def test_a_changed_sample_is_still_practice():
    application = case("sample").application()
    changed = replace(application, blends={**application.blends, "Rosa": Blend("Rosa", 30)})
    assert routine.is_practice(Workspace(Dataset(Case((changed,)), {"blends": "scenario.xlsx"})))
