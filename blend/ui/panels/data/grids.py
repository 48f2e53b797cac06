"""The mill's tables as grids that are checked at each change."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import streamlit as st

from blend.domain.case import Blend
from blend.i18n import _, language
from blend.mill.commands.desk import Command
from blend.mill.commands.setting_up import checked, overtaken_edits, tables_of
from blend.mill.views.table_grid import TableGrid
from blend.reports.listings.reading_listings import edit_problems_listing
from blend.tables.case_format import TABLES
from blend.tables.columns import Column
from blend.tables.editing import BadEdit, blend_changes
from blend.ui import work
from blend.ui.state import Workspace
from blend.ui.widgets import editor, md, prose_table


def _config(column: Column, choices: dict[str, str] | None) -> Any:
    label, help = str(column.title), md(column.help)
    if choices:
        return st.column_config.SelectboxColumn(
            label, help=help, options=list(choices), format_func=lambda value: choices[str(value)]
        )
    if column.kind == "flag":
        return st.column_config.CheckboxColumn(label, help=help, default=False)
    return st.column_config.TextColumn(
        label, help=help, alignment="left" if column.kind == "text" else "right"
    )


def grid(workspace: Workspace, name: str, blend: str | None = None) -> None:
    mill = workspace.mill
    tables = work.RESULTS.get(("tables", mill.token), lambda _progress: tables_of(mill))
    view = TableGrid(mill, name, {**tables, **workspace.draft.edits}[name], blend)
    st.caption(
        md(view.table.help),
        help=_("Type in the last row to add one; tick a row and press Delete to remove it."),
    )
    editor(
        workspace.grid_key(f"grid-{name}-{view.scope}-{language()}"),
        view.rows,
        {column.name: _config(column, view.choices(column.name)) for column in view.columns},
        lambda rows: workspace.edit({name: view.read(rows)}),
        {column.name: "boolean" if column.kind == "flag" else "string" for column in view.columns},
        num_rows="dynamic",
        disabled=not workspace.may(Command.EDIT),
        height=385 if len(view.shown) > 9 else "auto",
    )


def change_blends(workspace: Workspace, changes: Sequence[tuple[Blend, Blend]]) -> None:
    workspace.edit(blend_changes(workspace.case, *changes))
    workspace.reset_widgets("grids")  # the grid on screen must show the new rows


def checks(workspace: Workspace) -> None:
    """Lists what keeps typed changes from being saved, or else what is doubtful in the tables."""
    edits = workspace.draft.edits
    try:
        warnings = checked(workspace.mill, dict(edits)).warnings
    except BadEdit as bad:
        st.error(
            _("These changes are not in use yet. Problems found: {count}.", count=len(bad.problems)),
            icon=":material/error:",
        )
        with st.container(height=240 if len(bad.problems) > 4 else "content", border=False):
            prose_table(edit_problems_listing(bad.problems))
    else:
        if edits:
            st.warning(
                _(
                    "These changes are not in use yet: {tables}.",
                    tables=[TABLES[name].title for name in edits],
                )
            )
            if overtaken := overtaken_edits(workspace.mill, workspace.draft):
                text = _(
                    "{tables}: the mill's own has changed since you began. Saving yours would replace it.",
                    tables=[TABLES[name].title for name in overtaken],
                )
                st.warning(md(text), icon=":material/group:")
            st.button(_("Save these changes"), type="primary", on_click=workspace.edit, args=({}, True))
        for warning in warnings[:5] if workspace.mill.is_set_up else ():
            st.warning(md(warning.text), icon=":material/warning:")
    if edits:
        st.button(_("Discard these changes"), on_click=_discard, args=(workspace,))


def _discard(workspace: Workspace) -> None:
    workspace.type(edits={})
    workspace.reset_widgets("grids")
