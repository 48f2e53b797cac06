"""Plan: the mixes ordered and the sliders in, the bales for each mix out."""

import streamlit as st

from blend.i18n import _
from blend.reports.figures.style import Palette
from blend.ui import controls, shell, work
from blend.ui.panels import cost, floor, readings, result, today, what_if
from blend.ui.widgets import open_tab

with shell.page() as workspace:
    controls.settings_sidebar(workspace)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(_("Mixes ordered"), anchor=False)
        controls.choose_application(workspace)
    controls.orders_row(workspace)
    if not workspace.application.blends:
        shell.link("edit", _("Add a blend first."))

    with st.container(), shell.problems_shown():
        today.newer_previous(workspace)
    model = work.model_plan(workspace)
    if model is None:
        st.stop()
    plan = work.with_hand_edits(workspace, model)
    with st.container():
        what_if.reminders(workspace, plan is not model)
        # While a mix is being typed its audit stands beside the grid, which must not jump.
        result.show_verdict(plan, details=plan is model or workspace.view_values.get("plan-tab") != "hand")
    if not plan.mixes:
        st.stop()
    with st.container(horizontal=True, vertical_alignment="center"):
        result.show_scores(plan)
        result.download_plan(plan, workspace.opener_rows)
        floor.download_printout(workspace, plan)
        if plan is not model:
            what_if.undo_hand_edits(workspace)

    tabs = {"readings": _("Readings")} if plan.application.bale_list else {}
    tabs |= {
        "mixes": _("Mixes"),
        "blends": _("Blend by blend"),
        "stock": _("Stock and drift"),
        "bindings": _("Limits that bind"),
        "cost": _("Cost"),
        "floor": _("For the floor"),
        "pins": _("What-if"),
        "hand": _("Change by hand"),
    }
    for tab in open_tab("plan-tab", tabs):
        if tab == "hand":
            what_if.hand_tab(workspace, model, plan)
        elif tab == "pins":
            what_if.pins_tab(workspace, plan)
        elif plan.status == "no_plan":
            st.info(_("Mend or undo the changes made by hand to see this."))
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
