"""Data: the mill's stock, blends and rules, uploaded or typed."""

import streamlit as st

from blend.i18n import _
from blend.tables.case_format import TABLES
from blend.ui import shell
from blend.ui.panels.data import bales, blends, grids, mill, specification, stock, upload, warehouse
from blend.ui.widgets import open_tab

with shell.page() as workspace:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title(_("Data"), anchor=False)
        mill.undo_button(workspace)
        upload.downloads(workspace)
    # Containers, so that a message which comes or goes does not disturb the grid below it.
    with st.container():
        upload.upload_box(workspace)
    with st.container():
        warehouse.offer(workspace)
        blends.next_step(workspace)

    labels = {"stock": _("Stock"), "bales": _("Find and block"), "arrivals": _("Expected")}
    labels |= {
        name: str(TABLES[name].title)
        for name in (
            "blends",
            "limits",
            "targets",
            "shares",
            "previous",
            "previous_lots",
            "previous_means",
            "classes",
        )
    }
    for tab in open_tab("data-tab", labels | {"helpers": _("Helpers"), "journal": _("Name and changes")}):
        match tab:
            case "stock":
                stock.stock_tab(workspace)
            case "bales":
                bales.bales_tab(workspace)
            case "arrivals":
                stock.expected_tab(workspace)
            case "targets":
                blends.targets_tab(workspace)
            case "helpers":
                specification.helpers_tab(workspace)
            case "journal":
                mill.journal_tab(workspace)
            case _table:
                grids.grid(workspace, tab)
    grids.checks(workspace)
    upload.how_it_was_read(workspace)
