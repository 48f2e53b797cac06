"""Compare: the model against the mill's history."""

import streamlit as st

from blend.i18n import _
from blend.ui import controls, shell
from blend.ui.panels.compare import comparison, control, story
from blend.ui.panels.compare.studies import studies_tab
from blend.ui.widgets import md, open_tab

with shell.page() as workspace:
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
    if any(summary.team_scores for summary in workspace.ledger.summaries()):
        st.caption(
            _(
                "This is a replay, planned again with the settings on screen. The parallel run's own result is on its page."
            )
        )

    tabs = {
        "summary": _("Summary"),
        "stock": _("Stock and mixes"),
        "readings": _("Readings"),
        "studies": _("Studies"),
    }
    for tab in open_tab("compare-tab", tabs if replay.model.outcomes else {"summary": _("Summary")}):
        if tab == "summary":
            story.show_story(replay, source)
            comparison.show_scores(replay, workspace.mill.currency)
        elif tab == "stock":
            comparison.stock_tab(replay)
        elif tab == "studies":
            studies_tab(workspace, source, replay)
        elif any(application.bale_list for application in replay.history):
            control.readings_tab(replay)
        else:
            comparison.means_tab(replay)
