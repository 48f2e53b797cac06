"""Compare: the model against the mill's history."""

import streamlit as st

from blend.i18n import _
from blend.ui import controls, shell
from blend.ui.panels.compare import comparison, control, story
from blend.ui.panels.compare.studies import studies_tab
from blend.ui.widgets import md, open_tab

with shell.page() as workspace:
    if not workspace.day.record:  # the sliders would move a correction in progress
        controls.settings_sidebar(workspace)
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    with heading:
        st.title(_("Compare"), anchor=False)
        source = comparison.choose_source(workspace)
        if source:
            comparison.choose_mode(workspace)
    if source is None:
        st.info(
            md(
                _(
                    "This mill has no releases and no history yet. A history has the opening stock, the demand and the consumption of several applications, as the sample workbook shows."
                )
            )
        )
        shell.link("data", _("Upload a history"))
        st.stop()

    replay = comparison.replay_of(workspace, source)
    if replay is None:
        st.stop()
    with heading:
        comparison.download_report(replay, source)
    story.show_scored(replay, source)

    tabs = {
        "story": _("Summary"),
        "drift": _("Drift"),
        "stock": _("Stock"),
        "mixes": _("Mixes"),
        "means": _("Means"),
        **({"readings": _("Readings")} if any(each.bale_list for each in replay.history) else {}),
        "steps": _("Steps"),
        "studies": _("Studies"),
    }
    charts = {
        "stock": comparison.stock_tab,
        "mixes": comparison.mixes_tab,
        "means": comparison.means_tab,
        "readings": control.readings_tab,
        "steps": comparison.steps_tab,
    }
    for tab in open_tab("compare-tab", tabs):
        if tab == "studies":
            studies_tab(workspace, source)
        elif tab == "story":
            story.show_introduction()
            story.show_story(replay, source)
        elif tab == "drift" or not replay.model.outcomes:
            comparison.drift_tab(replay)
        else:
            charts[tab](replay)
