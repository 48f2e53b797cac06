"""What pinned plans cost, and what a lower cost would do to drift."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import Text, _
from blend.reports.figures.plan import cost_against_drift
from blend.reports.listings.cost_listings import compared_costs_listing
from blend.studies.what_if import cost_trials
from blend.ui import work
from blend.ui.charts import show_chart
from blend.ui.state import Workspace
from blend.ui.widgets import md, show_listing

_NO_SAVING = Text("A cheaper plan leaves the dearer cotton in stock, so a lower cost here is not a saving.")


def chart_cost_against_drift(workspace: Workspace, plan: Plan) -> None:
    application, settings = plan.application, replace(plan.settings, cost_weight=0)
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


def compare_costs(pins: Mapping[str, Plan]) -> None:
    if len(pins) < 2 or any(plan.cost is None for plan in pins.values()):
        return
    show_listing(compared_costs_listing(pins), width="content")
    chance = _("At a cost weight of 0 the model ignores prices, so the difference is not what a rule costs.")
    st.caption(md(_NO_SAVING if all(plan.settings.cost_weight for plan in pins.values()) else chance))
