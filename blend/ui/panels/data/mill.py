"""The mill's options and backups, who changed what, and the way back."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from blend.i18n import Text, _
from blend.mill.commands import setting_up
from blend.mill.commands.desk import Command
from blend.mill.commands.warehouse import has_lots, is_to_be_asked
from blend.mill.views.stock_listings import journal_listing, what_changed
from blend.reports.excel.workbooks import case_workbook
from blend.shipped import SAMPLE
from blend.ui.panels.data import backup, warehouse
from blend.ui.panels.data.questions import kept_answers
from blend.ui.state import Workspace
from blend.ui.widgets import bound, download, md, show_listing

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
        disabled=not possible or not workspace.may(Command.UNDO),
        help=md(what_changed(last[0])) if possible else _("There is no change to undo here."),
    )


def mill_tab(workspace: Workspace) -> None:
    mill = workspace.mill

    def option(widget: Callable[..., object], label: str, name: str, help: str, **options: object) -> None:
        def store(value: object) -> None:
            workspace.run(
                setting_up.set_options, **{name: value.strip() if isinstance(value, str) else value}
            )

        bound(
            widget,
            label,
            f"mill-{name}",
            getattr(mill, name),
            store,
            help=help,
            disabled=not workspace.may(Command.OPTIONS),
            **options,
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        option(
            st.text_input,
            _("The mill's name"),
            "name",
            _("It heads every page and every printed sheet."),
            width=380,
        )
        option(
            st.text_input,
            _("Currency"),
            "currency",
            _("That of your prices. Nothing is converted."),
            width=120,
            max_chars=8,
        )
        option(
            st.selectbox,
            _("Rows before the opener"),
            "opener_rows",
            _("Also used by the workbook and the print-out."),
            options=[2, 1],
            width=200,
        )
        if mill.history:
            download(
                _("Download the history"),
                _("history.xlsx"),
                lambda: case_workbook(setting_up.history_of(mill) or mill.case),
                _("The past season that Compare replays."),
            )
        download(
            _("Sample workbook"), SAMPLE.name, SAMPLE.read_bytes, _("The sample mill, to open in Excel.")
        )
    if has_lots(mill) and not is_to_be_asked(mill):
        warehouse.question(workspace)
    backup.show_backups(workspace)
    kept_answers(workspace)
    show_listing(journal_listing(workspace.ledger.journal(MOST_SHOWN)))
