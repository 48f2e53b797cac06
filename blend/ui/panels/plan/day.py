"""The head of the Plan page: which application this is, what must come first, and what the draft holds."""

from __future__ import annotations

from functools import partial

import streamlit as st

from blend.i18n import _
from blend.mill.drafts import draft_steps
from blend.mill.storage.personal import waiting_files
from blend.tables.columns import MAX_MIXES
from blend.ui import shell
from blend.ui.panels.plan import release
from blend.ui.state import Workspace
from blend.ui.widgets import bound, md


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
        corner = st.container(width="content", gap=None)
        corner.title(release.title(workspace), anchor=False, width="content")
        if workspace.day.record:
            st.caption(
                _(
                    "Only what you type here changes. A mix that was not laid is returned on the Released page."
                )
            )
            st.button(_("Cancel the correction"), on_click=release.discard, args=(workspace, workspace.draft))
        else:
            corner.markdown(
                f"**{_('Mixes ordered')}**", width="content", help=_("How many mixes of each blend to plan.")
            )
            _orders(workspace)
        if draft_steps.can_undo(workspace.draft):
            st.button(
                _("Bring back what I had typed"),
                icon=":material/undo:",
                on_click=workspace.overwrite,
                args=(draft_steps.undone,),
                help=_("Undo the last button or file that overwrote it."),
            )


def _orders(workspace: Workspace) -> None:
    application = workspace.application
    width = 128 if len(application.blends) <= 5 else 104  # the narrow ones have no + and -, and six fit a row
    for name in application.blends:
        store = partial(workspace.order, name)
        bound(
            st.number_input,
            name,
            f"order-{name}",
            application.orders.get(name, 0),
            store,
            min_value=0,
            max_value=MAX_MIXES,
            width=width,
        )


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
