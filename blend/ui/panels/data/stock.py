"""The stock as one table, with search, blocks and what is expected."""

from __future__ import annotations

import datetime

import streamlit as st

from blend.domain.bale_list import total
from blend.i18n import Text, _, language, number
from blend.mill.commands import moving
from blend.mill.commands.desk import Command
from blend.mill.commands.warehouse import has_lots
from blend.mill.expected import expected
from blend.mill.lookup import named
from blend.mill.stock import totals
from blend.mill.views.stock_listings import stock_listing
from blend.reports.excel.writer import workbook
from blend.reports.listings.reading_listings import held_out_listing
from blend.ui import work
from blend.ui.panels.data import bales, grids
from blend.ui.state import Workspace
from blend.ui.widgets import choose, download, md, section, subtitle, table


def stock_tab(workspace: Workspace) -> None:
    mill, text, by_lot = workspace.mill, "", False
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if mill.rows or mill.is_set_up:
            text = bales.search_field()
        if has_lots(mill):
            ways = {True: _("By lot"), False: _("By pile")}
            by_lot = choose(
                _("Rows"),
                "stock-by",
                ways,
                _("A row for each lot, or for each pile."),
                mill.settings.by_lot or not mill.warehouse_known,
                width=130,
            )
        show_totals(workspace)
    with st.container():
        if text:
            bales.show_found(workspace, text)
        elif mill.application.bale_list:
            _listed(workspace, by_lot)
    if not text and (not mill.application.bale_list or any(row.unlisted for row in mill.rows)):
        if mill.application.bale_list:
            subtitle(_("Bales that are in no list"))
        grids.grid(workspace, "stock")
    bales.show_blocks(workspace)
    for _open in section(_("Expected"), "expected", expanded=bool(expected(mill))):
        _expected(workspace)


def show_totals(workspace: Workspace) -> None:
    titles = _("Free bales"), _("Blocked"), _("Waiting for readings"), _("Held out")
    for title, count in zip(titles, totals(workspace.mill.rows), strict=True):
        if count or title == titles[0]:
            st.metric(title, number(count), width="content")


def _listed(workspace: Workspace, by_lot: bool) -> None:
    mill, today = workspace.mill, datetime.date.today()
    listing = work.RESULTS.get(
        ("stock", mill.token, by_lot, today, language()), lambda _progress: stock_listing(mill, by_lot, today)
    )
    table(listing, height=330 if len(listing.rows) > 8 else "auto", row_height=28)
    held_out = held_out_listing(mill.application)
    download(
        _("Download the stock"),
        _("stock.xlsx"),
        lambda: workbook({listing.title: [listing], _("Held out"): [held_out]}),
        _("This table, and the bales that are held out."),
    )
    for _open in section(held_out.title, "held-out") if totals(mill.rows).held_out else ():
        st.caption(
            _(
                "To free a bale, upload its number, or its lot, with the right reading. If there is none, leave that cell empty."
            )
        )
        table(held_out)


def _expected(workspace: Workspace) -> None:
    def receive(due: int) -> None:
        if workspace.run(moving.receive_expected, due):
            workspace.done = Text("Saved.")

    with st.container():
        for due, rows in expected(workspace.mill).items():
            with st.container(horizontal=True, vertical_alignment="center"):
                help = _("Adds these bales to the stock.")
                st.button(
                    _("Receive"),
                    key=f"receive-{due}",
                    on_click=receive,
                    args=(due,),
                    help=help,
                    disabled=not workspace.may(Command.RECEIVE),
                )
                said = _(
                    "Before application {number:d}, {count} bales: {names}",
                    number=due,
                    count=total(rows),
                    names=named(rows, by_lot=True),
                )
                st.markdown(md(said))
    if workspace.mill.arrivals or workspace.draft.edits or not workspace.settings.by_lot:
        grids.grid(workspace, "arrivals")
    else:
        st.caption(
            _("To announce a truck, upload its list with a column for the application before which it comes.")
        )
