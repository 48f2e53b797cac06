"""The pick list and the order of the bales."""

from __future__ import annotations

from blend.domain.plan import Plan
from blend.domain.roles import Role
from blend.i18n import _
from blend.mill.commands.choice import OWN
from blend.mill.record import Record
from blend.mill.views.stamps import stamp_for
from blend.mill.views.trace_listings import mix_name
from blend.planning.bales.floor import placings
from blend.reports.excel.workbooks import plan_workbook
from blend.reports.figures.floor import laydown_chart
from blend.reports.listings import floor_listings
from blend.reports.papers.printout import printout
from blend.reports.stamp import Stamp
from blend.ui.charts import show_chart
from blend.ui.printing import print_button
from blend.ui.state import Workspace, current
from blend.ui.widgets import choose, download, show_listing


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
        disabled=disabled or current().role < Role.FLOOR,
    )
    download(
        _("Download the plan"),
        f"{stamp.file_name(plan)}.xlsx",
        lambda: plan_workbook(plan, stamp),
        _("A workbook with the mixes, pick list, issued bales, closing stock, audit and settings."),
        key=f"workbook-{key}",
        disabled=disabled,
    )


def show_places(workspace: Workspace, plan: Plan) -> None:
    placed, rows = placings(plan), workspace.mill.opener_rows
    names = {
        index: mix_name(each.blend.name, each.mix) if each.mix else each.blend.name
        for index, each in enumerate(placed)
    }
    placing = placed[choose(_("Mix"), "plan-mix", names, _("The mix to look at."))]
    show_chart(laydown_chart(placing, rows, plan), "laydown")
    picks = floor_listings.mix_pick_listing(plan, [placing], rows)
    show_listing(picks.without(_("Plant"), _("Blend"), _("Mix"), *[_("Code")] * plan.by_lot), width="content")
    show_listing(floor_listings.evenness_listing(placed), width="content")
