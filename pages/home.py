"""Home: what the tool does, and its result on the data in use."""

import streamlit as st

from blend.i18n import _
from blend.ui import shell, work
from blend.ui.panels import result
from blend.ui.widgets import md

with shell.page() as workspace:
    st.title(_("Cotton laydown planner"), anchor=False)
    st.markdown(
        _(
            "Picks the bales for each mix so that the stock keeps its composition and the mixes change gently, which keeps stripes out of the dyed cloth."
        )
    )

    st.header(md(_("The plan for application {number:d}", number=workspace.application.number)), anchor=False)
    if plan := work.model_plan(workspace):
        result.show_verdict(plan, details=False)
        if plan.mixes:
            with st.container(horizontal=True):
                result.show_scores(plan)
    with st.container(horizontal=True):
        shell.link("plan", _("See the mixes and move the sliders"))
        shell.link("data", _("Load your own stock"))
    if workspace.dataset.is_sample:
        st.caption(
            md(
                _(
                    "The sample is a Brazilian denim mill, published by Giuliana Zago (Escola Politécnica, USP, 2005). Its stock, consumption and blends are real; the piles' origins are reconstructed, the demand is partly inferred, and we constructed the limits."
                )
            )
        )
