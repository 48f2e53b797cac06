"""The stock's composition."""

from __future__ import annotations

import streamlit as st

from blend.i18n import _, number
from blend.reports.figures.plan import composition
from blend.reports.figures.style import Palette
from blend.reports.listing import Listing
from blend.ui.charts import show_chart
from blend.ui.controls import choose_application
from blend.ui.state import Workspace
from blend.ui.widgets import choose_characteristic, table


def show_stock(workspace: Workspace) -> None:
    application = workspace.application
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choose_application(workspace)
        characteristic = choose_characteristic("stock-characteristic")
        st.metric(_("Bales in stock"), number(sum(application.stock.values())))
        st.metric(_("Piles"), number(len(application.stock)))
        if application.blocked:
            st.metric(_("Blocked"), number(sum(application.blocked.values())))
    if not application.stock:
        st.info(_("The stock is empty. Upload one above."))
        return
    left, right = st.columns([3, 2])
    with left:
        show_chart(
            composition(
                _("The stock's composition"),
                {_("Stock"): application.stock},
                characteristic,
                application.scheme,
                Palette(workspace.case.applications),
            ),
            "stock",
        )
    with right:
        rows = [[pile.code, pile.origin, bales] for pile, bales in application.stock.items()]
        table(Listing(_("Stock"), [_("Code"), _("Origin"), _("Bales")], rows), height=350)
