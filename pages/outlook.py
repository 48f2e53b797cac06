"""Outlook: the coming applications, the first trouble, and what to do about it."""

import streamlit as st

from blend.i18n import _
from blend.ui import controls, shell
from blend.ui.panels.outlook import coming, offers, remedies
from blend.ui.panels.outlook import outlook as panel
from blend.ui.widgets import open_tab

with shell.page() as workspace:
    if not workspace.mill.is_set_up:
        st.title(_("Outlook"), anchor=False)
        st.info(_("The outlook needs the stock and the blends."))
        shell.link("data", _("Set up my mill"))
        st.stop()
    if not workspace.day.record:
        controls.settings_sidebar(workspace)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(_("Outlook"), anchor=False)
        prospect = panel.choose_prospect(workspace)
        panel.choose_days(workspace)
    if workspace.day.record:
        st.caption(_("While you correct a release, the outlook uses the mill's stored orders and settings."))

    # Above the tabs, and filled last, so that typing what is expected need not wait for it.
    heading = st.container()
    tabs = {
        "stock": _("Stock"),
        "mixes": _("Mixes"),
        "remedies": _("Remedies and purchase"),
        "offers": _("Should we buy this?"),
        "ideal": _("Ideal stock"),
        "tightening": _("Tightening"),
        "expected": _("Demand and arrivals"),
    }
    for tab in open_tab("outlook-tab", tabs):
        if tab == "expected":
            coming.expected_tab(workspace, prospect)
        elif tab == "ideal":
            remedies.ideal_tab(workspace, prospect)
        with heading:
            if (outlook := panel.outlook_of(prospect)) is None:
                st.stop()
            panel.show_headline(workspace, outlook)
        if tab == "stock":
            panel.stock_tab(workspace, outlook)
        elif tab == "mixes":
            panel.mixes_tab(outlook)
        elif tab == "remedies":
            remedies.remedies_tab(workspace, outlook)
        elif tab == "offers":
            offers.offers_tab(workspace, outlook)
        elif tab == "tightening":
            remedies.tightening_tab(workspace, outlook)
