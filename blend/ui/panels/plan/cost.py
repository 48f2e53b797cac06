"""What a plan costs, what its rules cost, and what a lower cost would do to drift."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import Text, _
from blend.reports.figures.plan import cost_against_drift
from blend.reports.listings.cost_listings import (
    compared_costs_listing,
    cost_notes,
    costs_listing,
    mix_costs_listing,
)
from blend.studies.rule_costs import Rules, rule_trials
from blend.studies.what_if import cost_trials
from blend.ui import shell, work
from blend.ui.charts import show_chart
from blend.ui.panels.data.upload import offer_synthetic
from blend.ui.state import Workspace
from blend.ui.widgets import md, subtitle, table

_NO_SAVING = Text("A cheaper plan leaves the dearer cotton in stock, so a lower cost here is not a saving.")


def cost_tab(workspace: Workspace, plan: Plan) -> None:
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
    st.caption(md(" ".join(cost_notes(plan))))
    if (by_mix := mix_costs_listing(plan)).rows:
        with st.expander(by_mix.title):
            table(by_mix, width="content")
    _rule_costs(workspace, plan)
    _cost_against_drift(workspace, plan)


def _rule_costs(workspace: Workspace, plan: Plan) -> None:
    mill, application = workspace.mill, plan.application
    record = workspace.day.record
    stored = (
        Rules(record.application.blends, record.model.settings)
        if record
        else Rules(mill.blends, mill.settings)
    )
    subtitle(_("What the targets and steps cost"))
    if trials := work.latest(
        "rule-costs",
        (mill.token, application.number),
        workspace.day.model_key,
        lambda progress: rule_trials(application, plan.settings, stored, progress),
        start=_("Plan with and without them"),
    ):
        table(compared_costs_listing({str(name): trial for name, trial in trials.items()}), width="content")
        method = _(
            "This application was planned again for each row, at a cost weight of {weight}, so that the model seeks cheap bales. It weighs drift too, so a small difference may go either way.",
            weight=next(iter(trials.values())).settings.cost_weight,
        )
        st.caption(md(f"{method} {_NO_SAVING}"))


def _cost_against_drift(workspace: Workspace, plan: Plan) -> None:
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
    listing = compared_costs_listing(pins)
    subtitle(listing.title)
    table(listing, width="content")
    chance = _("At a cost weight of 0 the model ignores prices, so the difference is not what a rule costs.")
    st.caption(md(_NO_SAVING if all(plan.settings.cost_weight for plan in pins.values()) else chance))
