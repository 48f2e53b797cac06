"""Matching a file's columns by hand, where its headers are not known or it has none."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import streamlit as st

from blend.domain.errors import Remark
from blend.i18n import _
from blend.reading.cases import Hints
from blend.reading.layouts import guess_table, likely_header, table_by_name
from blend.reading.layouts.common import HEADER_ROWS, Hint, find_header, header_at
from blend.reading.matchings import NO_HEADER, headers_in
from blend.reading.sheet import Sheet
from blend.tables.case_format import TABLES
from blend.tables.cells import as_text
from blend.tables.columns import Table
from blend.tables.questions import form_of
from blend.ui.widgets import choose, md, remembered

MOST_COLUMNS = 60
ROWS_SHOWN = 3


def match_by_hand(
    sheets: Sequence[Sheet], hints: Hints, problems: Sequence[Remark], match: Callable[[Hints], None]
) -> None:
    """`hints` are the matchings in force. `match` gets the one that was made here."""
    if not sheets:
        return
    with st.expander(_("Match the columns by hand"), expanded=0 < len(problems) <= 2 * len(sheets)):
        faulty = {(problem.place.file, problem.place.sheet) for problem in problems}
        sheets = sorted(sheets, key=lambda sheet: (sheet.file, sheet.name) not in faulty)
        places = {str(sheet.place()): sheet for sheet in sheets}
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names = {place: place for place in places}
            place = choose(_("Sheet"), "match-sheet", names, _("The sheet whose columns you match."))
            sheet = places[place]
            earlier = hints.get((sheet.file, sheet.name))
            key = f"{place}-{form_of(sheet.cell).signature}"  # a supplier's files may all have one name
            table = _choose_table(sheet, earlier, key)
            row = _choose_header_row(sheet, table, earlier, key) if table else NO_HEADER
        hint = _choose_columns(sheet, table, row, earlier, key) if table else Hint("")
        matched = {(sheet.file, sheet.name): hint}
        st.button(_("Read it this way"), type="primary", on_click=match, args=(matched,))


def _choose_table(sheet: Sheet, hint: Hint | None, key: str) -> Table | None:
    unknown = TABLES["stock" if form_of(sheet.cell).headers else "bale_list"]
    first = hint.table if hint else (guess_table(sheet) or table_by_name(sheet) or unknown).name
    titles = {name: str(table.title) for name, table in TABLES.items() if name != "settings"}
    titles[""] = _("Nothing: skip it")
    help = _("The table that is on this sheet.")
    return TABLES.get(
        choose(_("It holds"), f"match-table-{key}", titles, help, first if first in titles else "")
    )


def _choose_header_row(sheet: Sheet, table: Table, hint: Hint | None, key: str) -> int:
    header = find_header(sheet, table, None)
    if hint and hint.row is not None:
        likely = hint.row
    elif header and len(header.columns) > 1:
        likely = header.row
    else:
        likely = likely_header(sheet)[0] if form_of(sheet.cell).headers else NO_HEADER
    rows = {NO_HEADER: _("There is no header row")} | {
        row: f"{row + 1}: {' · '.join(texts.values())[:80]}"
        for row in range(min(len(sheet.rows), HEADER_ROWS))
        if (texts := headers_in(sheet, row))
    }
    help = _("The row that names the columns. What is above it is not read.")
    first = likely if likely in rows else NO_HEADER
    return int(choose(_("Header row"), f"match-row-{key}", rows, help, first, width=420))


def _choose_columns(sheet: Sheet, table: Table, row: int, hint: Hint | None, key: str) -> Hint:
    options = {"": _("Not read")} | {
        column.name: f"{column.title}{' *' * column.required}" for column in table.columns
    }
    recognised = {position: name for name, position in header_at(sheet, row, table, None).columns.items()}
    earlier = hint.columns if hint and hint.table == table.name else {}
    across = False
    if "code" in table.by_name and row != NO_HEADER:
        across = remembered(
            st.checkbox,
            _("The other columns are origins"),
            f"match-across-{key}",
            bool(hint and hint.across),
            help=_("For a table with the origins across the top."),
        )
    first_rows = [below for below in range(row + 1, row + HEADER_ROWS) if headers_in(sheet, below)]
    columns = {}
    with st.container(horizontal=True):
        for position, text in list(headers_in(sheet, row).items())[:MOST_COLUMNS]:
            with st.container(width=190, gap="xsmall"):
                columns[text] = choose(
                    _("Column {letter}", letter=text) if row == NO_HEADER else text,
                    f"match-{key}-{table.name}-{row}-{position}",
                    options,
                    _("What this column holds. Its first rows stand below."),
                    earlier.get(text, recognised.get(position, "")),
                    width=190,
                )
                cells = (as_text(sheet.cell(below, position)) for below in first_rows[:ROWS_SHOWN])
                st.caption("  \n".join(md(cell[:24] or "–") for cell in cells))
    st.caption(md(_("* must be matched.")))
    return Hint(table.name, columns, across, row)
