"""Released: each application's papers, what became of its mixes, its revisions, and the mill's backup."""

import streamlit as st

from blend.i18n import _
from blend.ui import shell
from blend.ui.panels.compare import control
from blend.ui.panels.data import backup
from blend.ui.panels.outlook import outlook
from blend.ui.panels.released import mixes, records
from blend.ui.panels.released.amending import amend_tab
from blend.ui.widgets import open_tab

with shell.page(restores=True) as workspace:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.title(_("Released"), anchor=False)
    summaries = [] if workspace.unreadable else workspace.ledger.summaries(with_voided=True)
    if not summaries:
        if not workspace.unreadable:
            st.info(_("Nothing has been released yet."))
            shell.link("plan", _("Plan the next application"))
        st.subheader(_("Backup"), anchor=False)
        backup.backup_tab(workspace)
        st.stop()

    with heading:
        release = records.choose_release(workspace, summaries)
    records.show_release(workspace, release)
    standing = [summary for summary in summaries if not summary.voided]
    tabs = {
        "mixes": _("Mixes"),
        **({"control": _("Charts")} if control.has_readings(standing) else {}),
        "history": _("History"),
        "backup": _("Backup"),
    }
    for tab in open_tab("released-tab", tabs):
        with shell.problems_shown():
            if tab == "history":
                amend_tab(workspace, release, summaries)
                records.all_releases(workspace, summaries)
            elif tab == "control":
                coming = outlook.outlook_unasked(workspace, _("Add the outlook's mixes"))
                control.released_chart(workspace.mill, standing, coming)
            elif tab == "backup":
                backup.backup_tab(workspace)
            else:
                mixes.mixes_tab(workspace, release)
