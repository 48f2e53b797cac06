"""Released: each application's papers, substitutes, corrections and voids, and the mill's backup."""

import streamlit as st

from blend.i18n import _
from blend.ui import shell
from blend.ui.panels.compare import control
from blend.ui.panels.outlook import outlook
from blend.ui.panels.plan import floor
from blend.ui.panels.released import backup, records
from blend.ui.panels.released.amending import amend_tab
from blend.ui.panels.released.substitutes import substitute_tab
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
        "floor": _("Pick list"),
        "substitute": _("Substitute a bale"),
        "amend": _("Correct or void"),
        "all": _("All releases"),
        **({"control": _("Control charts")} if control.has_readings(standing) else {}),
        "backup": _("Backup"),
    }
    for tab in open_tab("released-tab", tabs):
        with shell.problems_shown():
            if tab == "substitute":
                substitute_tab(workspace, release)
            elif tab == "amend":
                amend_tab(workspace, release, summaries)
            elif tab == "all":
                records.all_releases_tab(workspace, summaries)
            elif tab == "control":
                coming = outlook.outlook_unasked(workspace, _("Add the outlook's mixes"))
                control.released_chart(workspace.mill, standing, coming)
            elif tab == "backup":
                backup.backup_tab(workspace)
            elif tab == "floor" and release.record.plan:
                floor.floor_tab(workspace, release.record.plan)
            else:
                records.mixes_tab(workspace, release)
