"""The mill's tables as grids that are checked at each change."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from blend.domain.case import Blend
from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.readings import READINGS, reading_called
from blend.i18n import _, language
from blend.mill.commands.setting_up import checked, overtaken_edits, tables_of
from blend.reports.listings.reading_listings import edit_problems_listing
from blend.tables.case_format import TABLES
from blend.tables.columns import Column
from blend.tables.editing import BadEdit, as_typed, blend_changes, from_typed, is_filled
from blend.tables.records import columns_in
from blend.ui.state import Workspace
from blend.ui.widgets import Records, choose_blend, editor, md, prose_table

INVITING_ROWS = 3  # blank ones, in a table that has none yet


def _config(name: str, column: Column, blends: list[str], records: Records) -> Any:
    label, help = str(column.title), md(column.help)
    if column.name == "characteristic":
        shown = {characteristic: str(text) for characteristic, text in CHARACTERISTIC_NAMES.items()}
        return st.column_config.SelectboxColumn(
            label,
            help=help,
            options=list(shown),
            format_func=lambda characteristic: shown[str(characteristic)],
        )
    if column.name == "reading":
        readings = dict.fromkeys([*READINGS, *filter(None, (record.get("reading") for record in records))])
        titles = {reading: str(reading_called(reading).title) for reading in readings}
        return st.column_config.SelectboxColumn(
            label, help=help, options=list(titles), format_func=lambda reading: titles[str(reading)]
        )
    if column.name == "blend" and name != "blends":
        return st.column_config.SelectboxColumn(label, help=help, options=blends)
    if column.kind == "flag":
        return st.column_config.CheckboxColumn(label, help=help, default=False)
    return st.column_config.TextColumn(
        label, help=help, alignment="left" if column.kind == "text" else "right"
    )


def _scope(workspace: Workspace, name: str) -> Mapping[str, Any] | None:
    """What all the grid's rows have in common: the stock's application, or the blend of limits or of a mix."""
    if name == "stock":
        return {"application": workspace.mill.number}
    if name not in ("limits", "previous", "previous_lots"):
        return {}
    if blends := list(workspace.mill.blends):
        return {"blend": choose_blend("edit-blend", blends)}
    st.info(_("Add a blend first."))
    return None


def grid(workspace: Workspace, name: str) -> None:
    table, tables = TABLES[name], {**tables_of(workspace.mill), **workspace.draft.edits}
    st.caption(
        md(f"{table.help} " + _("Type in the last row to add one; tick a row and press Delete to remove it."))
    )
    if (scope := _scope(workspace, name)) is None:
        return
    records, used = tables[name], columns_in(name, tables[name])
    columns = [
        column
        for column in table.columns
        if (column in used or column in table.everyday_columns) and column.name not in scope
    ]
    inside = [all(record.get(column) == value for column, value in scope.items()) for record in records]

    def store(rows: Records) -> None:
        typed = [
            {name: from_typed(value, table.by_name[name]) for name, value in row.items()} | dict(scope)
            for row in rows
            if is_filled(row)
        ]
        at = inside.index(True) if True in inside else len(records)
        others = [record for record, shown in zip(records, inside, strict=True) if not shown]
        workspace.edit({name: others[:at] + typed + others[at:]})

    blends = list(workspace.mill.blends)
    shown = [record for record, is_inside in zip(records, inside, strict=True) if is_inside]
    editor(
        workspace.grid_key(f"grid-{name}-{scope}-{language()}"),
        [
            {column.name: as_typed(record.get(column.name), column) for column in columns}
            for record in shown or [{}] * INVITING_ROWS
        ],
        {column.name: _config(name, column, blends, records) for column in columns},
        store,
        {column.name: "boolean" if column.kind == "flag" else "string" for column in columns},
        num_rows="dynamic",
        height=385 if sum(inside) > 9 else "auto",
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
