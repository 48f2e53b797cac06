"""Parallel run: its switch, and the running score of the team against the model."""

import streamlit as st

from blend.i18n import _
from blend.mill.commands.desk import Command
from blend.mill.commands.setting_up import set_options
from blend.ui import shell
from blend.ui.panels.parallel_run import scoreboard
from blend.ui.widgets import bound

with shell.page() as workspace:

    def switch(on: bool) -> None:
        workspace.run(set_options, parallel_run=on)

    st.title(_("Parallel run"), anchor=False)
    is_on = bound(
        st.toggle,
        _("Run the team and the model side by side"),
        "parallel-run",
        workspace.mill.parallel_run,
        switch,
        disabled=not workspace.may(Command.OPTIONS),
        help=_("It holds for everybody who uses this mill. Switching it off loses no score."),
    )
    st.caption(
        _(
            "While it is on, the Plan page also asks for the team's mixes and, blend by blend, whose mix is released. Both sides get the same audit, and each release adds to the scoreboard."
        )
    )
    summaries = workspace.ledger.summaries()
    has_begun = any(summary.team_scores for summary in summaries)
    scoreboard.criteria_form(workspace, is_new=is_on and not has_begun)
    if has_begun:
        scoreboard.show_run(workspace, summaries, workspace.mill.criteria)
    elif not (workspace.mill.sample and scoreboard.show_sample_run(workspace)):
        st.info(_("The scoreboard starts with the first release that has the team's mixes."))
        if is_on:
            shell.link("plan", _("Plan the next application"))
