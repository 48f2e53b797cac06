"""What a plan costs, and what a lower cost would do to drift."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import _
from blend.reports.figures.plan import cost_against_drift
from blend.reports.plan_listings import costs_listing
from blend.studies.what_if import cost_trials
from blend.ui import shell, work
from blend.ui.charts import show_chart
from blend.ui.panels.upload import offer_synthetic
from blend.ui.state import Workspace
from blend.ui.widgets import table


def cost_tab(workspace: Workspace, plan: Plan) -> None:
    application = plan.application
    if plan.cost is None:
        st.info(
            _(
                "No pile has a price. Add a column of prices per bale to the stock, in its file or on the Data page."
            )
        )
        shell.link("data", _("Edit the data"))
        offer_synthetic(workspace)
        return
    table(costs_listing(plan), width="content")
    if unpriced := len(application.stock.keys() - application.prices.keys()):
        st.caption(_("Piles with no price count at the stock's average: {count}.", count=unpriced))
    settings = replace(plan.settings, cost_weight=0)
    controls = (tuple(application.orders.items()), repr(settings), repr(workspace.day.tried))
    data = (workspace.mill.token, application.number)
    if plans := work.latest(
        "cost",
        data,
        controls,
        lambda progress: cost_trials(application, settings, progress),
        start=_("Chart cost against drift"),
    ):
        show_chart(
            cost_against_drift(plans),
            "cost",
            _(
                "A higher cost weight keeps the dearer cotton in stock. That puts its cost off; it does not remove it."
            ),
        )
