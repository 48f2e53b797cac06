"""The steps of setting a mill up, and targets to start from."""

from __future__ import annotations

import streamlit as st

from blend.i18n import _
from blend.mill.storage.personal import waiting_files
from blend.reports.listings.mix_listings import added_targets_listing
from blend.studies.suggestions import suggested_targets
from blend.ui import shell
from blend.ui.panels.data import grids
from blend.ui.state import Workspace
from blend.ui.widgets import switch_tab, table


def next_step(workspace: Workspace) -> None:
    if waiting_files(workspace.ledger, workspace.owner):
        return  # the next step is to say what to do with them
    mill = workspace.mill
    with st.container(horizontal=True, vertical_alignment="center"):
        if not mill.rows and not mill.is_set_up:
            st.info(_("Upload your stock or HVI list above, or type the piles on the Stock tab."))
        elif not mill.blends:
            st.info(_("Now describe your blends: on the Blends tab, type a name and the bales in one mix."))
        else:
            if mill.application.bale_list and not any(blend.targets for blend in mill.blends.values()):
                help = _("Rules on the readings, such as micronaire, to start from. They are optional.")
                st.button(
                    _("See suggested targets"), on_click=switch_tab, args=("data-tab", "targets"), help=help
                )
            shell.link("plan", _("Plan with this data"))


def targets_tab(workspace: Workspace) -> None:
    with st.container():
        if workspace.mill.application.bale_list:
            _suggestions(workspace)
        else:
            st.info(_("Targets need a bale list with readings. Upload one above."))
    grids.grid(workspace, "targets")


def _suggestions(workspace: Workspace) -> None:
    application = workspace.mill.application
    has_none = not any(blend.targets for blend in application.blends.values())
    with st.expander(_("Suggest targets from the stock"), expanded=has_none):
        if not application.blends:
            st.info(_("Add a blend first."))
            return
        if not (changes := suggested_targets(application)):
            st.info(_("There is nothing to add: every blend has the usual targets."))
            return
        st.caption(
            _(
                "These would be added; nothing that you have set is changed. A range is the stock's mean, give or take its standard deviation. Micronaire's step and CV are common in the trade; the other steps are our assumptions."
            )
        )
        st.button(
            _("Add these targets"),
            key="add-targets",
            type="primary",
            on_click=grids.change_blends,
            args=(workspace, changes),
            disabled=bool(workspace.draft.edits),  # they would overwrite typing that waits to be mended
        )
        table(added_targets_listing(changes), width="content")
