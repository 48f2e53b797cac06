"""Data: load a mill's files and see the stock."""

import streamlit as st

from blend.i18n import _
from blend.reading.sheet import MAX_FILE_MB
from blend.ui import shell
from blend.ui.panels import upload
from blend.ui.panels.stock import show_stock

with shell.page() as workspace:
    st.title(_("Data"))
    upload.uploader(
        workspace,
        _("One workbook, or the stock and the specification as separate files"),
        _("A stock and blends together start a new case. Anything less replaces only those tables."),
    )
    st.caption(_("Excel (xlsx, xlsm, xls), OpenDocument or CSV, up to {limit} MB each.", limit=MAX_FILE_MB))
    upload.buttons(workspace)
    upload.understood(workspace)
    st.header(_("Stock"))
    show_stock(workspace)
