"""Rows and columns that are in a table, though a person looking at the sheet would not count them."""

from __future__ import annotations

from blend.i18n import Text
from blend.reading.layouts.common import SheetTable, ask_whether_they_count, row_numbers
from blend.tables.cells import column_letters
from blend.tables.rows import Findings


def ask_about_concealed(parsed: SheetTable, findings: Findings) -> None:
    """They count unless a person says otherwise: a filter is most often just left on."""
    sheet = parsed.source
    for topic, marked, said in (
        ("hidden-rows", sheet.hidden_rows, Text("These rows are hidden or filtered out: {rows}.")),
        ("struck-rows", sheet.struck_rows, Text("These rows are struck through: {rows}.")),
    ):
        if marked and (rows := marked.intersection(row.index for row in parsed.rows)):
            ask_whether_they_count(parsed, rows, topic, Text(said.template, rows=row_numbers(rows)), findings)
    if sheet.hidden_columns:
        layouts = {id(row.cells): row.cells for row in parsed.rows}.values()
        read = {at for cells in layouts for at in cells.values() if isinstance(at, int)}
        if hidden := sorted(read & sheet.hidden_columns):
            text = Text(
                "These columns are hidden, and were read: {columns}. Delete any that no longer holds.",
                columns=list(map(column_letters, hidden)),
            )
            findings.warn(sheet.place(parsed.rows[0].index, hidden[0]), text)
