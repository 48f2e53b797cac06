"""The mill's backup, and restoring one."""

from __future__ import annotations

import datetime
from collections.abc import Callable

import streamlit as st

from blend.i18n import Text, _, day
from blend.mill.commands import setting_up
from blend.mill.commands.choice import OWN
from blend.mill.commands.desk import Command
from blend.mill.storage import backups
from blend.mill.storage.automatic_backups import Backup, folder_of, kept_backups, place_of_backups
from blend.mill.storage.ledger import Ledger
from blend.ui.state import Workspace
from blend.ui.widgets import bound, download, md, subtitle

_MEGABYTE = 1024**2  # as Streamlit counts


def show_backups(workspace: Workspace) -> None:
    subtitle(_("Backup"))
    if workspace.chosen == OWN:
        st.caption(md(_last_made(workspace.ledger)))
    if not workspace.may(Command.RESTORE):
        return
    ledger, key = workspace.ledger, f"restore-{workspace.chosen}-{workspace.resets['restores']}"
    most_mb = st.get_option("server.maxUploadSize")  # it caps every uploader
    st.caption(md(_("This mill is the file {path}.", path=ledger.path)))
    if not workspace.unreadable and ledger.path.exists():
        download(
            _("Download a backup"),
            f"{ledger.path.stem}-{datetime.date.today()}.sqlite",
            lambda: backups.backup_of(ledger),
            _("The stock, the blends and every release, in one file. Keep it on another disk."),
            mime="application/vnd.sqlite3",
        )
        if ledger.path.stat().st_size > most_mb * _MEGABYTE:
            text = _(
                "This mill is larger than the {size} MB that can be restored here. To restore its backup, start the app with a higher STREAMLIT_SERVER_MAX_UPLOAD_SIZE.",
                size=most_mb,
            )
            st.warning(md(text), icon=":material/warning:")
    listed = _automatic(workspace, key) if workspace.chosen == OWN else None
    file = st.file_uploader(
        _("Restore from a backup"),
        key=key,
        help=_("Up to {size} MB. Nothing is replaced until you confirm it.", size=most_mb),
    )
    if file:
        _confirm(workspace, file.name, file.getvalue, f"{key}-{file.file_id}")
    elif listed:
        _confirm(workspace, listed.path.name, listed.content, f"{key}-{listed.path.name}")


def _made_at(backup: Backup) -> str:
    return f"{day(backup.time.date())} {backup.time:%H:%M}"


def _last_made(ledger: Ledger) -> str:
    if not (kept := kept_backups(ledger)):
        return _("There is no automatic backup in {path} yet.", path=folder_of(ledger))
    return _(
        "The last automatic backup is of {time}, in {path}.", time=_made_at(kept[0]), path=kept[0].path.parent
    )


def _automatic(workspace: Workspace, key: str) -> Backup | None:
    """Returns the one that was chosen to be restored."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.text_input,
            _("Folder for automatic backups"),
            "backups-place",
            place_of_backups(workspace.ledger),
            lambda place: workspace.run(setting_up.keep_backups_in, place),
            placeholder=_("Beside the mill's file"),
            help=_(
                "Type the path of a folder on another disk of the computer that runs the app, so that one broken disk cannot take both."
            ),
            width=380,
        )
        if not (kept := kept_backups(workspace.ledger)):
            return None
        label = _("Restore an automatic backup")
        return st.selectbox(label, kept, None, _made_at, f"listed-{key}", placeholder="", width=300)


def _confirm(workspace: Workspace, name: str, content: Callable[[], bytes], key: str) -> None:
    def restore() -> None:
        with workspace.reporting():
            kept = setting_up.restore(workspace.desk, content(), name)
            workspace.done = (
                Text("The backup was restored. The file as it was is kept as {name}.", name=kept.name)
                if kept
                else Text("The backup was restored.")
            )
            workspace.reset_widgets("restores")

    text = _(
        "Restoring replaces all of “{mill}” with {name}: the stock, the blends and the releases. What was done after that backup is no longer in the mill. The file as it is now is kept beside it, under another name.",
        mill=workspace.mills.title(workspace.chosen),
        name=name,
    )
    st.warning(md(text), icon=":material/warning:")
    sure = st.checkbox(_("Replace this mill with the backup"), key=key)
    st.button(_("Restore"), type="primary", on_click=restore, disabled=not sure)
