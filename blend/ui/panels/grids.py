"""The case's tables as grids that are checked at each change."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from blend.domain.case import Blend
from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.readings import READINGS, reading_called
from blend.i18n import _, language
from blend.reading.dataset import EDITED, Dataset
from blend.reports.reading_listings import edit_problems_listing
from blend.tables.case_format import TABLES
from blend.tables.columns import Column
from blend.tables.editing import as_typed, blend_changes, editable_tables, empty_case, from_typed, is_filled
from blend.tables.records import Tables, columns_in
from blend.ui.state import Workspace
from blend.ui.widgets import Records, choose_blend, editor, md, prose_table


def new_mill(workspace: Workspace) -> None:
    st.button(
        _("Start a new mill"),
        icon=":material/add:",
        on_click=lambda: workspace.use(Dataset(empty_case(), {"stock": EDITED, "blends": EDITED})),
        help=_("Empty tables to fill in here. The data in use can be brought back with one click."),
    )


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


def _scope(workspace: Workspace, name: str, tables: Tables) -> Mapping[str, Any] | None:
    """Picks the rows that the grid shows: one application's stock, or one blend's limits or previous mix."""
    if name == "stock":
        numbered = any(
            record.get("application") is not None
            for records in (tables["stock"], tables["demand"])
            for record in records
        )
        return {"application": workspace.application.number} if numbered else {}
    if name not in ("limits", "previous"):
        return {}
    if blends := list(workspace.case.applications[-1].blends):
        return {"blend": choose_blend("edit-blend", blends)}
    st.info(_("Add a blend first."))
    return None


def grid(workspace: Workspace, name: str) -> None:
    table, tables = TABLES[name], editable_tables(workspace.scenario) | workspace.draft
    st.caption(
        md(f"{table.help} " + _("Type in the last row to add one; tick a row and press Delete to remove it."))
    )
    if (scope := _scope(workspace, name, tables)) is None:
        return
    records, used = tables[name], columns_in(name, tables[name])
    hidden = {*scope, "application"} if name == "stock" else set(scope)
    columns = [
        column
        for column in table.columns
        if (column in used or column in table.everyday_columns) and column.name not in hidden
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

    blends = list(workspace.case.applications[-1].blends)
    editor(
        f"grid-{name}-{scope}-{language()}-{workspace.resets['grids']}",
        [
            {column.name: as_typed(record.get(column.name), column) for column in columns}
            for record, shown in zip(records, inside, strict=True)
            if shown
        ],
        {column.name: _config(name, column, blends, records) for column in columns},
        store,
        {column.name: "boolean" if column.kind == "flag" else "string" for column in columns},
        num_rows="dynamic",
        height=385 if sum(inside) > 9 else "auto",
    )


def change_blends(workspace: Workspace, changes: Sequence[tuple[Blend, Blend]]) -> None:
    workspace.edit(blend_changes(workspace.scenario, *changes))
    workspace.reset_widgets("grids")  # the grid on screen must show the new rows


def checks(workspace: Workspace) -> None:
    if bad := workspace.bad_edit:
        st.error(
            _("These changes are not in use yet. Problems found: {count}.", count=len(bad.problems)),
            icon=":material/error:",
        )
        with st.container(height=240 if len(bad.problems) > 4 else "content", border=False):
            prose_table(edit_problems_listing(bad.problems))
        with st.container(horizontal=True):
            st.button(_("Discard these changes"), on_click=workspace.discard_draft)
            if any(application.consumed for application in workspace.case.applications):
                st.button(
                    _("Keep only this application"),
                    on_click=_drop_history,
                    args=(workspace,),
                    help=_("Leave out the history, if the changes clash with it, and try them again."),
                )
        return
    if workspace.application.stock and workspace.application.blends:
        st.success(_("The data is valid, and every change is in use."), icon=":material/check_circle:")
    else:
        st.info(
            _(
                "A plan needs a stock and a blend. A pile's code is its type, reduction, category and micronaire, as in E05F; the Classes tab lists them."
            )
        )
    for warning in workspace.case.warnings[:5]:
        st.warning(md(warning.text), icon=":material/warning:")


def _drop_history(workspace: Workspace) -> None:
    draft, number = workspace.draft, workspace.application.number
    workspace.leave_history()
    if "stock" in draft:
        draft["stock"] = [record for record in draft["stock"] if record.get("application") in (None, number)]
    workspace.edit(draft)
