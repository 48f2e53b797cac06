"""The pick list and the order of the bales."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import _
from blend.mill.commands import setting_up
from blend.mill.commands.choice import OWN
from blend.mill.record import Record
from blend.mill.views.stamps import stamp_for
from blend.planning.bales.floor import Placing, placings
from blend.reports.excel.workbooks import plan_workbook
from blend.reports.figures.floor import laydown_chart
from blend.reports.figures.style import Palette
from blend.reports.listings import floor_listings
from blend.reports.papers.printout import printout
from blend.reports.stamp import Stamp
from blend.ui.charts import show_chart
from blend.ui.printing import print_button
from blend.ui.state import Workspace
from blend.ui.widgets import bound, choose, choose_blend, download, subtitle, table


def stamp_of(workspace: Workspace, record: Record | None = None) -> Stamp:
    """The stamp of a release or, without one, of the draft on the Plan page."""
    return stamp_for(workspace.mill, workspace.day.date, record, trial=workspace.chosen != OWN)


def paper_buttons(plan: Plan, stamp: Stamp, key: str) -> None:
    """Print and the workbook, for a horizontal container. Once the plan is released, Print is the next step."""
    disabled = plan.status == "no_plan" or not plan.mixes
    print_button(
        _("Print") if stamp.released else _("Print a draft"),
        f"print-{key}",
        lambda: printout(plan, stamp),
        _(
            "One pick list, and a sheet for each mix with its recipe and map. The print dialog can also save them as a PDF."
        ),
        type="primary" if stamp.released else "secondary",
        disabled=disabled,
    )
    download(
        _("Download the plan"),
        f"{stamp.file_name(plan)}.xlsx",
        lambda: plan_workbook(plan, stamp),
        _("A workbook with the mixes, pick list, issued bales, closing stock, audit and settings."),
        key=f"workbook-{key}",
        disabled=disabled,
    )


def floor_tab(workspace: Workspace, plan: Plan) -> None:
    placed = placings(plan)
    if not placed:
        return
    with st.container(horizontal=True):
        blend = choose_blend("plan-blend", list(plan.mixes))
        placing = _choose_mix([placing for placing in placed if placing.blend.name == blend])
        bound(
            st.selectbox,
            _("Rows before the opener"),
            "rows",
            workspace.mill.opener_rows,
            lambda rows: _set_rows(workspace, rows),
            options=[2, 1],
            format_func=str,
            help=_("Also used by the workbook and the print-out."),
            width=200,
        )
    palette, rows = Palette([plan.application]), workspace.mill.opener_rows
    show_chart(laydown_chart(placing, rows, plan.application.scheme, palette), "laydown")
    listings = (
        floor_listings.mix_pick_listing(plan, [placing], rows).without(_("Plant"), _("Blend"), _("Mix")),
        floor_listings.evenness_listing(placed),
    )
    for listing in listings:
        if listing.rows:
            subtitle(listing.title)
            table(listing.without(), width="content")


def _set_rows(workspace: Workspace, rows: int) -> None:
    workspace.run(setting_up.set_options, opener_rows=rows)


def _choose_mix(placed: Sequence[Placing]) -> Placing:
    if len(placed) == 1:
        return placed[0]
    numbers = {index: placing.mix for index, placing in enumerate(placed)}
    return placed[int(choose(_("Mix"), "plan-mix", numbers, _("Each mix has bales of its own."), width=120))]
