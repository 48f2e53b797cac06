"""What Plan shows of the mixes: their recipes and means, their steadiness, and the stock that they leave."""

from __future__ import annotations

from functools import partial

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import _
from blend.mill.drafts import draft_steps
from blend.reports.figures import plan as figures
from blend.reports.figures.style import Palette
from blend.reports.listings import cost_listings, plan_listings
from blend.ui.charts import show_chart
from blend.ui.panels.data.upload import offer_synthetic
from blend.ui.panels.plan import floor, readings
from blend.ui.panels.plan.mix_editor import mix_editor
from blend.ui.state import Workspace
from blend.ui.widgets import choose_characteristic, md, section, show_listing, table


def mixes_tab(workspace: Workspace, plan: Plan, unedited: Plan) -> None:
    by_hand = workspace.day.by_hand
    typed = (unedited if plan.status == "no_plan" else plan).recipes | by_hand
    with mix_editor(workspace, "hand", typed, plan, unedited, partial(draft_steps.with_hand_edit, unedited)):
        if by_hand:
            undo = partial(draft_steps.overwritten, by_hand={})
            st.button(
                _("Undo the changes made by hand"),
                icon=":material/undo:",
                on_click=workspace.overwrite,
                args=(undo,),
            )
    if plan.status == "no_plan":
        return
    readings.readings_table(plan)
    if not plan.by_lot or any(blend.mean_ranges for blend in plan.application.ordered):
        show_listing(plan_listings.means_listing(plan), width="content")
    for _open in section(_("The bales, and their order at the opener"), "floor"):
        floor.show_places(workspace, plan)


def steadiness_tab(plan: Plan) -> None:
    blend = readings.means_chart_of({_("This plan"): plan})
    by_class = not plan.by_lot or bool(plan.application.blends[blend].limits)
    for _open in section(_("Class by class"), "by-class", by_class):
        chart = figures.mix_against_rules(plan, blend, choose_characteristic("plan-characteristic"))
        show_chart(chart, "mix")
        table(chart.data)
    if (bindings := plan_listings.bindings_listing(plan)).rows:
        show_listing(bindings)
        st.caption(
            _(
                "Here one bale more, or one fewer, would break a rule. Widening these is what can change the plan."
            )
        )


def stock_tab(workspace: Workspace, plan: Plan) -> None:
    characteristic, palette = (
        choose_characteristic("plan-characteristic"),
        Palette(workspace.case.applications),
    )
    stocks = {_("Before"): plan.application.stock, _("After"): plan.closing_stock}
    left, right = st.columns([3, 2])
    with left:
        title = _("The stock before (pale) and after the plan")
        show_chart(
            figures.composition(title, stocks, characteristic, plan.application.scheme, palette, plan.by_lot),
            "stock",
        )
    with right:
        show_chart(figures.drift_bars(plan), "drift")
    if plan.cost is None:
        offer_synthetic(workspace)
    else:
        show_listing(cost_listings.costs_listing(plan), width="content")
        st.caption(md(" ".join(cost_listings.cost_notes(plan, workspace.mill.currency))))
        show_listing(cost_listings.mix_costs_listing(plan), width="content")
    for _open in section(_("Could a better plan exist?"), "optimum") if not plan.by_lot else ():
        st.caption(
            _(
                "The planner lowers the drift and the unsteadiness together. No plan that keeps the rules as well can go below the least possible."
            )
        )
        table(plan_listings.scores_listing(plan), width="content")
