"""Parallel run: the team's mixes and the model's, recorded day by day."""

import streamlit as st

from blend.i18n import _
from blend.mill.database import LedgerError
from blend.ui import controls, routine, shell
from blend.ui.panels import records
from blend.ui.panels.scoreboard import scoreboard_tab
from blend.ui.panels.today import today_tab
from blend.ui.widgets import open_tab, show_problems

with shell.page() as workspace:
    st.title(_("Parallel run"), anchor=False)
    try:
        routine.real_ledger().state()
        day, ledger = routine.today(workspace), routine.ledger_of(workspace)
        summaries = ledger.summaries()
    except LedgerError as error:
        show_problems(error.problems)
        records.backup_tab(workspace, routine.ledger_of(workspace), usable=False)
        st.stop()
    controls.settings_sidebar(workspace)
    with st.container():
        if routine.is_practice(workspace):
            st.info(
                _(
                    "This is practice: the data is the sample's, so records go to a ledger of their own. To start for real, load your stock and blends on the Data page."
                ),
                icon=":material/school:",
            )

    tabs = {
        "today": _("Today"),
        "scoreboard": _("Scoreboard"),
        "records": _("Records"),
        "backup": _("Backup"),
    }
    for tab in open_tab("parallel-tab", tabs):
        if tab == "today":
            today_tab(workspace, ledger, day)
        elif tab == "backup":
            records.backup_tab(workspace, ledger, usable=True)
        elif not summaries:
            st.info(_("Nothing is recorded yet. Start on the Today tab."))
        elif tab == "scoreboard":
            scoreboard_tab(ledger, summaries)
        else:
            records.records_tab(workspace, ledger, summaries)
