"""Pinned results side by side."""

from __future__ import annotations

from collections.abc import Mapping

import streamlit as st

from blend.domain.plan import Plan
from blend.i18n import _
from blend.mill.drafts import draft_steps
from blend.mill.drafts.workday import pinned, unpinned
from blend.reports.listings.listing import Listing
from blend.reports.listings.plan_listings import compared_recipes_listing, scores
from blend.studies.what_if import differences
from blend.ui.panels.plan.cost import compare_costs
from blend.ui.panels.plan.readings import compare_readings
from blend.ui.state import Workspace
from blend.ui.widgets import md, prose_table, remembered, show_listing

MOST_COMPARED = 3


def pins_tab(workspace: Workspace, plan: Plan) -> None:
    with (
        st.form("pin", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            _("Name for this result"),
            key="pin-name",
            max_chars=40,
            width=300,
            help=_("Pin a result, move the sliders, pin again, and compare."),
        )
        st.form_submit_button(
            _("Pin"),
            icon=":material/push_pin:",
            on_click=_pin,
            args=(workspace, plan, _("Result")),
            disabled=plan.status == "no_plan",
        )
    pins = workspace.draft.pins
    if not pins:
        st.info(_("Pin a result, move the sliders, pin again, and compare."))
        return
    chosen = remembered(
        st.multiselect,
        _("Results to compare"),
        "compared",
        list(pins)[-MOST_COMPARED:],
        options=list(pins),
        max_selections=MOST_COMPARED,
        placeholder=_("Choose up to three"),
        help=_("Choose up to three"),
    )
    plans = {name: unpinned(workspace.ledger, pins[name]) for name in chosen}
    if gone := [name for name, pin in plans.items() if pin is None]:
        st.warning(md(_("Pinned on data that a restored backup replaced: {names}.", names=gone)))
    with st.container(horizontal=True):
        for name, pin in plans.items():
            _pin_buttons(workspace, name, pin)
    if kept := {name: pin for name, pin in plans.items() if pin}:
        _compare(kept)


def _pin(workspace: Workspace, plan: Plan, unnamed: str) -> None:
    name, pin = st.session_state["pin-name"].strip() or unnamed, pinned(workspace.mill, plan)
    workspace.change(lambda draft: draft_steps.with_pin(draft, name, pin))
    workspace.view_values.pop("compared", None)


def _pin_buttons(workspace: Workspace, name: str, plan: Plan | None) -> None:
    if plan:
        st.button(
            md(_("Use the settings of {name}", name=name)),
            key=f"restore-{name}",
            on_click=workspace.type,
            kwargs={"settings": plan.settings},
        )
    st.button(
        md(_("Unpin {name}", name=name)),
        key=f"unpin-{name}",
        on_click=workspace.change,
        args=(lambda draft: draft_steps.without_pin(draft, name),),
        type="tertiary",
    )


def _compare(pins: Mapping[str, Plan]) -> None:
    plans = list(pins.values())
    scored = [scores(plan) for plan in plans]
    rows = [
        [name, *(None if (value := plan_scores[name]) is None else round(value, 2) for plan_scores in scored)]
        for name in scored[0]
        if any(plan_scores[name] is not None for plan_scores in scored)
    ]
    prose_table(Listing(_("Scores"), [_("Score"), *pins], rows))
    if differing := differences(plans):
        prose_table(
            Listing(
                _("Settings that differ"),
                [_("Settings that differ"), *pins],
                [[name, *values] for name, values in differing.items()],
            )
        )
    elif len(plans) > 1:
        st.caption(_("These results have the same data and settings."))
    compare_costs(pins)
    compare_readings(pins)
    show_listing(compared_recipes_listing(pins))
