"""The mill's name, who changed what, and the way back."""

from __future__ import annotations

import streamlit as st

from blend.i18n import Text, _
from blend.mill.commands import setting_up
from blend.mill.commands.warehouse import has_lots, is_to_be_asked
from blend.mill.views.stock_listings import journal_listing, what_changed
from blend.reports.excel.workbooks import case_workbook
from blend.shipped import SAMPLE
from blend.ui.panels.data import warehouse
from blend.ui.panels.data.questions import kept_answers
from blend.ui.state import Workspace
from blend.ui.widgets import bound, download, md, table

MOST_SHOWN = 1000


def undo_button(workspace: Workspace) -> None:
    def undo() -> None:
        if workspace.run(setting_up.undo):
            workspace.done = Text("Change undone")

    last = workspace.ledger.journal(1)
    possible = setting_up.can_undo(workspace.desk)
    st.button(
        _("Undo the last change"),
        icon=":material/undo:",
        on_click=undo,
        disabled=not possible,
        help=md(what_changed(last[0])) if possible else _("There is no change to undo here."),
    )


def journal_tab(workspace: Workspace) -> None:
    def rename(name: str) -> None:
        workspace.run(setting_up.set_options, name=name.strip())

    with st.container(horizontal=True, vertical_alignment="bottom"):
        help = _("It heads every page and every printed sheet.")
        bound(
            st.text_input,
            _("The mill's name"),
            "mill-name",
            workspace.mill.name,
            rename,
            help=help,
            width=420,
        )
        if workspace.mill.history:
            mill = workspace.mill
            download(
                _("Download the history"),
                _("history.xlsx"),
                lambda: case_workbook(setting_up.history_of(mill) or mill.case),
                _("The past season that Compare replays."),
            )
        download(
            _("Sample workbook"), SAMPLE.name, SAMPLE.read_bytes, _("The sample mill, to open in Excel.")
        )
    if has_lots(workspace.mill) and not is_to_be_asked(workspace.mill):
        warehouse.question(workspace)
    kept_answers(workspace)
    if entries := workspace.ledger.journal(MOST_SHOWN):
        table(journal_listing(entries))
