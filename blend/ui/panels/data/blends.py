"""The blends, and all of one blend's rules in one place."""

from __future__ import annotations

import streamlit as st

from blend.domain.case import Blend
from blend.i18n import _
from blend.mill.commands.desk import Command
from blend.mill.commands.setting_up import tables_of
from blend.mill.storage.personal import waiting_files
from blend.reports.listings.mix_listings import added_targets_listing
from blend.studies.suggestions import suggested_targets
from blend.tables.editing import blend_copied
from blend.ui import shell
from blend.ui.panels.data import grids, specification
from blend.ui.state import Workspace
from blend.ui.widgets import choose_blend, section, table


def next_step(workspace: Workspace) -> None:
    mill = workspace.mill
    if waiting_files(workspace.ledger, workspace.owner) or mill.number > 1:
        return  # the next step is to say what to do with them, or is well known
    with st.container(horizontal=True, vertical_alignment="center"):
        if not mill.rows and not mill.is_set_up:
            st.info(_("Upload your stock or HVI list above, or type the piles on the Stock tab."))
        elif not mill.blends:
            st.info(_("Now describe your blends: on the Blends tab, type a name and the bales in one mix."))
        else:
            shell.link("plan", _("Plan with this data"))


def blends_tab(workspace: Workspace) -> None:
    mill, by_lot = workspace.mill, workspace.settings.by_lot
    grids.grid(workspace, "blends")
    if not mill.blends:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        blend = mill.blends[choose_blend("edit-blend", list(mill.blends), _("The rules of"))]
        _copy(workspace, blend)
    listed = bool(mill.application.bale_list)
    for _open in section(_("Targets on the readings"), "targets", True) if listed or blend.targets else ():
        with st.container():
            _suggestions(workspace, blend)
        grids.grid(workspace, "targets", blend.name)
    for _open in (
        section(_("Shares of a grower, crop or certificate"), "shares", bool(blend.shares))
        if listed or blend.shares
        else ()
    ):
        grids.grid(workspace, "shares", blend.name)
    for _open in section(_("Limits on the classes"), "limits", bool(blend.limits) or not listed):
        grids.grid(workspace, "limits", blend.name)
        specification.helpers(workspace, blend)
    for _open in section(_("The last mix"), "last-mix"):
        for name in ("previous_lots" if by_lot else "previous", *["previous_means"] * listed):
            grids.grid(workspace, name, blend.name)


def _copy(workspace: Workspace, blend: Blend) -> None:
    def copy() -> None:
        if name := st.session_state["copy-name"].strip():
            workspace.edit(
                blend_copied({**tables_of(workspace.mill), **workspace.draft.edits}, blend.name, name)
            )
            workspace.reset_widgets("grids")
            workspace.view_values["edit-blend"] = name

    key = f"copy-of-{blend.name}"  # the copy is then the blend chosen, so the box closes
    with (
        st.popover(
            _("Copy this blend"),
            icon=":material/content_copy:",
            key=key,
            disabled=not workspace.may(Command.EDIT),
        ),
        st.form("copy", clear_on_submit=True, border=False),
    ):
        st.text_input(
            _("Name of the copy"),
            key="copy-name",
            help=_("It gets the size and all the rules, and no last mix."),
        )
        st.form_submit_button(_("Copy"), on_click=copy, disabled=not workspace.may(Command.EDIT))


def _suggestions(workspace: Workspace, blend: Blend) -> None:
    application = workspace.mill.application
    changes = (
        [pair for pair in suggested_targets(application) if pair[0] == blend] if application.bale_list else []
    )
    for _open in (
        section(_("Suggest targets from the stock"), f"suggest-{blend.name}", not blend.targets)
        if changes and workspace.may(Command.EDIT)
        else ()
    ):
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
        table(added_targets_listing(changes).without(_("Blend")), width="content")
