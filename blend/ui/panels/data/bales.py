"""Finding a bale, a lot or a pile, and blocking or freeing it."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from blend.domain.bale_list import total
from blend.domain.list_row import ListRow
from blend.i18n import Text, _, n_bales
from blend.mill.commands import moving
from blend.mill.lookup import Whereabouts, find, named
from blend.mill.views.stock_listings import blocks_listing, blocks_of, whereabouts_listing
from blend.ui.state import Workspace
from blend.ui.widgets import remembered, subtitle, table

MOST_SHOWN = 500


def bales_tab(workspace: Workspace) -> None:
    text = remembered(
        st.text_input,
        _("Find a bale"),
        "find",
        "",
        placeholder=_("Bale, lot, pile or location"),
        help=_(
            "Type or scan a number. A pile is its code, as in E05F, or its code and origin, as in E05F/2."
        ),
        icon=":material/search:",
        width=420,
    )
    with st.container():
        if text.strip():
            _results(workspace, find(workspace.mill.rows, workspace.ledger.issued(), text))
    _blocked(workspace)


def _results(workspace: Workspace, whereabouts: Whereabouts) -> None:
    if not any(whereabouts):
        st.info(_("Nothing of that name is in stock or was issued."))
        return
    listing = whereabouts_listing(whereabouts, MOST_SHOWN)
    table(listing, height=210 if len(listing.rows) > 5 else "auto")
    if max(len(whereabouts.rows), len(whereabouts.issued)) > MOST_SHOWN:
        st.caption(_("There are more. Only the first {count} are listed.", count=MOST_SHOWN))
    if free := [row for row in whereabouts.rows if not row.blocked]:
        _block(workspace, free)
    if blocked := [row for row in whereabouts.rows if row.blocked]:
        label = _("Free {count}", count=n_bales(total(blocked)))
        st.button(
            label, key="free-found", icon=":material/lock_open:", on_click=_free, args=(workspace, blocked)
        )


def _block(workspace: Workspace, rows: Sequence[ListRow]) -> None:
    """Of bales without numbers, some may be blocked and the others left."""
    bales, entries = total(rows), [row.entry for row in rows]
    in_part, most_key = bales > 1 and not any(row.bale for row in rows), f"block-most-{entries[0]}-{bales}"

    def block() -> None:
        most = st.session_state[most_key] if in_part else None
        if workspace.run(moving.block, entries, st.session_state["block-reason"], most):
            workspace.done = Text("Saved.")

    with st.form("block", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        help = _("A blocked bale stays in the warehouse, and goes into no mix.")
        st.text_input(_("Reason for the block"), key="block-reason", help=help, width=420)
        if in_part:
            st.number_input(
                _("Bales"), 1, bales, bales, key=most_key, help=_("How many to block."), width=160
            )
        label = _("Block them") if in_part else _("Block {count}", count=n_bales(bales))
        st.form_submit_button(label, icon=":material/lock:", on_click=block)


def _free(workspace: Workspace, rows: Sequence[ListRow]) -> None:
    if workspace.run(moving.free, [row.entry for row in rows]):
        workspace.done = Text("Saved.")


def _blocked(workspace: Workspace) -> None:
    if not (blocks := blocks_of(workspace.mill)):
        st.caption(_("No bale is blocked."))
        return
    listing = blocks_listing(blocks)
    subtitle(listing.title)
    table(listing, height=280 if len(blocks) > 7 else "auto")
    key = f"to-free-{workspace.mill.token}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            _("Block to lift"),
            range(len(blocks)),
            format_func=lambda index: f"{index + 1}. {named(blocks[index])} ({total(blocks[index])})",
            key=key,
            help=_("Its bales go back to the free stock."),
            width=420,
        )
        st.button(
            _("Free them"),
            icon=":material/lock_open:",
            on_click=lambda: _free(workspace, blocks[st.session_state[key]]),
        )
