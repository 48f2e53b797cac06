"""The mill's backup, and restoring one."""

from __future__ import annotations

import datetime

import streamlit as st

from blend.i18n import Text, _
from blend.mill.storage import backups
from blend.ui.state import Workspace
from blend.ui.widgets import download, md, subtitle

_MEGABYTE = 1024**2  # as Streamlit counts


def show_backups(workspace: Workspace) -> None:
    subtitle(_("Backup"))
    ledger, key = workspace.ledger, f"restore-{workspace.chosen}-{workspace.resets['restores']}"
    most_mb = st.get_option("server.maxUploadSize")  # it caps every uploader
    st.caption(md(_("This mill is the file {path}.", path=ledger.path)))
    if not workspace.unreadable and ledger.path.exists():
        download(
            _("Download a backup"),
            f"{ledger.path.stem}-{datetime.date.today()}.sqlite",
            ledger.backup,
            _("The stock, the blends and every release, in one file. Keep it on another disk."),
            mime="application/vnd.sqlite3",
        )
        if ledger.path.stat().st_size > most_mb * _MEGABYTE:
            text = _(
                "This mill is larger than the {size} MB that can be restored here. To restore its backup, start the app with a higher STREAMLIT_SERVER_MAX_UPLOAD_SIZE.",
                size=most_mb,
            )
            st.warning(md(text), icon=":material/warning:")
    file = st.file_uploader(
        _("Restore from a backup"),
        key=key,
        help=_("Up to {size} MB. Nothing is replaced until you confirm it.", size=most_mb),
    )
    if not file:
        return

    def restore() -> None:
        with workspace.reporting():
            kept = backups.restore(ledger, file.getvalue(), file.name, workspace.author)
            workspace.done = (
                Text("The backup was restored. The file as it was is kept as {name}.", name=kept.name)
                if kept
                else Text("The backup was restored.")
            )
            workspace.reset_widgets("restores")

    text = _(
        "Restoring replaces all of “{mill}” with {name}: the stock, the blends and the releases. What was done after that backup is no longer in the mill. The file as it is now is kept beside it, under another name.",
        mill=workspace.mills.title(workspace.chosen),
        name=file.name,
    )
    st.warning(md(text), icon=":material/warning:")
    sure = st.checkbox(_("Replace this mill with the backup"), key=f"{key}-{file.file_id}")
    st.button(_("Restore"), type="primary", on_click=restore, disabled=not sure)
