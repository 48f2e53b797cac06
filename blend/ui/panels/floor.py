"""The pick list and the order of the bales."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import _
from blend.planning.floor import Placing, placings
from blend.reports import floor_listings
from blend.reports.figures.floor import laydown_chart
from blend.reports.figures.style import Palette
from blend.reports.printout import printout
from blend.ui import work
from blend.ui.charts import show_chart
from blend.ui.state import Workspace
from blend.ui.widgets import bound, choose, choose_blend, download, subtitle, table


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
    placed = work.result("floor", (workspace.plan_key, repr(plan.mixes)), lambda _progress: placings(plan))
    if not placed:
        return
    with st.container(horizontal=True):
        blend = choose_blend("plan-blend", list(plan.mixes))
        placing = _choose_mix([placing for placing in placed if placing.blend.name == blend])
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
    palette, rows = Palette(workspace.case.applications), workspace.opener_rows
    show_chart(laydown_chart(placing, rows, plan.application.scheme, palette), "laydown")
    listings = (
        floor_listings.mix_pick_listing([placing])
        if placing.mix
        else floor_listings.pick_listing(plan, [placing.blend]),
        floor_listings.bales_listing([placing], rows),
        floor_listings.evenness_listing(placed),
    )
    for listing in listings:
        if listing.rows:
            subtitle(listing.title)
            table(listing.without(), width="content")


def _choose_mix(placed: Sequence[Placing]) -> Placing:
    if len(placed) == 1:
        return placed[0]
    numbers = {index: placing.mix for index, placing in enumerate(placed)}
    return placed[int(choose(_("Mix"), "plan-mix", numbers, _("Each mix has bales of its own."), width=120))]
