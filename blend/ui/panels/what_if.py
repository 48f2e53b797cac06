"""Pinned results side by side, and changing a mix by hand."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

import streamlit as st

from blend.domain.explain import explain
from blend.domain.plan import Plan
from blend.i18n import _
from blend.reports.listing import Listing
from blend.reports.plan_listings import scores
from blend.studies.what_if import differences
from blend.ui.panels.readings import compare_readings
from blend.ui.panels.result import show_verdict
from blend.ui.state import Workspace
from blend.ui.widgets import (
    Records,
    bound,
    choose_blend,
    editor,
    md,
    prose_table,
    subtitle,
    table,
)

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
    if not workspace.pins:
        st.info(_("Pin a result, move the sliders, pin again, and compare."))
        return
    chosen = bound(
        st.multiselect,
        _("Results to compare"),
        "compared",
        [name for name in workspace.compared_pins if name in workspace.pins],
        partial(setattr, workspace, "compared_pins"),
        options=list(workspace.pins),
        max_selections=MOST_COMPARED,
        placeholder=_("Choose up to three"),
        help=_("Choose up to three"),
    )
    if chosen:
        _compare(workspace, {name: workspace.pins[name] for name in chosen})


def _pin(workspace: Workspace, plan: Plan, unnamed: str) -> None:
    name = typed = st.session_state["pin-name"].strip() or unnamed
    count = 1
    while name in workspace.pins:
        count += 1
        name = f"{typed} {count}"
    workspace.pins[name] = plan
    compared = [pinned for pinned in workspace.compared_pins if pinned in workspace.pins and pinned != name]
    workspace.compared_pins = [*compared, name][-MOST_COMPARED:]


def _compare(workspace: Workspace, pins: Mapping[str, Plan]) -> None:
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
    with st.container(horizontal=True):
        for name, plan in pins.items():
            st.button(
                md(_("Use the settings of {name}", name=name)),
                key=f"restore-{name}",
                on_click=setattr,
                args=(workspace, "settings", plan.settings),
            )
            st.button(
                md(_("Unpin {name}", name=name)),
                key=f"unpin-{name}",
                on_click=workspace.unpin,
                args=(name,),
                type="tertiary",
            )
    compare_readings(pins)
    cells = dict.fromkeys(
        (blend, pile) for plan in plans for blend, mix in plan.mixes.items() for pile in mix
    )
    pile_rows = [
        [blend, pile.code, pile.origin, *(plan.mixes.get(blend, {}).get(pile, 0) for plan in plans)]
        for blend, pile in sorted(cells)
    ]
    subtitle(_("Bales in one mix, by pile"))
    table(Listing(_("Bales in one mix, by pile"), [_("Blend"), _("Code"), _("Origin"), *pins], pile_rows))


def hand_tab(workspace: Workspace, model: Plan, plan: Plan) -> None:
    blend, key = choose_blend("plan-blend", list(model.mixes)), workspace.plan_key
    application = plan.application
    piles = application.scheme.piles_in_order(application.stock)

    def store(rows: Records) -> None:
        mix = {pile: int(row["bales"]) for pile, row in zip(piles, rows, strict=True) if row["bales"]}
        edits = {**workspace.hand_edits.get(key, {}), blend: mix}
        workspace.hand_edits[key] = {
            name: edited_mix for name, edited_mix in edits.items() if edited_mix != model.mixes[name]
        }

    left, right = st.columns(2)
    with left:
        editor(
            f"hand-{hash(key)}-{blend}-{workspace.resets['hand-undone']}",
            [
                {
                    "code": pile.code,
                    "origin": pile.origin,
                    "stock": application.stock[pile],
                    "model": model.mixes[blend].get(pile),
                    "bales": plan.mixes[blend].get(pile),
                }
                for pile in piles
            ],
            {
                "code": st.column_config.TextColumn(_("Code"), disabled=True),
                "origin": st.column_config.TextColumn(_("Origin"), disabled=True),
                "stock": st.column_config.NumberColumn(_("In stock"), disabled=True),
                "model": st.column_config.NumberColumn(_("Model"), disabled=True),
                "bales": st.column_config.NumberColumn(_("Bales per mix"), min_value=0, step=1),
            },
            store,
            {"model": "Int64", "bales": "Int64"},
        )
    with right:
        st.caption(
            _("Type over the bales per mix. The audit, the other tabs and the download follow at once.")
        )
        st.metric(
            _("Bales in this mix"), f"{sum(plan.mixes[blend].values())} / {application.blends[blend].size}"
        )
        if plan is not model:
            show_verdict(plan, details=False)
            faults = [*plan.audit.faults, *(explain(plan, breach).what for breach in plan.audit.breaches)]
            st.markdown("\n".join(f"- {md(fault)}" for fault in faults))


def reminders(workspace: Workspace, by_hand: bool) -> None:
    """Reminds the person of changes that they made and that are not in this plan."""
    if workspace.bad_edit:
        st.warning(
            _("Changes on the Edit page did not pass the checks, and are not in this plan."),
            icon=":material/edit:",
        )
    if workspace.hand_edited_key not in (None, workspace.plan_key) and not by_hand:
        st.info(
            _(
                "The data or settings changed, so this is the model's plan again, without the changes made by hand."
            )
        )
    workspace.hand_edited_key = workspace.plan_key if by_hand else None


def undo_hand_edits(workspace: Workspace) -> None:
    def undo() -> None:
        workspace.hand_edits.pop(workspace.plan_key, None)
        workspace.reset_widgets("hand-undone")

    st.button(
        _("Undo the changes made by hand"),
        icon=":material/undo:",
        on_click=undo,
        help=_("Go back to the model's mixes."),
    )
