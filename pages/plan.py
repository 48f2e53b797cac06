"""Plan: the day's one flow, from the mixes ordered to Release."""

import streamlit as st

from blend.i18n import Text, _
from blend.reports.figures.style import Palette
from blend.ui import controls, shell, work
from blend.ui.panels.data import warehouse
from blend.ui.panels.plan import breaches, cost, day, floor, readings, release, result, team, what_if
from blend.ui.panels.plan.mix_editor import hand_tab
from blend.ui.widgets import open_tab

with shell.page() as workspace:
    release.carry_out(workspace)
    if not workspace.mill.is_set_up:
        day.first_steps(workspace)
        st.stop()
    if workspace.overtaken and not workspace.day.record:
        release.overtaken_choice(workspace, workspace.overtaken[0])
        st.stop()

    if not workspace.day.record:
        controls.settings_sidebar(workspace)
    with st.container(gap=None):
        day.heading(workspace)
        orders_row = day.orders(workspace)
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
    tabs = {"team": _("The team's mixes")} if sides.team else {}
    tabs |= {"readings": _("Readings")} if plan.application.bale_list else {}
    tabs |= {
        "mixes": _("Mixes"),
        "hand": _("Change by hand"),
        "blends": _("Blend by blend"),
        "stock": _("Stock and drift"),
        "bindings": _("Limits that bind"),
        "cost": _("Cost"),
        "floor": _("For the floor"),
        "pins": _("What-if"),
    }
    if sides.team:
        with orders_row:  # where it leaves the team's grid more of the screen
            team.choose_sides(workspace, sides)
    with st.container():
        if sides.team and plan.audit.faults and sides.team.audit.faults and not workspace.draft.team:
            result.status_box(
                "idle", Text("Type or upload the team's mixes below. The previous ones will not do today.")
            )
        else:
            result.show_verdict(plan, is_what_if=bool(workspace.day.tried))
    details = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        if plan.mixes:
            result.show_scores(plan)
            floor.paper_buttons(plan, floor.stamp_of(workspace), "draft")

    editing = False
    for tab in open_tab("plan-tab", tabs) if plan.mixes else ():
        editing = tab in ("team", "hand")
        if tab == "team" and sides.team:
            team.team_tab(workspace, sides.team, sides.model)
        elif tab == "hand":
            released = workspace.day.record and workspace.day.record.plan
            hand_tab(workspace, plan if released else sides.model, released or model)
        elif tab == "pins":
            what_if.pins_tab(workspace, plan)
        elif plan.status == "no_plan":
            st.info(_("Mend the mixes that were typed to see this."))
        elif tab == "readings":
            readings.readings_tab(plan)
        elif tab == "mixes":
            result.mixes_tab(plan)
        elif tab == "blends":
            result.blends_tab(plan)
        elif tab == "cost":
            cost.cost_tab(workspace, plan)
        elif tab == "floor":
            floor.floor_tab(workspace, plan)
        elif tab == "stock":
            result.stock_tab(plan, Palette(workspace.case.applications))
        else:
            result.bindings_tab(plan)
    # Above a grid that is being typed in, these would make it jump.
    with st.container() if editing else details:
        breaches.show_breaches(workspace, plan)
        result.show_notes(plan)
