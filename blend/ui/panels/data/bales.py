"""Finding a bale, a lot, a location or a pile: where it is, which mixes took it, and blocking or freeing it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial

import streamlit as st

from blend.domain.bale_list import total
from blend.i18n import Text, _, day, n_bales
from blend.mill.commands import blocking, finding
from blend.mill.commands.desk import Command
from blend.mill.commands.finding import Whereabouts
from blend.mill.views import trace_listings
from blend.ui import shell
from blend.ui.state import Workspace
from blend.ui.widgets import download, md, remembered, show_listing

MOST_OFFERED = 12  # mixes, the newest, in which to replace blocked bales


def search_field() -> str:
    text: str = remembered(
        st.text_input,
        _("Find, trace or block"),
        "find",
        "",
        placeholder=_("Bale, lot, pile or location"),
        help=_(
            "Type or scan a number. A pile is its code, as in E05F, or its code and origin, as in E05F/2."
        ),
        icon=":material/search:",
        width=340,
    )
    return text.strip()


def show_found(workspace: Workspace, text: str) -> None:
    with shell.problems_shown():
        if thing := finding.thing_called(workspace.desk, text):
            _results(workspace, finding.whereabouts(workspace.desk, thing))
        else:
            like = finding.names_like(workspace.desk, text)
            near = _("Names like it: {names}.", names=like) if like else ""
            st.info(md(f"{_('Nothing of that name is in stock or was issued.')} {near}"))


def _results(workspace: Workspace, found: Whereabouts) -> None:
    listings = [trace_listings.taken_listing(found), trace_listings.in_stock_listing(found)]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(md(trace_listings.thing_name(found.thing)), anchor=False, width="content")
        download(
            _("Download the trace"),
            _("trace.xlsx"),
            lambda: trace_listings.trace_workbook(found),
            _("The mixes that took it, and what is left of it."),
        )
    is_blocked = found.thing in [each.thing for each in workspace.mill.blocks]
    if is_blocked:
        _replace(workspace, found)
    else:
        _block(workspace, found)
    if is_blocked or any(row.blocked for row in found.rows):
        free = partial(_saved, workspace, blocking.free, found.thing)
        st.button(
            _("Lift the block"),
            key="free-found",
            icon=":material/lock_open:",
            on_click=free,
            disabled=not workspace.may(Command.FREE),
        )
    for listing in listings:
        show_listing(listing, height=210 if len(listing.rows) > 5 else "auto")


def _saved(workspace: Workspace, command: Callable[..., object], *arguments: object) -> None:
    if workspace.run(command, *arguments):
        workspace.done = Text("Saved.")


def _block(workspace: Workspace, found: Whereabouts) -> None:
    """Of bales without numbers, some may be blocked and the others left."""
    bales = total(row for row in found.rows if not row.blocked)
    in_part = bales > 1 and found.thing.kind != "bale" and not any(row.bale for row in found.rows)
    most_key = f"block-most-{found.thing}-{bales}"

    def block() -> None:
        most = st.session_state[most_key] if in_part else bales
        _saved(
            workspace,
            blocking.block,
            found.thing,
            st.session_state["block-reason"],
            most if most < bales else None,
        )

    with st.form("block", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        help = _(
            "A blocked bale goes into no mix. The block also holds for bales that come back or arrive later."
        )
        st.text_input(_("Reason for the block"), key="block-reason", help=help, width=420)
        if in_part:
            st.number_input(
                _("Bales"), 1, bales, bales, key=most_key, help=_("How many to block."), width=160
            )
        st.form_submit_button(
            _("Block"), icon=":material/lock:", on_click=block, disabled=not workspace.may(Command.BLOCK)
        )


def _replace(workspace: Workspace, found: Whereabouts) -> None:
    """A mill may never confirm its mixes, so only the last release's are taken to be still in the warehouse."""
    mixes = Counter[tuple[int, str, int]]()
    for item in reversed(found.unlaid):
        mixes[item.number, item.blend, item.mix] += item.bales
    if not mixes:
        return
    st.warning(
        _(
            "It is in released mixes that are not known to be laid ({count}). Tick those that are not in the opener yet.",
            count=len(mixes),
        ),
        icon=":material/warning:",
    )
    ticked = [
        (number, blend, mix)
        for rank, (number, blend, mix) in sorted(enumerate(mixes), key=lambda each: each[1])
        if (rank < MOST_OFFERED or number == workspace.mill.number - 1)
        and st.checkbox(
            md(
                f"{_('Application {number:d}', number=number)} ({day(found.dates[number])}) · {trace_listings.mix_name(blend, mix)} · {n_bales(mixes[number, blend, mix])}"
            ),
            number == workspace.mill.number - 1,
            key=f"replace-{workspace.mill.token}-{found.thing}-{number}-{blend}-{mix}",
        )
    ]
    if st.button(
        _("Replace these bales"),
        type="primary",
        icon=":material/swap_horiz:",
        disabled=not ticked or not workspace.may(Command.REPLACE),
    ):
        records = blocking.replace_blocked(workspace.desk, ticked)
        workspace.done = Text("The bales were replaced. Look at the mixes, and print them again.")
        shell.go("released", application=str(records[-1].number))


def show_blocks(workspace: Workspace) -> None:
    if not (blocks := trace_listings.blocks_of(workspace.mill)):
        return
    show_listing(trace_listings.blocks_listing(blocks), height=280 if len(blocks) > 7 else "auto")
    key = f"to-free-{workspace.mill.token}"

    def lift() -> None:
        if (chosen := blocks[st.session_state[key]]).thing:
            _saved(workspace, blocking.free, chosen.thing)
        else:
            _saved(workspace, blocking.free_rows, chosen.rows)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            _("Block to lift"),
            range(len(blocks)),
            format_func=lambda index: f"{index + 1}. {blocks[index].name} ({total(blocks[index].rows)})",
            key=key,
            help=_("Its bales go back to the free stock."),
            width=420,
        )
        st.button(
            _("Free them"),
            icon=":material/lock_open:",
            on_click=lift,
            disabled=not workspace.may(Command.FREE),
        )
