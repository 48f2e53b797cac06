"""Home: what the tool does, and its result on the data in use."""

import streamlit as st

from blend.i18n import _
from blend.reports.figures.drift import drift_by_application
from blend.studies.replay import is_history
from blend.ui import shell, work
from blend.ui.charts import show_chart
from blend.ui.panels import comparison, result, scoreboard, upload
from blend.ui.widgets import md

with shell.page() as workspace:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.title(_("Cotton laydown planner"), anchor=False)
    st.markdown(
        _(
            "Picks the bales for each mix so that the stock keeps its composition and the mixes change gently, which keeps stripes out of the dyed cloth."
        )
    )
    with st.sidebar:
        shell.link("data", _("Load your own stock"))
        shell.link("plan", _("Plan an application"))
        shell.link("compare", _("See the comparison"))
        upload.use_sample(workspace)
        upload.use_hvi_sample(workspace)

    source = comparison.loaded_source(workspace)
    with shell.problems_shown():
        if is_history(source.history) and (replay := comparison.replay_of(workspace, source)):
            with heading:
                comparison.download_report(replay, source)
            comparison.show_headline(replay)
            left, right = st.columns([3, 2])
            with left:
                show_chart(drift_by_application(replay), "drift")
            with right:
                comparison.show_caveats(replay, source)
        elif not is_history(source.history):
            scoreboard.show_latest(workspace)

    st.header(md(_("The plan for application {number:d}", number=workspace.application.number)), anchor=False)
    if plan := work.model_plan(workspace):
        result.show_verdict(plan, details=False)
        if plan.mixes:
            with st.container(horizontal=True):
                result.show_scores(plan)
    shell.link("plan", _("See the mixes and move the sliders"))
