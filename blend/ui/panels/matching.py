"""Matching a file's columns by hand, where its headers are not known."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import streamlit as st

from blend.domain.errors import Remark
from blend.i18n import _
from blend.reading.cases import Hints
from blend.reading.layouts import guess_table, likely_header, table_by_name
from blend.reading.layouts.common import Hint, find_header, texts_in
from blend.reading.sheet import Sheet
from blend.tables.case_format import TABLES
from blend.tables.cells import as_text
from blend.ui.widgets import choose, md

MOST_COLUMNS = 60


def match_by_hand(
    sheets: Sequence[Sheet], hints: Hints, problems: Sequence[Remark], read_again: Callable[[Hints], None]
) -> None:
    if not sheets:
        return
    with st.expander(_("Match the columns by hand"), expanded=0 < len(problems) <= len(sheets)):
        faulty = {(problem.place.file, problem.place.sheet) for problem in problems}
        sheets = sorted(sheets, key=lambda sheet: (sheet.file, sheet.name) not in faulty)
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
            hint = hints.get((sheet.file, sheet.name))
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

        matched = {**hints, (sheet.file, sheet.name): Hint(name, columns, across)}
        st.button(_("Read it this way"), type="primary", on_click=read_again, args=(matched,))
