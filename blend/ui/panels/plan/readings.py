"""The mixes by their bales' readings: one plan's, or several side by side."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle

import streamlit as st

from blend.domain.plan import Plan
from blend.domain.readings import reading_called
from blend.i18n import _
from blend.reports.figures.readings import AS_MILL, AS_MODEL, AS_SIMULATED, Run, audited_means, means_chart
from blend.reports.listings import mix_listings
from blend.ui.charts import show_chart
from blend.ui.widgets import choose, choose_blend, md, table

ROW_HEIGHT, MOST_ROWS = 27, 24
LETTER_WIDTH, CELL_PADDING = 7, 22  # pixels


def readings_table(plan: Plan) -> None:
    listing = mix_listings.readings_listing(plan)
    if not listing.rows:
        return
    # Left to itself, the grid sizes a column by most of its cells and cuts off the few long ones.
    longest = [max(map(len, cells)) for cells in zip(listing.columns, *listing.text_rows, strict=True)]
    columns = {
        heading.title: st.column_config.Column(
            help=md(heading.help) or None,
            alignment="right" if heading.help else None,
            pinned=index < 2,
            width=CELL_PADDING + LETTER_WIDTH * longest[index],
        )
        for index, heading in enumerate(listing.headings)
    }
    height = "content" if len(listing.rows) <= MOST_ROWS else ROW_HEIGHT * MOST_ROWS
    table(listing, column_config=columns, row_height=ROW_HEIGHT, height=height)
    st.caption(_("± is the step allowed from the mix before. ✗ marks a figure that breaks a target."))


def means_chart_of(plans: Mapping[str, Plan]) -> str:
    """Returns the blend that is chosen."""
    titles = {
        name: reading_called(name).title
        for plan in plans.values()
        for name in mix_listings.measured_readings(plan)
    }
    with st.container(horizontal=True):
        blend = choose_blend(
            "plan-blend", list({name: None for plan in plans.values() for name in plan.audit.mixes})
        )
        reading = (
            choose(_("Reading"), "plan-reading", titles, _("The reading that the chart shows."))
            if titles
            else ""
        )
    runs = [
        Run(name, audited_means(plan.application, plan.audit, blend, reading), look)
        for (name, plan), look in zip(plans.items(), cycle((AS_MODEL, AS_MILL, AS_SIMULATED)))
    ]
    if reading:
        show_chart(means_chart(blend, reading, runs), "readings")
    return blend
