"""The editor of one mix, for changes by hand and for the team's mixes alike."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from blend.domain.breach_groups import breach_groups
from blend.domain.classes import Bales, Pile
from blend.domain.plan import Plan
from blend.i18n import _, language
from blend.mill.drafts import draft_steps
from blend.mill.drafts.draft import Draft
from blend.ui.panels.plan.breaches import headline
from blend.ui.state import Workspace
from blend.ui.widgets import Records, choose_blend, editor, md

ROW_HEIGHT = 28
Step = Callable[[Draft, str, Bales], Draft]  # puts a blend's mix in the draft


def hand_tab(workspace: Workspace, edited: Plan, model: Plan) -> None:
    mix_editor(workspace, "hand", edited, model, partial(draft_steps.with_hand_edit, model))
    st.button(
        _("Undo the changes made by hand"),
        icon=":material/undo:",
        on_click=workspace.overwrite,
        args=(lambda draft: draft_steps.overwritten(draft, by_hand={}),),
        help=_("Go back to the model's mixes."),
        disabled=not workspace.day.by_hand,
    )


def mix_editor(workspace: Workspace, name: str, plan: Plan, model: Plan, step: Step) -> None:
    """`plan` holds the mixes as typed so far, and `model` those shown beside them."""
    application, (grid, audit) = plan.application, st.columns(2)
    with audit, st.container(horizontal=True):
        blend = choose_blend("plan-blend", list(model.mixes))
        mix, beside = plan.mixes[blend], model.mixes[blend]
        key = workspace.grid_key(f"{name}-{blend}-{hash(workspace.day.model_key)}-{language()}")
        _add_a_pile(workspace, f"add-{key}", plan, blend, step)

    def store(rows: Records) -> None:
        typed = {row["pile"]: int(row["bales"]) for row in rows if row["bales"]}
        workspace.change(lambda draft: step(draft, blend, typed))

    rows = [
        {
            "pile": pile,
            "code": pile.code,
            "origin": pile.origin,
            "stock": application.stock.get(pile, 0),
            "model": beside.get(pile),
            "bales": mix.get(pile),
        }
        for pile in application.scheme.piles_in_order([*mix, *beside])
    ]
    columns = {
        "code": st.column_config.TextColumn(_("Code"), disabled=True),
        "origin": st.column_config.TextColumn(_("Origin"), disabled=True),
        "stock": st.column_config.NumberColumn(_("In stock"), disabled=True),
        "model": st.column_config.NumberColumn(_("Model"), disabled=True),
        "bales": st.column_config.NumberColumn(_("Bales per mix"), min_value=0, step=1),
    }
    with grid:
        editor(key, rows, columns, store, {"model": "Int64", "bales": "Int64"}, row_height=ROW_HEIGHT)
    with audit:
        st.metric(_("Bales in this mix"), f"{sum(mix.values())} / {application.blends[blend].size}")
        groups = [group for group in breach_groups(plan) if group.breaches[0].blend == blend]
        if troubles := [*plan.audit.faults, *map(headline, groups)]:
            st.markdown("\n".join(f"- ✗ {md(trouble)}" for trouble in troubles))
        else:
            st.markdown(md(_("✓ This mix keeps its rules.")))


def _add_a_pile(workspace: Workspace, key: str, plan: Plan, blend: str, step: Step) -> None:
    application, mix = plan.application, plan.mixes[blend]
    labels: dict[Pile, str] = {
        pile: _(
            "{code}, origin {origin} ({count} in stock)",
            code=pile.code,
            origin=pile.origin,
            count=application.stock[pile],
        )
        for pile in application.scheme.piles_in_order(application.stock)
    }
    piles = {label: pile for pile, label in labels.items() if not mix.get(pile)}

    def add() -> None:
        if pile := piles.get(st.session_state[key]):
            workspace.change(lambda draft: step(draft, blend, {**mix, pile: 1}))
            workspace.reset_widgets("grids")

    help = _("It joins the mix with one bale. Type over that.")
    st.selectbox(_("Add a pile"), list(piles), None, key=key, on_change=add, placeholder="", help=help)
