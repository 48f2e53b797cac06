"""What a parallel run adds to the day: the team's mixes, both sides' scores, and whose mix is released."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from blend.domain.errors import Remark
from blend.domain.plan import Plan
from blend.domain.tally import tally_of
from blend.i18n import Text, _
from blend.mill.drafts import draft_steps
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Sides
from blend.mill.intake import answers
from blend.mill.views.listings import sides_named
from blend.reading.sheet import MAX_FILE_MB
from blend.reading.team_file import read_team_file
from blend.reports.listings.scorecard_listing import scorecard_listing
from blend.studies.manual_rule import manual_plan
from blend.studies.same_lots import team_plan
from blend.tables.questions import Said
from blend.ui.panels.data.questions import apart_from, show_questions
from blend.ui.panels.plan.mix_editor import mix_editor
from blend.ui.state import Workspace
from blend.ui.widgets import bound, show_remarks, show_scorecard


def _choose_sides(workspace: Workspace, sides: Sides) -> None:
    names = {False: _("Team"), True: _("Model")}

    def store(blend: str) -> Callable[[bool], None]:
        return lambda chosen: workspace.change(lambda draft: draft_steps.with_side(draft, blend, chosen))

    with st.container(horizontal=True, vertical_alignment="bottom", width="content"):
        st.markdown(f"**{_('Whose mix is released')}**", width="content")
        for blend in sides.model.mixes:
            bound(
                st.segmented_control,
                blend,
                f"released-{blend}",
                blend in sides.from_model,
                store(blend),
                options=list(names),
                format_func=names.get,
                required=True,
                help=_("Whose mix of this blend goes to the opener."),
            )


def team_tab(workspace: Workspace, sides: Sides) -> None:
    team, model = sides.team or sides.model, sides.model

    def simulated(draft: Draft) -> Draft:
        plan = (team_plan if model.application.bale_list else manual_plan)(model.application, model.settings)
        return draft_steps.with_team_mixes(draft, plan.recipes if model.by_lot else plan.mixes, plan.laydowns)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        _choose_sides(workspace, sides)
        with st.popover(_("Upload the team's mixes"), icon=":material/upload:"):
            _uploader(workspace, model)
        st.button(
            _("The team took the model's"),
            on_click=workspace.overwrite,
            args=(lambda draft: draft_steps.with_models_taken(draft, model),),
            help=_("Copy the model's mixes as the team's. This can be undone."),
        )
        if workspace.mill.sample:
            label = _("Fill in by the simulated manual rule")
            st.button(label, on_click=workspace.overwrite, args=(simulated,), help=_("For practice only."))
    with st.container():
        number, questions, answer = workspace.view_values.get("team-questions", (None, (), None))
        if number == workspace.draft.number:
            show_questions(questions, answer)
        if warnings := workspace.view_values.pop("team-warnings", ()):
            show_remarks(warnings)
    mix_editor(workspace, "team", workspace.day.team_recipes(model), team, model, draft_steps.with_team_mix)
    st.caption(_("A blend with nothing typed repeats its previous mix."))
    if not team.audit.faults:
        tallies = (
            tally_of(side.application, side.audit, side.consumption, side.settings).on_shared_stock()
            for side in (team, model)
        )
        show_scorecard(scorecard_listing(sides_named(next(tallies), next(tallies)), workspace.mill.currency))


def _read(workspace: Workspace, model: Plan, name: str, content: bytes, given: Said) -> None:
    findings = answers.findings_for(workspace.mill, given)

    def answer(more: Said) -> None:
        _read(workspace, model, name, content, {**given, **more})

    workspace.view_values["team-questions"] = workspace.draft.number, findings.questions, answer
    with workspace.reporting():
        mixes, laydowns, warnings = read_team_file(
            name, content, model.application, findings, workspace.mill.known_bales
        )
        workspace.overwrite(lambda draft: draft_steps.with_team_mixes(draft, mixes, laydowns))
        answers.remember(workspace.desk, findings.questions)
        workspace.done = Text("Read from the file: {blends}.", blends=list(mixes))
        workspace.view_values["team-warnings"] = apart_from(findings.questions, warnings)
    if workspace.problems and any(question.value is None for question in findings.questions):
        others = apart_from(findings.questions, workspace.problems)
        workspace.problems = (*others, Remark(Text("Nothing is loaded until you answer.")))


def _uploader(workspace: Workspace, model: Plan) -> None:
    key = workspace.grid_key("team-file")

    def read() -> None:
        if file := st.session_state[key]:
            _read(workspace, model, file.name, file.getvalue(), {})

    label = _(
        "By pile: blend, code, origin and bales in one mix. By bale: blend, mix, and bale, or lot and bales."
    )
    st.file_uploader(label, max_upload_size=MAX_FILE_MB, key=key, on_change=read)
