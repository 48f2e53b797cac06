"""Released: each application's papers, what became of its mixes, and its revisions."""

import streamlit as st

from blend.i18n import _
from blend.ui import shell
from blend.ui.panels.compare import control
from blend.ui.panels.outlook import outlook
from blend.ui.panels.released import amending, mixes, records
from blend.ui.widgets import open_tab

with shell.page() as workspace:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.title(_("Released"), anchor=False)
    if not (summaries := workspace.ledger.summaries(with_voided=True)):
        st.info(_("Nothing has been released yet."))
        shell.link("plan", _("Plan the next application"))
        st.stop()

    with heading:
        release = records.choose_release(workspace, summaries)
    records.show_release(workspace, release)
    standing = [summary for summary in summaries if not summary.voided]
    charts = {"charts": _("Charts")} if control.has_readings(standing) else {}
    for tab in open_tab("released-tab", {"mixes": _("Mixes"), **charts, "history": _("History")}):
        if tab == "mixes":
            mixes.mixes_tab(workspace, release)
        elif tab == "charts":
            coming = outlook.outlook_unasked(workspace, _("Add the outlook's mixes"))
            control.released_chart(workspace.mill, standing, coming)
        else:
            amending.amend_tab(workspace, release, summaries)
            records.all_releases(workspace, summaries)
