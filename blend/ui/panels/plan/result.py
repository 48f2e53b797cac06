"""A plan's verdict and its notes."""

from __future__ import annotations

import streamlit as st

from blend.domain.explain import explain, notes, unapplied, verdict
from blend.domain.plan import Plan
from blend.i18n import Text, _
from blend.studies.headlines import headlines
from blend.ui import state
from blend.ui.widgets import md

HEADLINES_HEIGHT = 48
_BOXES = {
    "ok": (st.success, "check_circle"),
    "breaches": (st.warning, "warning"),
    "no_plan": (st.error, "error"),
    "idle": (st.info, "info"),
}


def status_box(status: str, text: Text) -> None:
    box, icon = _BOXES[status]
    box(md(text), icon=f":material/{icon}:")


def show_verdict(plan: Plan, is_what_if: bool = False) -> None:
    status, text = plan.status if plan.application.orders else "idle", verdict(plan)
    if is_what_if and status == "ok":
        text = Text("No rule of the what-if is broken. To release this plan, keep those rules in the mill.")
    elif status == "idle":
        text = Text("No mixes are ordered. Type above how many of each blend you need.")
    elif state.current().day.by_hand:  # the details are then below the grid, out of sight
        if faults := plan.audit.faults:
            text = Text("These mixes cannot be laid. {first}", first=faults[0])
        elif breaches := plan.audit.breaches:
            first = explain(plan, breaches[0]).what
            text = Text("Breach 1 of {count}: {first}", count=len(breaches), first=first)
    status_box(status, text)
    if not_applied := unapplied(plan):
        st.warning("\n\n".join(map(md, not_applied)), icon=":material/rule:")


def show_headlines(plan: Plan) -> None:
    """It keeps its height while a mix is being typed, or the grid under it would jump."""
    with st.container(horizontal=True, height=HEADLINES_HEIGHT, border=False, gap="medium", wrap=False):
        for label, value, beside, meaning in headlines(plan) if plan.status != "no_plan" else ():
            st.markdown(
                f"{md(label)}: **{md(value)}**  \n:small[:gray[{md(beside)}]]",
                help=md(meaning),
                width="content",
            )


def show_notes(plan: Plan) -> None:
    if plan_notes := [note for note in notes(plan) if note not in unapplied(plan)]:
        with st.expander(
            _("Notes on this plan ({count})", count=len(plan_notes)),
            expanded=bool(plan.audit.faults or plan.notices)
            or (len(plan_notes) <= 2 and plan.status == "ok"),
        ):
            st.markdown("\n".join(f"- {md(text)}" for text in plan_notes))
