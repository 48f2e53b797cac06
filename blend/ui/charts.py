"""Puts a chart on a page, with its title and its data to download."""

from __future__ import annotations

import streamlit as st

from blend.i18n import _
from blend.reports.excel.writer import workbook
from blend.reports.figures.style import Chart
from blend.ui.widgets import download, md, subtitle


def show_chart(chart: Chart, key: str, note: str = "") -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        subtitle(chart.data.title)
        download(
            _("Data"),
            f"{key}.xlsx",
            lambda: workbook({_("Data"): [chart.data]}),
            _("Download this chart's figures."),
            key=f"data-{key}",
            type="tertiary",
        )
    # Plotly's toolbar speaks English only. Dragging still zooms, and a double click resets.
    st.plotly_chart(
        chart.figure,
        key=f"chart-{key}",
        config={"displayModeBar": False, "showTips": False},
        alt=chart.data.title,
    )
    if note:
        st.caption(md(note))
