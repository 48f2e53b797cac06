"""Matching a file's columns by hand, where its headers are not known."""

from __future__ import annotations

import streamlit as st

from blend.i18n import _
from blend.reading.dataset import Upload
from blend.reading.layouts import guess_table, likely_header, table_by_name
from blend.reading.layouts.common import Hint, find_header, texts_in
from blend.tables.case_format import TABLES
from blend.tables.cells import as_text
from blend.ui.state import Workspace
from blend.ui.widgets import choose, md

MOST_COLUMNS = 60


def load(workspace: Workspace, upload: Upload) -> None:
    if dataset := upload.load():
        workspace.use(dataset)
        workspace.reset_widgets("uploads")


def match_by_hand(workspace: Workspace, upload: Upload, expanded: bool) -> None:
    if not upload.sheets:
        return
    with st.expander(_("Match the columns by hand"), expanded=expanded):
        faulty = {(problem.place.file, problem.place.sheet) for problem in upload.problems}
        sheets = sorted(upload.sheets, key=lambda sheet: (sheet.file, sheet.name) not in faulty)
        places = {str(sheet.place()): sheet for sheet in sheets}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            place = choose(
                _("Sheet"),
                "match-sheet",
                {place: place for place in places},
                _("The sheet whose columns you match."),
                width=360,
            )
            sheet = places[place]
            hint = upload.hints.get((sheet.file, sheet.name))
            likely = guess_table(sheet) or table_by_name(sheet) or TABLES["stock"]
            titles = {name: table.title for name, table in TABLES.items() if name != "settings"} | {
                "": _("Nothing: skip it")
            }
            first = hint.table if hint else likely.name
            name = choose(
                _("It holds"),
                f"match-table-{place}",
                titles,
                _("The table that is on this sheet."),
                first if first in titles else "",
            )
        table, columns, across = TABLES.get(name), {}, False
        if table:
            header = find_header(sheet, table, hint)
            row = header.row if header and len(header.columns) > 1 else likely_header(sheet)[0]
            options = {"": _("Not read")} | {
                column.name: f"{column.title}{' *' * column.required}" for column in table.columns
            }
            known = (
                {position: column_name for column_name, position in header.columns.items()}
                if header and header.row == row
                else {}
            )
            if "code" in table.by_name:
                across = st.checkbox(
                    _("The other columns are origins"),
                    key=f"match-across-{place}",
                    help=_("For a table with the origins across the top."),
                )
            with st.container(horizontal=True):
                for position, text in list(texts_in(sheet, row).items())[:MOST_COLUMNS]:
                    below = [as_text(sheet.cell(row + down, position)) for down in (1, 2, 3)]
                    help = _("This column starts with: {values}", values=below)
                    columns[text] = choose(
                        text,
                        f"match-{place}-{name}-{position}-{text}",
                        options,
                        help,
                        known.get(position, ""),
                        width=190,
                    )
            st.caption(md(_("* must be matched.")))

        def apply() -> None:
            upload.hints[sheet.file, sheet.name] = Hint(name, columns, across)
            if upload.token != workspace.dataset.token:  # it never loaded, and the data may have moved on
                upload.base, upload.application = workspace.dataset, workspace.application
            load(workspace, upload)

        st.button(_("Read it this way"), type="primary", on_click=apply)
