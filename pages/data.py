"""Data: the mill's stock, blends and classes, uploaded or typed, and its options and backups."""

import streamlit as st

from blend.i18n import _
from blend.ui import shell
from blend.ui.panels.data import backup, blends, grids, mill, stock, upload, warehouse
from blend.ui.widgets import open_tab

with shell.page(restores=True) as workspace:
    heading = st.container(horizontal=True, vertical_alignment="bottom")
    heading.title(_("Data"), anchor=False)
    if workspace.unreadable:
        backup.show_backups(workspace)
        st.stop()
    with heading:
        mill.undo_button(workspace)
        upload.downloads(workspace)
    # Containers, so that a message which comes or goes does not disturb the grid below it.
    with st.container():
        upload.upload_box(workspace)
    with st.container():
        warehouse.offer(workspace)
        blends.next_step(workspace)

    tabs = {"stock": _("Stock"), "blends": _("Blends"), "classes": _("Classes"), "mill": _("Mill")}
    for tab in open_tab("data-tab", tabs):
        if tab == "stock":
            stock.stock_tab(workspace)
        elif tab == "blends":
            blends.blends_tab(workspace)
        elif tab == "classes":
            grids.grid(workspace, "classes")
        else:
            mill.mill_tab(workspace)
    grids.checks(workspace)
    upload.how_it_was_read(workspace)
