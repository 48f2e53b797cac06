"""The helpers for a blend's specification. Each shows what it would change before it does."""

from __future__ import annotations

import streamlit as st

from blend.domain.case import Application, Blend
from blend.i18n import _
from blend.mill.commands.desk import Command
from blend.mill.commands.setting_up import history_of
from blend.reports.listings.specification_listings import changes_listing
from blend.studies import specification
from blend.tables.columns import MAX_MIX_SIZE
from blend.ui.panels.data.grids import change_blends
from blend.ui.state import Workspace
from blend.ui.widgets import md, section, table

RECENT_RELEASES = 20  # each is read in full


def helpers(workspace: Workspace, blend: Blend) -> None:
    application = workspace.mill.application
    for _open in section(_("A mean range from a band specification"), "band-means") if blend.limits else ():
        st.caption(
            _("The means weighted by the lower limits and by the upper ones become the ends of the range.")
        )
        _offer(
            workspace,
            "means",
            blend,
            specification.with_band_means(blend, application.scheme),
            _("There is nothing to change. This needs lower and upper limits for micronaire or category."),
        )

    for _open in section(_("Limits for a mix with recovered fibre"), "recovered") if blend.limits else ():
        st.caption(
            _(
                "If the limits count recovered-fibre bales as part of the mix, this turns them into shares of the cotton alone. Do it once."
            )
        )
        key = f"{blend.name}-{workspace.mill.token}"
        with st.container(horizontal=True):
            total = st.number_input(
                _("Bales the limits were written for"),
                1,
                MAX_MIX_SIZE,
                min(MAX_MIX_SIZE, blend.size + blend.recovered_bales),
                key=f"written-{key}",
                width=260,
                help=_("Cotton and recovered fibre together."),
            )
            recovered = st.number_input(
                _("Of which recovered fibre"),
                0,
                total - 1,
                0,
                key=f"recovered-{key}",
                width=260,
                help=_("Bales in one mix."),
            )
        new = specification.without_recovered(blend, total, recovered) if recovered else blend
        _offer(workspace, "recovered", blend, new, _("Say how many of the bales are recovered fibre."))

    for _open in section(_("Release limits from the history"), "from-history"):
        released = specification.released_mixes(_applications(workspace), blend.name)
        st.caption(
            _(
                "The span of the specification and of the mixes really released. Different mixes known for this blend: {count}. With few, the limits come out too narrow.",
                count=len(released),
            )
        )
        new = specification.with_proposed_limits(blend, application.scheme, released) if released else blend
        _offer(
            workspace,
            "history",
            blend,
            new,
            _("There is nothing to change. This needs previous mixes, or consumption by blend."),
        )


def _applications(workspace: Workspace) -> list[Application]:
    """The past season, the latest releases, and today."""
    mill, history = workspace.mill, history_of(workspace.mill)
    records = workspace.ledger.records(mill.number - RECENT_RELEASES)
    return [*(history.applications if history else ()), *(r.application for r in records), mill.application]


def _offer(workspace: Workspace, key: str, old: Blend, new: Blend, nothing: str) -> None:
    if (listing := changes_listing(old, new)).rows:
        table(listing, width="content")
        st.button(
            _("Use these"),
            key=f"helper-{key}",
            type="primary",
            on_click=change_blends,
            args=(workspace, [(old, new)]),
            disabled=bool(workspace.draft.edits) or not workspace.may(Command.EDIT),
        )
    else:
        st.info(md(nothing))
