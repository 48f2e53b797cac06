"""What a parallel run adds to the Plan page."""

from dataclasses import replace

from blend.domain.case import Application, Blend, Limit
from blend.mill.commands.desk import Command
from blend.mill.drafts.draft import change_draft
from blend.mill.drafts.workday import correction_of
from tests.cases import bales, tiny
from tests.listed import listed, names, numbered
from tests.screens import (
    edit,
    go,
    labelled,
    open_page,
    open_tab,
    press,
    reload,
    rerun,
    said,
    second_browser,
    set_up_mill,
    workspace_of,
    write,
)

TODAY = tiny("E05F 100, E05M 100")


def plan_page(application=TODAY):
    set_up_mill(application, parallel_run=True)
    return open_page("plan")


def type_team(app, fine):
    return edit(app, edited_rows={0: {"0-0": fine}, 1: {"0-0": 10 - fine}})


def take_models(app, blend):
    return rerun(labelled(app.segmented_control, blend).set_value(True))


def upload(app, content):
    return rerun(app.file_uploader[0].upload("team.csv", content))


def test_both_sides_are_recorded_and_the_teams_mix_is_released(ledger):
    app = plan_page()
    assert labelled(app.button, "Release").disabled  # the team has no mix yet
    assert "Type or upload the team's mixes" in said(app.info) and not app.error
    press(type_team(app, 8), "Release")
    record = ledger.last()
    assert record.model.mixes == {"Rosa": bales("E05F 5, E05M 5")}
    assert record.plan.mixes == record.application.real_mixes == {"Rosa": bales("E05F 8, E05M 2")}


def test_the_models_mix_is_released_with_its_hand_edits(ledger):
    app = open_tab(type_team(plan_page(), 8), "mixes")
    press(take_models(open_tab(type_team(app, 6), "team"), "Rosa"), "Release")
    assert ledger.last().plan.mixes == {"Rosa": bales("E05F 6, E05M 4")}


def test_the_verdict_and_the_release_button_agree_when_the_team_overdraws_a_pile():
    app = edit(take_models(plan_page(), "Rosa"), edited_rows={0: {"0-0": 1000}})
    assert (bool(app.success), labelled(app.button, "Release").disabled) == (False, True)


def test_taking_the_models_can_be_undone_even_after_a_reload():
    app = press(type_team(plan_page(), 8), "The team took the model's")
    assert list(app.data_editor[0].value["0-0"]) == [5, 5]
    app = write(press(app, "The team took the model's"), "day-note", "typed since")
    draft = workspace_of(press(reload(app), "Bring back what I had typed")).draft
    assert (draft.team, draft.from_model, draft.note) == (
        {"Rosa": bales("E05F 8, E05M 2")},
        (),
        "typed since",
    )


def test_the_models_mix_of_one_blend_is_planned_on_what_the_team_leaves(ledger):
    blends = {"Rosa": Blend("Rosa", 10), "Azul": Blend("Azul", 10, limits={("micronaire", "G"): Limit(0, 0)})}
    app = plan_page(Application(1, bales("E05F 10, E05M 10, E05G 10"), blends, {"Rosa": 1, "Azul": 1}))
    upload(app, b"blend,code,origin,bales\nRosa,E05F,1,10\nAzul,E05M,1,10\n")
    assert "Planned again on what the other mixes leave: Azul" in said(take_models(app, "Azul").markdown)
    press(app, "Release")
    assert ledger.last().plan.mixes == {"Rosa": bales("E05F 10"), "Azul": bales("E05M 10")}


def test_the_teams_mixes_come_as_a_file_by_pile():
    app = upload(plan_page(), b"Mistura;Codigo;Proced;Fardos\nrosa;E05F;1;6\nrosa;E05M;1;4\n")
    assert workspace_of(app).draft.team == {"Rosa": bales("E05F 6, E05M 4")}


def test_the_teams_own_bales_are_released(ledger):
    app = plan_page(listed(numbered([4.0] * 8), mixes=2))
    upload(app, b"blend,mix,bale\nRosa,1,B8\nRosa,1,B9\n")
    assert list(app.table[0].value["Cell"]) == ["C3"]
    press(upload(app, b"blend,mix,bale\nRosa,1,B8\nRosa,1,B2\nRosa,2,B7\nRosa,2,B5\n"), "Release")
    assert names(ledger.last().plan) == [{"B8", "B2"}, {"B7", "B5"}]


def test_the_second_person_is_told_and_keeps_what_they_typed(ledger):
    first = plan_page()
    second = write(type_team(second_browser(first), 7), "day-note", "mine")
    press(write(type_team(first, 8), "day-author", "the day shift"), "Release")
    assert "the day shift released application 1" in said(press(second, "Release").warning)
    press(press(second, "Make mine a correction of it"), "Save the correction")
    assert [(r.note, r.application.real_mixes["Rosa"]) for r in ledger.revisions(1)] == [
        ("", bales("E05F 8, E05M 2")),
        ("mine", bales("E05F 7, E05M 3")),
    ]
    assert ledger.last().application.previous == {}  # it steps from the day before, not from itself


def test_correcting_whose_mix_was_released_marks_the_days_after(ledger):
    app = press(go(press(type_team(plan_page(), 8), "Release"), "plan"), "Release")
    change_draft(ledger, workspace_of(app).owner, correction_of(ledger.record(1)), lambda draft: draft)
    press(take_models(go(app, "plan"), "Rosa"), "Save the correction")
    assert [r.from_model for r in ledger.revisions(1)] == [set(), {"Rosa"}]
    assert [summary.outdated for summary in ledger.summaries()] == [False, True]


def test_only_a_sample_is_filled_in_by_the_simulated_rule(ledger):
    label = "Fill in by the simulated manual rule"
    app = open_page("plan", "sample")
    workspace = workspace_of(app)
    workspace.desk.save(replace(workspace.mill, parallel_run=True), Command.OPTIONS)
    press(open_tab(app, "team"), label)
    assert workspace.draft.team.keys() == workspace.application.orders.keys()
    press(app, "Release")
    assert (ledger.path.exists(), len(workspace.ledger.records())) == (False, 1)
    assert label not in [button.label for button in plan_page().button]


def test_a_question_about_the_teams_file_is_asked_once(ledger):
    content = b"blend,code,origin,Qtde,Fardos\nRosa,E05F,1,5,%d\nRosa,E05M,1,5,%d\n"
    app = upload(plan_page(), content % (8, 2))
    app = rerun(app.main.radio[0].set_value("Fardos"))
    press(upload(app, content % (7, 3)), "Release")
    assert ledger.last().plan.mixes == {"Rosa": bales("E05F 7, E05M 3")}
