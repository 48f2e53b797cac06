"""What a lower cost would do to drift."""

from __future__ import annotations

from dataclasses import replace

from blend.domain.plan import Plan
from blend.i18n import _
from blend.reports.figures.plan import cost_against_drift
from blend.studies.what_if import cost_trials
from blend.ui import work
from blend.ui.charts import show_chart
from blend.ui.state import Workspace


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
