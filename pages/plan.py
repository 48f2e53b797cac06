"""Plan: the day's one flow, from the mixes ordered to Release."""

import streamlit as st

from blend.i18n import Text, _
from blend.ui import controls, shell, work
from blend.ui.panels.data import warehouse
from blend.ui.panels.plan import breaches, cost, day, floor, release, result, tabs, team, what_if
from blend.ui.widgets import open_tab

with shell.page() as workspace:
    release.carry_out(workspace)
    if not workspace.mill.is_set_up:
        day.first_steps(workspace)
        st.stop()
    record = workspace.day.record
    if workspace.overtaken and not record:
        release.overtaken_choice(workspace, workspace.overtaken[0])
        st.stop()

    controls.settings_sidebar(workspace)
    day.heading(workspace)
    with st.container():
        warehouse.offer(workspace)
        day.reminders(workspace)
        breaches.what_if_banner(workspace)
        model = work.model_plan(workspace)
        sides = work.sides(workspace) if model else None
    release.bar(workspace, sides)
    if model is None or sides is None:
        st.stop()

    plan = sides.plan
    with st.container():
        if sides.team and sides.team.audit.faults and not workspace.draft.team:
            text = Text(
                "Type or upload the team's mixes below. The stock is too short to repeat its last ones."
            )
            result.status_box("idle", text)
        else:
            result.show_verdict(sides.judged, is_what_if=bool(workspace.day.tried))
    if plan.mixes:
        result.show_headlines(plan)
    details, editing = st.container(), bool(workspace.day.by_hand)
    names = {"team": _("The team's mixes")} if sides.team else {}
    names |= {
        "mixes": _("Mixes"),
        "steadiness": _("Steadiness"),
        "stock": _("Stock"),
        "what-if": _("What-if"),
    }
    if record:  # a correction is about its own day
        del names["what-if"]
    for tab in open_tab("plan-tab", names) if plan.mixes else ():
        if tab == "team":
            editing = True
            team.team_tab(workspace, sides)
        elif tab == "mixes":
            released = record and record.plan
            tabs.mixes_tab(workspace, plan if released else sides.model, released or model)
        elif plan.status == "no_plan":
            st.info(_("Mend the mixes that were typed to see this."))
        elif tab == "steadiness":
            tabs.steadiness_tab(plan)
        elif tab == "stock":
            tabs.stock_tab(workspace, plan)
        else:
            what_if.what_if_tab(workspace)
            if plan.cost is not None:
                cost.chart_cost_against_drift(workspace, plan)
    # Above a grid that is being typed in, these would make it jump.
    with st.container() if editing else details:
        breaches.show_breaches(workspace, plan)
    result.show_notes(plan)
    with st.container(horizontal=True):
        floor.paper_buttons(plan, floor.stamp_of(workspace), "draft")
