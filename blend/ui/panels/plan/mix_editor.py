"""The editor of a blend's recipe, by pile or by lot, for changes by hand and for the team's mixes alike."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from blend.domain.breach_groups import breach_groups
from blend.domain.plan import Plan, Recipes
from blend.i18n import _, language
from blend.mill.drafts import draft_steps
from blend.mill.drafts.draft import Draft
from blend.mill.views.recipe_grid import RecipeGrid
from blend.ui.panels.plan.breaches import headline
from blend.ui.state import Workspace
from blend.ui.widgets import Records, choose_blend, editor, md

ROW_HEIGHT = 28
Step = Callable[[Draft, str, Recipes], Draft]  # puts a blend's recipes in the draft


def hand_tab(workspace: Workspace, edited: Plan, model: Plan) -> None:
    typed = model.recipes | workspace.day.by_hand
    mix_editor(workspace, "hand", typed, edited, model, partial(draft_steps.with_hand_edit, model))
    st.button(
        _("Undo the changes made by hand"),
        icon=":material/undo:",
        on_click=workspace.overwrite,
        args=(lambda draft: draft_steps.overwritten(draft, by_hand={}),),
        help=_("Go back to the model's mixes."),
        disabled=not workspace.day.by_hand,
    )


def mix_editor(
    workspace: Workspace, name: str, typed: Mapping[str, Recipes], plan: Plan, model: Plan, step: Step
) -> None:
    """`plan` is what the recipes `typed` so far come to, and `model` is shown beside them."""
    left, right = st.columns([3, 2] if model.by_lot else 2)
    with right, st.container(horizontal=True):
        blend = choose_blend("plan-blend", list(model.mixes))
        grid = RecipeGrid(blend, typed[blend], plan, model)
        key = workspace.grid_key(f"{name}-{blend}-{hash(workspace.day.model_key)}-{language()}")
        _add(workspace, f"add-{key}", grid, step)

    def store(rows: Records) -> None:
        workspace.change(lambda draft: step(draft, blend, grid.read(rows)))

    columns: dict[str, Any] = {
        column: st.column_config.Column(title, disabled=True) for column, title in grid.described.items()
    }
    columns |= {
        column: st.column_config.NumberColumn(title, min_value=0, step=1)
        for column, title in grid.typed.items()
    }
    types = dict.fromkeys([*grid.typed, "model"], "Int64")
    with left:
        editor(key, grid.rows, columns, store, types, row_height=ROW_HEIGHT)
    with right:
        st.metric(_("Bales in this mix"), f"{grid.worst_size} / {model.application.blends[blend].size}")
        groups = [group for group in breach_groups(plan) if group.breaches[0].blend == blend]
        if troubles := [*plan.audit.faults, *map(headline, groups)]:
            st.markdown("\n".join(f"- ✗ {md(trouble)}" for trouble in troubles))
        else:
            st.markdown(md(_("✓ This mix keeps its rules.")))


def _add(workspace: Workspace, key: str, grid: RecipeGrid, step: Step) -> None:
    others = grid.others

    def add() -> None:
        if source := others.get(st.session_state[key]):
            workspace.overwrite(lambda draft: step(draft, grid.blend, grid.with_one_of(source)))

    label, help = (
        _("Add a lot") if grid.by_lot else _("Add a pile"),
        _("It joins the mix with one bale. Type over that."),
    )
    st.selectbox(label, list(others), None, key=key, on_change=add, placeholder="", help=help)
