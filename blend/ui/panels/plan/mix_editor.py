"""The recipes, by pile or by lot, edited where they stand: the model's and the team's alike."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from blend.domain.plan import Plan, Recipes
from blend.i18n import _, language
from blend.mill.drafts.draft import Draft
from blend.mill.views.recipe_grid import RecipeGrid
from blend.ui.state import Workspace
from blend.ui.widgets import Records, editor, md

ROW_HEIGHT, MOST_ROWS = 26, 11
Step = Callable[[Draft, str, Recipes], Draft]  # puts a blend's recipes in the draft


def mix_editor(
    workspace: Workspace, name: str, typed: Mapping[str, Recipes], plan: Plan, model: Plan, step: Step
) -> DeltaGenerator:
    """`plan` is what the recipes `typed` so far come to. Returns the row under the grid."""
    added = workspace.view_values.setdefault(f"added-{name}-{workspace.draft.number}", [])
    grid = RecipeGrid(typed, plan, model, added)
    others = grid.others  # labelled now: a callback runs before the page sets the language
    key = workspace.grid_key(
        f"{name}-{hash(workspace.day.model_key)}-{len(added)}-{len(plan.notices)}-{language()}"
    )

    def store(rows: Records) -> None:
        for blend, recipes in grid.changed(rows).items():
            workspace.change(partial(lambda b, r, draft: step(draft, b, r), blend, recipes))

    def add() -> None:
        if source := others.get(st.session_state[f"add-{key}"]):
            added.append(source)

    columns: dict[str, Any] = {
        column: st.column_config.Column(title, disabled=True, pinned=column == "name")
        for column, title in grid.described.items()
    }
    help = _("The bales in one mix. Type over them to change it.")
    columns |= {
        column: st.column_config.NumberColumn(
            title, help=help, min_value=0, step=1, width=36 + 6 * len(title)
        )
        for column, title in grid.typed.items()
    }
    height = 37 + ROW_HEIGHT * min(len(grid.rows), MOST_ROWS)
    editor(
        key,
        grid.rows,
        columns,
        store,
        dict.fromkeys(grid.typed, "Int64"),
        row_height=ROW_HEIGHT,
        height=height,
    )
    with (row := st.container(horizontal=True, vertical_alignment="center")):
        label = _("Add a lot") if grid.by_lot else _("Add a pile")
        st.selectbox(
            label,
            list(others),
            None,
            key=f"add-{key}",
            on_change=add,
            placeholder=label,
            label_visibility="collapsed",
            width=280,
        )
        st.caption(md(_("Type over the bales to change a mix. {sizes}", sizes=grid.sizes)))
    return row
