"""Outlook: the coming applications, the first trouble, and what to do about it."""

import streamlit as st

from blend.i18n import _
from blend.ui import controls, shell
from blend.ui.panels.outlook import coming, offers, remedies
from blend.ui.panels.outlook import outlook as panel
from blend.ui.widgets import open_tab, section

with shell.page() as workspace:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.title(_("Outlook"), anchor=False)
    if not workspace.mill.is_set_up:
        st.info(_("The outlook needs the stock and the blends."))
        shell.link("data", _("Set up my mill"))
        st.stop()
    controls.settings_sidebar(workspace)
    with heading:
        prospect = panel.choose_prospect(workspace)
        panel.choose_days(workspace)
    if workspace.day.record:
        st.caption(_("While you correct a release, the outlook uses the mill's stored orders and settings."))

    verdict = st.container()  # filled afterwards, so that typing the orders need not wait for it
    for _open in section(_("Mixes expected"), "orders-expected"):
        coming.orders_grid(workspace, prospect)
    with verdict:
        if (outlook := panel.outlook_of(prospect)) is None:
            st.stop()
        panel.show_headline(workspace, outlook)
    tabs = {"cover": _("Cover"), "remedies": _("Remedies"), "offers": _("Offers")}
    tabs |= {"specification": _("Specification")} if remedies.has_specification(prospect) else {}
    for tab in open_tab("outlook-tab", tabs):
        if tab == "cover":
            panel.cover_tab(workspace, outlook)
        elif tab == "remedies":
            remedies.remedies_tab(workspace, outlook)
        elif tab == "offers":
            offers.offers_tab(workspace, outlook)
        else:
            remedies.specification_tab(workspace, outlook)
