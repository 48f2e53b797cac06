"""The head of the Plan page: which application this is, what must come first, and what the draft holds."""

from __future__ import annotations

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from blend.i18n import _
from blend.mill.drafts import draft_steps
from blend.mill.storage.personal import waiting_files
from blend.ui import controls, shell
from blend.ui.panels.plan import release
from blend.ui.state import Workspace
from blend.ui.widgets import md, subtitle


def first_steps(workspace: Workspace) -> None:
    st.title(_("Plan"), anchor=False)
    if workspace.mill.rows:
        st.info(_("The stock is in. Now describe your blends, and then come back here."))
        shell.link("data", _("Describe your blends"))
    else:
        st.info(_("First upload your stock or HVI list, and then describe your blends."))
        shell.link("data", _("Upload your stock"))


def heading(workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(release.title(workspace), anchor=False, width="content")
        st.space(size="stretch")
        _what_was_overwritten(workspace)
        if workspace.day.record:
            st.button(_("Cancel the correction"), on_click=release.discard, args=(workspace, workspace.draft))
        elif last := workspace.ledger.last():
            label = _("Last released: application {number:d}", number=last.number)
            shell.link("released", label, application=str(last.number))


def orders(workspace: Workspace) -> DeltaGenerator:
    if workspace.day.record:
        st.caption(
            _("Only what you type here changes. A mix that was not laid is returned on the Released page.")
        )
        return st.container(horizontal=True, vertical_alignment="bottom")
    subtitle(_("Mixes ordered"))
    return controls.orders_row(workspace)


def reminders(workspace: Workspace) -> None:
    if workspace.draft.edits:
        text = _("Changes on the Data page did not pass the checks, and are not in this plan.")
        st.warning(text, icon=":material/edit:")
    if files := waiting_files(workspace.ledger, workspace.owner):
        text = _(
            "Not in this plan: {files}. Take or discard the upload on the Data page.",
            files=[name for name, _content in files],
        )
        st.warning(md(text), icon=":material/upload:")


def _what_was_overwritten(workspace: Workspace) -> None:
    """Beside the title, where their coming and going does not move a grid that is being typed in."""
    if by_hand := workspace.day.by_hand:
        text = _("Changed by hand: {blends}", blends=list(by_hand))
        st.badge(md(text), icon=":material/edit:", color="orange")
    if draft_steps.can_undo(workspace.draft):
        st.button(
            _("Bring back what I had typed"),
            icon=":material/undo:",
            on_click=workspace.overwrite,
            args=(draft_steps.undone,),
            help=_("Undo the last button or file that overwrote it."),
        )
