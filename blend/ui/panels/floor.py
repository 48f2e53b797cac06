"""The pick list and the order of the bales."""

from __future__ import annotations

from functools import partial

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import _
from blend.planning.floor import placings
from blend.reports import floor_listings
from blend.reports.figures.floor import laydown_chart
from blend.reports.figures.style import Palette
from blend.reports.printout import printout
from blend.ui import work
from blend.ui.charts import show_chart
from blend.ui.state import Workspace
from blend.ui.widgets import bound, choose_blend, download, subtitle, table


def download_printout(workspace: Workspace, plan: Plan) -> None:
    rows = workspace.opener_rows
    help = _("The pick list and the order of the bales, a page for each blend. Open the file and print it.")
    download(
        _("Print-out"),
        _("floor-{number:d}.html", number=plan.application.number),
        lambda: printout(plan, rows),
        help,
        mime="text/html",
        icon=":material/print:",
        disabled=plan.status == "no_plan",
    )


def floor_tab(workspace: Workspace, plan: Plan) -> None:
    with st.container(horizontal=True):
        blend = choose_blend("plan-blend", list(plan.mixes))
        bound(
            st.selectbox,
            _("Rows before the opener"),
            "rows",
            workspace.opener_rows,
            partial(setattr, workspace, "opener_rows"),
            options=[2, 1],
            format_func=str,
            help=_("Also used by the workbook and the print-out."),
            width=200,
        )
    plan_laydowns = (
        work.result("floor", (workspace.plan_key, repr(plan.mixes)), lambda _progress: placings(plan)) or []
    )
    blend_laydowns = [laydown for laydown in plan_laydowns if laydown.blend.name == blend]
    for laydown in blend_laydowns[:1]:
        show_chart(
            laydown_chart(
                laydown, workspace.opener_rows, plan.application.scheme, Palette(workspace.case.applications)
            ),
            "laydown",
        )
    listings = (
        floor_listings.evenness_listing(plan_laydowns),
        floor_listings.pick_listing(plan, [plan.application.blends[blend]]),
        floor_listings.bales_listing(blend_laydowns, workspace.opener_rows),
    )
    for listing in listings:
        if listing.rows:
            subtitle(listing.title)
            table(listing.without(), width="content")
