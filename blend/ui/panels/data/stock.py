"""The stock's composition, and the deliveries that are expected."""

from __future__ import annotations

import streamlit as st

from blend.domain.bale_list import total
from blend.i18n import Text, _, number
from blend.mill.commands import moving
from blend.mill.expected import expected
from blend.mill.lookup import named
from blend.reports.excel.writer import workbook
from blend.reports.figures.plan import composition
from blend.reports.figures.style import Palette
from blend.reports.listings.listing import Listing
from blend.reports.listings.reading_listings import held_out_listing
from blend.ui.charts import show_chart
from blend.ui.panels.data import grids
from blend.ui.state import Workspace
from blend.ui.widgets import choose_characteristic, download, md, subtitle, table


def stock_tab(workspace: Workspace) -> None:
    with st.container():
        if workspace.mill.rows:
            _overview(workspace)
    if not workspace.mill.application.bale_list:
        grids.grid(workspace, "stock")
    elif any(row.unlisted for row in workspace.mill.rows):
        subtitle(_("Bales that are in no list"))
        grids.grid(workspace, "stock")


def _overview(workspace: Workspace) -> None:
    application = workspace.mill.application
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.metric(_("Free bales"), number(sum(application.stock.values())))
        st.metric(_("Piles"), number(len(application.stock)))
        if application.blocked:
            st.metric(_("Blocked"), number(sum(application.blocked.values())))
        characteristic = choose_characteristic("stock-characteristic")
    if application.stock:
        left, right = st.columns([3, 2]) if application.bale_list else (st.container(), None)
        with left:
            stocks, palette = {_("Stock"): application.stock}, Palette([application])
            title = _("The stock's composition")
            show_chart(composition(title, stocks, characteristic, application.scheme, palette), "stock")
        if right:
            rows = [[pile.code, pile.origin, bales] for pile, bales in application.stock.items()]
            with right:
                table(Listing(_("Stock"), [_("Code"), _("Origin"), _("Bales")], rows), height=350)
    if (held_out := held_out_listing(application)).rows:
        with st.expander(_("Bales held out ({count})", count=sum(row[2] for row in held_out.rows))):
            table(held_out)
            download(
                _("Download the list"),
                _("held-out.xlsx"),
                lambda: workbook({held_out.title: [held_out]}),
                _("The bales that could not be classed, each with the reason."),
            )


def expected_tab(workspace: Workspace) -> None:
    def receive(due: int) -> None:
        if workspace.run(moving.receive_expected, due):
            workspace.done = Text("Saved.")

    with st.container():
        for due, rows in expected(workspace.mill).items():
            with st.container(horizontal=True, vertical_alignment="center"):
                help = _("Adds these bales to the stock.")
                st.button(_("Receive"), key=f"receive-{due}", on_click=receive, args=(due,), help=help)
                said = _(
                    "Before application {number:d}, {count} bales: {names}",
                    number=due,
                    count=total(rows),
                    names=named(rows, by_lot=True),
                )
                st.markdown(md(said))
    grids.grid(workspace, "arrivals")
